"""Each of the paper's claims as a figure: the measurement beside the paper's value."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ... import theory
from ...experiments.chunk import Runs
from ...experiments.intervals import Estimate, estimate
from ...experiments.measures import MEASURES, relative_runtime
from ...experiments.verdicts import AGREES, DISAGREES, VERDICT_WORDS, Claim
from ..chart import Axis, Chart, Key, Line, axis_for
from ..naming import rule_words
from .report import AXES, Report, curve, doubling_axis, number, spans, with_interval

Results = Sequence[Runs]
Paper = tuple[str, ArrayLike, ArrayLike]  # its name, x and y
_m, _d = MEASURES["extra_free_riders"].of, MEASURES["leaving_diversity"].of
_RUNTIME, _M, _D = "runtime ÷ the (1+1) EA's", "extra free riders m", "d on leaving a level"


def _figure(
    title: str, x: Axis, at: ArrayLike, found: Sequence[Estimate], paper: Paper | None, zero: bool = True
) -> Chart:
    measured = spans(found)
    y = axis_for(title, [0] if zero else [], measured.clip(lower=0).to_numpy(), paper[2] if paper else [], most=4)
    chart = Chart(
        title[0].upper() + title[1:] if title[1].isalpha() else title, x, y, keys=[Key("measured", "ink", "●")]
    )
    if paper:
        chart.marks.append(Line("paper", paper[1], paper[2], "theory", 3, "dashed"))
        chart.keys.append(Key(paper[0], "theory", "dashed"))
    chart.marks.extend(curve("measured", at, measured, "ink", "●", joined=False))
    return chart


def _over(
    field: str,
    title: str,
    results: Results,
    of: Callable[[Runs], Estimate],
    level: tuple[str, float] | None,
    zero: bool = True,
) -> Chart:
    """Against n or μ, beside a level line."""
    x, places = doubling_axis(AXES[field], [getattr(runs.config, field) for runs in results])
    paper = level and (level[0], [x.low, x.high], [level[1]] * 2)
    return _figure(title, x, list(places.values()), list(map(of, results)), paper, zero)


def _between(names: list[str], title: str, found: list[Estimate], level: tuple[str, float], zero: bool = True) -> Chart:
    x = Axis("", -0.5, len(names) - 0.5, list(range(len(names))), names)
    return _figure(title, x, x.ticks, found, (level[0], [x.low, x.high], [level[1]] * 2), zero)


def _along(
    name: str,
    high: float,
    title: str,
    at: ArrayLike,
    found: list[Estimate],
    paper: str,
    formula: Callable[[float], float],
    zero: bool = True,
    low: float = 0,
) -> Chart:
    """Against a real number, beside the paper's formula."""
    grid = np.linspace(low, high, 50)
    return _figure(title, axis_for(name, [0, high]), at, found, (paper, grid, [formula(x) for x in grid]), zero)


def _free_riders(results: Results) -> list[Chart]:
    counts, runs = range(5), results[0]
    shares = [estimate(runs["free_rider_counts"][:, j], runs["roomy_levels"]) for j in counts]
    x = Axis("free riders j", -0.3, 4.3, counts)
    return [
        _figure(
            "share of improvements", x, counts, shares, ("paper: 2^−(j+1)", counts, [0.5 ** (j + 1) for j in counts])
        )
    ]


def _no_crossover(results: Results) -> list[Chart]:
    def formula(chi: float) -> float:
        return theory.asymptotic_runtime(replace(results[0].config, chi=chi)) / results[0].config.n ** 2

    at, found = [runs.config.chi for runs in results], [MEASURES["runtime"].of(runs) for runs in results]
    return [_along(AXES["chi"], 3, "runtime / n²", at, found, "paper: (e^χ − 1)/(2χ²)", formula, zero=False, low=0.4)]


def _consolidation(results: Results) -> list[Chart]:
    def bound(mu: float) -> float:
        return theory.consolidation_bound(replace(results[0].config, mu=round(mu)))

    sizes, found = [runs.config.mu for runs in results], [MEASURES["consolidation_time"].of(runs) for runs in results]
    paper = "a bound of the paper's order, μ log μ", (grid := range(2, 37)), list(map(bound, grid))
    return [_figure("steps of a takeover", axis_for(AXES["mu"], [0, 36]), sizes, found, paper)]


