"""Which columns at either end of a table are not bits: labels, and those that its header sets apart."""

from __future__ import annotations

import re
from collections import Counter

from ...model.config import brief
from .cells import SCIENTIFIC, is_bits, mostly_bits
from .grid import Grid

_NOT_BITS = re.compile(
    r"(?<![a-z])(fit|fitness|score|objective|cost|value|rank|age|gen|generation|id|idx|index|name|label|lo|leading.?ones)"
    r"(?![a-z])|^f\(.*\)$",
    re.IGNORECASE,
)
# These may also name the bits themselves, or be one letter among others.
_FIRST_ONLY = re.compile(r"|#|i|row|no\.?|nr\.?|individual|string|unnamed: 0", re.IGNORECASE)
_MOST_COLUMNS = 30  # at one end


def names_no_bit(name: str) -> bool:
    return _NOT_BITS.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)) is not None


def counts_up(cells: list[str]) -> bool:
    return any(all(cell.rstrip(".:)") == str(first + i) for i, cell in enumerate(cells)) for first in (0, 1)) and bool(
        cells
    )


def is_label(cell: str) -> bool:
    if SCIENTIFIC.fullmatch(cell) or re.fullmatch(r"[-+\d.,]*", cell, re.ASCII):
        return False
    if re.match(r"[\[(]+[01]", cell) and not re.search(r"[\])]", cell):  # the start of a list
        return False
    return len(cell) < 6 or not mostly_bits(cell)


def keep_bit_columns(grid: Grid) -> None:
    grid.refuse_if_shortened()
    if not grid.labelled:
        return
    width = len(grid.rows[-1].cells)
    if (
        grid.header
        and len(grid.header) > width
        and len(stems := set(map(_stem, grid.header))) == 1
        and "#" in stems.pop()
    ):
        raise grid.rows[-1].error(f"the column {brief(grid.header[width])} has no value")
    names = grid.header if grid.header and len(grid.header) in (width, width - 1) else None
    if names and len(names) < width:  # pandas and R give the row labels no name
        indexed = _labels_rows(grid) or (counts_up(_column(grid, 0)) and "#" in _stem(names[0]))
        names = ["", *names] if indexed and len(names) > 2 else None
    if names and any(len(row.cells) != width for row in grid.rows) and any(map(names_no_bit, (names[0], names[-1]))):
        row = next(row for row in grid.rows if len(row.cells) != width)
        raise row.error(f"this row has {len(row.cells):,} cells where the header has {width:,}")
    for end in (-1, 0):
        for _ in range(_MOST_COLUMNS):
            if any(len(row.cells) < 2 for row in grid.rows):
                return
            if not ((end == 0 and _labels_rows(grid)) or (names and _is_set_apart(grid, names, end))):
                break
            name = names.pop(end) if names else ""
            grid.left_out.append(f"the column {brief(name)}" if name else "the rows' labels")
            for row in grid.rows:
                del row.cells[end]


def _column(grid: Grid, end: int) -> list[str]:
    return [row.cells[end] if row.cells else "" for row in grid.rows]


def _labels_rows(grid: Grid) -> bool:
    """Whether the first column is empty, holds text, or numbers the rows."""
    column = _column(grid, 0)
    before_strings = all(len(row.cells) > 1 and len(row.cells[1]) > 1 for row in grid.rows)
    numbers_rows = counts_up(column) and (before_strings or column[-1] not in ("0", "1"))
    return numbers_rows or not any(column) or all(map(is_label, column))


def _stem(name: str) -> str:
    return re.sub(r"\d+", "#", name.lower())


def _is_set_apart(grid: Grid, names: list[str], end: int) -> bool:
    """Whether the header says that this column is not bits. If it only hints at that, it is an error."""
    name, column = names[end], _column(grid, end)
    stem, members = Counter(map(_stem, names)).most_common(1)[0]
    numbered = "#" in stem and members > 1
    if numbered and _stem(name) == stem:
        return False
    others = grid.rows[-1].cells[1:] if end == 0 else grid.rows[-1].cells[:-1]
    longest = max((len(cell) for cell in others if is_bits(cell)), default=0)
    if not longest or (not numbered and all(is_bits(cell) and len(cell) > longest for cell in column)):
        return False  # it holds the bit strings, whatever it is called
    if names_no_bit(name) or (end == 0 and _FIRST_ONLY.fullmatch(name)):
        return True
    if not numbered and (longest < 2 or (max(map(len, column)) >= longest and mostly_bits(max(column, key=len)))):
        return not any(map(mostly_bits, column))  # bits with names of their own, or groups of them
    if not all(cell in ("0", "1") for cell in column):
        return True
    raise ValueError(
        f"the column {brief(name)} holds only 0 and 1, but is not named like the bits. If it is no bit, name it "
        "fitness or id; if it is one, delete the header"
    )
