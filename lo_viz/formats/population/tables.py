"""The reader for text with one row per line, as bit strings or as separated cells, below an optional title and header.

The last line is always a row, so it serves as the model for the others.

1. A row with a line break in a quoted cell is joined (quoted.py). Blank lines and comments are skipped.
2. A printed pandas DataFrame is split by its layout (frames.py). Any other table is split at the separator that
   yields the most bits in the last line, or otherwise at spaces.
3. The rows begin at the first line that has bits in the same cells as the last line. A row with a typo therefore
   causes an error and is not skipped.
4. The line above the rows is the header, unless it is only a remark below a line that names the columns.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Callable

from ...model.errors import InputError
from . import frames
from .cells import QUOTES, WORD, cell_parser, is_bits, resembles_bits, uses_truth_values
from .columns import counts_up, is_label_name, is_metadata_name, keep_bit_columns, numeric_sort_key
from .grid import SHORTENED, Grid, Limits, Row
from .quoted import join_quoted_lines

FORM = "a row on each line, such as 0110 or 0,1,1,0"
_SEPARATORS = ";\t|,"  # the comma comes last, because it may be a decimal mark
_MAX_TITLE_LINES = 1_000
_FILLED_LINE = re.compile(r'^(?!(?=[-:| ]*+$).*--)[ \t,;|\u00a0"]*+[^\n].*', re.MULTILINE)
_COMMENT = re.compile(r"\s*(#+ +(?![,; ])|#+$|```|\"?sep=)")
_NUMBERED_TITLE = re.compile(r"[A-Za-z ]+ \d\d?")  # Generation 10
_DOTS = re.compile(r"^\.\.+ +\.\.|[01e.][ ,]++(\.\.\.|…)[ ,]+[01TF]|, \.\.\.")


def read(text: str, limits: Limits) -> Grid:
    """Parse a table into a grid of cells."""
    text = join_quoted_lines(re.sub(r"\r\r?\n|[\r\x85\u2028]", "\n", text))
    places, lines, comments_above = _lines_to_read(text, limits)
    parse_cell = cell_parser(uses_truth_values(lines[-1]))
    if frame := frames.find(lines):
        header, cells = frame
        start, separator = len(lines) - len(cells), " "
        rows = list(map(Row, places[start:], cells))
    else:
        separator = _separator(lines[-1], parse_cell)
        rows = [Row(place, _cells(line, separator, parse_cell)) for place, line in zip(places, lines, strict=True)]
        start = _first_row(rows, parse_cell, spaced=separator == " ")
        header = _header(lines[start - 1] if start else "", comments_above[start], separator)
        if start > 1 and separator != " ":
            _reject_two_headers(rows[start - 2], header)
        if separator != " ":  # with spaces, the words of any title could pass for names
            header = _header_above_remarks(rows[:start], header, rows[-1]) or header
        rows = rows[start:]
    for row in rows:
        while not row.cells[-1] and len(row.cells) > max(1, len(header)):  # a spreadsheet's padding
            row.cells.pop()
    grid = Grid(rows, parse_cell=parse_cell, spaced=separator == " ")
    if start:
        grid.left_out.append(f"{start} line{'s' if start > 1 else ''} of title or header")
    if frame:
        grid.left_out.append("the rows' labels")
    keep_bit_columns(grid, header)
    return grid


def _lines_to_read(text: str, limits: Limits) -> tuple[list[str], list[str], list[str]]:
    """Return the place, the text and the preceding comment of each line that is neither blank nor a comment."""
    places, lines, comments_above = [], [], []
    number, position, comment = 1, 0, ""
    for found in _FILLED_LINE.finditer(text):
        line = found[0]
        if mark := _COMMENT.match(line):
            comment = line[mark.end() :] if "#" in mark[0] else ""
            continue
        number, position = number + text.count("\n", position, found.start()), found.start()
        if (
            max(map(line.count, _SEPARATORS)) > 2 * limits.bits
            or len(line.split(None, 2 * limits.bits)) > 2 * limits.bits
        ):
            raise InputError(f"line {number}: {limits.wrong_length}")
        if _DOTS.search(line):
            raise InputError(f"line {number}: {SHORTENED}")
        places.append(f"line {number}")
        lines.append(line)
        comments_above.append(comment)
        comment = ""
        if len(lines) > limits.rows + _MAX_TITLE_LINES:
            raise InputError(f"{places[limits.rows]}: {limits.too_many_rows}")
    if not lines:
        raise InputError("the file is empty")
    return places, lines, comments_above


def _separator(line: str, parse_cell: Callable[[str], str]) -> str:
    marks = [mark for mark in _SEPARATORS if mark in line]
    bits = {mark: sum(map(len, filter(is_bits, map(parse_cell, _split(line, mark))))) for mark in [*marks, " "]}
    best = max(marks, key=bits.__getitem__, default=" ")
    return " " if bits[" "] and not bits[best] else best


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [word.strip('"') for word in WORD.findall(line)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    except csv.Error:
        raise InputError("a quoted cell is too long") from None
    return [cell.strip() for cell in cells or line.split(separator)]


def _cells(line: str, separator: str, parse_cell: Callable[[str], str]) -> list[str]:
    """Split a line into cells. If spaces separate them, all words before the first number form one label."""
    cells = _split(line, separator) or [""]
    if separator != " ":
        return cells
    words = next((i for i, cell in enumerate(cells) if parse_cell(cell)[:1].isdigit()), len(cells))
    return [" ".join(cells[:words]), *cells[words:]] if words else cells


def _first_row(rows: list[Row], parse_cell: Callable[[str], str], spaced: bool) -> int:
    """The index of the first line that is a row of the population."""
    last = list(map(parse_cell, rows[-1].cells))
    width_above = 0
    for index, row in enumerate(rows):
        cells = list(map(parse_cell, row.cells))
        is_header = row is not rows[-1] and _counts_columns(cells, last, follows_a_header=width_above == len(last) > 2)
        is_title = spaced and len(last[-1]) > 2 and _NUMBERED_TITLE.fullmatch(" ".join(row.cells))
        if _resembles_last_row(cells, last) and not is_header and not is_title:
            return index
        width_above = sum(map(bool, cells))
    raise rows[0].error("no rows of 0s and 1s were found on this line or below it")


def _resembles_last_row(cells: list[str], last: list[str]) -> bool:
    """Whether a line has bits in the same cells as the last line.

    If the two differ in width, a single such cell could be a coincidence, so two are needed.
    """
    shared = sum(
        resembles_bits(cell) if len(model) > 1 else is_bits(cell)
        for cell, model in zip(cells, last, strict=False)
        if resembles_bits(model)
    )
    return shared > (0 if len(cells) == len(last) else 1) or resembles_bits("".join(cells))


def _counts_columns(cells: list[str], last: list[str], follows_a_header: bool) -> bool:
    """Whether a line that seems to hold bits is really a header, such as 0,1,2,3."""
    numbers = [cell for cell in cells if cell.isdigit()]
    if "a,b,c,d,e" in ",".join(cells).lower():  # the next letter, f, has been read as False
        return True
    if len(numbers) > 3:  # too many to be typos, in whatever order
        return counts_up(sorted(numbers, key=numeric_sort_key))
    if numbers == ["0", "1"]:  # two bits, unless they are next to the name of a label or a fitness
        return any(is_label_name(cell) and not is_label_name(model) for cell, model in zip(cells, last, strict=False))
    return counts_up(numbers) and len(numbers) > 1 and not follows_a_header


def _header(line_above: str, comment_above: str, separator: str) -> list[str]:
    """The column names, from the comment or the line above the rows.

    `numpy.savetxt` writes the header as a comment. A comment of only two words is not taken for a header.
    """
    names = [name.strip(QUOTES) for name in _split(comment_above, separator)]
    if len(names) < (3 if separator == " " else 2):
        if _NUMBERED_TITLE.fullmatch(line_above.strip()):
            return []
        names = [name.strip(QUOTES) for name in _split(line_above, separator)]
    return _without_padding(names)


def _header_above_remarks(above: list[Row], nearest: list[str], last: Row) -> list[str]:
    """The names on a higher line, if the `nearest` names are too few to be the header. Otherwise an empty list.

    Such a line has a name for each column, and one of them is a name like fitness. Without it, that column would be
    read as bits.
    """
    width = len(_without_padding(last.cells))
    if width < 3 or len(nearest) >= width - 1:
        return []
    for row in reversed(above):
        names = _without_padding([name.strip(QUOTES) for name in row.cells])
        numbers = [name for name in names if name.isdigit()]
        is_a_header = any(map(is_metadata_name, names)) and counts_up(numbers) and len(numbers) != 1
        if len(names) == width and is_a_header:
            return names
    return []


def _without_padding(cells: list[str]) -> list[str]:
    """The cells without the empty ones that a spreadsheet adds at the end."""
    cells = list(cells)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _reject_two_headers(above: Row, header: list[str]) -> None:
    """Reject a header of two lines, such as names followed by units.

    A fitness column would otherwise lose its name and be read as bits.
    """
    is_as_wide = sum(map(bool, above.cells)) == len(header) > 1
    if is_as_wide and any(map(is_metadata_name, above.cells)) and not any(map(is_metadata_name, header)):
        raise above.error("both this line and the next could be the header; keep one")
