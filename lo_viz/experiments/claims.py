"""The claims of Cerf and Lengler as experiments. Tolerances allow for terms that vanish as n grows."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from itertools import islice, pairwise
from numbers import Real

import pandas as pd

from .. import theory
from ..model.config import Config, as_list, whole_number
from .batch import Batch
from .checks import Check, Claim
from .chunk import Runs
from .intervals import Estimate, estimate
from .measures import MEASURES, relative_runtime
from .tables import run_to_table

Results = Sequence[Runs]
_m, _d = MEASURES["extra_free_riders"].of, MEASURES["leaving_diversity"].of


def _free_riders(results: Results) -> Iterator[Check]:
    (runs,) = results
    yield Check(
        "free riders for each lucky flip", estimate(runs["roomy_free_riders"], runs["roomy_levels"]), "about", 1, 0.02
    )
    for riders in range(4):
        share = estimate(runs["free_rider_counts"][:, riders], runs["roomy_levels"])
        yield Check(f"share of lucky flips that bring exactly {riders}", share, "about", 0.5 ** (riders + 1), 0.01)


def _no_crossover(results: Results) -> Iterator[Check]:
    times = {runs.config.chi: estimate(runs["evaluations"]) for runs in results}
    for runs in results:
        ratio = times[runs.config.chi].scaled(1 / theory.asymptotic_runtime(runs.config))
        yield Check(f"runtime / formula, χ = {runs.config.chi:g}", ratio, "about", 1, 0.05)
    for other in (1, 2.5):
        gap = times[1.59].minus(times[other]).scaled(1 / results[0].config.n ** 2)
        yield Check(f"change in runtime / n² from χ = {other:g} to 1.59", gap, "below", 0)


def _consolidation(results: Results) -> Iterator[Check]:
    scaled = []
    for runs in results:
        mu = runs.config.mu
        scaled.append(MEASURES["consolidation_time"].of(runs).scaled(1 / (mu * math.log(mu))))
        bound = theory.consolidation_bound(runs.config) / (mu * math.log(mu))
        yield Check(f"steps / (μ ln μ), μ = {mu}", scaled[-1], "below", bound)
    first, last = results[0].config.mu, results[-1].config.mu
    # Were the time of order μ², this quotient would more than double from the first μ to the last.
    yield Check(
        f"steps / (μ ln μ) at μ = {last}, less 1.25 times that at μ = {first}",
        scaled[-1].minus(scaled[0].scaled(1.25)),
        "below",
        0,
    )


def _equilibrium(results: Results) -> Iterator[Check]:
    for runs in results:
        ratio = _d(runs).scaled(1 / theory.equilibrium_diversity(runs.config))
        yield Check(f"d on leaving a level / d*, p_c = {runs.config.p_c:g}", ratio, "about", 1, 0.05)


def _vanilla(results: Results) -> Iterator[Check]:
    for smaller, larger in pairwise(results):
        yield Check(
            f"change in m from n = {smaller.config.n} to {larger.config.n:,}", _m(larger).minus(_m(smaller)), "below", 0
        )
    yield Check(f"runtime / (1+1) EA, n = {results[-1].config.n:,}", relative_runtime(results[-1]), "about", 1, 0.03)


def _prediction(results: Results) -> Iterator[Check]:
    for runs in results:
        config, ratio, m = runs.config, relative_runtime(runs).mean, _m(runs).mean
        # Runtime and m come from the same runs, so each run's effect on their product is taken together.
        surplus = (runs["extra_free_riders"] - m * runs["essential_levels"]) / estimate(runs["essential_levels"]).mean
        effects = runs["evaluations"] / theory.one_plus_one_runtime(config) * (2 + m) / 2 + ratio * surplus / 2
        yield Check(f"runtime / prediction, μ = {config.mu}, p_c = {config.p_c}", estimate(effects), "about", 1, 0.05)


def _pair(results: Results) -> Iterator[Check]:
    low, middle, high = results
    least = theory.theorem_extra_free_riders(0.6)
    yield Check("runtime / (1+1) EA, p_c = 0.6", relative_runtime(middle), "below", 1)
    yield Check(
        "runtime / (1+1) EA, against the theorem's bound",
        relative_runtime(middle),
        "below",
        theory.runtime_factor(least),
    )
    yield Check("m, against the theorem's bound", _m(middle), "above", least)
    for other in (low, high):
        yield Check(f"change in m from p_c = {other.config.p_c:g} to 0.6", _m(middle).minus(_m(other)), "above", 0)


def _diversity_bound(results: Results) -> Iterator[Check]:
    for runs in results:
        yield Check(
            f"d on leaving a level, {runs.config.tie_breaker} rule", _d(runs), "above", theory.diversity_bound(0.6)
        )


def _adaptive(results: Results) -> Iterator[Check]:
    fixed, adaptive = results
    gap = relative_runtime(adaptive).minus(relative_runtime(fixed))
    yield Check("change in runtime / (1+1) EA from p_c = 0.6 to adaptive", gap, "below", 0)
    yield Check("change in m from p_c = 0.6 to adaptive", _m(adaptive).minus(_m(fixed)), "above", 0)


def saved_by_crossover(crossing: Runs, copying: Runs) -> Estimate:
    ratio = relative_runtime(crossing, ledger=True).over(relative_runtime(copying, ledger=True))
    return Estimate(1 - ratio.mean, ratio.error, ratio.runs)


def _large_populations(results: Results) -> Iterator[Check]:
    vanilla, diverse, copying = results[:3], results[3:6], results[6:]
    shares: list[Estimate] = [MEASURES["varied_columns"].of(runs) for runs in vanilla]
    for runs, share in zip(vanilla, shares, strict=True):
        yield Check(f"columns that differ, n = {runs.config.n:,}, μ = {runs.config.mu}", share)
    yield Check("change in that share from the smallest n to the largest", shares[-1].minus(shares[0]), "below", 0)
    for runs in diverse:
        yield Check(f"runtime / (1+1) EA, diversity rule, μ = {runs.config.mu}", relative_runtime(runs))
    yield Check("change in m from the smallest μ to the largest", _m(diverse[-1]).minus(_m(diverse[0])), "above", 0)
    for crossing, without in zip(vanilla, copying, strict=True):
        name = f"share of time that crossover saves, n = {crossing.config.n:,}, μ = {crossing.config.mu}"
        yield Check(name, saved_by_crossover(crossing, without))


def _biased_crossover(results: Results) -> Iterator[Check]:
    uniform, one_point = results
    yield Check("d on leaving a level, one-point over uniform", _d(one_point).over(_d(uniform)), "about", 1, 0.1)
    yield Check("m, one-point over uniform", _m(one_point).over(_m(uniform)), "below", 0.1)
    yield Check(
        "runtime, one-point over uniform", relative_runtime(one_point).over(relative_runtime(uniform)), "above", 1
    )


def _diverse(n: int, mu: int = 2, p_c: float | None = None) -> Config:
    return Config(n, mu, p_c="adaptive" if p_c is None else p_c, tie_breaker="diversity")


_GROWING = tuple(Config(n, 2 * math.isqrt(n)) for n in (100, 400, 1_600))

CLAIMS = (
    Claim(
        1,
        "Free riders are geometric",
        "A lucky flip brings j free riders with probability 2^−(j+1), "
        "so one on average. Tried at n = 100, μ = 8, away from the row's end.",
        (Config(),),
        4_000,
        _free_riders,
    ),
    Claim(
        2,
        "The runtime without crossover",
        "With p_c = 0 the runtime approaches (e^χ − 1)n²/(2χ²), which is least near χ = 1.59. Tried at n = 400, μ = 2.",
        tuple(Config(400, 2, chi, 0) for chi in (0.5, 1, 1.59, 2.5)),
        500,
        _no_crossover,
    ),
    Claim(
        3,
        "Takeovers are quick",
        "A takeover lasts O(μ log μ) steps. Tried at n = 2,000 against the bound that copying alone gives.",
        tuple(Config(2_000, mu) for mu in (8, 16, 32)),
        24,
        _consolidation,
    ),
    Claim(
        4,
        "Diversity settles at d*",
        "While rows wait under the vanilla rule, their diversity settles at d*, whatever "
        "p_c is. Tried at n = 400, μ = 4.",
        tuple(Config(400, 4, p_c=p_c) for p_c in (0, 0.5, 1)),
        400,
        _equilibrium,
    ),
    Claim(
        5,
        "The vanilla rule gains nothing on long rows",
        "With μ small against √n, extra free riders vanish as n grows, and the "
        "runtime approaches that of one row, the (1+1) EA. Proved for a start from all zeros, and tried at μ = 4 "
        "from a random start.",
        tuple(Config(n, 4) for n in (100, 400, 1_600)),
        150,
        _vanilla,
    ),
    Claim(
        6,
        "Extra free riders predict the runtime",
        "With m extra free riders for each lucky flip, the runtime "
        "approaches 2/(2+m) of the (1+1) EA's. Tried at n = 1,000 under the diversity rule.",
        (_diverse(1_000, p_c=0.6), _diverse(1_000), _diverse(1_000, 8)),
        80,
        _prediction,
    ),
    Claim(
        7,
        "The diversity rule speeds up a pair",
        "With μ = 2 and the diversity rule, m is at least "
        "p_c(1−p_c)/(12 − 8p_c) for large n, and the best fixed p_c is near 0.6. Tried at n = 400.",
        tuple(_diverse(400, p_c=p_c) for p_c in (0.3, 0.6, 0.9)),
        3_000,
        _pair,
    ),
    Claim(
        8,
        "The diversity rule's bound on d",
        "With μ = 2 and the diversity rule, a wait ends with a mean d of "
        "at least (1−p_c)/(3−2p_c) for large n. Tried at n = 1,000, p_c = 0.6, with the rival drawn first "
        "(diversity rule) and chosen best (greedy rule).",
        tuple(Config(1_000, 2, tie_breaker=ties) for ties in ("diversity", "greedy")),
        60,
        _diversity_bound,
    ),
    Claim(
        9,
        "Adaptive crossover does better still",
        "Adaptive crossover, which crosses only during takeovers, beats the best fixed p_c. "
        "Tried at n = 400, μ = 2, under the diversity rule.",
        (_diverse(400, p_c=0.6), _diverse(400)),
        500,
        _adaptive,
    ),
    Claim(
        10,
        "The open question of large μ",
        "Does crossover help the vanilla rule once μ grows like √n? The paper leaves that open. It suspects not, "
        "as the differences sit in ever fewer columns, while a rule that keeps them could gain ever more. Tried at "
        "μ = 2√n with crossover and without, and under the diversity rule with adaptive crossover at n = 400. "
        "The saving is only measured: these sizes cannot show whether it vanishes in the end.",
        (*_GROWING, *(_diverse(400, mu) for mu in (8, 32, 128)), *(replace(config, p_c=0) for config in _GROWING)),
        24,
        _large_populations,
    ),
    Claim(
        11,
        "One-point crossover wastes the diversity",
        "Diversity is not enough: a win needs two neighbouring bits from different parents. One-point crossover keeps "
        "about the same d and brings almost no extra free riders, as its one cut must fall between those two bits. "
        "Tried at n = 100, μ = 8, under the diversity rule with adaptive crossover.",
        (_diverse(100, 8), replace(_diverse(100, 8), crossover="one_point")),
        1_000,
        _biased_crossover,
    ),
)


def claims(
    numbers: Iterable[int] | int | None = None,
    runs: int | None = None,
    seed: int = 1,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Test the paper's claims by experiment.

    Parameters
    ----------
    numbers : int or list of int, optional
        The claims to test, from 1 to 11. By default all, which takes a minute or two.
    runs : int, optional
        The runs of each setting, in place of each claim's own number.
    seed : int
        Decides all runs.
    workers, executor, progress
        Who does the work, and whether a bar shows it, as for `run_many`. The table depends on none of them.

    Returns
    -------
    pandas.DataFrame
        A row for each ``check`` of each ``claim``; the texts of the checks never change. ``measured`` lies in the
        interval ``low`` to ``high``, and a claim's intervals hold jointly at 95%. Against what is ``claimed``, the
        ``outcome`` is "agrees", "disagrees" or "cannot tell", and ``verdict`` sums up the claim's outcomes.

    Examples
    --------
    >>> from lo_viz import claims
    >>> claims(8, runs=12).set_index("check").outcome.to_dict()
    {'d on leaving a level, diversity rule': 'disagrees', 'd on leaving a level, greedy rule': 'agrees'}
    """
    wanted: list[object] = []
    if isinstance(numbers, Real):
        wanted = [numbers]
    elif numbers is not None:
        wanted = as_list("numbers", numbers)
    wanted = wanted or list(range(1, len(CLAIMS) + 1))
    chosen = [CLAIMS[whole_number("claim", number, 1, len(CLAIMS)) - 1] for number in wanted]
    planned = [claim.runs if runs is None else runs for claim in chosen]

    def tabulate(results: list[Runs]) -> pd.DataFrame:
        remaining = iter(results)
        tables = [c.table(list(islice(remaining, len(c.settings))), r) for c, r in zip(chosen, planned, strict=True)]
        return pd.concat(tables, ignore_index=True)

    configs = [config for claim in chosen for config in claim.configs(Config(seed=seed).seed)]
    counts = [count for claim, count in zip(chosen, planned, strict=True) for _ in claim.settings]
    return run_to_table(Batch(configs, counts, workers, executor), tabulate, progress)
