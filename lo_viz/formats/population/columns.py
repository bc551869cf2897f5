"""Which columns at either end of a table are not bits.

1. The header names the columns if it has a name for each. If it is one name short, as pandas and R write it, and the
   first column holds labels, it names the others. Any other header is only a title.
2. Columns are left out from the right for as long as the header sets them apart.
3. Columns are left out from the left for as long as they hold labels, or the header sets them apart.
4. The bits keep the file's order. The reading remarks on a header that numbers them in another, or misses a column.

A column holds labels if it is empty, holds text, or counts the rows. `_is_set_apart` lists what a header can say.
"""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise

from ...model.config import brief
from ...model.refusal import Refusal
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
_LEFT, _RIGHT = 0, -1


def keep_bit_columns(grid: Grid) -> None:
    names = _column_names(grid)
    _refuse_uneven_rows(grid, names)
    for end in (_RIGHT, _LEFT):
        for _ in range(_MOST_COLUMNS):
            if not _is_no_bit(grid, names, end):
                break
            _leave_out(grid, names, end)
    _remark_on_the_header(grid, names)


def names_no_bit(name: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)  # bestFitness
    return _NOT_BITS.search(words) is not None


def names_labels(name: str) -> bool:
    """Whether a first column of this name is not bits."""
    return names_no_bit(name) or _FIRST_ONLY.fullmatch(name) is not None


def counts_up(cells: list[str]) -> bool:
    """Whether these are 0, 1, 2, … or 1, 2, 3, …"""
    if not cells:
        return False
    first = 0 if cells[0].startswith("0") else 1
    return all(cell.rstrip(".:)") == str(number) for number, cell in enumerate(cells, first))


def numerically(digits: str) -> tuple[int, str]:
    """A sorting key, since `int` refuses an endless number."""
    digits = digits.lstrip("0")
    return len(digits), digits


def is_label(cell: str) -> bool:
    is_number = SCIENTIFIC.fullmatch(cell) or re.fullmatch(r"[-+\d.,]*", cell, re.ASCII)
    starts_a_list = re.match(r"[\[(]+[01]", cell) and not re.search(r"[\])]", cell)
    if is_number or starts_a_list:
        return False
    return len(cell) < 6 or not mostly_bits(cell)  # a long one may be a bit string with a typo


def _column_names(grid: Grid) -> list[str]:
    """A name for each column, or none at all."""
    header, last = grid.header, grid.rows[-1]
    width = len(last.cells)
    if len(header) > width and _are_numbered_alike(header):
        raise last.error(f"the column {brief(header[width])} has no value")
    if len(header) == width:
        return list(header)
    if len(header) == width - 1 and _has_unnamed_labels(grid):
        return ["", *header]
    return []


def _has_unnamed_labels(grid: Grid) -> bool:
    header, column = grid.header, _column(grid, _LEFT)
    if len(header) > 2 and (_holds_labels(grid) or (counts_up(column) and "#" in _stem(header[0]))):
        return True
    # An index in any order, such as 1, 0, passes for bits but for the names that it lacks.
    is_index = all(cell.isdigit() for cell in column) and len(set(column)) == len(column)
    return is_index and _numbers_its_columns([name for name in header if not names_no_bit(name)])


def _refuse_uneven_rows(grid: Grid, names: list[str]) -> None:
    """Where an end is left out by its name, a row with a cell too few would lose a bit in its place."""
    if not names or not (names_no_bit(names[_LEFT]) or names_no_bit(names[_RIGHT])):
        return
    for row in grid.rows:
        if len(row.cells) != len(names):
            raise row.error(f"this row has {len(row.cells):,} cells where the header has {len(names):,}")


def _is_no_bit(grid: Grid, names: list[str], end: int) -> bool:
    if any(len(row.cells) < 2 for row in grid.rows):
        return False  # the last column that remains is the bits
    if end == _LEFT and _holds_labels(grid):
        return True
    return bool(names) and _is_set_apart(grid, names, end)


