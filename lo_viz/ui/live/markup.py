"""HTML for the status line, the sentence, the pseudocode and the breakdown of the fitness."""

from __future__ import annotations

import html

from ...model.simulation import Simulation
from ...presenters.live import narration, pseudocode, race
from ...presenters.live.charts import GLYPHS
from ...presenters.live.matrix_view import MatrixView
from ...presenters.live.session import Session
from ...presenters.naming import describe
from ..parts.build import span, text

_DOT = '<span class="lo-dot" aria-hidden="true"> · </span>'


def clock(t: int) -> str:
    return span(f"t = {t:,}", "t counts the steps. Each step creates and evaluates one offspring.", "lo-time")


def state(sim: Simulation, shown: MatrixView, short: bool = False) -> str:
    return _DOT.join(span(*part) for part in narration.status(sim, shown, short))


def status(session: Session, shown: MatrixView) -> str:
    rest = span("two runs on one clock") if session.racing else state(session.sim, shown)
    return _DOT.join(filter(None, (clock(session.t), rest)))


def run_heading(session: Session, run: int, shown: MatrixView) -> str:
    sim, name = session.sims[run], race.run_name(session.sims, run)
    return f"<b>{span(name, describe(sim.settings))}</b><br>{state(sim, shown, short=True)}"


def algorithm(shown: MatrixView) -> str:
    taken = pseudocode.lines_taken(shown.visible_step)
    lines = []
    for name, (depth, code) in pseudocode.lines(shown.settings).items():
        line = f"<mark>{text(code)}</mark>" if name in taken else text(code)
        lines.append(f'<li class="lo-indent-{depth}">{line}</li>')
    return f"<b>Each step</b><ol>{''.join(lines)}</ol>"


def trials(rows: list[list[str]]) -> str:
    lines = [f'<tr><th scope="row">{text(name)}</th>{"".join(map(_cell, cells))}</tr>' for name, *cells in rows]
    return f'<table class="lo-table">{"".join(lines)}</table>' if rows else ""


def _cell(plain: str) -> str:
    return f"<td>{text(plain)}</td>"


def _glyph(kind: str) -> str:
    return f'<b class="lo-glyph" aria-hidden="true">{GLYPHS[kind]}</b>' if kind in GLYPHS else ""


def sentence(content: narration.Sentence) -> str:
    return f'<div class="lo-said lo-kind-{content.kind}">{_glyph(content.kind)}<span>{text(content.text)}</span></div>'


def account(sim: Simulation, shown: MatrixView, short: bool) -> str:
    parts = narration.account(sim, shown, short)
    if not parts:
        return "&nbsp;"  # keep the line's height, so that showing the answer does not shift the layout
    terms = [
        f'{"−" if number < 0 else "+"} <span class="lo-kind-{kind}" title="{html.escape(tip)}">'
        f"{_glyph(kind)}<b>{abs(number)}</b> {name}</span>"
        for kind, number, name, tip in parts
    ]
    best = sum(number for _, number, _, _ in parts)
    return f"{'Best' if short else 'Best fitness'} <b>{best}</b> = {' '.join(terms).removeprefix('+ ')}"
