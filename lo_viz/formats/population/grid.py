"""The grid of cells that every reader produces, and its conversion to a population."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...model.arrays import Bits
from ...model.config import MAX_MU, MAX_N, abbreviate
from ...model.errors import InputError
from .cells import SCIENTIFIC, cell_parser, is_bits

SHORTENED = "the printed array is shortened with '...', so bits are missing; save it with numpy.savetxt or numpy.save"
_LEADING_ZEROS_HINT = "; note that leading zeros are dropped by bin(), and by cells not formatted as text"


@dataclass(frozen=True)
class Limits:
    """The maximum number of rows and of bits per row, with the messages for exceeding them."""

    rows: int = MAX_MU
    bits: int = MAX_N

    @property
    def too_many_rows(self) -> str:
        return f"at most {self.rows:,} rows can be read here"

    @property
    def wrong_length(self) -> str:
        return f"a row must have between 2 and {self.bits:,} bits here"


@dataclass(frozen=True)
class Reading:
    """A parsed population, with the parts of the file that were ignored and any warnings."""

    bits: Bits
    left_out: list[str]
    warnings: list[str]  # sentences without a final full stop, about anything that may have been misread

    @property
    def summary(self) -> str:
        """A description of what was read, without a final full stop."""
        mu, n = self.bits.shape
        summary = f"1 row of {n:,} bits" if mu == 1 else f"{mu:,} rows of {n:,} bits"
        if self.left_out:
            summary += f"; left out: {', '.join(self.left_out)}"
        return ". ".join([summary, *self.warnings])


@dataclass
class Row:
    """The unparsed cells of one row. `place` locates it in error messages, as in "line 3"."""

    place: str
    cells: list[str]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")


@dataclass
class Grid:
    """The rows of a file, before their cells are converted to bits."""

    rows: list[Row]
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    parse_cell: Callable[[str], str] = field(default_factory=lambda: cell_parser(truth_values=True))
    spaced: bool = False  # whether only spaces separate the cells

    def reading(self, limits: Limits) -> Reading:
        """Validate the rows and convert them to a population."""
        rows = self.rows
        if len(rows) > limits.rows:
            raise rows[limits.rows].error(limits.too_many_rows)
        widths = Counter(len(self.parse_cell(cell)) for cell in rows[0].cells + rows[-1].cells)
        bit_per_cell = widths.most_common(1)[0][0] == 1 and any(len(row.cells) > 1 for row in rows)
        strings = [self._joined(row, bit_per_cell) for row in rows]
        lengths = Counter(map(len, strings))
        n = max(lengths, key=lambda length: (lengths[length], length))
        for row, string in zip(rows, strings, strict=True):
            if len(string) != n:
                hint = "" if bit_per_cell else _LEADING_ZEROS_HINT
                raise row.error(f"this row has {len(string):,} bits, but other rows have {n:,}{hint}")
        if not 2 <= n <= limits.bits:
            raise rows[0].error(f"{limits.wrong_length}, not {n:,}")
        digits = np.frombuffer("".join(strings).encode(), np.int8)
        return Reading((digits - np.int8(ord("0"))).reshape(-1, n), self.left_out, self.warnings)

    def _joined(self, row: Row, bit_per_cell: bool) -> str:
        """Validate a row's cells and join them into one bit string."""
        cells = list(map(self.parse_cell, row.cells))
        for cell in dict.fromkeys(cells):
            if not cell:
                raise row.error("a cell is empty; write 0 or 1 in it")
            if SCIENTIFIC.fullmatch(cell) and not bit_per_cell:
                raise row.error(f"a spreadsheet has rounded the bits to {abbreviate(cell)}; format the cells as text")
            if not is_bits(cell) or (bit_per_cell and len(cell) > 1):
                allowed = "0 or 1" if bit_per_cell else "0, 1 or a bit string"
                raise row.error(f"{abbreviate(cell)} is not {allowed}")
        groups = list(map(len, cells))
        whole_groups = groups[:-1] if len(groups) > 2 else groups  # the last of several may be shorter
        if len(set(whole_groups)) > 1 or groups[-1] > groups[0]:
            raise row.error(
                "this row has several columns of bits; keep one, or add a header that names the others fitness or id"
            )
        return "".join(cells)
