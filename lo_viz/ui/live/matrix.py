"""The matrix panel: the picture in a bqplot Image mark."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import bqplot as bq
import ipywidgets as widgets

from ...pictures.matrix.picture import Picture
from ...presenters.live.tableau import Tableau
from ..parts.build import make
from ..shell.shell import Shell


class MatrixPanel:
    def __init__(self, shell: Shell, name: str, anatomy: bool, on_cell: Callable[[int, int], object] | None) -> None:
        self._shell, self.name, self._anatomy, self._on_cell = shell, name, anatomy, on_cell
        # The mark notices a new widget but not a new value, so two widgets take turns.
        self._images = [make(widgets.Image, format="png") for _ in range(2)]
        scales = {axis: bq.LinearScale(min=0, max=1, allow_padding=False) for axis in "xy"}
        self._mark = bq.Image(image=self._images[0], scales=scales)
        self._mark.on_element_click(shell.guarded(self._click))
        self.figure = make(
            bq.Figure, f"lo-figure lo-matrix lo-figure-{name} {'lo-clickable' * bool(on_cell)}", marks=[self._mark],
            fig_margin=dict.fromkeys(("top", "right", "bottom", "left"), 0), padding_y=0, display_toolbar=False,
            scale_x=scales["x"], scale_y=scales["y"],
        )  # fmt: skip
        shell.made += [*self._images, self.figure]

    def draw(self, shown: Tableau, differences: bool = False, hint: str = "") -> None:
        self.picture = Picture(shown, self._shell.viewport, differences, self._anatomy, hint)
        if (png := self.picture.canvas.png()) != self._images[0].value:
            self._images.reverse()
            self._images[0].value = png
            self._mark.image = self._images[0]

    def _click(self, _: Any, event: dict[str, Any]) -> None:
        layout, click = self.picture.layout, event["data"]
        cell = layout.cell_at(click["click_x"] * layout.width, (1 - click["click_y"]) * layout.height)
        if cell and self._on_cell:
            self._on_cell(*cell)
