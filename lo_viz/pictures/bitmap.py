"""A Matplotlib image for pixels that were rendered at the figure's own resolution."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.transforms import IdentityTransform
from PIL import Image


class _Bitmap(AxesImage):
    """An image that is copied to the output unchanged if it already has the right size.

    Matplotlib would resample it in floating point even then, which takes over 100 MB for the matrix of a PNG.
    """

    def make_image(self, renderer: Any, magnification: float = 1, unsampled: bool = False) -> Any:
        pixels, box = np.asarray(self.get_array()), self.get_window_extent(renderer)
        has_the_right_size = pixels.shape[:2] == (round(abs(box.height)), round(abs(box.width)))
        if unsampled or magnification != 1 or not has_the_right_size:
            return super().make_image(renderer, magnification, unsampled)
        opaque = np.full((*pixels.shape[:2], 1), 255, np.uint8)
        bottom_up = np.concatenate([pixels[::-1], opaque], axis=2)
        return bottom_up, round(box.xmin), round(box.ymin), IdentityTransform()


def fill_with_bitmap(axes: Axes, image: Image.Image) -> None:
    """Show an image over the whole of these axes, and hide the axes themselves."""
    bitmap = _Bitmap(axes, interpolation="none")
    bitmap.set_data(np.asarray(image.convert("RGB")))
    bitmap.set_extent(bitmap.get_extent())  # this sets the limits of the axes
    axes.add_image(bitmap)
    axes.set_axis_off()
