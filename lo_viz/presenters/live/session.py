"""The state of one viewer's Live page, with its interventions, restarts and undo history."""

from __future__ import annotations

import secrets
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ... import theory
from ...experiments.futures import LevelFutures, TakeoverFutures
from ...formats.moment import Moment, check_live_limits
from ...formats.options import EXPLORE, TOUR, View
from ...model.arrays import Bits
from ...model.config import Config, whole_number
from ...model.interventions import CHANGEABLE
from ...model.simulation import Simulation
from . import restarts
from .futures import PlayedFutures
from .matrix_view import MatrixView, Stage
from .playback import Playback
from .question import PosedQuestion, posed_question

_NOT_UNDONE = ("tab", "stop", "stage", "task", "slide")  # the viewer's place in the tabs, the tour and the tasks


def _moved_equilibrium(old_settings: Config, sim: Simulation) -> float | None:
    """The equilibrium d* of the old settings on the run's current level, or None if the run still has the same d*."""
    level = min(sim.frontier.level, old_settings.n - 1, sim.config.n - 1)
    old, new = (float(theory.equilibrium_diversity(settings, level)) for settings in (old_settings, sim.settings))
    return old if abs(new - old) > 0 else None


class Session(Playback):
    """The state of a Live page: one or two runs, and the options of their view.

    Before each change, the whole state is saved as a Moment and a View, which `undo` restores.
    """

    def __init__(self, moment: Moment | None = None, view: View | None = None) -> None:
        self.reduced_motion = False  # the viewer prefers reduced motion
        self._undo_stack: list[tuple[Moment, View]] = []
        super().__init__(moment or Moment(), view or View())

    def _load(self, moment: Moment, view: View) -> None:
        for spec in moment.runs:
            check_live_limits(vars(spec.config))
        self._futures: PlayedFutures | None = None
        self.former_equilibrium: float | None = None
        super()._load(moment, view)

    # State

    @property
    def question(self) -> PosedQuestion | None:
        return posed_question(self.view, self.sims)

    @property
    def open_question(self) -> PosedQuestion | None:
        return self.question if self.view.asking else None

    @property
    def futures(self) -> PlayedFutures | None:
        """The latest futures of the first run, or None if the run is now at an earlier step than their start."""
        return self._futures if self._futures and self._futures.t <= self.sim.t else None

    def futures_from_now(self, sim: Simulation) -> PlayedFutures | None:
        futures = self.futures
        return futures if futures and sim is self.sim and futures.t == sim.t else None

    def matrix_view(self, sim: Simulation) -> MatrixView:
        """The matrix view of a run. While futures are shown the step is omitted, since they start after it."""
        with_step = not (self.fast_forwarding or self.futures_from_now(sim))
        stage = self.pace.stage if self.playing and not self.reduced_motion and sim.t == self.t else None
        return self.presented(MatrixView.of(sim, with_step, stage, self.view.donors))

    def presented(self, shown: MatrixView) -> MatrixView:
        """Adapt a matrix view to a race or an open question. The text and plots follow the view's `question`."""
        if self.racing:  # A and B name the runs
            shown = replace(shown, parent_letters="")
        if question := self.open_question:
            return replace(shown, stage=None).asked(question.visible_cues)
        return shown

    def _go_to_shown_population(self, sim: Simulation) -> None:
        """Go back one step if the matrix shows the population before the latest step, as it does at a key moment.

        An action must apply to the population that the viewer sees.
        """
        shown = self.matrix_view(sim)
        if shown.is_key_moment and shown.stage is not Stage.ARRIVAL:
            self.seek(sim.t - 1)

    def imagine(self) -> None:
        """Run futures of the first run from the population that is shown."""
        sim = self.sim
        self._go_to_shown_population(sim)
        experiment = LevelFutures(sim) if sim.frontier.consolidated else TakeoverFutures(sim)

        def task() -> Iterator[None]:
            for _ in experiment.work():
                self.busy = f"Running futures: {experiment.finished} of {experiment.futures}"
                yield
            if isinstance(experiment, LevelFutures):
                self._futures = PlayedFutures(sim.t, experiment.finished, curve=experiment.frame())
            else:
                self._futures = PlayedFutures(sim.t, experiment.finished, odds=experiment.odds())

        self._start_task(task(), "Running futures")

    # Restarts

    def open(self, moment: Moment, scene: str | None = None) -> None:
        """Open another moment. This discards a teacher's question, and opens the scene's if there is one."""
        self._start(moment, scene=scene, ask="", answer="", asking=True)

    def start_from(self, population: Bits) -> None:
        self.open(restarts.from_population(self.sim, population))

    def restart(self, run: int = 0, **changes: Any) -> None:
        """Restart with the current settings and these changes. Two runs share n, the start and the seed."""
        before, was_playing = self.sims, self.playing
        self._start(restarts.with_changes(before, run, changes), scene=None)
        self.notice = restarts.side_effects(before, self.sims, changes)
        if was_playing:
            self.play()

    def new_seed(self) -> None:
        self.restart(seed=(self.sim.config.seed + 1 + secrets.randbelow(99_999)) % 100_000)

    def race(self, on: bool) -> None:
        """Restart with a second run that has another tie-breaker, or continue with only the first run."""
        if on:
            self._start(restarts.with_second_run(self.sim), scene=None)
        else:
            self.turn_to(None)
            del self.sims[1:], self.map_samples[1:]

    def turn_to(self, scene: str | None) -> None:
        """Switch to the tour or leave a scene, keeping the current run."""
        self._push_undo(self.moment, self.view)
        self.show(scene=scene)

    def _start(self, moment: Moment, **options: Any) -> None:
        before = self.moment, self.view
        self._load(moment, replace(self.view, **options))
        self._push_undo(*before)

    # Interventions

    def set(self, field: str, value: Any, run: int = 0) -> None:
        """Change a setting.

        χ, p_c and the three rules apply from the population that is shown. The other settings restart the run, and so
        does any change to a run that has ended.
        """
        sim, former = self.sims[run], self.former_equilibrium
        old_settings = sim.settings
        at_start = self.t == 0 and not any(s.interventions for s in self.sims)
        if field not in CHANGEABLE or at_start:
            self.restart(run, **{field: value})
        elif replace(old_settings, **{field: value}) == old_settings:  # this also rejects an invalid value
            return
        elif sim.done:
            self.restart(run, **{field: value})
        else:
            self._change(sim, field, value)
        self.former_equilibrium = _moved_equilibrium(old_settings, self.sims[run]) or former

    def _change(self, sim: Simulation, field: str, value: Any) -> None:
        before, was_playing = self.moment, self.playing
        self._go_to_shown_population(sim)
        sim.change(**{field: value})
        self._after_edit(sim, before)
        if was_playing and not self.playing:
            self.play()

    def flip(self, row: int, column: int, run: int = 0) -> None:
        """Flip a bit of the population that is shown, and pause."""
        sim = self.sims[run]
        whole_number("row", row + 1, 1, sim.config.mu)
        whole_number("bit", column + 1, 1, sim.config.n)
        before = Moment.of(*self.sims)
        self._go_to_shown_population(sim)
        self.pause()
        sim.flip(row, column)
        self._after_edit(sim, before)

    def _after_edit(self, sim: Simulation, before: Moment) -> None:
        self._push_undo(before, self.view)
        self._futures = None
        self._cancel_task()
        self._report_warnings()
        if sim.t < self.t:  # this run had finished while the other continued
            self.seek(sim.t)

    # Undo

    def _push_undo(self, moment: Moment, view: View) -> None:
        """Save a state for `undo`. The tour is skipped, as the run behind it was saved when the tour opened."""
        if view.scene != TOUR:
            self._undo_stack.append((moment, view))

    @property
    def can_undo(self) -> bool:
        return bool(self._undo_stack) or any(sim.interventions for sim in self.sims)

    def undo(self) -> None:
        """Undo the latest change. When none is left, undo the last intervention that came with the link."""
        if self._undo_stack:
            moment, view = self._undo_stack.pop()
            places = {name: getattr(self.view, name) for name in _NOT_UNDONE}
            if view.scene == EXPLORE and not self.view.task:  # the tasks have been hidden since
                view = replace(view, scene=None)
            self._load(moment, replace(view, **places))
        elif self.can_undo:
            self._load(self.moment.before_last_intervention(), self.view)
