"""Rows of bits as people and programs save them. Each kind of file has a reader that makes a Grid of it."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from ...model.step import Bits
from ..saved import is_saved_run, read_moment
from ..text import MOST_BYTES, check_size, decode
from . import arrays, literals, tables
from .columns import keep_bit_columns
from .grid import Grid, Limits, Reading


def read_population(path: str | PathLike[str]) -> Bits:
    """The μ×n array of 0 and 1 in a file, or a ValueError that names the cause and the place."""
    with Path(path).open("rb") as file:
        return parse_population(file.read(MOST_BYTES + 1)).bits


def parse_population(data: bytes, limits: Limits | None = None) -> Reading:
    check_size(data)
    limits = limits or Limits()
    if arrays.is_npy(data):
        return arrays.read(data, limits).reading(limits)
    text = decode(data)
    if is_saved_run(text):
        read_moment(text)
        raise ValueError("this is a saved run, not rows of bits; open it with load_run")
    if not literals.looks_like_one(text):
        return _finish(tables.read(text, limits), limits)
    try:
        return _finish(literals.read(text, limits), limits)
    except ValueError as failure:
        if text.rstrip()[-1] in "])}" or text.count("[") != text.count("]"):
            raise
        try:  # brackets may also stand around a title or a row's label
            return _finish(tables.read(text, limits), limits)
        except ValueError:
            raise failure from None


def _finish(grid: Grid, limits: Limits) -> Reading:
    keep_bit_columns(grid)
    return grid.reading(limits)
