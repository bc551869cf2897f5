"""Text with a row on each line: bit strings, or cells between separators, below any title and header."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import islice

from .cells import QUOTES, is_bits, mostly_bits, speller, spells_truths
from .columns import counts_up, is_label, names_no_bit
from .grid import Grid, Limits, Row

_MOST_LINES_ABOVE = 1_000
_COMMENT = re.compile(r"\s*(#+ +[^,;]|#+$|```|\"?sep=)")
_HINTS = {
    False: "; a spreadsheet drops leading zeros unless the cells are formatted as text",
    True: "; bin() drops leading zeros, so pad the strings to one length",
}


def read(text: str, limits: Limits) -> Grid:
    text = re.sub(r"\r\r?\n|[\r\x85\u2028]", "\n", text)
    lines = list(islice(_filled_lines(text), limits.rows + _MOST_LINES_ABOVE))
    if not lines:
        raise ValueError("the file is empty")
    if len(lines) == limits.rows + _MOST_LINES_ABOVE:
        raise ValueError(f"line {lines[limits.rows][0]}: {limits.too_many_rows}")
    # The last line is surely data, so it tells how bits are spelled, and whether a comma may be a decimal mark.
    last = lines[-1][1]
    marks = ";\t|" if re.search(r"[;\t|]", last) and re.search(r"[01],0+\b", last) else ",;\t|"
    split = [(number, _split(number, line, marks, limits)) for number, line in lines]
    spell = speller(spells_truths(split[-1][1]))
    rows = [
        Row(f"line {number}", _label_joined(cells, list(map(spell, cells))), _HINTS["0b" in last])
        for number, cells in split
    ]
    spaced = [isinstance(cells, _Words) for _, cells in split]
    # Words between spaces are a title, if the rows have separators.
    titles = [
        alone and not spaced[-1] and "".join(row.cells)[:1].isalpha() for alone, row in zip(spaced, rows, strict=True)
    ]
    start = next(
        (
            i
            for i, row in enumerate(rows)
            if not titles[i] and _holds_bits(row, rows[i - 1] if i and spaced[i - 1] == spaced[-1] else None, rows[-1])
        ),
        None,
    )
    if start is None:
        raise rows[0].error("no rows of 0 and 1 begin here or below")
    above = text.split("\n", lines[start][0] - 1)[:-1]
    header = next((line for line in reversed(above[-20:]) if line.strip(" \t,;|-:")), "")
    names = _split(lines[start][0] - 1, re.sub(r"^#+ +", "", header), marks, limits)
    if (isinstance(names, _Words) and len(names) > 1 and not spaced[-1]) or (
        header.startswith("# ") and len(names) < 3
    ):
        names = []
    left_out = [f"{start} line{'s' * (start > 1)} of title or header"] * bool(start)
    return Grid(rows[start:], [name.strip().strip(QUOTES) for name in names] or None, left_out)


def _filled_lines(text: str) -> Iterator[tuple[int, str]]:
    number, position = 1, 0
    for found in re.finditer(r'^[ \t,;|\u00a0"]*+[^\n].*', text, re.MULTILINE):
        if not _COMMENT.match(found[0]):
            number, position = number + text.count("\n", position, found.start()), found.start()
            yield number, found[0]


class _Words(list[str]):
    """The cells of a line in which only spaces separate them."""


def _split(number: int, line: str, marks: str, limits: Limits) -> list[str]:
    line = re.sub(r"^([^:]*[^\W\d][^:]*):\s*(?=[01])", r"\1\t", line[:200]) + line[200:]  # "row 1: 0110"
    line = line.translate(dict.fromkeys(map(ord, marks), "\t"))
    if line.count("\t") > 2 * limits.bits or len(line.split(None, 2 * limits.bits)) > 2 * limits.bits:
        raise ValueError(f"line {number}: {limits.wrong_length}")
    try:
        cells = next(csv.reader([line], delimiter="\t", skipinitialspace=True), []) if '"' in line else line.split("\t")
    except csv.Error:
        raise ValueError(f"line {number}: a cell in quotes is too long") from None
    while cells and not cells[-1].strip():
        cells.pop()
    if len(cells) == 1:
        return _Words(cells[0].split())
    if sum(cell[:2] in ("0\t", "1\t") for cell in cells) > 1:  # "1,0","0,0" has decimal commas
        cells = [re.sub(r"^([01])\t(0+)$", r"\1.\2", cell) for cell in cells]
    return [cell.replace("\t", " ") for cell in cells]


def _label_joined(cells: list[str], spelled: list[str]) -> list[str]:
    """Between spaces, the words of a label are one cell."""
    if not isinstance(cells, _Words):
        return spelled
    label = next((i for i, word in enumerate(spelled) if word[:1].isdigit()), len(spelled))
    return [" ".join(spelled[:label])] * bool(label) + spelled[label:]


def _is_header(row: Row, above: Row | None, last: Row) -> bool:
    """Whether a line that holds numbers names the columns."""
    numbers = [cell for cell in row.cells if cell.isdigit()]
    if row is last or (above and len(above.cells) == len(last.cells) > 2 and numbers == ["0", "1", "2"]):
        return False
    if numbers == ["0", "1"] and last.cells[:1] != [""]:
        return not row.cells[0] or any(names_no_bit(row.cells[i]) and last.cells[i][:1].isdigit() for i in (0, -1))
    return counts_up(numbers) and (len(numbers) > 2 or numbers[-1:] == ["2"])


def _holds_bits(row: Row, above: Row | None, last: Row) -> bool:
    """Whether a line is meant as a row. A row with a typo counts, so that it is not skipped as a title."""
    cells = [cell for cell in row.cells if cell]
    if not cells or not last.cells or _is_header(row, above, last):
        return False
    in_place = [
        is_bits(cell) and len(cell) == len(model)
        for cell, model in zip(row.cells, last.cells, strict=False)
        if is_bits(model)
    ]
    if len(row.cells) == len(last.cells) > 2 and any(in_place):
        return True
    numbers = cells[1:] if len(cells) > 1 and is_label(cells[0]) else cells
    if len(numbers) == 1 and len(cells) == 2 and (len(last.cells) != 2 or len(numbers[0]) == 1):
        return len(numbers[0]) == len("".join(last.cells)) > 3  # "Generation 10" is a title
    are_bits = list(map(is_bits, cells))
    return mostly_bits("".join(numbers)) or are_bits[-1] or 2 * sum(are_bits) > len(cells)
