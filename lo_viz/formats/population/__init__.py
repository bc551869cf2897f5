"""Reading a population from a file. docs/formats.md lists the accepted forms; ambiguous files are rejected.

1. The file is parsed as a .npy array (arrays.py), a bracketed list (literals.py), or otherwise a table (tables.py).
2. Each parser produces a Grid of cells. Leading and trailing columns that are not bits are removed (columns.py).
3. The remaining cells must form rows of 0s and 1s that all have the same length (grid.py).
"""

from __future__ import annotations

import warnings
from os import PathLike
from pathlib import Path

from ...model.arrays import Bits
from ...model.errors import InputError
from ..saved import is_saved_run, read_moment
from ..text import MAX_BYTES, check_size, decode
from . import arrays, literals, tables
from .grid import Limits, Reading


def read_population(path: str | PathLike[str]) -> Bits:
    """Read an initial population from a file, with one individual in each row.

    An invalid or ambiguous file raises a ValueError that names the cause and the line or row.
    A header that does not match the bits gives a warning.

    Parameters
    ----------
    path : str or path
        A text or CSV file with one row per line, a list as written by JSON, Python or NumPy, or a .npy file, of
        up to 2 MB. Titles, labels and a fitness column are ignored. docs/formats.md lists all accepted forms.

    Returns
    -------
    numpy.ndarray
        The population, as a μ×n array of int8.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lo_viz import read_population
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "population.csv")
    ...     _ = path.write_text("genome,fitness\\n1101,2\\n0110,0")
    ...     read_population(path).tolist()
    [[1, 1, 0, 1], [0, 1, 1, 0]]
    """
    with Path(path).open("rb") as file:
        reading = parse_population(file.read(MAX_BYTES + 1))
    for warning in reading.warnings:
        warnings.warn(f"{Path(path).name}: {warning}.", stacklevel=2)
    return reading.bits


def parse_population(data: bytes, limits: Limits | None = None) -> Reading:
    """Parse the contents of a population file. `limits` defaults to the engine's limits on μ and n."""
    check_size(data)
    limits = limits or Limits()
    if arrays.is_npy(data):
        return arrays.read(data, limits).reading(limits)
    text = decode(data)
    if is_saved_run(text):
        read_moment(text)
        raise InputError("this is a saved run, not a population file; open it with load_run")
    read, form = (literals.read, literals.FORM) if literals.is_literal(text) else (tables.read, tables.FORM)
    try:
        return read(text, limits).reading(limits)
    except InputError as error:
        raise InputError(f"{error}. One accepted form is {form}") from None
