"""Why diversity pays: from d to a win, and from wins to time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...experiments.chunk import Runs
from ...experiments.cost import thrift
from ...experiments.intervals import FEWEST_RUNS, estimate
from ...experiments.ledger import ledger_holds
from ...experiments.wins import overall, win_table
from ...model.config import Config, Rule, max_chi
from ..chart import Chart, Key, Line, Note, Points, axis_for
from ..naming import rule_words
from .looks import Look, looks_of, name_curve
from .report import NEVER_CROSSES, STILL_GROWING, WAITING, Report, curve, doubling_axis

SIZES = (100, 200, 400, 800, 1_600, 3_200, 6_400)
_SIZES_AGAINST_D = (100, 400, 1_600)
_BITS_PER_POINT = 40_000  # n × runs, which is about twice the flips
_TELLING_SHARE, _TELLING_FLIPS = 0.04, 200  # a band of d with fewer of a setting's flips is too noisy to draw
_ONE_POINT = "leading", "■", rule_words("crossover", "one_point")


def plan(config: Config, tie_breakers: Sequence[Rule]) -> tuple[list[Config], list[int]]:
    """Each tie rule at each size, and last the diversity rule with one-point crossover."""
    configs = [
        replace(config, n=n, chi=min(config.chi, max_chi(n)), tie_breaker=rule) for n in SIZES for rule in tie_breakers
    ]
    configs = [one for one in configs if ledger_holds(one) or one.n in _SIZES_AGAINST_D]
    if "diversity" in tie_breakers and config.crossover == "uniform":
        configs.append(replace(configs[0], tie_breaker="diversity", crossover="one_point"))
    return configs, [_runs(one) for one in configs]


def _runs(config: Config) -> int:
    return max(FEWEST_RUNS, round(thrift(config) * _BITS_PER_POINT / config.n))


def _row(runs: Runs) -> dict[str, object]:
    skipped = estimate(runs["skipped_by_crossover"], runs["alone"])
    low, high = skipped.interval()
    shares = {"skipped": skipped.mean, "skipped_low": low, "skipped_high": high}
    return runs.table_row({"runs": len(runs)} | overall(runs) | shares)


def _is_odd_one(runs: Runs, results: Sequence[Runs]) -> bool:
    return runs.names["crossover"] != results[0].names["crossover"]


def _against_d(results: Sequence[Runs], looks: dict[str, Look]) -> Chart:
    marks: list[Line | Points] = []
    notes, keys = [], {}
    widths, heights = [0.0, 0.1], [0.0, 0.05]  # the axes reach at least this far
    for index, runs in enumerate(results):
        bands, mean = win_table(runs), overall(runs)
        bands = bands[bands.flips >= max(_TELLING_FLIPS, _TELLING_SHARE * mean["flips"])]
        if runs.config.n not in _SIZES_AGAINST_D or bands.empty:
            continue
        look = looks[runs.names["tie_breaker"]]
        colour, glyph, name = look.colour, look.glyph, look.name
        if _is_odd_one(runs, results):
            colour, glyph, name = _ONE_POINT
            name = f"{rule_words('tie_breaker', runs.config.tie_breaker)}, {name}"
        keys[name] = Key(name, colour, glyph)
        marks.append(Line(f"bands{index}", bands.d, bands.chance, colour, 2.5, opacity=0.45))
        marks.append(Points(f"dots{index}", [mean["d"]], [mean["chance"]], colour, glyph, 12))
        if not _is_odd_one(runs, results):
            notes.append(Note(f"n = {runs.config.n:,}", mean["d"], mean["chance"], colour))
        widths += bands.d.tolist()
        heights += bands.chance.tolist()
    x = axis_for("diversity d at the end of a wait", widths, most=4)
    y = axis_for("chance that a win follows", heights)
    return Chart("From d to a win", x, y, list(marks), notes, list(keys.values()))


def _against_n(table: pd.DataFrame, looks: dict[str, Look]) -> Chart:
    x, places = doubling_axis("bits in a row, n", table.n)
    shown = table[np.isfinite(table.skipped_low)]
    y = axis_for("share of the time skipped", [0, 0.05], shown.skipped_high)
    chart = Chart("From wins to time: each win skips a wait", x, y, margin=120)
    for rule, points in shown.groupby("tie_breaker", sort=False):
        look = looks[str(rule)]
        at, found = points.n.map(places), points[["skipped", "skipped_low", "skipped_high"]].clip(lower=0)
        chart.marks.extend(curve(str(rule), at, found, look.colour, look.glyph))
        name_curve(chart, look, at, points.skipped)
    return chart


def _percent(share: float) -> str:
    return f"{share:.1%}" if share < 0.02 else f"{share:.0%}"


def _sentence(name: str, points: pd.DataFrame) -> str:
    first, last = points.iloc[0], points.iloc[-1]
    if len(points) == 1:
        return f"With the {name}, d is {first.d:.2g}, and a win follows {_percent(first.chance)} of the waits."
    sentence = f"With the {name}, d goes from {first.d:.2g} at n = {first.n:,} to {last.d:.2g} at n = {last.n:,}"
    if np.isnan(last.skipped):
        return f"{sentence}, and the chance of a win from {_percent(first.chance)} to {_percent(last.chance)}."
    return f"{sentence}, and its wins skip {_percent(first.skipped)} and then {_percent(last.skipped)} of the time."


def report(results: Sequence[Runs], finished: bool) -> Report:
    table, looks = pd.DataFrame(map(_row, results)), looks_of(results)
    odd = np.array([_is_odd_one(runs, results) for runs in results])
    measured = (table.runs >= FEWEST_RUNS) & (table.flips > 0)
    sentences = [
        _sentence(looks[str(rule)].name, points)
        for rule, points in table[measured & ~odd].groupby("tie_breaker", sort=False)
    ]
    for row in table[measured & odd].to_dict("records"):
        sentences.append(
            f"One-point crossover cuts the parents once, and must cut between the two bits that matter: at "
            f"d = {row['d']:.2g}, it wins after only {_percent(row['chance'])} of the waits."
        )
    if sentences and not finished:
        sentences.append(STILL_GROWING)
    if not results[0].config.crossover_probability(consolidated=False):
        sentences = [NEVER_CROSSES]
    intro = (
        "A win is a crossover that beats a new leader. On the left, each marker is one setting, and the line through "
        "it shows how the chance varies with d in that setting. On the right is the time that the wins skip, as a "
        "share of the time that a population of one row needs."
    )
    if "diversity" in looks:
        intro += " The diversity rule keeps what mutation adds during a wait, so its d levels off instead of vanishing."
    charts = [_against_d(results, looks), _against_n(table[~odd], looks)]
    return Report(table, charts, " ".join(sentences) or WAITING, intro)
