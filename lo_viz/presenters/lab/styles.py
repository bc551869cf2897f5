"""The colour, marker and label of each tie-breaker's curve."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from numpy.typing import ArrayLike

from ...experiments.chunk import Runs
from ...model.rules import tie_breaker_info
from ..chart import Chart, Key, end_note
from ..naming import rule_label, rule_phrase

# Rules without a style take these in turn, skipping those that another rule in the same figure has.
_COLOURS = ("donor", "free", "mutation", "equilibrium", "extra_ink", "ink", "rival", "muted")
_GLYPHS = ("▼", "◆", "▲", "●", "★", "■", "✪")
_MAX_LABEL_LENGTH = 22  # characters; a longer label would not fit into a plot on a phone
_MAX_LABELLED_CURVES = 2


class CurveStyle(NamedTuple):
    """The appearance of one curve. `name` labels it in a figure, and `phrase` names it in a sentence."""

    colour: str
    glyph: str
    name: str
    phrase: str
    in_legend: bool = False


def styles_of(results: Sequence[Runs]) -> dict[str, CurveStyle]:
    """The style of each tie-breaker's curve, by the tie-breaker's name in the table."""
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
        label, phrase = rule_label("tie_breaker", rule, runs.names), rule_phrase("tie_breaker", rule, runs.names)
        styles[name] = CurveStyle(colour, glyph, label, phrase)
    if len(styles) > _MAX_LABELLED_CURVES or any(len(style.name) > _MAX_LABEL_LENGTH for style in styles.values()):
        return {name: style._replace(in_legend=True) for name, style in styles.items()}
    return styles


def label_curve(chart: Chart, style: CurveStyle, x: ArrayLike, y: ArrayLike) -> None:
    """Label a curve at its end, or in the legend if the figure's labels are too long or too many."""
    if style.in_legend:
        chart.keys.append(Key(style.name, style.colour, style.glyph))
    else:
        chart.notes.extend(end_note(style.name, x, y, style.colour))
