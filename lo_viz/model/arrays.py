"""Type aliases for the arrays that describe a population."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.int8]  # one entry for each bit
Words = NDArray[np.uint64]  # 64 bits packed into each entry
Ints = NDArray[np.int64]
