"""A sequence of pictures in few bytes: now and then a whole one, and between them patches to lay over it."""

from __future__ import annotations

import numpy as np

from .canvas import Canvas, Pixels

_WORTH_PATCHING = 0.45  # of a whole picture's bytes


class FrameEncoder:
    """A patch is always against the latest whole picture, so one that gets lost spoils no other."""

    def __init__(self) -> None:
        self.whole = self.patch = b""
        self._base: Pixels = np.zeros((0, 0), np.uint8)
        self._dark = False

    def add(self, canvas: Canvas, may_patch: bool = True) -> None:
        fits = self._base.shape == canvas.pixels.shape and self._dark == canvas.dark
        if fits and (canvas.pixels == self._base).all():
            self.patch = b""
        elif fits and may_patch and len(self.patch) < _WORTH_PATCHING * len(self.whole):
            self.patch = canvas.changes_from(self._base).png()
        else:
            self.whole, self.patch, self._base, self._dark = canvas.png(), b"", canvas.pixels, canvas.dark
