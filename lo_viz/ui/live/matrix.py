"""The panel that shows the population as a matrix."""

from __future__ import annotations

from collections.abc import Callable

from ...model.step import Step
from ...pictures.matrix.frame_encoder import FrameEncoder
from ...pictures.matrix.layout import Layout
from ...pictures.matrix.motion import MAX_SECONDS, build_motion
from ...pictures.matrix.picture import Picture
from ...presenters.live.matrix_view import MatrixView, Stage
from ..parts.build import box, set_class
from ..shell.shell import Shell


class MatrixPanel:
    """The picture of a population, with its animation and clicks.

    The picture is sent to the browser as part of the frame's single message.
    """

    def __init__(self, shell: Shell, name: str, anatomy: bool, on_cell: Callable[[int, int], object] | None) -> None:
        self._shell, self.name, self.anatomy, self._on_cell = shell, name, anatomy, on_cell
        self.encoder = shell.encoders[name] = FrameEncoder()
        self.figure = box(f"lo-figure lo-matrix lo-figure-{name}")
        set_class(self.figure, "lo-clickable", on_cell is not None)
        shell.owned_widgets.append(self.figure)
        if on_cell:
            shell.on(f"click {name}", self._click)
        self._last_drawn: tuple[Step | None, Stage | None] = (None, None)
        self._motion_id = 0
        self._layout: Layout | None = None
        self._slides_from: Layout | None = None

    def numbers_rows(self, shown: MatrixView) -> bool:
        """Whether the picture has space for row numbers."""
        return not Layout(self._shell.viewport, shown, self.anatomy).thin

    def draw(
        self,
        shown: MatrixView,
        differences: bool = False,
        hint: str = "",
        *,
        fast_forwarding: bool = False,
        play: bool = False,
        within: float = MAX_SECONDS,
    ) -> None:
        """Paint a matrix view.

        With `play`, a new step or stage is animated in at most `within` seconds. A step is new if it is a different
        object from the last one drawn, so a redraw does not repeat the animation. While `fast_forwarding`, pictures are
        sent as patches.
        """
        last_png, is_new = self.encoder.whole, self._is_new(shown)
        self.picture = Picture(shown, self._shell.viewport, differences, self.anatomy, hint)
        self.encoder.add(self.picture.canvas, may_patch=fast_forwarding)
        if is_new:
            self._motion_id += 1
            self._slides_from = self._layout
        paused_in_stage = not is_new and shown.stage is not self._last_drawn[1]
        repainted = self.name in self._shell.motions and self.encoder.whole is not last_png
        if not play or self._shell.reduced_motion or shown.step is None or paused_in_stage:
            self._shell.motions.pop(self.name, None)
        elif is_new or repainted:
            self._paint_motion(within)
        self._last_drawn, self._layout = (shown.step, shown.stage), self.picture.layout

    def _is_new(self, shown: MatrixView) -> bool:
        """Whether the view has a new step or stage. The still picture after pausing in a stage is not new."""
        step, stage = self._last_drawn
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
