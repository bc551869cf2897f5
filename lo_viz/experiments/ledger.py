"""The time ledger: where a run's evaluations went, with the luck of its waits set apart.

    ledger = alone + takeover_steps − skipped_by_crossover − skipped_by_mutation
    luck   = evaluations − ledger

The mean of luck is exactly 0, so the ledger's mean is the mean runtime. docs/model.md says why.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .. import theory
from ..model.arrays import Ints
from ..model.config import Config
from ..model.event_log import EventLog, StepEvent
from ..model.rules import crossover_info, mutation_info, tie_breaker_info
from ..model.simulation import Simulation

TERMS = ("alone", "takeover_steps", "skipped_by_crossover", "skipped_by_mutation", "ledger")


def ledger_holds(config: Config) -> bool:
    """The identity needs a random start, and rules that are known to treat 0 and 1 alike."""
    rules = crossover_info(config.crossover), mutation_info(config.mutation), tie_breaker_info(config.tie_breaker)
    return config.init == "random" and all(rule.symmetric for rule in rules)


def ledger_terms(config: Config, logs: Sequence[EventLog]) -> dict[str, NDArray[np.float64]]:
    """Each term with an entry per run, from the kernel's logs of finished runs. NaN where the ledger is void."""
    runs = len(logs)
    if not ledger_holds(config):
        return {name: np.full(runs, np.nan) for name in TERMS}
    log, run = level_changes(config, logs)
    best_before = log.best_before
    waits = np.asarray(theory.level_wait(config, np.arange(config.n)))

    improved = log.has(StepEvent.IMPROVEMENT)
    won = log.has(StepEvent.EXTRA_FREE_RIDER)
    in_takeover = log.worst_before < best_before
    strange = improved & in_takeover & ~won

    # A run that starts at the optimum has no row in the log.
    start = np.full(runs, config.n)
    np.minimum.at(start, run, best_before)
    alone = config.mu + _waiting_alone(waits)[start]
    takeover_steps = np.bincount(run[in_takeover], stretches(log, run)[in_takeover], runs)
    by_crossover = np.bincount(run[won], waits[best_before[won]], runs)
    by_mutation = np.bincount(run[strange], waits[best_before[strange]], runs)
    ledger = alone + takeover_steps - by_crossover - by_mutation
    terms = (alone, takeover_steps, by_crossover, by_mutation, ledger)
    return {name: term.astype(float) for name, term in zip(TERMS, terms, strict=True)}


def ledger_of(sim: Simulation) -> dict[str, float] | None:
    """The terms of one finished run; None if its start was given, or anyone has interfered with it."""
    if not ledger_holds(sim.config) or sim.given_population is not None or sim.interventions:
        return None
    return {name: float(term[0]) for name, term in ledger_terms(sim.config, [sim.event_log()]).items()}


def level_changes(config: Config, logs: Sequence[EventLog]) -> tuple[EventLog, Ints]:
    """The improvements and consolidations of all runs in one log, and for each entry the index of its run."""
    log = EventLog.concatenate(config, logs)
    run = np.repeat(np.arange(len(logs)), [len(entries) for entries in logs])
    changes = log.has(StepEvent.IMPROVEMENT | StepEvent.CONSOLIDATION)
    return log[changes], run[changes]


def stretches(log: EventLog, run: Ints) -> Ints:
    """For each of those entries, the number of steps since the previous one in its run."""
    is_first = np.diff(run, prepend=-1) != 0
    return np.asarray(log.t - np.where(is_first, 0, np.roll(log.t, 1)))


def _waiting_alone(waits: NDArray[np.float64]) -> NDArray[np.float64]:
    """[F] = one row's mean steps from fitness F: its own wait, and half of each later one."""
    from_here_on = np.cumsum(waits[::-1])[::-1]
    return np.append((waits + from_here_on) / 2, 0.0)
