"""The claims view: a figure for each of the paper's claims, with the measurement beside the paper's value."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ... import theory
from ...experiments.checks import AGREES, DISAGREES, VERDICT_SENTENCES, Claim
from ...experiments.chunk import Runs
from ...experiments.claims import saved_by_crossover
from ...experiments.intervals import Estimate, estimate
from ...experiments.measures import MEASURES, relative_runtime
from ..chart import Axis, Chart, Key, Line, axis_for
from .report import AXES, Report, curve, doubling_axis, interval_table, number, with_interval

Results = Sequence[Runs]
_m, _d = MEASURES["extra_free_riders"].of, MEASURES["leaving_diversity"].of
_RUNTIME, _M, _D = "runtime / (1+1) EA", "extra free riders m", "d at the end of a wait"


class PaperLine(NamedTuple):
    """The line that shows the paper's value in a figure."""

    name: str
    x: ArrayLike
    y: ArrayLike


def _horizontal_line(name: str, x: Axis, height: float) -> PaperLine:
    return PaperLine(name, [x.low, x.high], [height, height])


def _graph(name: str, formula: Callable[[float], float], low: float, high: float) -> PaperLine:
    grid = np.linspace(low, high, 50)
    return PaperLine(name, grid, [formula(x) for x in grid])


def _capitalised(title: str) -> str:
    begins_with_a_symbol = not title[1].isalpha()
    if begins_with_a_symbol:
        return title
    return title[0].upper() + title[1:]


def _figure(
    title: str, x: Axis, at: ArrayLike, found: Sequence[Estimate], paper: PaperLine | None, from_zero: bool = True
) -> Chart:
    measured = interval_table(found)
    floor = [0] if from_zero else []
    claimed: ArrayLike = paper.y if paper else []
    y = axis_for(
        title.partition(",")[0], floor, measured[0], measured.clip(lower=0).to_numpy(), claimed, max_intervals=4
    )
    chart = Chart(_capitalised(title), x, y, keys=[Key("measured", "ink", "●")])
    if paper:
        chart.marks.append(Line("paper", paper.x, paper.y, "theory", 3, "dashed"))
        chart.keys.append(Key(paper.name, "theory", "dashed"))
    chart.marks.extend(curve("measured", at, measured, "ink", "●", joined=False))
    return chart


def _axis_of(field: str, results: Results) -> Axis:
    """An axis of n or μ, with a tick for each setting."""
    return doubling_axis(AXES[field], [getattr(runs.config, field) for runs in results])[0]


def _category_axis(title: str, names: list[str]) -> Axis:
    return Axis(title, -0.5, len(names) - 0.5, list(range(len(names))), names)


def _each(measure: Callable[[Runs], Estimate], results: Results) -> list[Estimate]:
    return [measure(runs) for runs in results]


def _free_riders(results: Results) -> list[Chart]:
    counts, runs = range(5), results[0]
    shares = [estimate(runs["free_rider_counts"][:, j], runs["long_tail_levels"]) for j in counts]
    x = Axis("free riders j", -0.3, 4.3, counts)
    paper = PaperLine("paper: 2^−(j+1)", counts, [0.5 ** (j + 1) for j in counts])
    return [_figure("share of improving mutations", x, counts, shares, paper)]


def _no_crossover(results: Results) -> list[Chart]:
    def formula(chi: float) -> float:
        return theory.asymptotic_runtime(replace(results[0].config, chi=chi)) / results[0].config.n ** 2

    x, at = axis_for(AXES["chi"], [0, 3]), [runs.config.chi for runs in results]
    paper = _graph("paper: (e^χ − 1)/(2χ²)", formula, low=0.4, high=3)
    return [_figure("runtime / n²", x, at, _each(MEASURES["runtime"].of, results), paper, from_zero=False)]


def _consolidation(results: Results) -> list[Chart]:
    sizes = range(2, 37)
    bounds = [theory.consolidation_bound(replace(results[0].config, mu=mu)) for mu in sizes]
    paper = PaperLine("a bound that grows like the paper's μ log μ", sizes, bounds)
    x, at = axis_for(AXES["mu"], [0, 36]), [runs.config.mu for runs in results]
    return [_figure("length of a takeover in steps", x, at, _each(MEASURES["consolidation_time"].of, results), paper)]


def _equilibrium(results: Results) -> list[Chart]:
    x = _category_axis(AXES["p_c"], [f"{runs.config.p_c:g}" for runs in results])
    paper = _horizontal_line("paper: equilibrium d*", x, theory.equilibrium_diversity(results[0].config))
    return [_figure(_D, x, x.ticks, _each(_d, results), paper)]


def _vanilla(results: Results) -> list[Chart]:
    x, runtimes = _axis_of("n", results), _each(relative_runtime, results)
    return [
        _figure(_M, x, x.ticks, _each(_m, results), _horizontal_line("paper: tends to 0", x, 0)),
        _figure(_RUNTIME, x, x.ticks, runtimes, _horizontal_line("paper: tends to 1", x, 1), from_zero=False),
    ]


