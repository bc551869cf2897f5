"""A table as pandas prints it, where only the layout tells the index from a column of bits.

The header is the first indented line. In every row, labels stand below its indent, and each other cell ends where a
name in the header ends. Only numbers may end sooner, as pandas pads them on the right.
"""

from __future__ import annotations

import re
from itertools import pairwise

from .cells import WORD, is_bits, resembles_bits


def find(lines: list[str]) -> tuple[list[str], list[list[str]]] | None:
    """The header, and the last lines as cells without their labels; None if the lines are not laid out like this."""
    at = next((i for i, line in enumerate(lines) if line[0] == " " or resembles_bits("".join(line.split()))), -1)
    header, below = lines[at], lines[at:][1:]
    if not below or header[0] != " " or len(header.rstrip()) > len(below[-1].rstrip()):
        return None
    indent = len(header) - len(header.lstrip())
    ends = [end for end in _words_by_end(below[-1]) if end > indent]
    names = [header[left:right].strip() for left, right in pairwise([0, *ends])]
    if re.search(r"[,;\t|]", header) or not _names_stand_over(names, ends, header):
        return None
    if len(below[0].rstrip()) <= indent:  # the index's own name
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
    return names, rows


def _names_stand_over(names: list[str], ends: list[int], header: str) -> bool:
    if len(set(names)) < len(names):
        return False  # a row that has lost its first bits
    are_numbers = names == header.split() and sum(name.isdigit() for name in names) > 2
    return bool(ends) and (are_numbers or set(ends) <= set(_words_by_end(header)))


def _words_by_end(line: str) -> dict[int, str]:
    return {word.end(): word[0] for word in WORD.finditer(line)}
