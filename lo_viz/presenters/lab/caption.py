"""The caption of a saved figure, which names the settings, the numbers of runs and the seed behind it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...experiments.chunk import Runs
from ...experiments.claims import CLAIMS
from ...formats.numbers import format_setting
from ...formats.options import LAB_LETTERS, LabOptions
from ...model.rules import RULES, mutation_info
from ..naming import SYMBOLS, rule_label
from .report import STARTS, method_sentence


def _distinct(texts: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(texts))


def _settings(results: Sequence[Runs]) -> str:
    """List every value that each setting takes in these results."""
    configs, parts = [runs.config for runs in results], []
    for name in ("n", "mu", "chi", "p_c"):
        if name != "chi" or any(mutation_info(config.mutation).uses_chi for config in configs):
            parts.append(f"{SYMBOLS[name]} = {_distinct(format_setting(getattr(c, name)) for c in configs)}")
    for name in RULES:
        parts.append(_distinct(rule_label(name, getattr(runs.config, name), runs.names) for runs in results))
    return "; ".join([*parts, _distinct(STARTS[config.init] for config in configs)])


def _number_of_runs(results: Sequence[Runs]) -> str:
    counts = [len(runs) for runs in results]
    if not any(counts):
        return "No runs"
    each = f"{min(counts):,}" if min(counts) == max(counts) else f"{min(counts):,} to {max(counts):,}"
    text = f"{each} {'run' if each == '1' else 'runs'}"
    return text if len(counts) == 1 else f"{text} of each setting, {sum(counts):,} in all"


def _seed(options: LabOptions) -> str:
    """The seed that repeats the view. A view may derive the seeds of some of its settings from it."""
    if options.view == "compare":
        seeds = [config.seed for config in options.settings]
        if len(set(seeds)) > 1:
            return "seeds " + ", ".join(
                f"{seed} for {letter}" for seed, letter in zip(seeds, LAB_LETTERS, strict=False)
            )
    return f"seed {options.first_setting.seed}"


def caption(options: LabOptions, results: Sequence[Runs], finished: bool) -> list[str]:
    """The paragraphs of the caption."""
    if options.view == "why":
        results = results[::2]  # it does not use the runs without crossover
    if options.view == "compare":
        lines = [f"{letter}: {_settings([runs])}." for letter, runs in zip(LAB_LETTERS, results, strict=False)]
    elif options.view == "gain":
        lines = [f"{_settings(results[::2])}. The baseline is the same GA with p_c = 0."]
    else:
        lines = [f"{_settings(results)}."]
    if options.view == "claims":
        lines.insert(0, f"Claim {options.claim}: {CLAIMS[options.claim - 1].title}.")
    elif options.view == "scaling" and options.scaling.exponent:
        lines[0] = f"{options.scaling.growth}, rounded. {lines[0]}"

    method = [f"{_number_of_runs(results)}, with {_seed(options)}."]
    if not finished:
        method.append("The runs were not finished.")
    if options.view != "why":
        method.append(f"Bars are 95% confidence {'sequences' if options.view == 'compare' else 'intervals'}.")
    if options.view in ("gain", "compare"):
        method.append(method_sentence(results))
    return [*lines, " ".join(method)]
