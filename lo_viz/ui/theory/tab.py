"""One screen of definitions and formulas, with the Live page's numbers filled in."""

from __future__ import annotations

from typing import Any

from ... import theory
from ...model.config import Config
from ...presenters.live.session import Session
from ...presenters.live.story import describe
from ...theory.diversity import follows_recursion
from ..parts.build import label, text
from ..shell.shell import StillPage

_CREDIT = (
    "The analysis is from Sacha Cerf and Johannes Lengler, <i>How Population Diversity Influences the Efficiency of "
    "Crossover</i>. The recursion is from J. Lengler, A. Opris and D. Sudholt, <i>Analysing Equilibrium "
    "States for Population Diversity</i> (GECCO 2023)."
)
_WORDS = {
    "One step": "With probability p_c cross two rows bit by bit, else copy one. Flip each bit with probability "
    "p = χ/n. If the result is fitter than a least fit row, it replaces it; on a tie the tie-breaker decides.",
    "Consolidated": "All rows have the same fitness k. At any other time there is a takeover.",
    "Donor": "A row with a 1 where the leader has its first zero. A column with no donor is a stopping column.",
    "Free rider": "A 1 that already stood behind the bit that mutation opened. There is one on average.",
    "Extra free rider": "A level won by crossing a leader with a donor. m counts them per level left by mutation.",
    "Diversity d": "The share of the bits beyond the leader's first zero in which two rows differ, on average.",
}


def _formula(name: str, formula: str, value: str = "") -> str:
    return (
        f"<dt>{text(name)}</dt><dd><span class='lo-formula'>{formula}</span>{f' = <b>{value}</b>' * bool(value)}</dd>"
    )


def _diversity(config: Config, level: int) -> str:
    if config.mu == 1:
        return "<p>One row has no diversity. Choose μ ≥ 2 on the Live page.</p>"
    caveat = "These are the vanilla GA's numbers: with your tie-breaker, d never falls while the population waits."
    return "<dl>{}</dl><p>{}</p>".format(
        _formula("The equilibrium", "d* = μp / (1 + 2(μ−1)p)", f"{theory.equilibrium_diversity(config):.4f}")
        + _formula("The pull per accepted offspring", "λ = (2 + 4(μ−1)p) / μ²", f"{theory.pull(config):.4g}")
        + _formula(
            "An offspring ties",
            "w = (1−p)<sup>k+1</sup> / (1 − p(1−p)<sup>k</sup>)",
            f"{theory.stay_probability(config, level):.3f}",
        )
        + _formula("The recursion, after s steps on level k (exact)", "E[d] = d* + (d₀ − d*)(1 − awλ)<sup>s</sup>")
        + _formula("Steps to close most of the gap", "1 / (awλ)", f"{theory.relaxation_time(config, level):,.0f}"),
        "a is 1 if ties go to the offspring and 1/2 for a coin toss. " + caveat * (not follows_recursion(config)),
    )


def _runtime(config: Config, level: int) -> str:
    p_c = config.crossover_probability(consolidated=False) if config.p_c != "adaptive" else 0.6
    theorem = f"{theory.theorem_extra_free_riders(p_c):.4f}"
    return "<dl>{}</dl>".format(
        _formula("The wait on level k (exact)", "1 / (p(1−p)<sup>k</sup>)", f"{theory.level_wait(config, level):,.0f}")
        + _formula(
            "The (1+1) EA (exact)",
            "1 + ((1−p)<sup>1−n</sup> − (1−p)) / (2p²)",
            f"{theory.one_plus_one_runtime(config):,.0f}",
        )
        + _formula("The same for large n", "(e<sup>χ</sup> − 1)n² / (2χ²)", f"{theory.asymptotic_runtime(config):,.0f}")
        + _formula("Extra free riders scale it by (asymptotic)", "2 / (2 + m)")
        + _formula("A leader and a donor that differ in h deciding bits win with", "2<sup>−h</sup>, at best 1/4")
        + _formula(
            f"The theorem for μ = 2, diversity, p_c = {p_c:g} (bound)", text("m ≥ p_c(1−p_c) / (12 − 8p_c)"), theorem
        )
    )


class TheoryTab(StillPage):
    def __init__(self, session: Session) -> None:
        self._session, self.widget = session, label("lo-reading lo-theory")

    def draw(self) -> dict[str, Any]:
        config = self._session.sim.settings
        level = min(self._session.sim.frontier.level, config.n - 1)
        words = "".join(f"<dt>{name}</dt><dd>{text(meaning)}</dd>" for name, meaning in _WORDS.items())
        self.widget.value = (
            f'<div tabindex="0" role="region" aria-label="Theory"><p class="lo-statement">For the run on the Live '
            f"page: n = {config.n:,}, {text(describe(config))}, so p = {config.p:.4g}; now on level k = {level}.</p>"
            f'<div class="lo-columns"><section><h2>Words</h2><dl>{words}</dl></section>'
            f"<section><h2>Diversity</h2>{_diversity(config, level)}</section>"
            f"<section><h2>Runtime</h2>{_runtime(config, level)}</section></div><p class='lo-aside'>{_CREDIT}</p></div>"
        )
        return {}
