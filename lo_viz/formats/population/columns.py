"""Which columns at either end of a table are not bits.

1. The header names the columns if it has a name for each. If it is one name short, as pandas and R write it, and the
   first column holds labels, it names the others. Any other header is only a title.
2. Columns are left out from the right, and then from the left, for as long as the header sets them apart. On the left,
   so are labels: a column that is empty, holds text, or counts the rows.
3. The bits keep the file's order. The reading remarks on a header that numbers them in another, or misses a column.
"""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise

from ...model.config import abbreviate
from ...model.errors import InputError
from .cells import is_bits, resembles_bits
from .grid import Grid

_NOT_BITS = re.compile(
    r"(?<![a-z])(fit|fitness|score|objective|cost|value|rank|age|gen|generation|id|idx|index|name|label|lo|leading.?ones)"
    r"(?![a-z])|^f\(.*\)$",
    re.IGNORECASE,
)
# These may also name the bits themselves, or be one letter among others.
_FIRST_ONLY = re.compile(r"|#|i|row|no\.?|nr\.?|individual|string|unnamed: 0", re.IGNORECASE)
_LABEL_AND_BITS = re.compile(r"(.*)[,;\t|:]([^,;\t|:]++)")
_MOST_COLUMNS = 30  # at one end
_LEFT, _RIGHT = 0, -1


def keep_bit_columns(grid: Grid, header: list[str]) -> None:
    _part_labels_from_bits(grid, header)
    names = _column_names(grid, header)
    for row in grid.rows if names else []:
        if len(row.cells) != len(names):
            raise row.error(f"this row has {len(row.cells):,} cells where the header has {len(names):,}")
    bits_stem = _numbered_stem(names)
    for end in (_RIGHT, _LEFT):
        for _ in range(_MOST_COLUMNS):
            if not _is_no_bit(grid, names, bits_stem, end):
                break
            name = names.pop(end) if names else ""
            grid.left_out.append(f"the column {abbreviate(name)}" if name else "the rows' labels")
            for row in grid.rows:
                del row.cells[end]
    if bits_stem:
        _remark_on_the_order(grid, names)
    elif not names and _misses_a_column(grid, header):
        width = len(grid.rows[-1].cells)
        grid.remarks.append(f"The header names {len(header):,} columns, but all {width:,} were read as bits")


def names_no_bit(name: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)  # bestFitness
    return _NOT_BITS.search(words) is not None


def names_labels(name: str) -> bool:
    """Whether a first column of this name is not bits."""
    return names_no_bit(name) or _FIRST_ONLY.fullmatch(name) is not None


def counts_up(cells: list[str]) -> bool:
    """Whether these are 0, 1, 2, … or 1, 2, 3, …"""
    first = 0 if cells and cells[0].startswith("0") else 1
    return all(cell.rstrip(".:)") == str(number) for number, cell in enumerate(cells, first))


def numerically(name: str) -> list[tuple[int, str]]:
    """A key that sorts by the numbers in a name, since `int` refuses an endless one."""
    return [(len(digits), digits) for digits in re.findall(r"[1-9]\d*|0(?!\d)", name)]


def _part_labels_from_bits(grid: Grid, header: list[str]) -> None:
    """In "a: 0,1,1" the first cell holds a label and a bit, unless the header has a name for the labels."""
    if len(header) > 1 and (names_labels(header[0]) or _numbered_stem(header) not in (None, _stem(header[0]))):
        return
    parts = [_LABEL_AND_BITS.fullmatch(row.cells[0]) for row in grid.rows]
    if all(part and re.search(r"[^\W\d]", part[1]) and resembles_bits(grid.spell(part[2])) for part in parts):
        for row, part in zip(grid.rows, filter(None, parts), strict=True):
            row.cells[:1] = part[1], part[2].strip()


def _column_names(grid: Grid, header: list[str]) -> list[str]:
    """A name for each column, or none at all."""
    width, first = len(grid.rows[-1].cells), [row.cells[0] for row in grid.rows]
    if header and len(header) == width - 1:
        # An index in any order, such as 1, 0, passes for bits but for the name that it lacks.
        is_index = all(cell.isdigit() for cell in first) and len(set(first)) == len(first)
        if _numbered_stem(header):
            has_labels = is_index or _holds_labels(grid)
        else:
            may_be_a_title = grid.spaced and (len(header) < (2 if is_index else 3) or names_labels(header[0]))
            has_labels = _holds_labels(grid) and not may_be_a_title
        if has_labels:
            return ["", *header]
    if len(header) > width and _numbered_stem(header):
        raise grid.rows[-1].error(f"this row has {width:,} cells where the header has {len(header):,}")
    return list(header) if len(header) == width else []


