"""Compact encoding of a sequence of pictures, as occasional full images and small patches between them."""

from __future__ import annotations

import numpy as np

from .canvas import Canvas, Pixels

_MAX_PATCH_SIZE = 0.45  # as a fraction of the full image's bytes


class FrameEncoder:
    """An encoder of each frame as a full PNG, `whole`, and a mostly transparent PNG to lay over it, `patch`.

    Every patch is relative to the latest full image, so a lost patch does not affect later frames.
    """

    def __init__(self) -> None:
        self.whole = self.patch = b""
        self._base: Pixels = np.zeros((0, 0), np.uint8)
        self._dark = False

    def add(self, canvas: Canvas, may_patch: bool = True) -> None:
        """Encode the next frame, as a patch if that is allowed and the previous patch was small enough."""
        compatible = self._base.shape == canvas.pixels.shape and self._dark == canvas.dark
        if compatible and (canvas.pixels == self._base).all():
            self.patch = b""
        elif compatible and may_patch and len(self.patch) < _MAX_PATCH_SIZE * len(self.whole):
            self.patch = canvas.changes_from(self._base).png()
        else:
            self.whole, self.patch, self._base, self._dark = canvas.png(), b"", canvas.pixels, canvas.dark
