"""A static rendering of a widget, for viewers that have no running kernel.

Text, buttons, tables, matrices and charts are stacked in one picture.
"""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from itertools import groupby, zip_longest
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw, ImageFont

from ..presenters.chart import Chart
from .figure import figure_bytes
from .palette import LIGHT

_WIDTH, _MARGIN, _GAP = 1_110, 12, 8  # pixels
_FONT_SIZE, _LINE_HEIGHT, _PADDING, _CHART_HEIGHT = 18, 26, 10, 380


@dataclass(frozen=True)
class Paragraph:
    """A paragraph of text, with the name of its colour."""

    text: str
    colour: str = "ink"


@dataclass(frozen=True)
class ButtonRow:
    """The labels of a group of buttons."""

    names: list[str]


@dataclass(frozen=True)
class TableRow:
    """The cells of one row of a table."""

    cells: list[str]


Part = Paragraph | ButtonRow | TableRow | Chart | Image.Image


def still_png(parts: Sequence[Part]) -> bytes:
    """Render the parts as one PNG. Consecutive charts go side by side, and consecutive rows form one table."""
    strips: list[Image.Image] = []
    for kind, following in groupby(parts, type):
        group = list(following)
        if kind is Chart:
            strips.append(_charts([part for part in group if isinstance(part, Chart)]))
        elif kind is TableRow:
            strips.append(_table([part.cells for part in group if isinstance(part, TableRow)]))
        for part in group:
            if isinstance(part, Paragraph):
                strips.append(_text(part.text, _WIDTH, part.colour))
            elif isinstance(part, ButtonRow):
                strips.append(_buttons(part.names))
            elif isinstance(part, Image.Image):
                strips.append(_crop_bottom(_fitted(part)))
    height = sum(strip.height + _GAP for strip in strips) - _GAP
    sheet, top = _blank(_WIDTH + 2 * _MARGIN, height + 2 * _MARGIN), _MARGIN
    for strip in strips:
        sheet.paste(strip, (_MARGIN, top))
        top += strip.height + _GAP
    ImageDraw.Draw(sheet).rectangle((0, 0, sheet.width - 1, sheet.height - 1), outline=LIGHT["takeover"])
    file = io.BytesIO()
    sheet.save(file, "PNG")
    return file.getvalue()


def still_html(parts: Sequence[Part]) -> str:
    """Render the parts as HTML, which can be searched and read aloud.

    This works only for text and buttons. If there is any other part, the result is an empty string.
    """
    markup = []
    for part in parts:
        if isinstance(part, Paragraph):
            markup.append(f"<p>{escape(part.text)}</p>")
        elif isinstance(part, ButtonRow):
            markup.append(f"<ul>{''.join(f'<li>{escape(name)}</li>' for name in part.names)}</ul>")
        else:
            return ""
    return f'<blockquote class="tex2jax_ignore mathjax_ignore">{"".join(markup)}</blockquote>'


@cache
def _font() -> ImageFont.FreeTypeFont:
    """Matplotlib's font, which is used because Pillow's default font has no Greek letters."""
    from matplotlib import get_data_path

    return ImageFont.truetype(Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"), _FONT_SIZE)


def _blank(width: int, height: int) -> Image.Image:
    return Image.new("RGB", (width, height), LIGHT["page"])


def _text(text: str, max_width: int, colour: str = "ink") -> Image.Image:
    """Render wrapped text in an image that is no wider than necessary."""
    lines: list[str] = []
    for word in text.split():
        if lines and _font().getlength(f"{lines[-1]} {word}") <= max_width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    width = min(max_width, round(max(map(_font().getlength, lines), default=0)) + 1)
    image = _blank(width, _LINE_HEIGHT * max(1, len(lines)))
    for number, line in enumerate(lines):
        ImageDraw.Draw(image).text((0, (number + 0.5) * _LINE_HEIGHT), line, LIGHT[colour], _font(), "lm")
    return image


def _buttons(names: list[str]) -> Image.Image:
    """Render a group of buttons, wrapped onto as many lines as needed."""
    buttons = [_text(name, _WIDTH - 2 * _PADDING) for name in names]
    places, left, top, bottom = [], 0, 0, 0
    for button in buttons:
        if left + button.width + 2 * _PADDING > _WIDTH:
            left, top = 0, bottom + _GAP
        places.append((left, top))
        left, bottom = left + button.width + 2 * _PADDING + _GAP, max(bottom, top + button.height + _PADDING)
    image = _blank(_WIDTH, bottom)
    for button, (left, top) in zip(buttons, places, strict=True):
        image.paste(button, (left + _PADDING, top + _PADDING // 2))
        corners = (left, top, left + button.width + 2 * _PADDING - 1, top + button.height + _PADDING - 1)
        ImageDraw.Draw(image).rounded_rectangle(corners, 6, outline=LIGHT["muted"])
    return image


def _table(rows: list[list[str]]) -> Image.Image:
    cells = [[_text(cell, _WIDTH // 3) for cell in row] for row in rows]
    widths = [max(cell.width for cell in column if cell) + 2 * _PADDING for column in zip_longest(*cells)]
    heights = [max(cell.height for cell in row) + _GAP for row in cells]
    image = _blank(sum(widths), sum(heights))
    for number, row in enumerate(cells):
        top, bottom = sum(heights[:number]), sum(heights[: number + 1]) - 1
        for column, cell in enumerate(row):
            image.paste(cell, (sum(widths[:column]), top + _GAP // 2))
        ImageDraw.Draw(image).line((0, bottom, image.width, bottom), LIGHT["takeover"])
    return _fitted(image)


def _charts(charts: list[Chart]) -> Image.Image:
    return _fitted(Image.open(io.BytesIO(figure_bytes(charts, "png", max(_WIDTH, 520 * len(charts)), _CHART_HEIGHT))))


def _crop_bottom(image: Image.Image) -> Image.Image:
    drawn = ImageChops.difference(image, _blank(*image.size)).getbbox()
    return image.crop((0, 0, image.width, drawn[3])) if drawn else image


def _fitted(image: Image.Image) -> Image.Image:
    """Scale an image down to the picture's width, if it is wider."""
    image = image.convert("RGB")
    image.thumbnail((_WIDTH, image.height), Image.Resampling.LANCZOS)
    return image
