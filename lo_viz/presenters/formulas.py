"""The Theory tab: the formulas that hold for a run, with its numbers filled in, and what the paper proves.

No formula has a tall bracket or a sum sign: without a mathematics font, browsers cannot stretch those.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from .. import theory
from ..model.config import Config
from ..model.rules import tie_breaker_info
from ..model.simulation import Simulation
from ..theory.diversity import follows_recursion
from ..theory.mutation import spared
from ..theory.theorems import LASTING_GAIN, NO_GAIN, Theorem

# q, u and p for each mutation.
_ODDS = {
    "standard": (r"p(1-p)^k", r"(1-p)^{k+1}", r"\chi/n"),
    "one_bit": (r"1/n", r"(n-k-1)/n", r"1/(n-k-1)"),
    "heavy_tailed": (r"\mathrm{E}[r(1-r)^k]", r"\mathrm{E}[(1-r)^{k+1}]", r"\mathrm{E}[r(1-r)^{k+1}]/u"),
}
_LEDGER = (
    "T counts the steps in takeovers. Each win skips one wait, and C adds up the W of those waits. M does the same for "
    "early flips: lucky flips that come during a takeover. The rest of a run's steps is luck: shorter or longer waits, "
    "and more or fewer free riders. Its mean is 0. This identity is this project's own, not the paper's."
)


@dataclass(frozen=True)
class Formula:
    name: str
    latex: str
    value: str = ""  # for this run; empty if it has none


Entry = Formula | str  # a text is a paragraph


def _shown(value: float) -> str:
    """Three digits, or a whole number: no small value may read as 0."""
    if value >= 100:
        return f"{value:,.0f}"
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")


def _formula(name: str, latex: str, value: float) -> Formula:
    return Formula(name, latex, _shown(value) if math.isfinite(value) else "")


def _waiting(config: Config, level: int) -> list[Entry]:
    q_latex = _ODDS[str(config.mutation)][0]
    entries: list[Entry] = []
    if config.mutation == "standard":
        entries.append(_formula("The chance that a given bit flips", r"p = \chi/n", config.p))
    if config.mutation == "heavy_tailed":
        entries.append("Each child draws a rate r, with which its bits flip. E is the mean over that draw.")
    entries += [
        _formula("The chance of a lucky flip in one step", f"q = {q_latex}", theory.level_odds(config, level)[0]),
        _formula("The mean wait in steps (exact)", "W(k) = 1/q", theory.level_wait(config, level)),
        _formula(
            "The mean steps of one row alone, from a random start",
            r"\frac{W(0) + W(1) + \dots + W(n-1)}{2}",
            theory.one_plus_one_runtime(config) - 1,
        ),
    ]
    if config.mutation == "standard":
        limit = theory.asymptotic_runtime(config)
        entries.append(_formula("On long rows, that is close to", r"\frac{e^\chi - 1}{2\chi^2} n^2", limit))
    return entries


def _winning(config: Config, level: int) -> list[Entry]:
    if not config.crossover_probability(consolidated=False):
        return ["These settings never cross two rows, so there is no win."]
    if level > config.n - 2:
        return ["The next improvement ends the run, so there is no win."]
    leader = [1] * (level + 1) + [0] * (config.n - level - 1)
    donor = [1] * level + [0] + [1] * (config.n - level - 1)
    beats = theory.win_probability(leader, donor, config.crossover)
    beats_latex = r"\frac{1}{4}" if config.crossover == "uniform" else r"\frac{1}{2(n-1)}"
    survives = float(spared(config, level + 2))
    survives_latex = {
        "standard": "(1-p)^{k+2}",
        "one_bit": "(n-k-2)/n",
        "heavy_tailed": r"\mathrm{E}[(1-r)^{k+2}]",
    }[str(config.mutation)]
    entries: list[Entry] = [
        "Cross a leader of fitness k+1 with a donor that has fitness k.",
        _formula("The chance to beat the leader, before mutation", f"b = {beats_latex}", beats),
        _formula("The chance of a win: mutation must spare k+2 bits", rf"b \cdot {survives_latex}", beats * survives),
    ]
    if config.has_default_operators:
        name = "On long rows, m extra free riders per lucky flip, on every level, save this share of the time"
        entries.append(Formula(name, r"\frac{m}{2+m}"))
    return entries


def _diversity(config: Config, level: int) -> list[Entry]:
    if config.mu == 1:
        return ["One row has no diversity."]
    if level > config.n - 2:
        return ["The last level has no tail, so d is undefined."]
    _, u, p = theory.level_odds(config, level)
    _, u_latex, p_latex = _ODDS[str(config.mutation)]
    entries: list[Entry] = []
    if config.mutation != "standard":
        entries += [
            _formula("The chance that a child has fitness k", f"u = {u_latex}", u),
            _formula("The chance that a given bit of its tail has flipped", f"p = {p_latex}", p),
        ]
        u_latex = "u"
    d_star = r"d\text{*} = \frac{\mu p}{1 + 2(\mu-1)p}", theory.equilibrium_diversity(config, level)
    if not follows_recursion(config):
        entries.append(_formula("Where the mean of d would settle under the vanilla rule", *d_star))
        return [*entries, "The tie rule in use follows another law, so d need not come near this value."]
    acceptance = tie_breaker_info(config.tie_breaker).acceptance
    share = r"w\lambda" if acceptance == 1 else rf"{acceptance:g} \cdot w\lambda"
    return [
        *entries,
        _formula("Where the mean of d settles", *d_star),
        _formula(
            "The share of the gap to d* that a child closes if it gets in",
            r"\lambda = \frac{2 + 4(\mu-1)p}{\mu^2}",
            theory.pull(config, level),
        ),
        _formula(
            "The chance of a tie, in a step with no lucky flip",
            rf"w = \frac{{{u_latex}}}{{1-q}}",
            theory.stay_probability(config, level),
        ),
        Formula(
            "The mean of d, s steps into a wait that began at d₀ (exact)",
            rf"d\text{{*}} + (d_0 - d\text{{*}})(1 - {share})^s",
        ),
    ]


def _theorem(theorem: Theorem, config: Config) -> list[Entry]:
    if unmet := theorem.unmet_by(config):
        here = f"It does not cover this run, which would need {unmet}. For such runs there are only measurements."
    else:
        here = f"This run has all these, but the theorem promises nothing at n = {config.n:,} and μ = {config.mu}."
    return [theorem.statement, f"It assumes {theorem.assumptions}. χ stays as it is while n grows.", here]


def _proved(config: Config) -> dict[str, list[Entry]]:
    second = _theorem(LASTING_GAIN, config)
    if LASTING_GAIN.applies_to(config):
        m = theory.theorem_extra_free_riders(config.crossover_probability(consolidated=False))
        name = "On long rows it saves at least m/(2+m) of the time, with"
        second.append(_formula(name, r"m = \frac{p_c(1-p_c)}{12 - 8p_c}", m))
    return {"The paper's first theorem": _theorem(NO_GAIN, config), "Its second theorem": second}


def _ledger(sim: Simulation) -> list[Entry]:
    if sim.config.init != "random" or sim.given_population is not None:
        return ["It needs a random start, so this run has none."]
    if sim.interventions:
        return ["This run was changed on its way, so it has none."]
    if sim.config.own_rules:
        return ["It needs built-in rules, so this run has none."]
    return [
        Formula("One row alone, from the best fitness F at the start", r"A = W(F) + \frac{W(F+1) + \dots + W(n-1)}{2}"),
        Formula("The steps of a run", r"A + T - C - M + \text{luck}"),
        _LEDGER,
    ]


def level_of(sim: Simulation) -> int:
    """The level whose numbers are shown. No row waits at the optimum."""
    return min(sim.frontier.level, sim.config.n - 1)


def sections(sim: Simulation) -> dict[str, list[Entry]]:
    """By title: what holds for this run."""
    config, level = sim.settings, level_of(sim)
    if sim.given_population is not None:
        config = replace(config, init="random")  # `init` was not used, so it must not pass for a start from zeros
    if callable(config.crossover) or callable(config.mutation):
        return {
            "Formulas": ["Theory knows nothing of an operator of your own. Measure it in the Lab."],
            **_proved(config),
        }
    return {
        "Waiting": _waiting(config, level),
        "Winning": _winning(config, level),
        "Diversity in a wait": _diversity(config, level),
        **_proved(config),
        "The ledger of a race": _ledger(sim),
    }
