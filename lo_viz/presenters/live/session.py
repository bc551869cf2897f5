"""One viewer's run, or two on one clock, and everything that the controls can do to them."""

from __future__ import annotations

import math
import secrets
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ... import theory
from ...experiments.futures import LevelFutures, Odds, TakeoverFutures
from ...formats.moment import Moment, Recipe, check_live_limits
from ...formats.options import TOUR, View
from ...model.config import max_chi, whole_number
from ...model.interventions import CHANGEABLE
from ...model.simulation import Simulation
from ...model.step import Bits, Step
from ...model.stray_luck import new_warning
from .pace import READABLE_RATE, Pace
from .tableau import Tableau

_FRAME_SECONDS = 0.06  # of work before the page is drawn and Pause is heard
_MOVING_SHARE = 0.85  # of the time between two steps in slow play
_SLICE_STEPS = 8_192
_NAMED_EVENTS = ("improvement", "consolidation", "extra_free_rider")


@dataclass(frozen=True)
class _Edit:
    """An intervention in this run, which its Simulation can take back."""

    run: int


@dataclass(frozen=True)
class _Abandoned:
    """What was on show until a restart."""

    moment: Moment
    scene: str | None


class Session:
    """Work that may be long is a task, which `tick` carries on in slices and `pause` drops."""

    def __init__(self, moment: Moment | None = None, view: View | None = None) -> None:
        self.view = view or View()
        self.sims: list[Simulation] = []
        self.notice = self.busy = ""
        self.playing = False
        self.calm = False  # the viewer prefers reduced motion
        self.asked_at: int | None = None  # a scene's open question: no sentence, and no plot of the past, may answer it
        self.former_equilibrium: float | None = None
        self.futures: pd.DataFrame | None = None
        self.futures_count = 0
        self.odds: Odds | None = None
        self._task: Iterator[None] | None = None
        self._goal: int | None = None
        self._undoable: list[_Edit | _Abandoned] = []
        self._opened_scene: str | None = None
        self._last_tick = 0.0
        self._stepped = False  # whether the run came here by going on, and not by a seek or in a hurry
        self.open(moment or Moment(), self.view.scene, undoable=False)

    @property
    def sim(self) -> Simulation:
        return self.sims[0]

    @property
    def t(self) -> int:
        return max(sim.t for sim in self.sims)

    @property
    def done(self) -> bool:
        return all(sim.done for sim in self.sims)

    @property
    def moment(self) -> Moment:
        """While a far step is still being sought, that step: a reload then loses nothing."""
        moment = Moment.of(*self.sims)
        return moment if self._task is None or self._goal is None else replace(moment, t=self._goal)

    def show(self, **options: Any) -> None:
        self.view = replace(self.view, **options)

    @property
    def hurried(self) -> bool:
        """Whether steps pass too quickly for each to be told."""
        return bool(self.busy) or (self.playing and not self.pace.holding and self.pace.rate > READABLE_RATE)

    @property
    def motion_seconds(self) -> float:
        """How long the step on show may take to move; 0 if it stands still."""
        if not self._stepped or self.hurried:
            return 0.0
        if self.playing and not self.pace.holding and self.pace.rate:
            return _MOVING_SHARE / self.pace.rate
        return math.inf

    @property
    def futures_start_now(self) -> bool:
        return self.futures is not None and self.futures.t.iloc[0] == self.sim.t

    def tableau(self, sim: Simulation) -> Tableau:
        """Futures start from the state after the step, so with them on show the step is not told."""
        imagined = sim is self.sim and (self.odds is not None or self.futures_start_now)
        beat = self.pace.beat if self.playing and not self.calm and sim.t == self.t else None
        shown = Tableau.of(sim, not (self.hurried or imagined), beat, self.view.donors)
        letters = "XY" if len(self.sims) > 1 else "AB"  # in a race, A and B name the runs
        return replace(shown, parent_letters=letters, with_odds=self.asked_at is None)

    # Starting

    def open(self, moment: Moment, scene: str | None = None, undoable: bool = True) -> None:
        for recipe in moment.runs:
            check_live_limits(vars(recipe.config))
        sims = [recipe.start() for recipe in moment.runs]
        if undoable:
            self._keep_for_undo()
        self.sims, self._opened_scene = sims, scene
        self.futures, self.former_equilibrium, self.pace = None, None, Pace()
        self.show(scene=scene, stop=self.view.stop if scene else 1)
        self.seek(moment.t, announce_end=True)

    def _keep_for_undo(self) -> None:
        """Undo leads back to the run, and never into the tour."""
        scene = None if self._opened_scene == TOUR else self._opened_scene
        self._undoable.append(_Abandoned(self.moment, scene))

    def restart(self, run: int = 0, **changes: Any) -> None:
        """Start afresh with the settings in use. Two runs share n, the start and the seed."""
        check_live_limits(changes)
        recipes = []
        for index, sim in enumerate(self.sims):
            own = {k: v for k, v in changes.items() if index == run or k in ("n", "init", "seed")}
            if isinstance(own.get("n"), int) and own["n"] >= 2 and sim.settings.chi > max_chi(own["n"]):
                own["chi"] = max_chi(own["n"])
            config = replace(sim.settings, **own)
            keeps_start = "init" not in own and (config.n, config.mu) == (sim.config.n, sim.config.mu)
            recipes.append(Recipe(config, sim.given_population if keeps_start else None))
        chi, was_playing = self.sim.settings.chi, self.playing
        self.open(Moment(tuple(recipes)))
        if "n" in changes and self.sim.settings.chi != chi:
            self.notice = f"χ can be at most n/2, so it is now {self.sim.settings.chi:g}."
        if was_playing:
            self.play()

    def new_seed(self) -> None:
        self.restart(seed=(self.sim.config.seed + 1 + secrets.randbelow(99_999)) % 100_000)

    def start_from(self, population: Bits) -> None:
        mu, n = population.shape
        config = replace(self.sim.settings, n=n, mu=mu, chi=min(self.sim.settings.chi, max_chi(n)))
        self.open(Moment((Recipe(config, population),)))

    def race(self, on: bool) -> None:
        """Restart with a second run that differs in its tie-breaker, or go on with the first alone."""
        if on:
            own = self.sim.settings
            rival = replace(
                own, tie_breaker="offspring" if own.tie_breaker not in ("offspring", "uniform") else "diversity"
            )
            self.open(Moment(tuple(Recipe(config, self.sim.given_population) for config in (own, rival))))
        else:
            self._keep_for_undo()
            del self.sims[1:]
            self._opened_scene = None
            self.show(scene=None)

    # Interfering

    def set(self, field: str, value: Any, run: int = 0) -> None:
        """χ, p_c and the three rules take effect in mid-run; the other settings restart it."""
        sim, former = self.sims[run], self.former_equilibrium
        before = theory.equilibrium_diversity(sim.settings, level := sim.frontier.level)
        if field not in CHANGEABLE or (self.t == 0 and not any(s.interventions for s in self.sims)):
            self.restart(run, **{field: value})
        elif value != getattr(sim.settings, field):
            sim.change(**{field: value})
            self._after_edit(sim)
        moved = abs(theory.equilibrium_diversity(self.sims[run].settings, level) - before) > 0
        self.former_equilibrium = before if moved else former

    def flip(self, row: int, column: int, run: int = 0) -> None:
        sim = self.sims[run]
        whole_number("row", row + 1, 1, sim.config.mu)
        whole_number("bit", column + 1, 1, sim.config.n)
        self.pause()
        sim.flip(row, column)
        self._after_edit(sim)

    @property
    def can_undo(self) -> bool:
        return bool(self._undoable) or any(sim.interventions for sim in self.sims)

    def undo(self) -> None:
        """Take back the latest edit or restart; after those, the interventions that the run was opened with."""
        if not self.can_undo:
            return
        if not self._undoable:
            self._take_back(max(self.sims, key=lambda sim: sim.interventions[-1].t if sim.interventions else -1))
        elif isinstance(latest := self._undoable.pop(), _Edit):
            self._take_back(self.sims[latest.run])
        else:
            self.open(latest.moment, latest.scene, undoable=False)

    def _take_back(self, sim: Simulation) -> None:
        sim.undo()
        self.futures = self.former_equilibrium = None
        self.seek(sim.t)

    def _after_edit(self, sim: Simulation) -> None:
        self._undoable.append(_Edit(self.sims.index(sim)))
        self.futures = self.odds = self._task = None
        self.busy = ""
        if sim.t < self.t:  # it had finished while the other went on
            self.seek(sim.t)

    # Moving

    def play(self) -> None:
        if self.done:
            self.seek(0)
        self.pause()
        self.playing, self.odds, self._last_tick = True, None, time.monotonic()
        self.pace.resume()

    def pause(self) -> None:
        self.playing, self._task, self.busy = False, None, ""

    def toggle(self) -> None:
        if self.playing or self.busy:
            self.pause()
        else:
            self.play()

    def step(self) -> None:
        self.seek(self.t + 1)
        self._stepped = True

    def back(self) -> None:
        self.seek(max(0, self.t - 1))

    def seek(self, t: int, announce_end: bool = False) -> None:
        def task() -> Iterator[None]:
            yield from self._seeking(t)
            if announce_end and self.t < t:
                self.notice = f"This run reaches the optimum at t = {self.t:,}, before t = {t:,}."

        self._begin(task(), f"Going to step {t:,}", goal=t)

    def next(self, event: str | None = None) -> None:
        """Jump to the next such event, or to the next of any kind."""
        name = (event or "event").replace("_", " ")

        def task() -> Iterator[None]:
            place = self.t
            while not self.done:
                if self._advance(_SLICE_STEPS, [event] if event else _NAMED_EVENTS):
                    self._stepped = True
                    return
                yield
            yield from self._seeking(place)
            self.notice = f"No further {name} comes between t = {place:,} and the optimum in this run."

        self._begin(task(), f"Looking for the next {name}")

    def previous(self, event: str | None = None) -> None:
        times = [sim.previous(event or _NAMED_EVENTS, before=self.t) for sim in self.sims]
        if found := [t for t in times if t is not None]:
            self.seek(max(found))
        else:
            self.pause()
            self.notice = f"There is no earlier {(event or 'event').replace('_', ' ')} in this run."

    def imagine(self) -> None:
        """Run futures of the first run from this moment."""
        sim = self.sim
        experiment = LevelFutures(sim) if sim.frontier.consolidated else TakeoverFutures(sim)

        def task() -> Iterator[None]:
            for _ in experiment.work():
                self.busy = f"Running futures: {experiment.finished} of {experiment.futures}"
                yield
            if isinstance(experiment, LevelFutures):
                self.futures, self.futures_count = experiment.frame(), experiment.finished
            else:
                self.odds = experiment.odds()

        self._begin(task(), "Running futures")

    # The clock

    @property
    def delay(self) -> float | None:
        """Seconds until `tick` has more to show; None if it has not."""
        if self._task:
            return 0.0
        return self.pace.delay if self.playing else None

    def tick(self, seconds: float | None = None) -> None:
        """Do one frame's work. `seconds` defaults to the time since the last tick."""
        now = time.monotonic()
        if seconds is None:
            seconds = now - self._last_tick
        self._last_tick = now
        if self._task:
            for _ in self._task:
                if time.monotonic() > now + _FRAME_SECONDS:
                    return
            self.pause()
        elif self.playing:
            self._play_for(seconds, now + _FRAME_SECONDS)

    def finish(self) -> None:
        """Carry the task to its end without a browser."""
        while self._task:
            self.tick()

    def _play_for(self, seconds: float, deadline: float) -> None:
        stops = ("donor", "extra_free_rider") if self.view.speed == "guided" else ()
        target = self.t + self.pace.steps_due(seconds, self.view.speed, self.sims)
        while self.t < target and not self.done:
            if steps := self._advance(min(_SLICE_STEPS, target - self.t), stops):
                for sim in self.sims:
                    if sim.last_step in steps and sim.last_step and sim.last_step.extra_free_riders:
                        self.pace.meet(sim)
                break
            if time.monotonic() > deadline:
                break
        self.pace.adapt(self.view.speed, self.sims)
        self._stepped = not self.hurried
        self.playing = not self.done or self.pace.holding

    def _begin(self, task: Iterator[None], busy: str, goal: int | None = None) -> None:
        self._goal, self._stepped = goal, False
        self.playing, self.odds, self._task, self.busy = False, None, task, busy
        self.tick()

    def _seeking(self, t: int) -> Iterator[None]:
        if self.futures is not None and t < self.futures.t.iloc[0]:
            self.futures = None
        on_record = min(t, max(sim.history.horizon for sim in self.sims))
        for sim in self.sims:
            sim.seek(on_record)
        while self.t < t and not self.done:
            self._advance(min(_SLICE_STEPS, t - self.t), ())
            yield

    def _advance(self, steps: int, events: Sequence[str]) -> list[Step]:
        """Move the clock by `steps` or to the first event in either run; the steps that bring one."""
        target, found = self.t + min(steps, *(sim.steps_per_slice for sim in self.sims)), []
        for sim in self.sims:
            if step := sim.run_until(events, limit=target - sim.t):
                target = step.t
                found.append(step)
        for sim in self.sims:
            if sim.t > target:
                sim.seek(target)
            self.notice = new_warning(sim.settings) or self.notice
        return [step for step in found if step.t == target]
