"""Numbers and axes for results that may still be missing or endless."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...presenters.chart import even_ticks


def number(value: float, style: str = ".3f") -> str:
    return format(value, style).replace("-", "−") if math.isfinite(value) else "…"


def with_interval(mean: float, low: float, high: float, style: str = ".3f") -> str:
    return f'<b>{number(mean, style)}</b> <span class="lo-aside">({number(low, style)} to {number(high, style)})</span>'


def axis(*values: Any, most: int = 5) -> tuple[tuple[float, float], list[float]]:
    """Round limits that hold all finite values, and their ticks."""
    found = np.concatenate([np.ravel(np.asarray(part, float)) for part in values])
    found = found[np.isfinite(found)]
    low, high = (float(found.min()), float(found.max())) if len(found) else (0.0, 1.0)
    high = high if high > low else low + (abs(low) / 10 or 1)
    ticks = even_ticks(low, high, most)
    step = ticks[1] - ticks[0] if len(ticks) > 1 else high - low
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    ticks = [round(i * step, 12) for i in range(first, last + 1)]
    return (ticks[0], ticks[-1]), ticks
