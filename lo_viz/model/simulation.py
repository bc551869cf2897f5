"""The `Simulation` class, which adds history and interventions to the engine."""

from __future__ import annotations

import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .arrays import Bits, Ints
from .config import Config, as_list, one_of, whole_number
from .engine import NEVER, Engine, checked_population
from .errors import InputError
from .event_log import EventLog, StepEvent
from .frontier import Frontier
from .history import History
from .interventions import Change, Flip, Intervention, checked_interventions
from .rule_outputs import RuleOutputs
from .step import Step

EVENTS = {
    "improvement": StepEvent.IMPROVEMENT,
    "consolidation": StepEvent.CONSOLIDATION,
    "extra_free_rider": StepEvent.EXTRA_FREE_RIDER,
    "near_miss": StepEvent.NEAR_MISS,
    "donor": StepEvent.DONOR,
    "optimum": StepEvent.NONE,
}
_TIME = attrgetter("t")


@dataclass(frozen=True)
class Account:
    """A breakdown of the best fitness by its sources. `Simulation.account` explains the fields."""

    start_fitness: int
    essential_levels: int
    free_riders: int
    extra_free_riders: int
    by_hand: int
    strange_levels: int
    near_misses: int
    wins: int = 0


def _flags(events: str | Iterable[str]) -> tuple[StepEvent, set[str]]:
    given = [events] if isinstance(events, str) else as_list("event", events)
    names = {one_of("event", name, tuple(EVENTS)) for name in given}
    return StepEvent(sum(EVENTS[name] for name in names)), names


