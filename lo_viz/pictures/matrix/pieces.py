"""A motion as the browser gets it: one sheet of pieces, and where each is at which time. js/motion.js plays it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from .canvas import CLEAR, Canvas, Pixels


class Box(NamedTuple):
    """In the picture's pixels."""

    x: int
    y: int
    width: int
    height: int

    def grown(self, factor: float) -> Box:
        width, height = round(self.width * factor), round(self.height * factor)
        return Box(self.x - (width - self.width) // 2, self.y - (height - self.height) // 2, width, height)

    def moved(self, x: int = 0, y: int = 0) -> Box:
        return self._replace(x=self.x + x, y=self.y + y)

    def cut_from(self, pixels: Pixels) -> Pixels:
        return pixels[self.y : self.y + self.height, self.x : self.x + self.width]


class Pose(NamedTuple):
    """`at` is a share of the motion's time, and `turn` is in degrees."""

    at: float
    box: Box
    opacity: float = 1
    turn: float = 0


@dataclass(frozen=True, eq=False)
class Piece:
    """It appears at its first pose and stays at its last, unless it `leaves`. Only what is inside `clip` is seen."""

    name: str
    pixels: Pixels
    poses: list[Pose]
    clip: Box | None = None
    leaves: bool = False


@dataclass(frozen=True, eq=False)
class Motion:
    """Pieces lie over the finished picture, later ones on top. From `fade_at` on, all dissolve into it."""

    pieces: list[Piece]
    seconds: float
    fade_at: float
    width: int
    height: int
    dark: bool

    def packed(self) -> tuple[Canvas, dict[str, Any]]:
        """The sheet, and the script that refers to it."""
        distinct = {id(piece.pixels): piece.pixels for piece in self.pieces}
        sheet_width = max(pixels.shape[1] for pixels in distinct.values())
        places: dict[int, Box] = {}
        x = y = bottom = 0
        for key, pixels in distinct.items():
            height, width = pixels.shape
            if x + width > sheet_width:
                x, y = 0, bottom + 1  # a blank line, or scaling would smear neighbours in
            places[key] = Box(x, y, width, height)
            x, bottom = x + width + 1, max(bottom, y + height)
        sheet = Canvas(sheet_width, bottom, self.dark)
        sheet.pixels[:] = CLEAR
        for key, pixels in distinct.items():
            sheet.paste(places[key].x, places[key].y, pixels)
        pieces = [_script(piece, places[id(piece.pixels)]) for piece in self.pieces]
        size = [self.width, self.height]
        return sheet, {"size": size, "seconds": round(self.seconds, 2), "fade_at": self.fade_at, "pieces": pieces}


def _script(piece: Piece, place: Box) -> dict[str, Any]:
    poses = [[round(pose.at, 3), *pose.box, pose.opacity, pose.turn] for pose in piece.poses]
    script: dict[str, Any] = {"name": piece.name, "source": list(place), "poses": poses}
    if piece.clip:
        script["clip"] = list(piece.clip)
    if piece.leaves:
        script["leaves"] = True
    return script
