"""The colour, marker and name of each tie rule's curve."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from numpy.typing import ArrayLike

from ...experiments.chunk import Runs
from ..chart import Chart, Key, end_note
from ..naming import rule_words

_BUILT_IN = {
    "offspring": ("ink", "●"),
    "uniform": ("muted", "■"),
    "diversity": ("rival", "▲"),
    "greedy": ("leading", "◆"),
}
# Rules of one's own take these in turn, leaving out what a built-in rule in the same figure has.
_COLOURS = ("donor", "free", "mutation", "equilibrium", "extra_ink", "ink", "rival", "muted")
_GLYPHS = ("▼", "◆", "▲", "●", "★", "■", "✪")
_LONGEST_NOTE = 15  # letters that fit into a chart's margin


class Look(NamedTuple):
    colour: str
    glyph: str
    name: str
    in_legend: bool = False


def looks_of(results: Sequence[Runs]) -> dict[str, Look]:
    """A look for each tie rule, by its name in the table."""
    rules = {runs.names["tie_breaker"]: runs for runs in results}
    taken: list[str] = []
    for runs in rules.values():
        if isinstance(runs.config.tie_breaker, str):
            taken += _BUILT_IN[runs.config.tie_breaker]
    colours = cycle([colour for colour in _COLOURS if colour not in taken])
    glyphs = cycle([glyph for glyph in _GLYPHS if glyph not in taken])

    looks = {}
    for name, runs in rules.items():
        rule = runs.config.tie_breaker
        if isinstance(rule, str):
            colour, glyph = _BUILT_IN[rule]
        else:
            colour, glyph = next(colours), next(glyphs)
        looks[name] = Look(colour, glyph, rule_words("tie_breaker", rule, runs.names))
    if any(len(look.name) > _LONGEST_NOTE for look in looks.values()):
        return {name: look._replace(in_legend=True) for name, look in looks.items()}
    return looks


def name_curve(chart: Chart, look: Look, x: ArrayLike, y: ArrayLike) -> None:
    """At the curve's end, or in the legend if the margin would cut one of the figure's names short."""
    if look.in_legend:
        chart.keys.append(Key(look.name, look.colour, look.glyph))
    else:
        chart.notes.extend(end_note(look.name, x, y, look.colour))
