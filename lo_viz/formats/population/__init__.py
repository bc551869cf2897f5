"""Rows of bits as people and programs save them. docs/formats.md names the forms; what has two readings is refused.

1. A file is a .npy array (arrays.py), a list in brackets (literals.py), or else a table (tables.py).
2. Each gives a Grid of cells. Columns at its ends that are not bits are left out (columns.py).
3. What remains must be rows of 0 and 1, all of one length (grid.py).
"""

from __future__ import annotations

import warnings
from os import PathLike
from pathlib import Path

from ...model.arrays import Bits
from ...model.errors import InputError
from ..saved import is_saved_run, read_moment
from ..text import MOST_BYTES, check_size, decode
from . import arrays, literals, tables
from .grid import Limits, Reading


def read_population(path: str | PathLike[str]) -> Bits:
    """Read rows of bits from a file, to start a run from.

    A file that cannot be read, or can be read in two ways, raises a ValueError that names the cause and the place.
    A header that does not fit the bits gives a warning.

    Parameters
    ----------
    path : str or path
        Text or CSV with a row on each line, a list as JSON, Python or NumPy write it, or a .npy file. It may have
        up to 2 MB. Titles, labels and a fitness column are left out. docs/formats.md has all the forms.

    Returns
    -------
    numpy.ndarray
        The μ×n bits, as int8.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lo_viz import read_population
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rows.csv")
    ...     _ = path.write_text("genome,fitness\\n1101,2\\n0110,0")
    ...     read_population(path).tolist()
    [[1, 1, 0, 1], [0, 1, 1, 0]]
    """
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
        raise InputError("this is a saved run, not rows of bits; open it with load_run")
    read, form = (literals.read, literals.FORM) if literals.looks_like_one(text) else (tables.read, tables.FORM)
    try:
        return read(text, limits).reading(limits)
    except InputError as refusal:
        raise InputError(f"{refusal}. A form that works is {form}") from None