def _is_no_bit(grid: Grid, names: list[str], bits_stem: str | None, end: int) -> bool:
    if any(len(row.cells) < 2 for row in grid.rows):
        return False  # the last column that remains is the bits
    if end == _LEFT and _holds_labels(grid):
        return True
    return bool(names) and _is_set_apart(grid, names, bits_stem, end)


def _holds_labels(grid: Grid) -> bool:
    column = [row.cells[0] for row in grid.rows]
    if not any(column) or all(_is_text(grid.spell(cell)) for cell in column):
        return True
    # A count that ends at 0 or 1 could be bits, unless those after it are written in another way.
    is_written_otherwise = all(len(row.cells[0]) != len("".join(row.cells[1:2])) for row in grid.rows)
    return counts_up(column) and (is_written_otherwise or any(cell.startswith("2") for cell in column))


def _is_text(cell: str) -> bool:
    is_number = re.fullmatch(r"[-+\d.,]*+(e[-+]?\d+)?", cell, re.IGNORECASE)
    starts_a_list = re.fullmatch(r"[\[(]++[^\])]*+", cell)
    if is_number or starts_a_list:
        return False
    return len(cell) < 6 or not resembles_bits(cell)  # a long one may be a bit string with a typo


def _is_set_apart(grid: Grid, names: list[str], bits_stem: str | None, end: int) -> bool:
    """Whether the header says that this column is not bits. The first case that fits decides."""
    name = names[end]
    column = [grid.spell(row.cells[end]) for row in grid.rows]
    length = max(map(len, column))
    others = list(zip(names, map(grid.spell, grid.rows[-1].cells), strict=True))
    del others[end]

    if _stem(name) == bits_stem:
        if not length:
            raise grid.rows[0].error(f"the column {abbreviate(name)} has no value")
        return False
    if names_no_bit(name) or (end == _LEFT and names_labels(name)):
        longest_other = max((len(cell) for _, cell in others if resembles_bits(cell)), default=0)
        holds_the_longest_strings = all(is_bits(cell) and len(cell) > longest_other for cell in column)
        return bits_stem is not None or not holds_the_longest_strings
    lengths = [len(cell) for other, cell in others if resembles_bits(cell) and not names_no_bit(other)]
    if bits_stem is None:
        longest_other = max(lengths, default=0)
        is_title_over_groups = grid.spaced and length == longest_other > 2 and any(map(resembles_bits, column))
        if longest_other < 2 or is_title_over_groups or (length > longest_other and any(map(is_bits, column))):
            return False  # each bit has a name of its own, or this column holds the strings
    # It is named unlike the bits. A number such as 10 is neither one more bit nor a row of its own.
    if not all(map(is_bits, column)) or 1 < length < sum(lengths):
        return True
    raise InputError(
        f"the column {abbreviate(name)} holds only 0 and 1, but is not named like the bits. If it is no bit, name it "
        "fitness or id; if it is one, delete the header"
    )


def _remark_on_the_order(grid: Grid, names: list[str]) -> None:
    for left, right in pairwise(names):
        if _stem(left) == _stem(right) and numerically(left) > numerically(right):
            grid.remarks.append(
                f"The bits keep the file's order, in which {abbreviate(left)} comes before {abbreviate(right)}"
            )
            return


def _misses_a_column(grid: Grid, header: list[str]) -> bool:
    width = len(grid.rows[-1].cells)
    if _numbered_stem(header):
        return len(header) < width
    return not grid.spaced and 1 < len(header) == width - 1 and all(name.isidentifier() for name in header)


def _stem(name: str) -> str:
    """b1 and B12 both have the stem b#."""
    return re.sub(r"\d+", "#", name.lower())


def _numbered_stem(names: list[str]) -> str | None:
    """The commonest stem, if it numbers several columns. Bare numbers that do not count may be a date in a title."""
    for stem, members in Counter(map(_stem, names)).most_common(1):
        numbers = sorted((name for name in names if name.isdigit()), key=numerically)
        if "#" in stem and members > 1 and (stem != "#" or counts_up(numbers)):
            return stem
    return None
