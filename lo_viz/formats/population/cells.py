"""The spellings of bits in one cell."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from functools import cache

SCIENTIFIC = re.compile(r"\d([.,]\d+)?e\+?\d+", re.IGNORECASE)
QUOTES = "\"'=\u2018\u2019\u201c\u201d"
_PADDED_BIT = re.compile(r"([01])(?:[.,]0+)?(e\+?0+)?", re.IGNORECASE)  # 1.0, or numpy.savetxt's 1.000e+00
_TRUTHS = {
    word: bit
    for pair in ("false true", "no yes", "falsch wahr", "faux vrai", "falso verdadero")
    for word, bit in zip(pair.split(), "01", strict=True)
}
_LETTERS = str.maketrans("ft", "01")


def is_bits(text: str) -> bool:
    return bool(text) and not text.strip("01")


def mostly_bits(text: str) -> bool:
    bits = text.count("0") + text.count("1")
    return 2 * bits > len(text) or (2 * bits == len(text) > 0 and not re.search(r"[^\W\d]", text))


def word_as_bits(word: str, truths: bool) -> str | None:
    """`truths` allows True, F, FTTF and the like, which in a file of digits are labels."""
    digits = word.removeprefix("0b").replace("_", "") if word.startswith("0b") else word
    if is_bits(digits):
        return digits
    if padded := _PADDED_BIT.fullmatch(word):
        return padded[1]
    if not truths:
        return None
    lower = word.lower()
    if lower and not lower.strip("tf"):
        return lower.translate(_LETTERS)
    return _TRUTHS.get(lower)


def speller(truths: bool) -> Callable[[str], str]:
    """Gives a cell as a string of 0 and 1 where it spells one, also in groups or as a list; else as it is."""

    @cache
    def spell(cell: str) -> str:
        cell = cell.strip().strip(QUOTES).strip()
        is_list = len(cell) > 4 and cell[0] + cell[-1] in ("[]", "()") and " " in cell
        inside = re.sub(r"\.(?!\d)", "", cell[1:-1]) if is_list else cell  # NumPy prints 1.0 as 1.
        words = [word_as_bits(word, truths) for word in inside.split()]
        return cell if None in words else "".join(filter(None, words))

    return spell


def spells_truths(cells: list[str]) -> bool:
    """Whether a row has more bits in words or letters than in digits."""
    words = [word for cell in cells for word in re.findall(r"[\w.]+", cell)]
    in_digits = in_words = 0
    for word, count in Counter(words).items():
        if bits := word_as_bits(word, truths=False):
            in_digits += count * len(bits)
        elif bits := word_as_bits(word, truths=True):
            in_words += count * len(bits)
    return in_words > in_digits or not in_digits
