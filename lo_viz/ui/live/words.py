"""The status line, the sentence and the account as HTML."""

from __future__ import annotations

import html

from ...model.simulation import Simulation
from ...pictures.palette import GLYPHS
from ...presenters.live import story
from ...presenters.live.session import Session
from ..parts.build import span, text

_DOT = '<span class="lo-dot" aria-hidden="true"> · </span>'


def status(session: Session) -> str:
    parts = [span(f"t = {session.t:,}", "t counts steps. Each step makes one offspring.", "lo-time")]
    if len(session.sims) == 1:
        parts += [span(*part) for part in story.status(session.sim, session.view.donors)]
    else:
        parts.append(span("two runs on one clock"))
    if session.playing and session.pace.holding:
        parts.append(span("holding: Pause to stay", classes="lo-aside"))
    return _DOT.join(parts)


def run_heading(sim: Simulation, name: str) -> str:
    state = _DOT.join(span(*part) for part in story.status(sim))
    return f"<b>{name}: {text(story.describe(sim.settings))}</b><br>{state}"


def _glyph(kind: str) -> str:
    return f'<b class="lo-glyph" aria-hidden="true">{GLYPHS[kind]}</b>' if kind in GLYPHS else ""


def sentence(said: story.Sentence) -> str:
    return f'<div class="lo-said lo-kind-{said.kind}">{_glyph(said.kind)}<span>{text(said.text)}</span></div>'


def account(sim: Simulation, short: bool, crossover: bool) -> str:
    terms = [
        f'<span class="lo-kind-{kind}" title="{html.escape(tip)}">{_glyph(kind)}<b>{number}</b> '
        f"{kind if short else name}</span>"
        for kind, number, name, tip in story.account(sim)
        if crossover or number or kind != "extra"
    ]
    misses = sim.account.near_misses
    tip = "Crossover beat the leader, but mutation spoiled the offspring."
    aside = span(f"{GLYPHS['miss']} {misses:,} near miss{'es' * (misses > 1)}", tip, "lo-misses") * (
        misses > 0 and not short
    )
    return f"Best{'' if short else ' fitness'} <b>{sim.frontier.best}</b> = {' + '.join(terms)} {aside}"
