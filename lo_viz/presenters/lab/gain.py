"""The result in one figure: the share of time that crossover saves, as the rows get longer."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import pandas as pd

from ... import theory
from ...experiments.chunk import Runs
from ...experiments.gain import gain_table
from ...experiments.verdicts import Interval, Verdict, judge
from ...formats.numbers import format_setting
from ...model.config import Config
from ...model.rules import tie_breaker_info
from ...theory.theorems import LASTING_GAIN, NO_GAIN
from ..chart import Chart, Key, Line
from .report import NEVER_CROSSES, UNFINISHED, Report, curve, doubling_axis, method, share_axis
from .styles import name_curve, styles_of

BITS = "bits in a row, n"
_LEVEL_SPAN = 4  # a curve is judged over the sizes from a quarter of the largest on
_LEVEL_MARGIN = 1 / 4  # of its height

Savings = dict[int, Interval]  # by n, ascending


def complete_points(table: pd.DataFrame, finished: bool) -> pd.DataFrame:
    """The sizes come one after the other, so each is complete once the next has begun."""
    if finished:
        return table
    return pd.DataFrame(table[table.n < table.n[table.runs > 0].max()])


def _savings(points: pd.DataFrame) -> Savings:
    rows = points.to_dict("records")
    return {row["n"]: Interval(1 - row["ratio"], 1 - row["high"], 1 - row["low"]) for row in rows}


def _effect(saving: Interval) -> str:
    verdict = judge(saving)
    if verdict in (Verdict.LESS, Verdict.MORE):
        verb = "saves" if verdict is Verdict.MORE else "costs"
        return f"{verb} {_with_error(abs(saving.mean), saving.radius)}"
    if not math.isfinite(saving.radius):
        return "has too few runs to tell"
    return f"saves at most {math.ceil(1_000 * saving.high) / 10:g}%, if anything,"


def _with_error(share: float, error: float) -> str:
    """The error is rounded up, so that it never reads as 0."""
    if share < 0.05:
        return f"{share:.1%} ± {math.ceil(1_000 * error) / 10:.1f}%"
    return f"{share:.0%} ± {math.ceil(100 * error)}%"


def levelled_off_from(savings: Savings) -> int | None:
    """The n from which a sure gain neither rises nor falls. A curve that rose before may only be at its top."""
    longest = max(savings)
    last = savings[longest]
    stretch = [n for n in savings if n >= longest / _LEVEL_SPAN]
    if stretch[0] > longest / _LEVEL_SPAN or judge(last) is not Verdict.MORE:
        return None
    if any(judge(last.minus(earlier)) is Verdict.MORE for earlier in savings.values()):
        return None
    for shorter, longer in combinations(stretch, 2):
        if judge(savings[longer].minus(savings[shorter]), _LEVEL_MARGIN * last.mean) is not Verdict.ALIKE:
            return None
    return stretch[0]


def _telling_sizes(savings: Savings) -> list[int]:
    """Both ends, and the highest point if it surely lies above both."""
    first, last, highest = min(savings), max(savings), max(savings, key=lambda n: savings[n].mean)
    if all(judge(savings[highest].minus(savings[end])) is Verdict.MORE for end in (first, last)):
        return [first, highest, last]
    return sorted({first, last})


def sentence(rule: str, savings: Savings) -> str:
    *others, last = [f"{_effect(savings[n])} at n = {n:,}" for n in _telling_sizes(savings)]
    words = f"With the {rule}, crossover {', '.join(others)}{', and ' if others else ''}{last}"
    if since := levelled_off_from(savings):
        words += f": from n = {since:,} on, its gain has levelled off"
    return words + "."


def what_is_proved(rule: str, config: Config) -> str:
    """Of the curve with this setting."""
    covered_by = tie_breaker_info(config.tie_breaker).theorem
    if covered_by is None:
        return f"No theorem speaks of the {rule}, so its curve is only measured."
    if covered_by == "vanilla":
        theorem, finding = NO_GAIN, "the vanilla rule's gain vanishes on long rows"
    else:
        theorem, finding = LASTING_GAIN, "the diversity rule's gain lasts"
    if theorem.applies_to(config):
        return f"Cerf and Lengler prove for this setting that {finding}."
    return (
        f"Cerf and Lengler's proof that {finding} needs {theorem.unmet_by(config)}, "
        f"so here the curve of the {rule} is only measured."
    )


def _draw_bound(chart: Chart, config: Config) -> None:
    least = 1 - theory.runtime_factor(theory.theorem_extra_free_riders(float(config.p_c)))
    chart.marks.append(Line("bound", [chart.x.low, chart.x.high], [least, least], "theory", 3, "dashed"))
    name = f"proved for long rows: the diversity rule saves at least {math.floor(10_000 * least) / 100:g}%"
    chart.keys.append(Key(name, "theory", "dashed"))


def report(results: Sequence[Runs], finished: bool) -> Report:
    table, styles = gain_table(results, ledger=True), styles_of(results)
    settings = {runs.names["tie_breaker"]: runs.config for runs in results[::2]}
    shown = complete_points(table, finished)
    x, places = doubling_axis(BITS, table.n)
    # A bar that reaches just below 0 gets a sliver, not a whole step of the axis.
    y = share_axis("time saved", [0.05], 1 - shown.low, (1 - shown.high)[shown.high > 1.02])
    y = replace(y, low=min(y.low, -0.02))
    chart = Chart("The share of time that crossover saves", x, y, margin=130, large=True)
    chart.marks.append(Line("even", [x.low, x.high], [0, 0], "muted"))
    sentences = []
    for rule, points in shown.groupby("tie_breaker", sort=False):
        style, savings, at = styles[str(rule)], _savings(points), points.n.map(places)
        chart.marks.extend(curve(str(rule), at, pd.DataFrame(savings.values()), style.colour, style.glyph))
        name_curve(chart, style, at, 1 - points.ratio)
        sentences.append(sentence(style.name, savings))
    for config in filter(LASTING_GAIN.applies_to, settings.values()):
        _draw_bound(chart, config)

    config = results[0].config
    if not config.crossover_probability(consolidated=False):
        return Report(table, [chart], NEVER_CROSSES)
    explanation = [
        f"Each point compares {config.mu} rows with crossover (p_c = {format_setting(config.p_c)}) against the same "
        "rows with none, and its bar is a 95% interval.",
        method(results),
        *(what_is_proved(styles[rule].name, setting) for rule, setting in settings.items()),
    ]
    return Report(table, [chart], " ".join(sentences) if finished else UNFINISHED, " ".join(explanation))