class Simulation:
    """One run of the (μ+1) GA that can be stepped, rewound and edited.

    Its state at time t is the one after step t and the interventions at t.

    Parameters
    ----------
    config : Config, optional
        The settings at the start, kept as the attribute `config`. By default ``Config()``.
    population : array_like, optional
        The initial population as μ×n bits, instead of the one from ``config.init``. See also `read_population`.
    interventions : list of Flip and Change, optional
        Changes to make when the run reaches their steps.

    Examples
    --------
    >>> from lo_viz import Config, Simulation
    >>> sim = Simulation(Config(n=30, mu=4))
    >>> step = sim.run_until("improvement")
    >>> sim.seek(step.t - 1)
    >>> sim.frontier.best == step.best_before
    True
    >>> sim.flip(row=2, column=20)
    >>> sim.change(tie_breaker="diversity")
    >>> sim.undo(), len(sim.interventions)
    (True, 1)
    >>> _ = sim.run_until("optimum")
    >>> sim.done, sim.frontier.best
    (True, 30)
    """

    def __init__(
        self,
        config: Config | None = None,
        population: ArrayLike | None = None,
        interventions: Iterable[Intervention] = (),
    ) -> None:
        self.config = config = config or Config()
        self.given_population = None if population is None else checked_population(population, config)
        self._interventions = checked_interventions(interventions, config)
        # One record for the steps from the start, and one for those after each intervention.
        self.rule_outputs = tuple(RuleOutputs() for _ in range(len(self._interventions) + 1))
        self._undo: list[tuple[int, tuple[Intervention, ...], tuple[RuleOutputs, ...]]] = []
        self._engine = Engine(config, self.given_population, max(1, min(64, 64_000 // config.n)))
        self._start_fitness = self._engine.best
        self.history = History(self._engine.snapshot())
        self._last_step: Step | None = None
        self._replay_to(0)

    # Moving

    def step(self) -> Step:
        """Take one step. At the optimum this raises a RuntimeError.

        Returns
        -------
        Step
            The record of that step.
        """
        if self.done:
            raise RuntimeError(f"the run reached the optimum at t = {self.t}; use seek() to go back")
        self._run(self.t + 1)
        assert self.last_step is not None
        return self.last_step

    def advance(self, steps: int) -> int:
        """Take several steps, and stop early at the optimum.

        Parameters
        ----------
        steps : int
            The maximum number of steps.

        Returns
        -------
        int
            The number of steps taken.
        """
        before = self.t
        self._run(before + whole_number("steps", steps, 0))
        return self.t - before

    def run_until(self, event: str | Iterable[str], limit: int | None = None) -> Step | None:
        """Run until the next step with a given event.

        Parameters
        ----------
        event : str or list of str
            "improvement", "consolidation", "extra_free_rider", "near_miss", "donor" or "optimum", or any of several.
        limit : int, optional
            The maximum number of steps.

        Returns
        -------
        Step or None
            That step, or None if the run stopped at the optimum or the limit first.
        """
        flags, names = _flags(event)
        before = self.t
        stopped = self._run(NEVER if limit is None else before + whole_number("limit", limit, 0), flags)
        finished = "optimum" in names and self.done and self.t > before
        return self.last_step if stopped or finished else None

    def seek(self, t: int) -> None:
        """Go backwards or forwards in time.

        Parameters
        ----------
        t : int
            The step to go to. The run stops at the optimum if that comes first.
        """
        t = whole_number("t", t, 0)
        if t < self.t or self.history.checkpoint_before(t).t > self.t:
            self._replay_to(t)
        else:
            self._run(t)

    def previous(self, event: str | Iterable[str], before: int | None = None) -> int | None:
        """Find the latest earlier event, without moving.

        Parameters
        ----------
        event : str or list of str
            "improvement", "consolidation", "extra_free_rider" or "near_miss". Only a level's first near miss counts.
        before : int, optional
            Look before this step, by default the current one.

        Returns
        -------
        int or None
            Its time, or None if there is none.
        """
        flags, names = _flags(event)
        if unlogged := names & {"donor", "optimum"}:
            raise InputError(f"the event {unlogged.pop()} is not logged, so only run_until() can find it")
        log = self.history.log((self.t if before is None else before) - 1)
        times = log.t[log.has(flags)]
        return int(times[-1]) if len(times) else None

    def _replay_to(self, t: int) -> None:
        self._engine.restore(self.history.checkpoint_before(t))
        self._last_step = None
        if self.t == 0:
            entries = [self._engine.state_entry(StepEvent.SAMPLE), *self._intervene()]
            self.history.record(EventLog.concatenate(self.config, entries), self._engine)
        self._run(t)

    def _run(self, stop: int, stop_on: StepEvent = StepEvent.NONE) -> bool:
        """Run forwards, applying the interventions. Return whether an event in `stop_on` ended the run early."""
        engine, stopped = self._engine, False
        while engine.t < stop and not engine.done and not stopped:
            upcoming = bisect_right(self._interventions, engine.t, key=_TIME)
            due = self._interventions[upcoming].t if upcoming < len(self._interventions) else NEVER
            entries = self._advance_engine(min(stop, due), stop_on, self.rule_outputs[upcoming])
            if engine.t == due:
                self._last_step = engine.explain()  # while the strings are as the step left them
                entries = EventLog.concatenate(self.config, [entries, *self._intervene()])
            self.history.record(entries, engine)
            stopped = engine.had(stop_on)
        for rule_outputs in self.rule_outputs:  # only now, since a filter may turn the warning into an error
            if rule_outputs.warning and not rule_outputs.warned_in_python:
                rule_outputs.warned_in_python = True
                warnings.warn(rule_outputs.warning, stacklevel=1)
        return stopped

    def _advance_engine(self, stop: int, stop_on: StepEvent, rule_outputs: RuleOutputs) -> EventLog:
        engine, before = self._engine, self.t
        try:
            return engine.advance(stop, stop_on, rule_outputs)
        except Exception:  # a rule has failed, and the good steps before it stay on record
            if engine.t > before:
                self.history.record(engine.latest_log, engine)
            raise
        finally:
            if engine.t > before:
                self._last_step = None

    def _intervene(self) -> list[EventLog]:
        now = self.interventions_now
        for item in now:
            if isinstance(item, Flip):
                self._engine.flip(item.row, item.column)
            else:
                self._engine.configure(item.applied_to(self.settings))
        return [self._engine.state_entry(StepEvent.INTERVENTION)] if now else []

    # Interventions

    def flip(self, row: int, column: int) -> None:
        """Flip one bit now. Any later interventions are discarded.

        Parameters
        ----------
        row, column : int
            The bit is ``population[row, column]``, so both count from 0.
        """
        self._add([Flip(self.t, row, column)])

    def change(self, **settings: Any) -> None:
        """Use other settings from now on. Any later interventions are discarded.

        Parameters
        ----------
        **settings
            New values for `chi`, `p_c`, `tie_breaker`, `crossover` or `mutation`.
        """
        changes = checked_interventions([Change(self.t, *item) for item in settings.items()], self.config)
        self._add([c for c in changes if isinstance(c, Change) and c.applied_to(self.settings) != self.settings])

    def undo(self) -> bool:
        """Undo the latest intervention, return to its step, and restore the interventions that it discarded.

        Returns
        -------
        bool
            False if there was nothing to undo.
        """
        if self._undo:
            self._replace_interventions(*self._undo.pop())
        elif self._interventions:
            self._replace_interventions(self._interventions[-1].t, self._interventions[:-1], self.rule_outputs[:-1])
        else:
            return False
        return True

    def _add(self, items: list[Intervention]) -> None:
        if items:
            past = [item for item in self._interventions if item.t <= self.t]
            interventions = checked_interventions([*past, *items], self.config)
            rule_outputs = (*self.rule_outputs[: len(past) + 1], *(RuleOutputs() for _ in items))
            self._undo.append((self.t, self._interventions, self.rule_outputs))
            self._replace_interventions(self.t, interventions, rule_outputs)

    def _replace_interventions(
        self, t: int, interventions: tuple[Intervention, ...], rule_outputs: tuple[RuleOutputs, ...]
    ) -> None:
        self._interventions, self.rule_outputs = interventions, rule_outputs
        self.history.forget_from(t)
        self._replay_to(min(t, self.t))

    # Inspection

    @property
    def t(self) -> int:
        """The number of steps taken so far."""
        return self._engine.t

    @property
    def evaluations(self) -> int:
        """The fitness evaluations so far: μ at the start, and one in each step."""
        return self.config.mu + self.t

    @property
    def done(self) -> bool:
        """Whether an individual has reached the optimum."""
        return self._engine.done

    @property
    def population(self) -> Bits:
        """A copy of the μ×n bits, as int8. An individual keeps its row until it is replaced."""
        return self._engine.population

    @property
    def fitness(self) -> Ints:
        """A copy of each individual's number of leading ones."""
        return self._engine.fitness.copy()

    @property
    def diversity(self) -> float:
        """The diversity d: the average Hamming distance in the tail, divided by its length. NaN if undefined."""
        return self._engine.diversity

    @property
    def frontier(self) -> Frontier:
        """A summary of the population: `level`, `best`, `leaders`, `donors`, `consolidated` and `stopping`."""
        return Frontier.of(self.population, self._engine.fitness)

    @property
    def settings(self) -> Config:
        """`config` with the changes made up to now."""
        return self._engine.settings

    @property
    def interventions(self) -> tuple[Intervention, ...]:
        """All interventions, including those after the current step."""
        return self._interventions

    @property
    def interventions_now(self) -> tuple[Intervention, ...]:
        """The interventions at the current step."""
        items = self._interventions
        return items[bisect_left(items, self.t, key=_TIME) : bisect_right(items, self.t, key=_TIME)]

    @property
    def last_step(self) -> Step | None:
        """The step that led to the current state, even after a seek. None at t = 0."""
        if self._last_step is None and self.t > 0:
            step = self._engine.explain()
            if step.t == self.t:  # it is not, if a rule has failed on the first step after a checkpoint
                self._last_step = step
        return self._last_step

    @property
    def account(self) -> Account:
        """A breakdown of the best fitness by its sources.

        `start_fitness`, `essential_levels`, `free_riders`, `extra_free_riders` and `by_hand` add up to it. It also
        counts `strange_levels`, `near_misses`, and `wins`, the steps that brought the extra free riders.
        """
        counts = self._engine.counts
        return Account(
            start_fitness=self._start_fitness,
            essential_levels=counts.essential_levels,
            free_riders=counts.free_riders,
            extra_free_riders=counts.extra_free_riders,
            by_hand=counts.by_hand,
            strange_levels=counts.strange_levels,
            near_misses=counts.near_misses,
            wins=int(np.count_nonzero(self.history.log(self.t).has(StepEvent.EXTRA_FREE_RIDER))),
        )

    def event_log(self) -> EventLog:
        """The log up to now, ending with the current state. `trace` and `events` give it as tables."""
        log = self.history.log(self.t)
        if log.t[-1] == self.t:
            return log
        return EventLog.concatenate(self.config, [log, self._engine.state_entry(StepEvent.SAMPLE)])

    def log(self) -> Ints:
        """The raw integers of `event_log`, indexed by column and then by entry."""
        return self.event_log().columns

    def trace(self) -> pd.DataFrame:
        """The fitness and diversity so far, at every event and up to 64 times on a typical fitness level.

        Returns
        -------
        pandas.DataFrame
            The columns `t`, `best`, `worst` and `d`.
        """
        log = self.event_log()
        return pd.DataFrame({"t": log.t, "best": log.best, "worst": log.worst, "d": log.diversity})

    def events(self) -> pd.DataFrame:
        """The events so far. Only the first near miss on each fitness level is listed.

        Returns
        -------
        pandas.DataFrame
            The columns `t`, `event`, `best`, `worst`, and the `gain` in best fitness. The event is "mutation",
            "extra_free_rider", "near_miss", "consolidation" or "intervention".
        """
        log = self.event_log()
        gains = np.diff(log.best, prepend=log.best[0])
        improved, won = log.has(StepEvent.IMPROVEMENT), log.has(StepEvent.EXTRA_FREE_RIDER)
        with_gain = {
            "mutation": improved & ~won,
            "extra_free_rider": won,
            "intervention": log.has(StepEvent.INTERVENTION),
        }
        without_gain = {name: log.has(EVENTS[name]) for name in ("near_miss", "consolidation")}
        rows = []
        for i in np.flatnonzero(log.has(StepEvent.ANY)):
            t, best, worst = int(log.t[i]), int(log.best[i]), int(log.worst[i])
            rows += [(t, name, best, worst, gains[i]) for name, happened in with_gain.items() if happened[i]]
            rows += [(t, name, best, worst, 0) for name, happened in without_gain.items() if happened[i]]
        return pd.DataFrame(rows, columns=["t", "event", "best", "worst", "gain"])

    @property
    def steps_per_slice(self) -> int:
        """The number of steps that take a few hundredths of a second."""
        return self._engine.steps_per_call

    def __repr__(self) -> str:
        return f"<Simulation at t = {self.t:,}, best fitness {self._engine.best}, of {self.config}>"


def take_replay_warning(sim: Simulation) -> str:
    """The warning about a rule that cannot be replayed, or an empty string if a page has already shown it."""
    for rule_outputs in sim.rule_outputs:
        if rule_outputs.warning and not rule_outputs.shown_on_page:
            rule_outputs.shown_on_page = True
            return rule_outputs.warning
    return ""
