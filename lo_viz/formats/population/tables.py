"""Text with a row on each line: bit strings, or cells between separators, below any title and header.

The last line is surely a row, so the others are judged by it.

1. Blank lines and comments are skipped.
2. A table as pandas prints it is cut by its layout (frames.py). In any other, the separator is the mark that cuts the
   most bits out of the last line, or else the space.
3. The rows begin at the first line with bits where the last one has them. So a row with a typo is refused, not skipped.
4. The line above them is the header.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Callable

from ...model.errors import InputError
from . import frames
from .cells import QUOTES, WORD, is_bits, resembles_bits, speller, spells_truths
from .columns import counts_up, keep_bit_columns, names_labels, names_no_bit, numerically
from .grid import SHORTENED, Grid, Limits, Row

FORM = "one row on each line, such as 0110 or 0,1,1,0"
_MARKS = ";\t|,"  # the comma comes last, since it may be a decimal one
_MOST_LINES_ABOVE = 1_000
_FILLED_LINE = re.compile(r'^(?!(?=[-:| ]*+$).*--)[ \t,;|\u00a0"]*+[^\n].*', re.MULTILINE)
_COMMENT = re.compile(r"\s*(#+ +(?![,; ])|#+$|```|\"?sep=)")
_NUMBERED_TITLE = re.compile(r"[A-Za-z ]+ \d\d?")  # Generation 10
_DOTS = re.compile(r"^\.\.+ +\.\.|[01e.][ ,]++(\.\.\.|…)[ ,]+[01TF]|, \.\.\.")


def read(text: str, limits: Limits) -> Grid:
    text = re.sub(r"\r\r?\n|[\r\x85\u2028]", "\n", text)
    places, lines, comments_above = _lines_to_read(text, limits)
    spell = speller(spells_truths(lines[-1]))
    if frame := frames.find(lines):
        header, cells = frame
        start, separator = len(lines) - len(cells), " "
        rows = list(map(Row, places[start:], cells))
    else:
        separator = _separator(lines[-1], spell)
        rows = [Row(place, _cut(line, separator, spell)) for place, line in zip(places, lines, strict=True)]
        start = _first_row(rows, spell, spaced=separator == " ")
        header = _header(lines[start - 1] if start else "", comments_above[start], separator)
        if start > 1 and separator != " ":
            _refuse_two_headers(rows[start - 2], header)
        rows = rows[start:]
    for row in rows:
        while not row.cells[-1] and len(row.cells) > max(1, len(header)):  # a spreadsheet's padding
            row.cells.pop()
    grid = Grid(rows, spell=spell, spaced=separator == " ")
    if start:
        grid.left_out.append(f"{start} line{'s' if start > 1 else ''} of title or header")
    if frame:
        grid.left_out.append("the rows' labels")
    keep_bit_columns(grid, header)
    return grid


def _lines_to_read(text: str, limits: Limits) -> tuple[list[str], list[str], list[str]]:
    """The lines that are neither blank nor comments: their places, their texts, and the comment above each."""
    places, lines, comments_above = [], [], []
    number, position, comment = 1, 0, ""
    for found in _FILLED_LINE.finditer(text):
        line = found[0]
        if mark := _COMMENT.match(line):
            comment = line[mark.end() :] if "#" in mark[0] else ""
            continue
        number, position = number + text.count("\n", position, found.start()), found.start()
        if max(map(line.count, _MARKS)) > 2 * limits.bits or len(line.split(None, 2 * limits.bits)) > 2 * limits.bits:
            raise InputError(f"line {number}: {limits.wrong_length}")
        if _DOTS.search(line):
            raise InputError(f"line {number}: {SHORTENED}")
        places.append(f"line {number}")
        lines.append(line)
        comments_above.append(comment)
        comment = ""
        if len(lines) > limits.rows + _MOST_LINES_ABOVE:
            raise InputError(f"{places[limits.rows]}: {limits.too_many_rows}")
    if not lines:
        raise InputError("the file is empty")
    return places, lines, comments_above


def _separator(line: str, spell: Callable[[str], str]) -> str:
    marks = [mark for mark in _MARKS if mark in line]
    bits = {mark: sum(map(len, filter(is_bits, map(spell, _split(line, mark))))) for mark in [*marks, " "]}
    best = max(marks, key=bits.__getitem__, default=" ")
    return " " if bits[" "] and not bits[best] else best


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [word.strip('"') for word in WORD.findall(line)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    except csv.Error:
        raise InputError("a cell in quotes is too long") from None
    return [cell.strip() for cell in cells or line.split(separator)]


def _cut(line: str, separator: str, spell: Callable[[str], str]) -> list[str]:
    """Between spaces, the words before the first number are one label."""
    cells = _split(line, separator) or [""]
    if separator != " ":
        return cells
    words = next((i for i, cell in enumerate(cells) if spell(cell)[:1].isdigit()), len(cells))
    return [" ".join(cells[:words]), *cells[words:]] if words else cells


def _first_row(rows: list[Row], spell: Callable[[str], str], spaced: bool) -> int:
    last = list(map(spell, rows[-1].cells))
    width_above = 0
    for index, row in enumerate(rows):
        cells = list(map(spell, row.cells))
        is_header = row is not rows[-1] and _counts_columns(cells, last, follows_a_header=width_above == len(last) > 2)
        is_title = spaced and len(last[-1]) > 2 and _NUMBERED_TITLE.fullmatch(" ".join(row.cells))
        if _is_like(cells, last) and not is_header and not is_title:
            return index
        width_above = sum(map(bool, cells))
    raise rows[0].error("no rows of 0 and 1 begin here or below")


def _is_like(cells: list[str], last: list[str]) -> bool:
    """Whether it has bits where the last line has. In a line of another width, one such cell may be chance."""
    shared = sum(
        resembles_bits(cell) if len(model) > 1 else is_bits(cell)
        for cell, model in zip(cells, last, strict=False)
        if resembles_bits(model)
    )
    return shared > (0 if len(cells) == len(last) else 1) or resembles_bits("".join(cells))


def _counts_columns(cells: list[str], last: list[str], follows_a_header: bool) -> bool:
    """Whether a line that seems to hold a bit is a header such as 0,1,2,3."""
    numbers = [cell for cell in cells if cell.isdigit()]
    if "a,b,c,d,e" in ",".join(cells).lower():  # the next, f, has been taken for False
        return True
    if len(numbers) > 3:  # too many to be typos, in whatever order
        return counts_up(sorted(numbers, key=numerically))
    if numbers == ["0", "1"]:  # two bits, unless they stand beside the name of a label or a fitness
        return any(names_labels(cell) and not names_labels(model) for cell, model in zip(cells, last, strict=False))
    return counts_up(numbers) and len(numbers) > 1 and not follows_a_header


def _header(line_above: str, comment_above: str, separator: str) -> list[str]:
    """numpy.savetxt writes it as a comment. Two words there are only a remark."""
    names = [name.strip(QUOTES) for name in _split(comment_above, separator)]
    if len(names) < (3 if separator == " " else 2):
        if _NUMBERED_TITLE.fullmatch(line_above.strip()):
            return []
        names = [name.strip(QUOTES) for name in _split(line_above, separator)]
    while names and not names[-1]:
        names.pop()
    return names


def _refuse_two_headers(above: Row, header: list[str]) -> None:
    """Below a line of units, a fitness column would have lost its name and pass for a bit."""
    is_as_wide = sum(map(bool, above.cells)) == len(header) > 1
    if is_as_wide and any(map(names_no_bit, above.cells)) and not any(map(names_no_bit, header)):
        raise above.error("both this line and the next could be the header; keep one")
