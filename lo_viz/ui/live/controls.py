"""The buttons that move the run, and the settings."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from ...presenters.live.session import Session
from ..parts.build import box, label, set_class
from ..parts.fields import SettingFields, checkbox, menu
from ..shell.shell import Shell

_SPEEDS = {
    "guided": "slow at wins",
    "1": "1 step/s",
    **{str(rate): f"{rate:,} steps/s" for rate in (5, 25, 100, 1_000, 10_000)},
    "30s": "run in 30 s",
    "3s": "run in 3 s",
}
_JUMPS = {
    "improvement": "a step that raises the best fitness",
    "consolidation": "the step after which all rows are equally fit again",
    "extra_free_rider": "a win: a crossover whose child beats the leader",
}
# For the dashboard. A lesson explains these words in its own text.
_MEANINGS = {
    "next_extra": "Each point of fitness that a win adds is an extra free rider.",
    "consolidation": "A consolidation is the end of a takeover: all rows are equally fit again.",
    "futures": "Futures plays this moment many times with other luck.",
}
_SWITCHES = {
    "differences": ("Only differences", "Show only the bits in which a row differs from the first of the fittest."),
    "whole_run": ("Whole run", "Plot the diversity of the whole run, not of the latest steps."),
    "algorithm": ("The algorithm", "Show its lines, and light those that the step took."),
}


class Transport:
    """`shown` holds names from options.CONTROLS, or the halves of one jump: `next_extra` and `previous_extra`."""

    def __init__(self, shell: Shell, session: Session, shown: Collection[str], explained: bool = False) -> None:
        self._session = session
        self._updates: list[Callable[[], None]] = []
        self._shell, button = shell, shell.button
        builders: dict[str, Callable[[], Any]] = {
            "play": self._play_button,
            "step": lambda: box(
                "lo-row",
                button("Back", session.back, "One step back (key: comma)", "lo-back"),
                button("Step", session.step, "One step forward (key: full stop)", "lo-step"),
            ),
            "next_extra": partial(self._next_button, "extra_free_rider"),
            "speed": self._speed_menu,
            **{event: partial(self._jump_buttons, event) for event in _JUMPS},
            "previous_extra": lambda: button(
                "Previous extra free rider", partial(session.previous, "extra_free_rider")
            ),
            "futures": lambda: button(
                "Futures",
                session.imagine,
                "Play this moment 300 times with other luck, and see what happens on average",
            ),
            "restart": lambda: box(
                "lo-row",
                button("Restart", session.restart, "Start again with the same seed and the settings shown"),
                button("New seed", session.new_seed, "Start another run"),
            ),
        }
        self.widgets = []
        for name, build in builders.items():
            if name in shown:
                self.widgets.append(build())
                if explained and name in _MEANINGS:
                    self.widgets.append(label("lo-meaning", _MEANINGS[name]))

    def _play_button(self) -> Any:
        play = self._shell.button("Play", self._session.toggle, "Start or stop the run (key: P)", "lo-play")

        def update() -> None:
            running = self._session.playing or bool(self._session.busy)
            with play.hold_sync():
                play.description = "Pause" if running else "Play"
                set_class(play, "lo-running", running)

        self._updates.append(update)
        return play

    def _speed_menu(self) -> Any:
        tip = (
            "Slow at wins hurries through the waits, slows down for a donor, and holds on wins, first on the plainest."
        )
        speed = menu(self._shell, "Speed", tip, _SPEEDS, lambda value: self._session.show(speed=value))
        self._updates.append(lambda: setattr(speed, "value", self._session.view.speed))
        return speed

    def _next_button(self, event: str) -> Any:
        name, jump = event.replace("_", " "), partial(self._session.next, event)
        return self._shell.button(f"Next {name}", jump, f"Jump to {_JUMPS[event]}", f"lo-next lo-next-{event}")

    def _jump_buttons(self, event: str) -> Any:
        name, jump = event.replace("_", " "), partial(self._session.previous, event)
        previous = self._shell.button(f"Previous {name}", jump, classes="lo-previous")
        return box("lo-row lo-jump", previous, self._next_button(event))

    def draw(self) -> None:
        for update in self._updates:
            update()


class Settings:
    """The settings of one run, and the switches of the view."""

    def __init__(self, shell: Shell, session: Session, shown: Collection[str], run: int = 0) -> None:
        self._session, self._run = session, run
        self._fields = SettingFields(shell, shown, partial(session.set, run=run))
        self._switches = {
            name: checkbox(shell, title, tip, lambda on, name=name: session.show(**{name: on}))  # type: ignore[misc]
            for name, (title, tip) in _SWITCHES.items()
            if name in shown
        }
        self.widgets = [*self._fields.widgets, *self._switches.values()]

    def draw(self) -> None:
        sim = self._session.sims[self._run]
        self._fields.show(sim.settings, given_start=sim.given_population is not None)
        for name, switch in self._switches.items():
            switch.value = getattr(self._session.view, name)
