"""The matrix panel. Its picture travels in the frame's one message."""

from __future__ import annotations

from collections.abc import Callable

from ...pictures.matrix.film import Film
from ...pictures.matrix.picture import Picture
from ...presenters.live.tableau import Tableau
from ..parts.build import box
from ..shell.shell import Shell


class MatrixPanel:
    def __init__(self, shell: Shell, name: str, anatomy: bool, on_cell: Callable[[int, int], object] | None) -> None:
        self._shell, self.name, self._anatomy, self._on_cell = shell, name, anatomy, on_cell
        self.film = shell.films[name] = Film()
        self.figure = box(f"lo-figure lo-matrix lo-figure-{name} {'lo-clickable' * bool(on_cell)}")
        shell.made.append(self.figure)
        if on_cell:
            shell.on(f"click {name}", self._click)

    def draw(self, shown: Tableau, differences: bool = False, hint: str = "", moving: bool = False) -> None:
        self.picture = Picture(shown, self._shell.viewport, differences, self._anatomy, hint)
        self.film.add(self.picture.canvas, may_patch=moving)

    def _click(self, x: float, y: float) -> None:
        layout = self.picture.layout
        if (cell := layout.cell_at(x * layout.width, y * layout.height)) and self._on_cell:
            self._on_cell(*cell)
