"""The canvas on which the matrix picture is drawn, with helpers for fitting text."""

from __future__ import annotations

from .canvas import Canvas, shape_mask, text_mask
from .layout import Layout

_MIN_FONT_SIZE = 9


class Painter(Canvas):
    """A canvas for one layout, which draws text and shapes at sizes given in CSS pixels.

    It records every text that it draws, so that tests can read the picture's labels.
    """

    def __init__(self, layout: Layout) -> None:
        super().__init__(layout.width, layout.height, layout.dark)
        self.layout = layout
        self.labels: list[tuple[str, int, int]] = []  # (text, left edge, vertical centre)

    def text_width(self, text: str, size: float, bold: bool = False) -> int:
        """The width of a text in image pixels."""
        return int(text_mask(text, self.layout.px(size), bold).shape[1])

    def first_fitting(self, choices: list[str], room: int, size: float, bold: bool = False) -> str:
        """The first choice that fits in `room` pixels, or the last one if none does."""
        return next((text for text in choices if self.text_width(text, size, bold) <= room), choices[-1])

    def fitting_size(self, text: str, room: int, size: float, bold: bool = False) -> float:
        """The largest font size up to `size` at which the text fits, but no less than the minimum size."""
        while size > _MIN_FONT_SIZE and self.text_width(text, size, bold) > room:
            size -= 1
        return size

    def text(
        self,
        x: int,
        y: int,
        text: str,
        colour: str = "ink",
        anchor: float = 0,
        size: float = 15,
        bold: bool = False,
        background: str = "page",
    ) -> int:
        """Draw a text that is centred vertically on y, and return the x of its right edge."""
        mask = text_mask(text, self.layout.px(size), bold)
        right = self.draw_mask(x, y, mask, colour, background, anchor)
        self.labels.append((text, right - mask.shape[1], y))
        return right

    def shape(self, x: int, y: int, shape: str, colour: str, size: float, anchor: float = 0) -> int:
        """Draw a shape that is centred vertically on y, and return the x of its right edge."""
        return self.draw_mask(x, y, shape_mask(shape, self.layout.px(size)), colour, anchor=anchor)

    def font_size(self, height: int) -> float:
        """The font size for a label beside a row of this height."""
        largest = 16
        if self.layout.compact:
            largest = 14 if self.layout.tight else 12
        return min(largest, height / self.layout.unit + 1)
