"""The reader for a printed pandas DataFrame, in which only the layout separates the index from the bits.

The header is the first indented line. In each row, the index labels lie within the header's indent, and every other
cell is right-aligned with a column name. Numeric names may end earlier, because pandas pads them on the right.
"""

from __future__ import annotations

import re
from itertools import pairwise

from .cells import WORD, is_bits, resembles_bits


def find(lines: list[str]) -> tuple[list[str], list[list[str]]] | None:
    """Return the column names and the cells of each row without its index, or None for any other layout."""
    start = next((i for i, line in enumerate(lines) if line[0] == " " or resembles_bits("".join(line.split()))), -1)
    header, below = lines[start], lines[start:][1:]
    if not below or header[0] != " " or len(header.rstrip()) > len(below[-1].rstrip()):
        return None
    indent = len(header) - len(header.lstrip())
    ends = [end for end in _words_by_end(below[-1]) if end > indent]
    names = [header[left:right].strip() for left, right in pairwise([0, *ends])]
    if re.search(r"[,;\t|]", header) or not _names_are_aligned(names, ends, header):
        return None
    if len(below[0].rstrip()) <= indent:  # a line with only the name of the index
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
        return None  # a single name above a bit string that is written in groups
    return names, rows


def _names_are_aligned(names: list[str], ends: list[int], header: str) -> bool:
    if len(set(names)) < len(names):
        return False  # not a header, but a row whose first bits are missing
    are_numbers = names == header.split() and sum(name.isdigit() for name in names) > 2
    return bool(ends) and (are_numbers or set(ends) <= set(_words_by_end(header)))


def _words_by_end(line: str) -> dict[int, str]:
    return {word.end(): word[0] for word in WORD.finditer(line)}
