"""Names the formula that gives the expected diversity."""

from __future__ import annotations

from ...model.config import Config
from ...theory.diversity import follows_chain, follows_recursion


def formula_name(settings: Config) -> str | None:
    """The name of the formula for the expected d under these settings, or None if there is no formula."""
    if follows_recursion(settings):
        return "Lengler recursion"
    return "Markov chain" if follows_chain(settings) else None
