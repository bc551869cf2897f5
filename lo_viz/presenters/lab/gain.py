"""The result view: the share of the runtime that crossover saves, as n grows."""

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
from .report import (
    AXES,
    NO_CROSSOVER,
    UNFINISHED,
    Report,
    curve,
    doubling_axis,
    hidden_settings_sentence,
    in_percent,
    method_sentence,
    share_axis,
)
from .styles import label_curve, styles_of

_LEVEL_SPAN = 4  # a curve is judged over the sizes from a quarter of the largest on
_LEVEL_MARGIN = 1 / 4  # as a share of the curve's last value

Savings = dict[int, Interval]  # by n, ascending


def complete_points(table: pd.DataFrame, finished: bool) -> pd.DataFrame:
    """The rows whose runs have all finished. The values of n run in order, so each is complete once the next starts."""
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
        return "has an unknown effect (too few runs)"
    return f"saves at most {math.ceil(1_000 * saving.high) / 10:g}%, if anything,"


def _with_error(share: float, error: float) -> str:
    """Format a share with its error. The error is rounded up, so that it never reads as 0."""
    if share < 0.05:
        return f"{share:.1%} ± {math.ceil(1_000 * error) / 10:.1f}%"
    return f"{share:.0%} ± {math.ceil(100 * error)}%"


def levelled_off_from(savings: Savings) -> int | None:
    """The n from which a significant speed-up neither rises nor falls, or None.

    A curve that rose earlier does not count, because it may only be at its peak.
    """
    largest = max(savings)
    last = savings[largest]
    stretch = [n for n in savings if n >= largest / _LEVEL_SPAN]
    if stretch[0] > largest / _LEVEL_SPAN or judge(last) is not Verdict.MORE:
        return None
    if any(judge(last.minus(earlier)) is Verdict.MORE for earlier in savings.values()):
        return None
    for smaller, larger in combinations(stretch, 2):
        if judge(savings[larger].minus(savings[smaller]), _LEVEL_MARGIN * last.mean) is not Verdict.ALIKE:
            return None
    return stretch[0]


def _sizes_to_report(savings: Savings) -> list[int]:
    """The smallest and the largest n, and the n of the highest point if that is significantly above both."""
    first, last, highest = min(savings), max(savings), max(savings, key=lambda n: savings[n].mean)
    if all(judge(savings[highest].minus(savings[end])) is Verdict.MORE for end in (first, last)):
        return [first, highest, last]
    return sorted({first, last})


def sentence(rule: str, savings: Savings) -> str:
    """Describe one curve. `rule` is the tie-breaker's name as `rule_phrase` gives it."""
    *others, last = [f"{_effect(savings[n])} at n = {n:,}" for n in _sizes_to_report(savings)]
    text = f"With {rule}, crossover {', '.join(others)}{', and ' if others else ''}{last}"
    if since := levelled_off_from(savings):
        text += f"; the saving has levelled off from n = {since:,} on"
    return text + "."


def what_is_proved(rule: str, config: Config) -> str:
    """Say whether a theorem covers the curve of this setting. `rule` is as for `sentence`."""
    covered_by = tie_breaker_info(config.tie_breaker).theorem
    if covered_by is None:
        return f"No theorem covers {rule}, so its curve is only measured."
    if covered_by == "vanilla":
        theorem, finding = NO_GAIN, "the speed-up vanishes"
    else:
        theorem, finding = LASTING_GAIN, "the speed-up persists"
    if theorem.applies_to(config):
        return f"For {rule}, Cerf and Lengler prove in this setting that {finding} for large n."
    return (
        f"For {rule}, Cerf and Lengler prove that {finding}. But their proof needs {theorem.unmet_by(config)}, "
        "so this curve is only measured."
    )


def _draw_bound(chart: Chart, config: Config) -> None:
    min_saving = 1 - theory.runtime_factor(theory.theorem_extra_free_riders(float(config.p_c)))
    chart.marks.append(Line("bound", [chart.x.low, chart.x.high], [min_saving, min_saving], "theory", 3, "dashed"))
    name = f"proved for large n: at least {math.floor(10_000 * min_saving) / 100:g}% with diversity tie-breaking"
    chart.keys.append(Key(name, "theory", "dashed"))


def _shown_values(points: pd.DataFrame) -> pd.DataFrame:
    saved = pd.DataFrame({"saved": 1 - points.ratio, "saved_low": 1 - points.high, "saved_high": 1 - points.low})
    return points[["n", "tie_breaker"]].join(in_percent(saved))


def report(results: Sequence[Runs], finished: bool) -> Report:
    table, styles = gain_table(results, ledger=True), styles_of(results)
    settings = {runs.names["tie_breaker"]: runs.config for runs in results[::2]}
    bounded = list(filter(LASTING_GAIN.applies_to, settings.values()))
    if bounded:  # the bound lies between the curves, and leaves no room for labels on a phone
        styles = {rule: style._replace(in_legend=True) for rule, style in styles.items()}
    shown = complete_points(table, finished)
    x, places = doubling_axis(AXES["n"], table.n)
    # A bar that reaches just below 0 extends the axis slightly, and not by a whole tick.
    y = share_axis("runtime saved", [0.05], 1 - shown.low, (1 - shown.high)[shown.high > 1.02])
    y = replace(y, low=min(y.low, -0.02))
    # The margin is too narrow for labels, so they lie inside the plot, where they also fit on a phone.
    chart = Chart("The runtime saved by crossover", x, y, margin=16, large=True)
    chart.marks.append(Line("even", [x.low, x.high], [0, 0], "muted"))
    sentences = []
    for rule, points in shown.groupby("tie_breaker", sort=False):
        style, savings, at = styles[str(rule)], _savings(points), points.n.map(places)
        chart.marks.extend(curve(str(rule), at, pd.DataFrame(savings.values()), style.colour, style.glyph))
        label_curve(chart, style, at, 1 - points.ratio)
        sentences.append(sentence(style.phrase, savings))
    for config in bounded:
        _draw_bound(chart, config)

    config = results[0].config
    if not config.crossover_probability(consolidated=False):
        return Report(table, [chart], NO_CROSSOVER, shown=_shown_values(table))
    explanation = [
        f"Each point compares the (μ+1) GA with crossover (p_c = {format_setting(config.p_c)}) and without, at "
        f"μ = {config.mu}. Bars are 95% confidence intervals.",
        hidden_settings_sentence(config),
        method_sentence(results),
        *(what_is_proved(styles[rule].phrase, setting) for rule, setting in settings.items()),
    ]
    conclusion = " ".join(sentences) if finished else UNFINISHED
    return Report(table, [chart], conclusion, " ".join(filter(None, explanation)), shown=_shown_values(table))