def _prediction(results: Results) -> list[Chart]:
    at = np.nan_to_num([_m(runs).mean for runs in results])
    high = max(0.6, at.max())
    paper = _graph("paper: 2/(2+m)", theory.runtime_factor, low=0, high=high)
    return [_figure(_RUNTIME, axis_for(_M, [0, high]), at, _each(relative_runtime, results), paper, from_zero=False)]


def _runtime_bound(p_c: float) -> float:
    return theory.runtime_factor(theory.theorem_extra_free_riders(p_c))


def _pair(results: Results) -> list[Chart]:
    x, at = axis_for(AXES["p_c"], [0, 1]), [float(runs.config.p_c) for runs in results]
    m_bound = _graph("paper: lower bound", theory.theorem_extra_free_riders, low=0, high=1)
    runtime_bound = _graph("paper: upper bound", _runtime_bound, low=0, high=1)
    return [
        _figure(_M, x, at, _each(_m, results), m_bound),
        _figure(_RUNTIME, x, at, _each(relative_runtime, results), runtime_bound, from_zero=False),
    ]


def _diversity_bound(results: Results) -> list[Chart]:
    x = _category_axis("tie-breaking", [str(runs.config.tie_breaker) for runs in results])
    paper = _horizontal_line("paper: lower bound", x, theory.diversity_bound(float(results[0].config.p_c)))
    return [_figure(_D, x, x.ticks, _each(_d, results), paper)]


def _adaptive(results: Results) -> list[Chart]:
    p_c = float(results[0].config.p_c)
    x = _category_axis(AXES["p_c"], [f"{p_c:g}", "adaptive"])
    paper = _horizontal_line("the paper's bound for a fixed p_c", x, _runtime_bound(p_c))
    return [_figure(_RUNTIME, x, x.ticks, _each(relative_runtime, results), paper, from_zero=False)]


def _large_populations(results: Results) -> list[Chart]:
    vanilla, diverse, mutation_only = results[:3], results[3:6], results[6:]
    by_n, by_mu = _axis_of("n", vanilla), _axis_of("mu", diverse)
    varied = _each(MEASURES["varied_columns"].of, vanilla)
    conjecture = _horizontal_line("conjecture: tends to 0", by_n, 0)
    savings = list(map(saved_by_crossover, vanilla, mutation_only))
    return [
        _figure("share of runtime saved, vanilla GA", by_n, by_n.ticks, savings, conjecture),
        _figure("positions that vary, vanilla GA", by_n, by_n.ticks, varied, conjecture),
        _figure("m, diversity tie-breaking", by_mu, by_mu.ticks, _each(_m, diverse), paper=None),
    ]


def _biased_crossover(results: Results) -> list[Chart]:
    x, charts = _category_axis("crossover", ["uniform", "one-point"]), []
    for title, measure in ((_D, _d), (_M, _m)):
        found = _each(measure, results)
        paper = _horizontal_line("uniform crossover, as in the paper", x, found[0].mean)
        charts.append(_figure(title, x, x.ticks, found, paper))
    return charts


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


def _key_check(checks: list[dict[Any, Any]]) -> dict[Any, Any] | None:
    """The check that the sentence quotes: the first that disagrees, or else the first that agrees."""
    for outcome in (DISAGREES, AGREES):
        for check in checks:
            if check["outcome"] == outcome and math.isfinite(check["measured"]):
                return check
    return None


def _sentence(checks: list[dict[Any, Any]]) -> str:
    sentence = VERDICT_SENTENCES[checks[0]["verdict"]]
    if check := _key_check(checks):
        measured = number(check["measured"], ".3g")
        sentence += f" For “{check['check']}” the measurement is {measured}, and the claim is “{check['claimed']}”."
    if not (last := checks[-1])["claimed"] and checks[0]["verdict"] != "unfinished":
        sentence += f" For “{last['check']}” the measurement is {number(last['measured'], '.3g')}."
    return sentence


def _cells(checks: list[dict[Any, Any]]) -> list[list[str]]:
    rows = [["Check", "Measured (joint 95% intervals)", "Claimed", "Outcome"]]
    for check in checks:
        measured = with_interval(check["measured"], check["low"], check["high"], "#.4g")
        rows.append([check["check"], measured, check["claimed"], check["outcome"]])
    return rows


def report(results: Results, claim: Claim) -> Report:
    table = claim.table(results, claim.runs)
    checks = table.assign(check=claim.labels(results)).to_dict("records")  # the CSV keeps the released texts
    charts = _FIGURES[claim.number - 1](results)
    return Report(table, charts, _sentence(checks), explanation=claim.statement, title=claim.title, rows=_cells(checks))
