"""A table as pandas prints it, where only the layout tells the index from a column of bits.

1. The header is the first indented line. Only titles stand above it, and only spaces separate the columns.
2. In every row, labels stand below the indent, and each other cell ends where a name in the header ends. Only
   numbers may end sooner, as pandas pads them on the right.
3. The index's own name, on a line between the header and the rows, is skipped.
"""

from __future__ import annotations

import re
from itertools import pairwise
from typing import NamedTuple

from .cells import is_bits, mostly_bits
from .grid import Limits

_MARK = re.compile(r"[,;\t|]")


class Frame(NamedTuple):
    """`rows` are the last lines of the text, as cells without their labels."""

    header: list[str]
    rows: list[list[str]]


def find(lines: list[str], limits: Limits) -> Frame | None:
    """None, if the lines are not laid out like this."""
    at = next((i for i, line in enumerate(lines) if not _is_title(line)), len(lines) - 1)
    header, below = lines[at], lines[at + 1 :]
    if not below or not header.startswith(" ") or _MARK.search(header):
        return None
    if len(header.rstrip()) > len(below[-1].rstrip()) or len(below[-1].split()) > 2 * limits.bits:
        return None
    indent = len(header) - len(header.lstrip())
    ends = [end for end in _words_by_end(below[-1]) if end > indent]
    names = [header[left:right].strip() for left, right in pairwise([0, *ends])]
    if _MARK.search(below[-1], indent) or not _names_stand_over(names, ends, header):
        return None
    if len(below[0].rstrip()) <= indent:
        below = below[1:]
    rows = []
    for line in below:
        words = _words_by_end(line)
        cells = {end: word for end, word in words.items() if end > indent}
        if list(cells) != ends or len(cells) == len(words):
            return None
        rows.append(list(cells.values()))
    label = below[-1].split()[0]
    if len(names) == 1 and is_bits(label) and len(label) >= len(rows[-1][0]):
        return None  # one name over a bit string in groups
    return Frame(names, rows)


def _is_title(line: str) -> bool:
    return not line.startswith(" ") and not mostly_bits("".join(line.split()))


def _names_stand_over(names: list[str], ends: list[int], header: str) -> bool:
    if len(set(names)) < len(names):
        return False  # a row that has lost its first bits
    are_numbers = names == header.split() and sum(name.isdigit() for name in names) > 2
    return bool(ends) and (are_numbers or set(ends) <= set(_words_by_end(header)))


def _words_by_end(line: str) -> dict[int, str]:
    return {word.end(): word[0] for word in re.finditer(r"\S+", line)}