def _leave_out(grid: Grid, names: list[str], end: int) -> None:
    name = names.pop(end) if names else ""
    grid.left_out.append(f"the column {brief(name)}" if name else "the rows' labels")
    for row in grid.rows:
        del row.cells[end]


def _holds_labels(grid: Grid) -> bool:
    column = _column(grid, _LEFT)
    if not any(column) or all(map(is_label, column)):
        return True
    # A count that ends at 0 or 1 could be bits, unless bit strings follow it.
    before_strings = all(len(row.cells) > 1 and len(row.cells[1]) > 1 for row in grid.rows)
    return counts_up(column) and (before_strings or column[-1] not in ("0", "1"))


def _is_set_apart(grid: Grid, names: list[str], end: int) -> bool:
    """Whether the header says that this column is not bits. The first case that fits decides."""
    name, column = names[end], _column(grid, end)
    bits_stem = _numbered_stem(names)
    others = grid.rows[-1].cells[1:] if end == _LEFT else grid.rows[-1].cells[:-1]
    longest_other = max((len(cell) for cell in others if is_bits(cell)), default=0)

    # It is numbered like the bits.
    if _stem(name) == bits_stem:
        return False
    # It holds the only bit strings, or the longest, whatever it is called.
    if not longest_other:
        return False
    if bits_stem is None and all(is_bits(cell) and len(cell) > longest_other for cell in column):
        return False
    # Its name is that of a fitness or a label.
    if names_no_bit(name) or (end == _LEFT and names_labels(name)):
        return True
    # The bits, or groups of them, have names of their own, so only the cells can tell.
    longest = max(column, key=len)
    is_like_a_group = len(longest) >= longest_other and mostly_bits(longest)
    if bits_stem is None and (longest_other == 1 or is_like_a_group):
        return not any(map(mostly_bits, column))
    # It is named unlike the bits, and holds something else.
    if not all(cell in ("0", "1") for cell in column):
        return True
    raise Refusal(
        f"the column {brief(name)} holds only 0 and 1, but is not named like the bits. If it is no bit, name it "
        "fitness or id; if it is one, delete the header"
    )


def _remark_on_the_header(grid: Grid, names: list[str]) -> None:
    width = len(grid.rows[-1].cells)
    if not names and _misses_a_column(grid):
        grid.remarks.append(f"The header names {len(grid.header):,} columns, but all {width:,} were read as bits")
    if not _numbers_its_columns(names):
        return
    for left, right in pairwise(names):
        if _numbers_in(left) > _numbers_in(right):
            grid.remarks.append(f"The bits keep the file's order, in which {brief(left)} comes before {brief(right)}")
            return


def _misses_a_column(grid: Grid) -> bool:
    header, last = grid.header, grid.rows[-1]
    if _numbers_its_columns(header):
        return len(header) < len(last.cells)
    is_surely_a_header = len(header) > 1 and not last.spaced and all(name.isidentifier() for name in header)
    return is_surely_a_header and len(header) == len(last.cells) - 1 and len(last.cells[0]) == 1


def _numbers_its_columns(names: list[str]) -> bool:
    if len(names) < 2 or not _are_numbered_alike(names):
        return False
    if names[0].isdigit():  # unless they count, bare numbers may be a date in a title
        return counts_up(sorted(names, key=numerically))
    return True


def _numbers_in(name: str) -> list[tuple[int, str]]:
    return [numerically(digits) for digits in re.findall(r"\d+", name)]


def _column(grid: Grid, end: int) -> list[str]:
    return [row.cells[end] if row.cells else "" for row in grid.rows]


def _stem(name: str) -> str:
    """b1 and B12 both have the stem b#."""
    return re.sub(r"\d+", "#", name.lower())


def _are_numbered_alike(names: list[str]) -> bool:
    return len(set(map(_stem, names))) == 1 and "#" in _stem(names[0])


def _numbered_stem(names: list[str]) -> str | None:
    """The commonest stem, if it numbers several columns."""
    stem, members = Counter(map(_stem, names)).most_common(1)[0]
    return stem if "#" in stem and members > 1 else None
