"""Rows of bits as people save them. Whatever is not clearly a title or a label must be bits."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from ..model.config import MAX_MU, MAX_N, brief
from ..model.step import Bits
from .saved import is_json, read_moment
from .text import MOST_BYTES, check_size, decode

_BITS = re.compile(r"[01]+")
_PADDED_BIT = re.compile(r"([01])(?:[.,]0+)?(e\+?0+)?", re.IGNORECASE)  # 1.0, or numpy.savetxt's 1.000e+00
_SCIENTIFIC = re.compile(r"\d([.,]\d+)?e\+?\d+", re.IGNORECASE)
_INDEX_NAMES = re.compile(r"|#|i|id|idx|index|row|no\.?|nr\.?|name|label|individual|string", re.IGNORECASE)
_QUOTES = "\"'=\u2018\u2019\u201c\u201d"


@dataclass
class _Line:
    number: int
    cells: list[str]

    def error(self, message: str) -> ValueError:
        return ValueError(f"line {self.number}: {message}")


def read_population(path: str | PathLike[str]) -> Bits:
    """The μ×n array of 0 and 1 in a text file, or a ValueError that names the cause and the line."""
    with Path(path).open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    check_size(data)
    return parse_population(decode(data))


def parse_population(text: str) -> Bits:
    if is_json(text):
        read_moment(text)
        raise ValueError("this is a saved run, not rows of bits; open it with load_run")
    lines = _split(text)
    start = next((i for i, line in enumerate(lines) if _holds_bits(line, lines[-1])), None)
    if start is None:
        raise lines[0].error("no rows of 0 and 1 begin here or below") if lines else ValueError("the file is empty")
    rows = lines[start:]
    _drop_labels(rows, lines[start - 1].cells if start else None)
    strings = _bit_strings(rows)
    mu, n = len(strings), len(strings[0])
    if not 2 <= n <= MAX_N:
        raise rows[0].error(f"a row must have from 2 to {MAX_N:,} bits, not {n:,}")
    if mu > MAX_MU:
        raise rows[MAX_MU].error(f"a population has at most {MAX_MU:,} rows")
    return (np.frombuffer("".join(strings).encode(), np.int8) - np.int8(ord("0"))).reshape(mu, n)


def _split(text: str) -> list[_Line]:
    numbered = [
        (number, line)
        for number, line in enumerate(re.split(r"\r\r?\n|[\r\n\x85\u2028]", text), 1)
        if line.strip(' \t,;|\u00a0"') and not re.match(r"\s*(#+ +[^,;]|#+$|```|\"?sep=)", line)
    ]
    # The last line is surely data, so it tells whether a comma may be a decimal mark.
    last = numbered[-1][1].strip() if numbered else ""
    marks = r";\t|" if re.search(r"[;\t|]", last) and re.search(r"[01],0+\b", last) else r",;\t|"
    lines = []
    for number, line in numbered:
        line = re.sub(r'"[^"]*"', lambda quoted: re.sub(r"(?<![01])[,;]|[,;](?![01])", " ", quoted[0]), line)
        line = re.sub(r"^([^:]*[^\W\d][^:]*):\s*(?=[01])", r"\1\t", line[:200]) + line[200:]  # "row 1: 0110"
        cells = [cell.strip().strip(_QUOTES).strip() for cell in re.split(f"[{marks}]", line)]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) == 1:  # spaces separate the cells, and the words of a label are one cell
            words = [word.strip(_QUOTES) for word in cells[0].split()]
            label = next((i for i, word in enumerate(words) if word[:1].isdigit()), len(words))
            cells = [" ".join(words[:label])] * bool(label) + words[label:]
        cells = [bit[1] if (bit := _PADDED_BIT.fullmatch(cell)) else cell for cell in cells]
        lines += [_Line(number, [re.sub(r"(?<=[01])\s+(?=[01])", "", cell) for cell in cells])] * bool(cells)
    return lines


def _mostly_bits(text: str) -> bool:
    bits = text.count("0") + text.count("1")
    return 2 * bits > len(text) or (2 * bits == len(text) > 0 and not re.search(r"[^\W\d]", text))


def _counts_up(cells: list[str]) -> bool:
    numbers = [cell.rstrip(".:)") for cell in cells]
    return any(numbers == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def _holds_bits(line: _Line, last: _Line) -> bool:
    """Whether a line is meant as a row. A row with a typo counts, so that it is not skipped as a title."""
    cells = [cell for cell in line.cells if cell]
    if not cells:
        return False
    numbers = cells[1:] if len(cells) > 1 and _is_label(cells[0]) else cells
    if line is not last and _counts_up(numbers) and (len(numbers) > 2 or numbers[-1:] == ["2"]):
        return False  # a header of column numbers
    if numbers == ["0", "1"] and not line.cells[0] and last.cells[0]:
        return False
    if len(numbers) == 1 and len(cells) == 2 and (len(last.cells) != 2 or len(numbers[0]) == 1):
        return len(numbers[0]) == len("".join(last.cells)) > 3  # "Generation 10" is a title
    are_bits = [_BITS.fullmatch(cell) is not None for cell in cells]
    return _mostly_bits("".join(numbers)) or are_bits[-1] or 2 * sum(are_bits) > len(cells)


def _is_label(cell: str) -> bool:
    if _SCIENTIFIC.fullmatch(cell) or re.fullmatch(r"[-+\d.,]*", cell, re.ASCII):
        return False
    return len(cell) < 6 or not _mostly_bits(cell)


def _drop_labels(rows: list[_Line], header: list[str] | None) -> None:
    """Remove leading columns that are empty, hold text, or number the rows."""
    while all(len(row.cells) > 1 for row in rows):
        column = [row.cells[0] for row in rows]
        fits = header is not None and len(header) == len(rows[-1].cells)
        named = header is not None and fits and _INDEX_NAMES.fullmatch(header[0]) is not None
        before_strings = all(len(row.cells[1]) > 1 for row in rows)
        numbers_rows = _counts_up(column) and (before_strings or column[-1] not in ("0", "1"))
        if not (named or numbers_rows or not any(column) or all(map(_is_label, column))):
            return
        header = header[1:] if header is not None and fits else header
        for row in rows:
            del row.cells[0]


def _bit_strings(rows: list[_Line]) -> list[str]:
    widths = Counter(len(cell) for row in rows for cell in row.cells)
    bit_per_cell = widths.most_common(1)[0][0] == 1 and any(len(row.cells) > 1 for row in rows)
    for row in rows:
        for cell in row.cells:
            if not cell:
                raise row.error("a cell is empty; write 0 or 1 in it")
            if _SCIENTIFIC.fullmatch(cell):
                raise row.error(f"a spreadsheet has rounded the bits to {brief(cell)}; format the cells as text")
            if not _BITS.fullmatch(cell) or (bit_per_cell and len(cell) > 1):
                raise row.error(f"{brief(cell)} is not 0 or 1" + (", or a string of them" * (not bit_per_cell)))
        groups = [len(cell) for cell in row.cells]
        if len(set(groups[:-1] if len(groups) > 2 else groups)) > 1 or groups[-1] > groups[0]:
            raise row.error("it has several columns of bit strings; keep one")
    strings = ["".join(row.cells) for row in rows]
    lengths = Counter(map(len, strings))
    usual = max(lengths, key=lambda length: (lengths[length], length))
    for row, string in zip(rows, strings, strict=True):
        if len(string) != usual:
            hint = "; a spreadsheet drops leading zeros unless the cells are formatted as text" * (not bit_per_cell)
            raise row.error(f"this row has {len(string):,} bits where others have {usual:,}{hint}")
    return strings
