"""Removal of the leading and trailing columns of a table that are not bits.

1. The header names the columns if it has one name for each. If it is one name short, as pandas and R write it, and
   the first column holds labels, it names the other columns. Any other header is treated as a title.
2. Columns are removed from the right, and then from the left, as long as the header marks them as not being bits.
   Label columns on the left are removed too: those that are empty, hold text, or number the rows.
3. The bits keep the file's order. A warning is added if the header numbers them differently, or has too few names.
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
# These count only in the first column. Elsewhere they could name the bit strings, or a single bit.
_FIRST_ONLY = re.compile(r"|#|i|row|no\.?|nr\.?|individual|string|unnamed: 0", re.IGNORECASE)
_LABEL_AND_BITS = re.compile(r"(.*)[,;\t|:]([^,;\t|:]++)")
_MAX_REMOVED_COLUMNS = 30  # removed at each end
_LEFT, _RIGHT = 0, -1


def keep_bit_columns(grid: Grid, header: list[str]) -> None:
    """Remove the columns that are not bits from the grid, and record what was left out."""
    _split_labels_from_bits(grid, header)
    names = _column_names(grid, header)
    for row in grid.rows if names else []:
        if len(row.cells) != len(names):
            raise row.error(f"this row has {len(row.cells):,} cells, but the header has {len(names):,}")
    bits_stem = _numbered_stem(names)
    for end in (_RIGHT, _LEFT):
        for _ in range(_MAX_REMOVED_COLUMNS):
            if not _is_extra_column(grid, names, bits_stem, end):
                break
            name = names.pop(end) if names else ""
            grid.left_out.append(f"the column {abbreviate(name)}" if name else "the rows' labels")
            for row in grid.rows:
                del row.cells[end]
    if bits_stem:
        _warn_about_order(grid, names)
    elif not names and _header_is_short(grid, header):
        width = len(grid.rows[-1].cells)
        grid.warnings.append(f"The header names {len(header):,} columns, but all {width:,} were read as bits")


def is_metadata_name(name: str) -> bool:
    """Whether a column name, such as fitness or id, shows that the column does not hold bits."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)  # bestFitness
    return _NOT_BITS.search(words) is not None


def is_label_name(name: str) -> bool:
    """Whether this name, on the first column, shows that the column does not hold bits."""
    return is_metadata_name(name) or _FIRST_ONLY.fullmatch(name) is not None


def counts_up(cells: list[str]) -> bool:
    """Whether the cells are the sequence 0, 1, 2, … or 1, 2, 3, …"""
    first = 0 if cells and cells[0].startswith("0") else 1
    return all(cell.rstrip(".:)") == str(number) for number, cell in enumerate(cells, first))


def numeric_sort_key(name: str) -> list[tuple[int, str]]:
    """A sort key for the numbers in a name. It avoids `int`, which rejects very long numbers."""
    return [(len(digits), digits) for digits in re.findall(r"[1-9]\d*|0(?!\d)", name)]


def _split_labels_from_bits(grid: Grid, header: list[str]) -> None:
    """Split a first cell that holds both a label and a bit, as in "a: 0,1,1".

    Nothing is split if the header has a name for the label column.
    """
    if len(header) > 1 and (is_label_name(header[0]) or _numbered_stem(header) not in (None, _stem(header[0]))):
        return
    parts = [_LABEL_AND_BITS.fullmatch(row.cells[0]) for row in grid.rows]
    if all(part and re.search(r"[^\W\d]", part[1]) and resembles_bits(grid.parse_cell(part[2])) for part in parts):
        for row, part in zip(grid.rows, filter(None, parts), strict=True):
            row.cells[:1] = part[1], part[2].strip()


def _column_names(grid: Grid, header: list[str]) -> list[str]:
    """One name for each column, or an empty list if the header does not name the columns."""
    width, first = len(grid.rows[-1].cells), [row.cells[0] for row in grid.rows]
    if header and len(header) == width - 1:
        # An unsorted index such as 1, 0 looks like bits. Only its missing name shows that it is an index.
        is_index = all(cell.isdigit() for cell in first) and len(set(first)) == len(first)
        if _numbered_stem(header):
            has_labels = is_index or _holds_labels(grid)
        else:
            may_be_a_title = grid.spaced and (len(header) < (2 if is_index else 3) or is_label_name(header[0]))
            has_labels = _holds_labels(grid) and not may_be_a_title
        if has_labels:
            return ["", *header]
    if len(header) > width and _numbered_stem(header):
        raise grid.rows[-1].error(f"this row has {width:,} cells, but the header has {len(header):,}")
    return list(header) if len(header) == width else []


