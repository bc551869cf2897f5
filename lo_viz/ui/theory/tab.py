"""One screen of definitions and formulas, with the Live page's numbers filled in."""

from __future__ import annotations

from typing import Any

from latex2mathml.converter import convert

from ...presenters import formulas
from ...presenters.live.session import Session
from ...presenters.naming import describe
from ..parts.build import text
from ..shell.shell import Shell, StillPage

_CREDIT = (
    "The analysis is from Sacha Cerf and Johannes Lengler, <i>How Population Diversity Influences the Efficiency of "
    "Crossover</i>. The recursion is from J. Lengler, A. Opris and D. Sudholt, <i>Analysing Equilibrium "
    "States for Population Diversity</i> (GECCO 2023)."
)


def _entry(formula: formulas.Formula) -> str:
    return f"<dt>{text(formula.name)}</dt><dd>{convert(formula.latex, display='block')}</dd>"


class TheoryTab(StillPage):
    """Formulas are MathML, which browsers typeset by themselves."""

    def __init__(self, shell: Shell, session: Session) -> None:
        self._session, self._slot = session, shell.slot("lo-reading lo-theory")
        self.widget = self._slot.widget

    def draw(self) -> dict[str, Any]:
        config = self._session.sim.settings
        level = min(self._session.sim.frontier.level, config.n - 1)
        words = "".join(f"<dt>{name}</dt><dd>{text(meaning)}</dd>" for name, meaning in formulas.WORDS.items())
        sections = "".join(
            f"<section><h2>{title}</h2><dl>{''.join(map(_entry, found))}</dl><p>{text(remark)}</p></section>"
            for title, (found, remark) in formulas.sections(config, level).items()
        )
        self._slot.value = (
            f'<div tabindex="0" role="region" aria-label="Theory"><p class="lo-statement">For the run on the Live '
            f"page: n = {config.n:,}, {text(describe(config))}; now on level k = {level}.</p>"
            f'<div class="lo-columns"><section><h2>Words</h2><dl>{words}</dl></section>{sections}</div>'
            f"<p class='lo-aside'>{_CREDIT}</p></div>"
        )
        return {}