def _equilibrium(results: Results) -> list[Chart]:
    level = "paper: d*", theory.equilibrium_diversity(results[0].config)
    return [_between([f"{runs.config.p_c:.0%} crossover" for runs in results], _D, list(map(_d, results)), level)]


def _vanilla(results: Results) -> list[Chart]:
    return [
        _over("n", _M, results, _m, ("paper: tends to 0", 0)),
        _over("n", _RUNTIME, results, relative_runtime, ("paper: tends to 1", 1), zero=False),
    ]


def _prediction(results: Results) -> list[Chart]:
    at, found = np.nan_to_num([_m(runs).mean for runs in results]), list(map(relative_runtime, results))
    return [_along(_M, max(0.6, at.max()), _RUNTIME, at, found, "paper: 2/(2+m)", theory.runtime_factor, zero=False)]


def _pair(results: Results) -> list[Chart]:
    at, least = [float(runs.config.p_c) for runs in results], theory.theorem_extra_free_riders
    return [
        _along(AXES["p_c"], 1, _M, at, list(map(_m, results)), "paper: at least this", least),
        _along(
            AXES["p_c"],
            1,
            _RUNTIME,
            at,
            list(map(relative_runtime, results)),
            "paper: at most this",
            lambda p_c: theory.runtime_factor(least(p_c)),
            zero=False,
        ),
    ]


def _diversity_bound(results: Results) -> list[Chart]:
    level = "paper: at least this", theory.diversity_bound(float(results[0].config.p_c))
    return [
        _between(
            [rule_words("tie_breaker", runs.config.tie_breaker) for runs in results], _D, list(map(_d, results)), level
        )
    ]


def _adaptive(results: Results) -> list[Chart]:
    fixed = theory.runtime_factor(theory.theorem_extra_free_riders(float(results[0].config.p_c)))
    names, level = [f"{results[0].config.p_c:.0%} crossover", "adaptive"], ("the paper's bound for a fixed p_c", fixed)
    return [_between(names, _RUNTIME, list(map(relative_runtime, results)), level, zero=False)]


def _large_populations(results: Results) -> list[Chart]:
    return [
        _over(
            "n",
            "columns that differ, vanilla rule",
            results[:3],
            MEASURES["varied_columns"].of,
            ("conjecture: tends to 0", 0),
        ),
        _over("mu", "m, diversity rule", results[3:], _m, None),
    ]


def _biased_crossover(results: Results) -> list[Chart]:
    names, level = ["uniform", "one-point"], "the paper's crossover"
    return [
        _between(names, title, list(map(of, results)), (level, of(results[0]).mean))
        for title, of in ((_D, _d), (_M, _m))
    ]


_FIGURES = (
    _free_riders,
    _no_crossover,
    _consolidation,
    _equilibrium,
    _vanilla,
    _prediction,
    _pair,
    _diversity_bound,
    _adaptive,
    _large_populations,
    _biased_crossover,
)


def report(results: Results, claim: Claim) -> Report:
    table = claim.table(results, claim.runs)
    checks = table.to_dict("records")
    sentence = VERDICT_WORDS[checks[0]["verdict"]]
    if telling := [
        c for outcome in (DISAGREES, AGREES) for c in checks if c["outcome"] == outcome and math.isfinite(c["measured"])
    ]:
        check = telling[0]
        sentence += (
            f" For “{check['check']}” we measure {number(check['measured'], '.3g')}; claimed is {check['claimed']}."
        )
    rows = [["Check", "Measured (the intervals hold jointly at 95%)", "Claimed", "Outcome"]]
    rows += [
        [c["check"], with_interval(c["measured"], c["low"], c["high"], "#.4g"), c["claimed"], c["outcome"]]
        for c in checks
    ]
    return Report(table, _FIGURES[claim.number - 1](results), sentence, claim.statement, claim.title, rows)