def _is_extra_column(grid: Grid, names: list[str], bits_stem: str | None, end: int) -> bool:
    if any(len(row.cells) < 2 for row in grid.rows):
        return False  # the last column that remains is the bits
    if end == _LEFT and _holds_labels(grid):
        return True
    return bool(names) and _header_excludes(grid, names, bits_stem, end)


def _holds_labels(grid: Grid) -> bool:
    column = [row.cells[0] for row in grid.rows]
    if not any(column) or all(_is_text(grid.parse_cell(cell)) for cell in column):
        return True
    # Row numbers that stop at 0 or 1 could be bits, unless the next column is written differently.
    is_written_otherwise = all(len(row.cells[0]) != len("".join(row.cells[1:2])) for row in grid.rows)
    return counts_up(column) and (is_written_otherwise or any(cell.startswith("2") for cell in column))


def _is_text(cell: str) -> bool:
    is_number = re.fullmatch(r"[-+\d.,]*+(e[-+]?\d+)?", cell, re.IGNORECASE)
    starts_a_list = re.fullmatch(r"[\[(]++[^\])]*+", cell)
    if is_number or starts_a_list:
        return False
    return len(cell) < 6 or not resembles_bits(cell)  # a long one may be a bit string with a typo


def _header_excludes(grid: Grid, names: list[str], bits_stem: str | None, end: int) -> bool:
    """Whether the header shows that the column at this end does not hold bits. The first matching case decides."""
    name = names[end]
    column = [grid.parse_cell(row.cells[end]) for row in grid.rows]
    length = max(map(len, column))
    others = list(zip(names, map(grid.parse_cell, grid.rows[-1].cells), strict=True))
    del others[end]

    if _stem(name) == bits_stem:
        if not length:
            raise grid.rows[0].error(f"the column {abbreviate(name)} has no value")
        return False
    if is_metadata_name(name) or (end == _LEFT and is_label_name(name)):
        longest_other = max((len(cell) for _, cell in others if resembles_bits(cell)), default=0)
        holds_the_longest_strings = all(is_bits(cell) and len(cell) > longest_other for cell in column)
        return bits_stem is not None or not holds_the_longest_strings
    lengths = [len(cell) for other, cell in others if resembles_bits(cell) and not is_metadata_name(other)]
    if bits_stem is None:
        longest_other = max(lengths, default=0)
        is_title_over_groups = grid.spaced and length == longest_other > 2 and any(map(resembles_bits, column))
        if longest_other < 2 or is_title_over_groups or (length > longest_other and any(map(is_bits, column))):
            return False  # each bit has a different name, or this column holds the bit strings
    # The name differs from those of the bits. A number such as 10 is neither one more bit nor a whole bit string.
    if not all(map(is_bits, column)) or 1 < length < sum(lengths):
        return True
    raise InputError(
        f"the column {abbreviate(name)} holds only 0s and 1s, but is not named like the bit columns. To ignore it, "
        "name it fitness or id; to read it as bits, delete the header"
    )


def _warn_about_order(grid: Grid, names: list[str]) -> None:
    for left, right in pairwise(names):
        if _stem(left) == _stem(right) and numeric_sort_key(left) > numeric_sort_key(right):
            grid.warnings.append(
                f"The bits keep the file's order, in which {abbreviate(left)} comes before {abbreviate(right)}"
            )
            return


def _header_is_short(grid: Grid, header: list[str]) -> bool:
    width = len(grid.rows[-1].cells)
    if _numbered_stem(header):
        return len(header) < width
    return not grid.spaced and 1 < len(header) == width - 1 and all(name.isidentifier() for name in header)


def _stem(name: str) -> str:
    """A name in lower case with its numbers replaced by #, so that b1 and B12 both give b#."""
    return re.sub(r"\d+", "#", name.lower())


def _numbered_stem(names: list[str]) -> str | None:
    """The most common stem, if several columns are numbered with it.

    Bare numbers must be consecutive, because otherwise they could be a date in a title.
    """
    for stem, members in Counter(map(_stem, names)).most_common(1):
        numbers = sorted((name for name in names if name.isdigit()), key=numeric_sort_key)
        if "#" in stem and members > 1 and (stem != "#" or counts_up(numbers)):
            return stem
    return None
