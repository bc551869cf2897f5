"""Recognition of the ways in which a cell can spell bits."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache

SCIENTIFIC = re.compile(r"\d([.,]\d+)?e\+?\d+", re.IGNORECASE)
WORD = re.compile(r'\[[^][]*\]|"[^"]*"|\S+')  # a bracketed list or a quoted text counts as one word
QUOTES = "\"'=\u2018\u2019\u201c\u201d"
_PADDED_BIT = re.compile(r"([01])(?:\.0*|,0+)?(e\+?0+)?", re.IGNORECASE)  # 1., 1.0, or numpy.savetxt's 1.000e+00
_TRUTH_VALUES = {
    word: bit
    for pair in ("false true", "no yes", "falsch wahr", "faux vrai", "falso verdadero")
    for word, bit in zip(pair.split(), "01", strict=True)
}
_LETTERS = str.maketrans("ft", "01")


def is_bits(text: str) -> bool:
    return bool(text) and not text.strip("01")


def resembles_bits(text: str) -> bool:
    """Whether this is a bit string, perhaps with a typo or rounded by a spreadsheet."""
    return 2 * (text.count("0") + text.count("1")) > len(text) or SCIENTIFIC.fullmatch(text) is not None


def _word_as_bits(word: str, truth_values: bool) -> str:
    """The bits that a word spells, or an empty string if it spells none.

    `truth_values` also accepts truth values such as True, F or FTTF. In a file of digits, those would be labels.
    """
    digits = word.removeprefix("0b").replace("_", "") if word.startswith("0b") else word
    if is_bits(digits):
        return digits
    if padded := _PADDED_BIT.fullmatch(word):
        return padded[1]
    if not truth_values:
        return ""
    lower = word.lower()
    return _TRUTH_VALUES.get(lower, "") if lower.strip("tf") else lower.translate(_LETTERS)


def cell_parser(truth_values: bool) -> Callable[[str], str]:
    """Create a cached function that converts a cell to a string of 0s and 1s.

    The function also accepts bits in groups or in a list. Any other cell is returned without its quotes.
    """

    @cache
    def parse_cell(cell: str) -> str:
        cell = cell.strip(QUOTES).strip()
        is_list = cell[:1] + cell[-1:] in ("[]", "()") and " " in cell
        words = cell[1:-1].replace(",", " ").split() if is_list else re.split("[ \u00a0]+", cell)
        bits = [_word_as_bits(word, truth_values) for word in words]
        return "".join(bits) if all(bits) else cell

    return parse_cell


def uses_truth_values(line: str) -> bool:
    """Whether a line spells its bits as truth values. It needs at least two, because one could be a label."""
    words = re.findall(r"[a-zA-Z]+", line[:2_000])
    return sum(len(_word_as_bits(word, truth_values=True)) for word in words) > 1
