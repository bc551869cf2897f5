"""The Theory tab: formulas with the numbers of the Live page's run, the sources, and the glossary."""

from __future__ import annotations

from typing import Any

from latex2mathml.converter import convert

from ...presenters import formulas
from ...presenters.live.session import Session
from ...presenters.naming import GLOSSARY, describe
from ..parts.build import table, text
from ..shell.shell import Shell, StaticPage

_CREDIT = (
    'The analysis is from Sacha Cerf and Johannes Lengler, <a href="https://arxiv.org/abs/2404.12268" target="_blank">'
    "How Population Diversity Influences the Efficiency of Crossover</a>. The Lengler recursion is from J. Lengler, "
    "A. Opris and D. Sudholt, <i>Analysing Equilibrium States for Population Diversity</i> (GECCO 2023). See also "
    'Lengler and Offermann, <a href="https://arxiv.org/abs/2507.01524" target="_blank">Diversity-Preserving '
    "Exploitation of Crossover</a>, whose algorithm breaks the n² barrier."
)


def _entry(entry: formulas.Entry) -> str:
    if isinstance(entry, str):
        return f"<p>{text(entry)}</p>"
    value = f" = <b>{entry.value}</b>" if entry.value else ""
    return f"<dl><dt>{text(entry.name)}</dt><dd>{convert(entry.latex, display='block')}<span>{value}</span></dd></dl>"


def _glossary() -> str:
    rows = [[f"<b>{entry.term}</b>", text(entry.meaning), text(entry.in_the_paper)] for entry in GLOSSARY]
    return table(["Term", "Meaning", "In the paper"], rows)


class TheoryTab(StaticPage):
    """The page of the Theory tab. Its formulas are MathML, which browsers typeset natively."""

    def __init__(self, shell: Shell, session: Session) -> None:
        self._session, self._slot = session, shell.slot("lo-reading lo-theory")
        self.widget = self._slot.widget

    def draw(self) -> dict[str, Any]:
        sim = self._session.sim
        sections = "".join(
            f"<section><h2>{title}</h2>{''.join(map(_entry, entries))}</section>"
            for title, entries in formulas.sections(sim).items()
        )
        run = "run A" if len(self._session.sims) > 1 else "the run"
        opening = (
            f"For {run} on the Live page: n = {sim.config.n:,}, {describe(sim.settings)}. "
            f"The numbers are for fitness level k = {formulas.level_of(sim)}."
        )
        self._slot.value = (
            f'<div tabindex="0" role="region" aria-label="Theory"><p class="lo-statement">{text(opening)}</p>'
            f'<div class="lo-columns">{sections}</div><p class="lo-aside">{_CREDIT}</p>'
            f"<h2>Glossary</h2>{_glossary()}</div>"
        )
        return {}
