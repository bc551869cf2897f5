"""A canvas that knows its layout, and notes the words that it has drawn."""

from __future__ import annotations

from .canvas import Canvas, shape_mask, text_mask
from .layout import Layout

_SMALLEST_TYPE = 9


class Pen(Canvas):
    def __init__(self, layout: Layout) -> None:
        super().__init__(layout.width, layout.height, layout.dark)
        self.at = layout
        self.words: list[tuple[str, int, int]] = []  # with the x at which they start, and their middle

    def measure(self, text: str, size: float, bold: bool = False) -> int:
        return int(text_mask(text, self.at.px(size), bold).shape[1])

    def fitting(self, choices: list[str], room: int, size: float, bold: bool = False) -> str:
        """The first that fits, or else the last."""
        return next((text for text in choices if self.measure(text, size, bold) <= room), choices[-1])

    def shrunk(self, text: str, room: int, size: float, bold: bool = False) -> float:
        """The largest size up to `size` at which the text fits."""
        while size > _SMALLEST_TYPE and self.measure(text, size, bold) > room:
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
        ground: str = "page",
    ) -> int:
        mask = text_mask(text, self.at.px(size), bold)
        right = self.stamp(x, y, mask, colour, ground, anchor)
        self.words.append((text, right - mask.shape[1], y))
        return right

    def shape(self, x: int, y: int, shape: str, colour: str, size: float, anchor: float = 0) -> int:
        return self.stamp(x, y, shape_mask(shape, self.at.px(size)), colour, anchor=anchor)

    def size_for(self, height: int) -> float:
        """The size of type beside a row of this height."""
        largest = 16
        if self.at.compact:
            largest = 14 if self.at.tight else 12
        return min(largest, height / self.at.unit + 1)
