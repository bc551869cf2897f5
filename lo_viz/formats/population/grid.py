"""What all readers make, rows of cells, and its way into an array."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...model.arrays import Bits
from ...model.config import MAX_MU, MAX_N, abbreviate
from ...model.errors import InputError
from .cells import SCIENTIFIC, is_bits, speller

SHORTENED = "the print is shortened with '...', so bits are missing; save it with numpy.savetxt or numpy.save"


@dataclass(frozen=True)
class Limits:
    rows: int = MAX_MU
    bits: int = MAX_N

    @property
    def too_many_rows(self) -> str:
        return f"a population has at most {self.rows:,} rows here"

    @property
    def wrong_length(self) -> str:
        return f"a row must have from 2 to {self.bits:,} bits here"


@dataclass(frozen=True)
class Reading:
    bits: Bits
    left_out: list[str]
    remarks: list[str]  # sentences, without their full stop, on what may not be read as it was meant

    @property
    def summary(self) -> str:
        mu, n = self.bits.shape
        summary = f"1 row of {n:,} bits" if mu == 1 else f"{mu:,} rows of {n:,} bits"
        if self.left_out:
            summary += f"; left out: {', '.join(self.left_out)}"
        return ". ".join([summary, *self.remarks])


@dataclass
class Row:
    """`place` is such as "line 3". The cells are as the file has them."""

    place: str
    cells: list[str]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")


@dataclass
class Grid:
    rows: list[Row]
    left_out: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    spell: Callable[[str], str] = field(default_factory=lambda: speller(truths=True))
    spaced: bool = False  # whether only spaces separate the cells

    def reading(self, limits: Limits) -> Reading:
        rows = self.rows
        if len(rows) > limits.rows:
            raise rows[limits.rows].error(limits.too_many_rows)
        widths = Counter(len(self.spell(cell)) for cell in rows[0].cells + rows[-1].cells)
        bit_per_cell = widths.most_common(1)[0][0] == 1 and any(len(row.cells) > 1 for row in rows)
        strings = [self._joined(row, bit_per_cell) for row in rows]
        lengths = Counter(map(len, strings))
        n = max(lengths, key=lambda length: (lengths[length], length))
        for row, string in zip(rows, strings, strict=True):
            if len(string) != n:
                hint = "" if bit_per_cell else "; bin() drops leading zeros, and so do cells not formatted as text"
                raise row.error(f"this row has {len(string):,} bits where others have {n:,}{hint}")
        if not 2 <= n <= limits.bits:
            raise rows[0].error(f"{limits.wrong_length}, not {n:,}")
        digits = np.frombuffer("".join(strings).encode(), np.int8)
        return Reading((digits - np.int8(ord("0"))).reshape(-1, n), self.left_out, self.remarks)

    def _joined(self, row: Row, bit_per_cell: bool) -> str:
        cells = list(map(self.spell, row.cells))
        for cell in dict.fromkeys(cells):
            if not cell:
                raise row.error("a cell is empty; write 0 or 1 in it")
            if SCIENTIFIC.fullmatch(cell) and not bit_per_cell:
                raise row.error(f"a spreadsheet has rounded the bits to {abbreviate(cell)}; format the cells as text")
            if not is_bits(cell) or (bit_per_cell and len(cell) > 1):
                allowed = "0 or 1" if bit_per_cell else "0 or 1, or a string of them"
                raise row.error(f"{abbreviate(cell)} is not {allowed}")
        groups = list(map(len, cells))
        whole_groups = groups[:-1] if len(groups) > 2 else groups  # the last of several may be shorter
        if len(set(whole_groups)) > 1 or groups[-1] > groups[0]:
            raise row.error(
                "it has several columns of bits; keep one, or name the others in a header, as fitness or id"
            )
        return "".join(cells)
