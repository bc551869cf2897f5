"""Rows of bits as people and programs save them.

The rules, in the order in which they apply. A module that is named here begins with the list of its own steps.

1. A .npy file is read as an array (arrays.py). Any other file is decoded as text.
2. A saved run is refused, as it holds more than a population.
3. Text in which a bracket opens before any row of bits is a list (literals.py). Any other text is a table (tables.py).
   So is a list that cannot be read, if its brackets close before the text ends: they stand around a title or a label.
4. Both give a Grid of cells. The columns at its ends that are not bits are left out (columns.py).
5. What remains must be rows of 0 and 1, all of one length (grid.py).
"""

from __future__ import annotations

import warnings
from os import PathLike
from pathlib import Path

from ...model.refusal import Refusal
from ...model.step import Bits
from ..saved import is_saved_run, read_moment
from ..text import MOST_BYTES, check_size, decode
from . import arrays, literals, tables
from .columns import keep_bit_columns
from .grid import Grid, Limits, Reading


def read_population(path: str | PathLike[str]) -> Bits:
    """The μ×n array of 0 and 1 in a file, or a Refusal that names the cause and the place."""
    with Path(path).open("rb") as file:
        reading = parse_population(file.read(MOST_BYTES + 1))
    for remark in reading.remarks:
        warnings.warn(f"{Path(path).name}: {remark}.", stacklevel=2)
    return reading.bits


def parse_population(data: bytes, limits: Limits | None = None) -> Reading:
    check_size(data)
    limits = limits or Limits()
    if arrays.is_npy(data):
        return arrays.read(data, limits).reading(limits)
    text = decode(data)
    if is_saved_run(text):
        read_moment(text)
        raise Refusal("this is a saved run, not rows of bits; open it with load_run")
    if not literals.looks_like_one(text):
        return _finish(tables.read(text, limits), limits)
    try:
        return _finish(literals.read(text, limits), limits)
    except ValueError as failure:
        if not _brackets_close_early(text):
            raise
        try:
            return _finish(tables.read(text, limits), limits)
        except ValueError:
            raise failure from None


def _brackets_close_early(text: str) -> bool:
    return text.count("[") == text.count("]") and text.rstrip()[-1] not in "])}"


def _finish(grid: Grid, limits: Limits) -> Reading:
    grid.refuse_if_shortened()
    if grid.labelled:
        keep_bit_columns(grid)
    return grid.reading(limits)
