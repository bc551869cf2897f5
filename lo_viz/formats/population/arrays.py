"""The reader for NumPy's .npy files.

The header is validated before any data is loaded, and pickled objects are never loaded.
"""

from __future__ import annotations

import io
import math
import warnings

import numpy as np
from numpy.lib import format as npy

from ...model.errors import InputError
from .grid import Grid, Limits, Row


def is_npy(data: bytes) -> bool:
    return data.startswith(npy.MAGIC_PREFIX)


def read(data: bytes, limits: Limits) -> Grid:
    """Parse a .npy file into a grid of cells."""
    file = io.BytesIO(data)
    with warnings.catch_warnings(action="ignore"):
        try:
            read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
            shape, _, dtype = read_header(file)
        except Exception:  # NumPy's header parser can raise many kinds of error
            raise InputError("the .npy file has a damaged header") from None
        _check(shape, dtype, len(data) - file.tell(), limits)
        array = np.load(io.BytesIO(data), allow_pickle=False)
    if dtype.kind in "SU":
        if np.frombuffer(array.tobytes(), f"{dtype.byteorder}u{4 if dtype.kind == 'U' else 1}").max() > 127:
            raise InputError("the .npy file holds text other than bit strings")
        array = array.astype(str).reshape(len(array), -1)
    rows = np.atleast_2d(array).tolist()
    return Grid([Row(f"row {number}", list(map(str, row))) for number, row in enumerate(rows, 1)])


def _check(shape: tuple[int, ...], dtype: np.dtype, size: int, limits: Limits) -> None:
    """Validate the header's shape and type against the limits and against `size`, the bytes of data available."""
    if dtype.hasobject:
        raise InputError("the .npy file holds pickled objects, which are never loaded; save an array of numbers")
    if dtype.kind not in "biufSU" or not dtype.itemsize or len(shape) not in (1, 2) or min(shape) < 1:
        raise InputError("the .npy file must hold a one- or two-dimensional array of numbers, booleans or bit strings")
    if len(shape) == 2:
        rows, columns = shape
    elif dtype.kind in "SU":  # a string for each row
        rows, columns = shape[0], 1
    else:
        rows, columns = 1, shape[0]
    if rows > limits.rows or columns > limits.bits:
        limit = limits.too_many_rows if rows > limits.rows else limits.wrong_length
        raise InputError(f"the array in the .npy file is too large: {limit}")
    if math.prod(shape) * dtype.itemsize > size:
        raise InputError("the .npy file is truncated")
