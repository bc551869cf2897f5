"""The spellings of bits in one cell."""

from __future__ import annotations

import re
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
    if is_bits(digits := word.removeprefix("0b").replace("_", "") if word.startswith("0b") else word):
        return digits
    if padded := _PADDED_BIT.fullmatch(word):
        return padded[1]
    lower = word.lower()
    return (
        (_TRUTHS.get(lower) or (lower.translate(_LETTERS) if word and not lower.strip("tf") else None))
        if truths
        else None
    )


def speller(truths: bool) -> Callable[[str], str]:
    """Gives a cell as a string of 0 and 1 where it spells one, also in groups or as a list; else as it is."""

    @cache
    def spell(cell: str) -> str:
        cell = cell.strip().strip(QUOTES).strip()
        listed = cell[1:-1] if len(cell) > 4 and cell[0] + cell[-1] in ("[]", "()") and " " in cell else cell
        words = [
            word_as_bits(word, truths)
            for word in (listed if listed is cell else re.sub(r"\.(?!\d)", "", listed)).split()
        ]
        return cell if None in words else "".join(filter(None, words))

    return spell


def spells_truths(cells: list[str]) -> bool:
    """Whether a row has more bits in words or letters than in digits."""
    words = [word for cell in cells for word in re.findall(r"[\w.]+", cell)]
    spelled = {word: (len(word_as_bits(word, False) or ""), len(word_as_bits(word, True) or "")) for word in set(words)}
    return sum(spelled[word][1] - 2 * spelled[word][0] for word in words) > 0 or not any(
        digits for digits, _ in spelled.values()
    )
