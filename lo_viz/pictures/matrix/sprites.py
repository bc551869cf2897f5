"""The data of an animation: sprites and their keyframes.

The browser receives it as one sprite sheet and a script, which js/motion.js plays.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from .canvas import TRANSPARENT, Canvas, Pixels


class Box(NamedTuple):
    """A rectangle in the picture's pixels."""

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


class Keyframe(NamedTuple):
    """The state of a sprite at one time.

    `time` is a fraction of the animation's duration, and `rotation` is in degrees.
    """

    time: float
    box: Box
    opacity: float = 1
    rotation: float = 0


@dataclass(frozen=True, eq=False)
class Sprite:
    """An image that moves through a list of keyframes.

    It appears at its first keyframe and stays at its last one, unless `leaves` is set. Only the part inside `clip` is
    visible.
    """

    name: str
    pixels: Pixels
    keyframes: list[Keyframe]
    clip: Box | None = None
    leaves: bool = False


@dataclass(frozen=True, eq=False)
class Motion:
    """An animation that is drawn over the finished picture, with later sprites on top.

    `fade_at` is the fraction of the duration after which all sprites fade out.
    """

    sprites: list[Sprite]
    seconds: float
    fade_at: float
    width: int
    height: int
    dark: bool

    def packed(self) -> tuple[Canvas, dict[str, Any]]:
        """Pack the sprites into one sheet, and return it with the script that refers to it."""
        distinct = {id(sprite.pixels): sprite.pixels for sprite in self.sprites}
        sheet_width = max(pixels.shape[1] for pixels in distinct.values())
        places: dict[int, Box] = {}
        x = y = bottom = 0
        for key, pixels in distinct.items():
            height, width = pixels.shape
            if x + width > sheet_width:
                x, y = 0, bottom + 1  # a gap keeps neighbours from bleeding in when scaled
            places[key] = Box(x, y, width, height)
            x, bottom = x + width + 1, max(bottom, y + height)
        sheet = Canvas(sheet_width, bottom, self.dark)
        sheet.pixels[:] = TRANSPARENT
        for key, pixels in distinct.items():
            sheet.paste(places[key].x, places[key].y, pixels)
        sprites = [_script(sprite, places[id(sprite.pixels)]) for sprite in self.sprites]
        size = [self.width, self.height]
        return sheet, {"size": size, "seconds": round(self.seconds, 2), "fade_at": self.fade_at, "sprites": sprites}


def _script(sprite: Sprite, place: Box) -> dict[str, Any]:
    keyframes = [
        [round(keyframe.time, 3), *keyframe.box, keyframe.opacity, keyframe.rotation] for keyframe in sprite.keyframes
    ]
    script: dict[str, Any] = {"name": sprite.name, "source": list(place), "keyframes": keyframes}
    if sprite.clip:
        script["clip"] = list(sprite.clip)
    if sprite.leaves:
        script["leaves"] = True
    return script
