"""Where the lines of a table are cut into cells.

1. The marks are comma, semicolon, tab and bar, and the colon after a label. The comma is none if the last line has
   bits between the other marks, and writes one as 1,0.
2. The separator is chosen once: the first mark with which the last line, and all lines with as many cells, make a
   sound table. In those lines, any other mark is text. The table is not sound if another mark stands beside bits all
   the way down a column, as in "row 1: 0,1,1"; such a file mixes its separators. A header can overrule that, by naming
   the column as a label or a fitness, or unlike the numbered bits that follow.
3. Any other line, such as a title, is cut at every mark. Marks in quotes and empty cells at a line's end never count.
4. A line that stays in one piece is cut at its spaces.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence

from ...model.refusal import Refusal
from .cells import QUOTES, word_as_bits
from .columns import names_labels
from .grid import Limits, Row

_LONGEST_LABEL = 200
_WORDS_TO_LOOK_AT = 100
_COLON = "\0"  # stands for the one colon that ends a label; no text holds it
_LABEL_AND_COLON = re.compile(r"^([^:]*[^\W\d][^:]*):\s*(?=[01])")  # "row 1: 0110"
_DECIMAL = re.compile(r"\s*-?(?=[01,]*[2-9])\d+,\d+\s*")  # 2,5 is a number, where 1,1 may be two bits


class Cutter:
    """Cuts the lines of one file."""

    def __init__(self, lines: list[str], limits: Limits) -> None:
        self._limits = limits
        self._marks = f";\t|{_COLON}" if _has_decimal_commas(lines[-1]) else f",;\t|{_COLON}"
        self._marks_as_tabs = dict.fromkeys(map(ord, self._marks), "\t")
        self._separator, self._width = self._choose_separator([_with_colon_marked(line) for line in lines])

    def cut(self, number: int, line: str) -> Row:
        place = f"line {number}"
        try:
            cells = self._cells(_with_colon_marked(line))
        except ValueError as error:
            raise Refusal(f"{place}: {error}") from None
        if len(cells) == 1:
            return Row(place, cells[0].split(), spaced=True)
        return Row(place, cells)

    def _choose_separator(self, lines: list[str]) -> tuple[str, int]:
        """With the number of cells that it makes. Empty, if the file has only one mark or mixes them."""
        used = [mark for mark in self._marks if any(mark in line for line in lines)]
        if len(used) < 2 or any(map(self._is_too_long, lines)):
            return "", 0
        lines = [line.rstrip(self._marks + " ") for line in lines]
        for mark in used:
            try:
                cut = [_split(line, mark) for line in lines]
            except ValueError:  # `cut` reports it, with its line
                continue
            width = len(cut[-1])
            if width > 1 and self._is_sound([cells for cells in cut if len(cells) == width]):
                return mark, width
        return "", 0

    def _is_sound(self, table: list[list[str]]) -> bool:
        while len(table) > 2 and not self._count_bits(table[0] + table[1]):
            table = table[1:]  # a title that happens to have as many cells
        has_header = len(table) > 1 and not all(map(_bits_in, table[0][1:]))
        plain = []  # the last line's cells in columns that hide nothing
        for index, column in enumerate(zip(*table, strict=True)):
            rows = column[1:] if has_header else column
            if not self._hides_bits(rows):
                plain.append(column[-1])
            elif self._hides_bits(column) or not _names_something_else(table[0], index):
                return False
        return self._count_bits(plain) >= 2

    def _hides_bits(self, column: Sequence[str]) -> bool:
        if not all(any(mark in cell for mark in self._marks) for cell in column):
            return False
        return self._count_bits(column) > 0

    def _count_bits(self, cells: Sequence[str]) -> int:
        return sum(len(_bits_in(piece)) for cell in cells for piece in re.split(f"[ {self._marks}]", cell))

    def _is_too_long(self, line: str) -> bool:
        most = 2 * self._limits.bits
        return sum(map(line.count, self._marks)) > most or len(line.split(None, most)) > most

    def _cells(self, line: str) -> list[str]:
        if self._is_too_long(line):
            raise Refusal(self._limits.wrong_length)
        if self._separator and len(cells := _split(line.rstrip(self._marks + " "), self._separator)) == self._width:
            cells = [cell if _DECIMAL.fullmatch(cell) else cell.translate(self._marks_as_tabs) for cell in cells]
        else:
            cells = _split(line.translate(self._marks_as_tabs), "\t")
        if sum(cell[:2] in ("0\t", "1\t") for cell in cells) > 1:  # "1,0","0,0" has decimal commas
            cells = [re.sub(r"^([01])\t(0+)$", r"\1.\2", cell) for cell in cells]
        return [cell.replace("\t", " ") for cell in cells]


def _names_something_else(header: list[str], index: int) -> bool:
    """Whether the header says that this column is not bits."""
    numbered = [bool(re.search(r"\d", name)) for name in header]
    is_before_numbered_bits = index == 0 and not numbered[0] and sum(numbered) > 1 and numbered[1]
    return is_before_numbered_bits or names_labels(header[index].strip())


def _bits_in(word: str) -> str:
    return word_as_bits(word.strip().strip(QUOTES + "[]()"), truths=True) or ""


def _has_decimal_commas(line: str) -> bool:
    if not re.search(r"[;\t|]", line) or not re.search(r"[01],0+\b", line):
        return False
    words = re.split(r"[;\t| ]+", line, maxsplit=_WORDS_TO_LOOK_AT)
    return sum(1 for word in words if _bits_in(word)) > 1  # not so in "a;1,0,1", whose label holds a semicolon


def _with_colon_marked(line: str) -> str:
    return _LABEL_AND_COLON.sub(rf"\1{_COLON}", line[:_LONGEST_LABEL]) + line[_LONGEST_LABEL:]


def _split(line: str, mark: str) -> list[str]:
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
        except csv.Error:
            raise Refusal("a cell in quotes is too long") from None
    else:
        cells = line.split(mark)
    while cells and not cells[-1].strip():
        cells.pop()
    return cells
