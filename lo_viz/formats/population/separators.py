"""Where the lines of a table are cut into cells.

1. The marks are comma, semicolon, tab and bar, and the colon after a label. The comma is none if the last line has
   another mark, and writes a bit as 1,0.
2. A line is cut at its marks, but for those in quotes. Empty cells at its end do not count.
3. A line that stays in one piece is cut at its spaces.
"""

from __future__ import annotations

import csv
import re

from .grid import Limits, Row

_LONGEST_LABEL = 200
_LABEL_AND_COLON = re.compile(r"^([^:]*[^\W\d][^:]*):\s*(?=[01])")  # "row 1: 0110"


class Cutter:
    """Cuts the lines of one file."""

    def __init__(self, lines: list[str], limits: Limits) -> None:
        self._limits = limits
        has_decimal_commas = re.search(r"[;\t|]", lines[-1]) and re.search(r"[01],0+\b", lines[-1])
        self._marks = ";\t|" if has_decimal_commas else ",;\t|"

    def cut(self, number: int, line: str) -> Row:
        place = f"line {number}"
        try:
            cells = self._cells(_colon_as_tab(line))
        except ValueError as error:
            raise ValueError(f"{place}: {error}") from None
        if len(cells) == 1:
            return Row(place, cells[0].split(), spaced=True)
        return Row(place, cells)

    def _cells(self, line: str) -> list[str]:
        line = line.translate(dict.fromkeys(map(ord, self._marks), "\t"))
        most = 2 * self._limits.bits
        if line.count("\t") > most or len(line.split(None, most)) > most:
            raise ValueError(self._limits.wrong_length)
        cells = _split(line, "\t")
        if sum(cell[:2] in ("0\t", "1\t") for cell in cells) > 1:  # "1,0","0,0" has decimal commas
            cells = [re.sub(r"^([01])\t(0+)$", r"\1.\2", cell) for cell in cells]
        return [cell.replace("\t", " ") for cell in cells]


def _colon_as_tab(line: str) -> str:
    return _LABEL_AND_COLON.sub(r"\1\t", line[:_LONGEST_LABEL]) + line[_LONGEST_LABEL:]


def _split(line: str, mark: str) -> list[str]:
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
        except csv.Error:
            raise ValueError("a cell in quotes is too long") from None
    else:
        cells = line.split(mark)
    while cells and not cells[-1].strip():
        cells.pop()
    return cells
