"""The matrix panel. Its picture travels in the frame's one message."""

from __future__ import annotations

from collections.abc import Callable

from ...model.step import Step
from ...pictures.matrix.frame_encoder import FrameEncoder
from ...pictures.matrix.layout import Layout
from ...pictures.matrix.motion import LONGEST_SECONDS, build_motion
from ...pictures.matrix.picture import Picture
from ...presenters.live.matrix_view import MatrixView, Stage
from ..parts.build import box, set_class
from ..shell.shell import Shell


class MatrixPanel:
    def __init__(self, shell: Shell, name: str, anatomy: bool, on_cell: Callable[[int, int], object] | None) -> None:
        self._shell, self.name, self.anatomy, self._on_cell = shell, name, anatomy, on_cell
        self.film = shell.films[name] = FrameEncoder()
        self.figure = box(f"lo-figure lo-matrix lo-figure-{name}")
        set_class(self.figure, "lo-clickable", on_cell is not None)
        shell.made.append(self.figure)
        if on_cell:
            shell.on(f"click {name}", self._click)
        self._told: tuple[Step | None, Stage | None] = (None, None)
        self._motion_id = 0
        self._layout: Layout | None = None
        self._slides_from: Layout | None = None

    def numbers_rows(self, shown: MatrixView) -> bool:
        """Whether the picture has room for the rows' numbers."""
        return not Layout(self._shell.viewport, shown, self.anatomy).thin

    def draw(
        self,
        shown: MatrixView,
        differences: bool = False,
        hint: str = "",
        *,
        fast_forwarding: bool = False,
        play: bool = False,
        within: float = LONGEST_SECONDS,
    ) -> None:
        """With `play`, a step or a beat that is new here moves, `within` so many seconds. A redraw replays nothing.

        A step is new if it is another object than the last one drawn. `fast_forwarding` pictures are sent as patches.
        """
        last_png, is_new = self.film.whole, self._is_new(shown)
        self.picture = Picture(shown, self._shell.viewport, differences, self.anatomy, hint)
        self.film.add(self.picture.canvas, may_patch=fast_forwarding)
        if is_new:
            self._motion_id += 1
            self._slides_from = self._layout
        paused_in_beat = not is_new and shown.stage is not self._told[1]
        repainted = self.name in self._shell.motions and self.film.whole is not last_png
        if not play or self._shell.calm or shown.step is None or paused_in_beat:
            self._shell.motions.pop(self.name, None)
        elif is_new or repainted:
            self._paint_motion(within)
        self._told, self._layout = (shown.step, shown.stage), self.picture.layout

    def _is_new(self, shown: MatrixView) -> bool:
        """A pause turns a beat into the still picture of its step, which is nothing new."""
        step, stage = self._told
        return shown.step is not step or (shown.stage is not None and shown.stage is not stage)

    def _paint_motion(self, seconds: float) -> None:
        motion = build_motion(self.picture, self._slides_from, seconds)
        if motion is None:
            self._shell.motions.pop(self.name, None)
        else:
            sheet, script = motion.packed()
            self._shell.motions[self.name] = script | {"id": self._motion_id, "sheet": sheet.png()}

    def _click(self, x: float, y: float) -> None:
        layout = self.picture.layout
        if (cell := layout.cell_at(x * layout.width, y * layout.height)) and self._on_cell:
            self._on_cell(*cell)
