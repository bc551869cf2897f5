"""The time ledger: a decomposition of a run's evaluations that serves for variance reduction.

    ledger = alone + takeover_steps − skipped_by_crossover − skipped_by_mutation
    luck   = evaluations − ledger

The mean of luck is exactly 0, so the ledger's mean is the mean runtime. docs/model.md explains why.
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
from ..theory.mutation import has_mutation_formulas

TERMS = ("alone", "takeover_steps", "skipped_by_crossover", "skipped_by_mutation", "ledger")


def ledger_holds(config: Config) -> bool:
    """Whether the ledger applies.

    It needs a random start, a formula for the expected waits, and rules that are known to treat 0 and 1 alike.
    """
    crossover = crossover_info(config.crossover)
    rules = crossover, mutation_info(config.mutation), tie_breaker_info(config.tie_breaker)
    waits_are_known = crossover.respectful and has_mutation_formulas(config)
    return config.init == "random" and waits_are_known and all(rule.symmetric for rule in rules)


def ledger_terms(config: Config, logs: Sequence[EventLog]) -> dict[str, NDArray[np.float64]]:
    """The ledger's terms for some finished runs, as arrays with an entry for each run. NaN if it does not apply."""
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

    # A run that starts at the optimum has no entry in the log.
    start = np.full(runs, config.n)
    np.minimum.at(start, run, best_before)
    alone = config.mu + _one_plus_one_steps(waits)[start]
    takeover_steps = np.bincount(run[in_takeover], steps_since_previous(log, run)[in_takeover], runs)
    by_crossover = np.bincount(run[won], waits[best_before[won]], runs)
    by_mutation = np.bincount(run[strange], waits[best_before[strange]], runs)
    ledger = alone + takeover_steps - by_crossover - by_mutation
    terms = (alone, takeover_steps, by_crossover, by_mutation, ledger)
    return {name: term.astype(float) for name, term in zip(TERMS, terms, strict=True)}


def ledger_of(sim: Simulation) -> dict[str, float] | None:
    """The ledger's terms for one finished run. None if it does not apply, as after a given start or an intervention."""
    if not ledger_holds(sim.config) or sim.given_population is not None or sim.interventions:
        return None
    return {name: float(term[0]) for name, term in ledger_terms(sim.config, [sim.event_log()]).items()}


def level_changes(config: Config, logs: Sequence[EventLog]) -> tuple[EventLog, Ints]:
    """The improvements and consolidations of all runs in one log, and for each entry the index of its run."""
    log = EventLog.concatenate(config, logs)
    run = np.repeat(np.arange(len(logs)), [len(entries) for entries in logs])
    changes = log.has(StepEvent.IMPROVEMENT | StepEvent.CONSOLIDATION)
    return log[changes], run[changes]


def steps_since_previous(log: EventLog, run: Ints) -> Ints:
    """For each entry of `level_changes`, the number of steps since the previous entry of the same run."""
    is_first = np.diff(run, prepend=-1) != 0
    return np.asarray(log.t - np.where(is_first, 0, np.roll(log.t, 1)))


def _one_plus_one_steps(waits: NDArray[np.float64]) -> NDArray[np.float64]:
    """The (1+1) EA's expected steps from each fitness F: the wait on level F, and half of each later wait."""
    from_here_on = np.cumsum(waits[::-1])[::-1]
    return np.append((waits + from_here_on) / 2, 0.0)
