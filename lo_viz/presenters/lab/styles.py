"""The colour, marker and name of each tie rule's curve."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from numpy.typing import ArrayLike

from ...experiments.chunk import Runs
from ...model.rules import tie_breaker_info
from ..chart import Chart, Key, end_note
from ..naming import rule_label

# Rules of one's own take these in turn, leaving out what a built-in rule in the same figure has.
_COLOURS = ("donor", "free", "mutation", "equilibrium", "extra_ink", "ink", "rival", "muted")
_GLYPHS = ("▼", "◆", "▲", "●", "★", "■", "✪")
_LONGEST_NOTE = 15  # letters that fit into a chart's margin


class CurveStyle(NamedTuple):
    colour: str
    glyph: str
    name: str
    in_legend: bool = False


def styles_of(results: Sequence[Runs]) -> dict[str, CurveStyle]:
    """A look for each tie rule, by its name in the table."""
    rules = {runs.names["tie_breaker"]: runs for runs in results}
    taken: list[str] = []
    for runs in rules.values():
        taken += tie_breaker_info(runs.config.tie_breaker).style or ()
    colours = cycle([colour for colour in _COLOURS if colour not in taken])
    glyphs = cycle([glyph for glyph in _GLYPHS if glyph not in taken])

    styles = {}
    for name, runs in rules.items():
        rule = runs.config.tie_breaker
        colour, glyph = tie_breaker_info(rule).style or (next(colours), next(glyphs))
        styles[name] = CurveStyle(colour, glyph, rule_label("tie_breaker", rule, runs.names))
    if any(len(style.name) > _LONGEST_NOTE for style in styles.values()):
        return {name: style._replace(in_legend=True) for name, style in styles.items()}
    return styles


def name_curve(chart: Chart, style: CurveStyle, x: ArrayLike, y: ArrayLike) -> None:
    """At the curve's end, or in the legend if the margin would cut one of the figure's names short."""
    if style.in_legend:
        chart.keys.append(Key(style.name, style.colour, style.glyph))
    else:
        chart.notes.extend(end_note(style.name, x, y, style.colour))
