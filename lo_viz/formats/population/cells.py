"""The spellings of bits in one cell."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache

SCIENTIFIC = re.compile(r"\d([.,]\d+)?e\+?\d+", re.IGNORECASE)
WORD = re.compile(r'\[[^][]*\]|"[^"]*"|\S+')  # between spaces, a list or a text in quotes is one
QUOTES = "\"'=\u2018\u2019\u201c\u201d"
_PADDED_BIT = re.compile(r"([01])(?:\.0*|,0+)?(e\+?0+)?", re.IGNORECASE)  # 1., 1.0, or numpy.savetxt's 1.000e+00
_TRUTHS = {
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


def _word_as_bits(word: str, truths: bool) -> str:
    """Empty if it spells none. `truths` allows True, F, FTTF and the like, which in a file of digits are labels."""
    digits = word.removeprefix("0b").replace("_", "") if word.startswith("0b") else word
    if is_bits(digits):
        return digits
    if padded := _PADDED_BIT.fullmatch(word):
        return padded[1]
    if not truths:
        return ""
    lower = word.lower()
    return _TRUTHS.get(lower, "") if lower.strip("tf") else lower.translate(_LETTERS)


def speller(truths: bool) -> Callable[[str], str]:
    """Gives a cell as a string of 0 and 1 where it spells one, also in groups or as a list; else as it is."""

    @cache
    def spell(cell: str) -> str:
        cell = cell.strip(QUOTES).strip()
        is_list = cell[:1] + cell[-1:] in ("[]", "()") and " " in cell
        words = cell[1:-1].replace(",", " ").split() if is_list else re.split("[ \u00a0]+", cell)
        bits = [_word_as_bits(word, truths) for word in words]
        return "".join(bits) if all(bits) else cell

    return spell


def spells_truths(line: str) -> bool:
    """Whether a row has its bits in words or letters. A single one may be a label."""
    words = re.findall(r"[a-zA-Z]+", line[:2_000])
    return sum(len(_word_as_bits(word, truths=True)) for word in words) > 1
