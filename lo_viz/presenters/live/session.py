"""What is on show on one viewer's Live page, the changes that they make to it, and the way back."""

from __future__ import annotations

import secrets
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ... import theory
from ...experiments.futures import LevelFutures, TakeoverFutures
from ...formats.moment import Moment, check_live_limits
from ...formats.options import TOUR, View
from ...model.arrays import Bits
from ...model.config import whole_number
from ...model.interventions import CHANGEABLE
from ...model.simulation import Simulation
from . import restarts
from .futures import PlayedFutures
from .matrix_view import MatrixView
from .playback import Playback
from .question import PosedQuestion, posed_question


class Session(Playback):
    """Before each change it notes the whole state, a Moment and a View, to which `undo` returns."""

    def __init__(self, moment: Moment | None = None, view: View | None = None) -> None:
        self.calm = False  # the viewer prefers reduced motion
        self._earlier: list[tuple[Moment, View]] = []
        super().__init__(moment or Moment(), view or View())

    def _load(self, moment: Moment, view: View) -> None:
        for spec in moment.runs:
            check_live_limits(vars(spec.config))
        self._futures: PlayedFutures | None = None
        self.former_equilibrium: float | None = None
        super()._load(moment, view)

    # What is on show

    @property
    def question(self) -> PosedQuestion | None:
        return posed_question(self.view, self.sims)

    @property
    def open_question(self) -> PosedQuestion | None:
        return self.question if self.view.asking else None

    @property
    def futures(self) -> PlayedFutures | None:
        """The first run's latest futures, unless it has gone back to before them."""
        return self._futures if self._futures and self._futures.t <= self.sim.t else None

    def futures_from_now(self, sim: Simulation) -> PlayedFutures | None:
        futures = self.futures
        return futures if futures and sim is self.sim and futures.t == sim.t else None

    def matrix_view(self, sim: Simulation) -> MatrixView:
        """Futures start from the state after the step, so with them on show the step is not told."""
        with_step = not (self.fast_forwarding or self.futures_from_now(sim))
        stage = self.pace.stage if self.playing and not self.calm and sim.t == self.t else None
        return self.presented(MatrixView.of(sim, with_step, stage, self.view.donors))

    def presented(self, shown: MatrixView) -> MatrixView:
        """As this page shows a picture. Its words and plots follow the picture's `question`."""
        if self.racing:  # A and B name the runs
            shown = replace(shown, parent_letters="")
        if question := self.open_question:
            return replace(shown, stage=None).asked(question.names)
        return shown

    def imagine(self) -> None:
        """Run futures of the first run from this moment."""
        sim = self.sim
        experiment = LevelFutures(sim) if sim.frontier.consolidated else TakeoverFutures(sim)

        def task() -> Iterator[None]:
            for _ in experiment.work():
                self.busy = f"Running futures: {experiment.finished} of {experiment.futures}"
                yield
            if isinstance(experiment, LevelFutures):
                self._futures = PlayedFutures(sim.t, experiment.finished, curve=experiment.frame())
            else:
                self._futures = PlayedFutures(sim.t, experiment.finished, odds=experiment.odds())

        self._begin(task(), "Running futures")

    # Starting anew

    def open(self, moment: Moment, scene: str | None = None) -> None:
        """Show something else, with no question but its scene's."""
        self._start(moment, scene=scene, ask="", answer="", asking=True)

    def start_from(self, population: Bits) -> None:
        self.open(restarts.from_rows(self.sim, population))

    def restart(self, run: int = 0, **changes: Any) -> None:
        """Start afresh with the settings in use. Two runs share n, the start and the seed."""
        chi, was_playing = self.sim.settings.chi, self.playing
        self._start(restarts.with_changes(self.sims, run, changes), scene=None)
        if "n" in changes and self.sim.settings.chi != chi:
            self.notice = f"χ can be at most n/2, so it is now {self.sim.settings.chi:g}."
        if was_playing:
            self.play()

    def new_seed(self) -> None:
        self.restart(seed=(self.sim.config.seed + 1 + secrets.randbelow(99_999)) % 100_000)

    def race(self, on: bool) -> None:
        """Restart with a second run that differs in its tie rule, or go on with the first alone."""
        if on:
            self._start(restarts.with_rival(self.sim), scene=None)
        else:
            self.turn_to(None)
            del self.sims[1:]

    def turn_to(self, scene: str | None) -> None:
        """Go to the tour, or leave a scene, and keep the run."""
        self._note(self.moment, self.view)
        self.show(scene=scene, stop=1)

    def _start(self, moment: Moment, **options: Any) -> None:
        before = self.moment, self.view
        self._load(moment, replace(self.view, stop=1, **options))
        self._note(*before)

    # Interfering

    def set(self, field: str, value: Any, run: int = 0) -> None:
        """χ, p_c and the three rules take effect in mid-run; the other settings restart it."""
        sim, former = self.sims[run], self.former_equilibrium
        level = sim.frontier.level
        equilibrium = theory.equilibrium_diversity(sim.settings, level)
        if field not in CHANGEABLE or (self.t == 0 and not any(s.interventions for s in self.sims)):
            self.restart(run, **{field: value})
        elif value != getattr(sim.settings, field):
            before = self.moment
            sim.change(**{field: value})
            self._after_edit(sim, before)
        moved = abs(theory.equilibrium_diversity(self.sims[run].settings, level) - equilibrium) > 0
        self.former_equilibrium = equilibrium if moved else former

    def flip(self, row: int, column: int, run: int = 0) -> None:
        sim = self.sims[run]
        whole_number("row", row + 1, 1, sim.config.mu)
        whole_number("bit", column + 1, 1, sim.config.n)
        self.pause()
        before = self.moment
        sim.flip(row, column)
        self._after_edit(sim, before)

    def _after_edit(self, sim: Simulation, before: Moment) -> None:
        self._note(before, self.view)
        self._futures = None
        self._drop_task()
        self._pass_on_warnings()
        if sim.t < self.t:  # it had finished while the other went on
            self.seek(sim.t)

    # Going back

    def _note(self, moment: Moment, view: View) -> None:
        """Undo never leads into the tour. The run behind it was noted on the way in."""
        if view.scene != TOUR:
            self._earlier.append((moment, view))

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier) or any(sim.interventions for sim in self.sims)

    def undo(self) -> None:
        """Return to the state before the latest change; after those, before the interventions that came in a link."""
        if self._earlier:
            moment, view = self._earlier.pop()
            self._load(moment, replace(view, tab=self.view.tab))
        elif self.can_undo:
            self._load(self.moment.before_last_intervention(), self.view)
