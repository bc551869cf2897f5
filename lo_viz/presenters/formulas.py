"""The Theory tab's definitions, and its formulas in LaTeX with a run's numbers filled in."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from .. import theory
from ..model.config import Config
from ..theory.diversity import follows_chain, follows_recursion

_LEDGER = (
    "T counts the steps in takeovers. Each win skips one wait W, and C adds those up. M does the same for lucky flips "
    "that come during a takeover. The rest of a run's time is luck, with mean 0. This identity is this project's own, "
    "not the paper's. It needs a random start and built-in rules."
)
# q, u and p for each mutation.
_ODDS = {
    "standard": (r"p(1-p)^k", r"(1-p)^{k+1}", r"\chi/n"),
    "one_bit": (r"1/n", r"(n-k-1)/n", r"1/(n-k-1)"),
    "heavy_tailed": (r"\mathrm{E}[r(1-r)^k]", r"\mathrm{E}[(1-r)^{k+1}]", r"\mathrm{E}[r(1-r)^{k+1}]/u"),
}


@dataclass(frozen=True)
class Formula:
    name: str
    latex: str
    value: str  # for this run; empty if it has none


def _formula(name: str, latex: str, value: float = math.nan, style: str = ".4f") -> Formula:
    return Formula(name, latex, format(value, style) if math.isfinite(value) else "")


def _diversity(config: Config, level: int) -> Iterator[Formula]:
    _, u, p = theory.level_odds(config, level)
    _, u_latex, p_latex = _ODDS[str(config.mutation)]
    yield _formula("A given tail bit flips", f"p = {p_latex}", p)
    yield _formula("A child has fitness k", f"u = {u_latex}", u, ".3f")
    equilibrium, pull = theory.equilibrium_diversity(config, level), theory.pull(config, level)
    yield _formula("The equilibrium", r"d^* = \frac{\mu p}{1 + 2(\mu-1)p}", equilibrium)
    yield _formula("The pull of each accepted child", r"\lambda = \frac{2 + 4(\mu-1)p}{\mu^2}", pull)
    yield _formula(
        "The expected d after s steps of a wait (exact)",
        r"\mathrm{E}[d] = d^* + (d_0 - d^*)\left(1 - \frac{a u \lambda}{1-q}\right)^s",
    )


def _runtime(config: Config, level: int) -> Iterator[Formula]:
    q = _ODDS[str(config.mutation)][0]
    yield _formula(
        "The wait on level k (exact)",
        rf"W(k) = \frac{{1}}{{q}} = \frac{{1}}{{{q}}}",
        theory.level_wait(config, level),
        ",.0f",
    )
    alone = theory.one_plus_one_runtime(config)
    yield _formula("One row alone, the (1+1) EA (exact)", r"1 + \frac12 \sum_{k<n} W(k)", alone, ",.0f")
    if config.mutation == "standard":
        yield _formula(
            "The same for large n", r"\frac{e^\chi - 1}{2\chi^2} n^2", theory.asymptotic_runtime(config), ",.0f"
        )
    if config.crossover == "uniform":
        yield _formula("Parents that differ in h deciding bits win with", r"2^{-h} \le 1/4")
    else:
        yield _formula("A leader one ahead and a donor win with", r"\frac{1}{2(n-1)}", 1 / (2 * (config.n - 1)))
    if follows_chain(config) and config.p_c != "adaptive":
        bound = theory.theorem_extra_free_riders(config.p_c)
        yield _formula("The theorem for this pair, for large n", r"m \ge \frac{p_c(1-p_c)}{12 - 8p_c}", bound)


def _ledger(config: Config) -> Iterator[Formula]:
    yield _formula("One row alone, from the best fitness F at the start", r"A = \mu + W(F) + \frac12 \sum_{F<k<n} W(k)")
    yield _formula("The mean runtime (exact at any size)", r"\mathrm{E}[A + T - C - M]")
    if config.crossover == "uniform":
        yield _formula("For large n, it is this share of one row's time", r"\frac{2}{2+m}")


def sections(config: Config, level: int) -> dict[str, tuple[list[Formula], str]]:
    """By title: the formulas that hold for these settings, and a remark."""
    if callable(config.crossover) or callable(config.mutation):
        return {"Formulas": ([], "Theory knows nothing of an operator of your own. Measure it in the Lab.")}
    remark = "a is 1 under the vanilla rule, and 1/2 under the coin rule."
    if config.mutation == "heavy_tailed":
        remark += " E is the mean over the rate r = α/n."
    if not follows_recursion(config):
        remark += " These are the vanilla rule's numbers; your tie rule follows others."
    diversity = (list(_diversity(config, level)), remark) if config.mu > 1 else ([], "One row has no diversity.")
    return {
        "Diversity": diversity,
        "Runtime": (list(_runtime(config, level)), ""),
        "The time ledger": (list(_ledger(config)), _LEDGER),
    }
