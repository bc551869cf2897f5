"""Draws a comparison: the verdicts, the runtimes' distributions, and their means."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...experiments.chunk import Runs
from ...experiments.measures import yardstick
from ...presenters.chart import Key
from ...presenters.live.story import describe
from ..parts.build import span, table, text
from ..parts.plot import Plot
from .controls import LETTERS
from .numbers import axis, number, with_interval

_DOTS = 100
_HEADER = [
    "Setting",
    span("Runtime / (1+1) EA", "The mean, with a 95% interval, over the exact mean of the (1+1) EA with this n and χ."),
    span("Verdict", "It waits for the wider interval, which stays valid however often you look."),
    span("Extra free riders m", "Levels won by crossover, for each level that mutation had to win."),
    span("2/(2+m)", "The runtime that m predicts. It leaves out the takeovers' time, so it suits a small μ."),
]


def _verdict(row: dict[str, Any]) -> str:
    amount = f" by {abs(1 - row['ratio']):.1%}" * (row["verdict"] != "cannot tell yet")
    return f'<b class="lo-verdict">{row["verdict"]}{amount}</b>'


def draw_comparison(
    results: Sequence[Runs], summary: pd.DataFrame, plots: Sequence[Plot], open_run: Callable[[int, int], object]
) -> str:
    """`open_run` gets the index of a setting and of one of its runs."""
    rows = -np.arange(len(results), dtype=float) + 0.0
    names = dict(zip(rows.tolist(), LETTERS, strict=False))
    height = (rows[-1] - 0.45, 0.75)
    ratios = [runs["evaluations"] / yardstick(runs.config) for runs in results]
    spread, means = plots

    limits, ticks = axis(
        [0.5, 1.5], *(np.quantile(r, [0.002, 0.998]) for r in ratios if len(r)), *(r[:_DOTS] for r in ratios)
    )
    spread.limits(limits, height, ticks, rows)
    for index, ratio in enumerate(ratios):
        if len(ratio):
            counts, edges = np.histogram(ratio, 40, limits)
            outline = rows[index] + 0.62 * np.repeat(counts, 2) / counts.max()
            spread.line(f"shape{index}", np.repeat(edges, 2), np.pad(outline, 1, constant_values=rows[index]), "one",
                        fill="inside", stroke_width=1)  # fmt: skip
            jitter = (np.arange(len(ratio[:_DOTS])) * 0.618) % 1
            spread.points(f"runs{index}", ratio[:_DOTS], rows[index] - 0.06 - 0.22 * jitter, "leading",
                          partial(lambda i, run, _: open_run(i, run), index), default_size=36)  # fmt: skip
    keys = [Key("all runs", "one", "█"), Key(f"the first {_DOTS}: click one", "leading", "●")]
    spread.caption("Single runs", [*keys, Key("(1+1) EA", "theory")])

    ends = summary[["ratio", "watched_low", "watched_high", "predicted_ratio"]]
    limits, ticks = axis([0.98, 1.02], ends.to_numpy(), most=4)
    means.limits(limits, height, ticks, rows)
    means.intervals("watched", rows, summary.watched_low, summary.watched_high, "ink", across=True, stroke_width=1.5)
    means.intervals("interval", rows, summary.low, summary.high, "ink", across=True, stroke_width=7)
    means.points("mean", summary.ratio, rows, "ink", default_size=170)
    means.points("predicted", summary.predicted_ratio, rows + 0.25, "theory", glyph="▼", default_size=20)
    watched = Key("safe to watch", "ink", "──", "Holds the true mean all along in 95% of experiments.")
    means.caption("Means", [Key("95%", "ink", "▬"), watched, Key("2/(2+m)", "theory", "▼", "What m predicts.")])
    for plot in plots:
        plot.line("baseline", [1, 1], height, "theory")
        plot.label_axes("runtime / (1+1) EA", "", y_names=names)

    return table(
        _HEADER,
        [
            [
                f"<b>{letter}</b> {text(describe(runs.config))}",
                with_interval(row["ratio"], row["low"], row["high"]),
                _verdict(row),  # type: ignore[arg-type]
                with_interval(row["m"], row["m_low"], row["m_high"]),
                number(row["predicted_ratio"]),
            ]
            for letter, runs, row in zip(LETTERS, results, summary.to_dict("records"), strict=False)
        ],
    )
