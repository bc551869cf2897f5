"""Opens a session from a caller's argument, and resolves the scene in a link."""

from __future__ import annotations

from dataclasses import replace

from ...formats.link import Link, read_link
from ...formats.moment import Moment, RunSpec
from ...formats.options import EXPLORE, TOUR, View
from ...model.config import Config
from ...model.errors import InputError
from ...model.simulation import Simulation
from .scenes import SCENES, explore_moment, scene_moment
from .session import Session

Source = Config | tuple[Config, Config] | Simulation | str | None


def open_session(source: Source) -> Session:
    """Create a session from one or two Configs, a copy of a run at its current step, or a scene's name."""
    if isinstance(source, str):
        return Session(scene_moment(source), View(scene=source, speed=SCENES[source].speed))
    if isinstance(source, Simulation):
        return Session(Moment.of(source))
    if isinstance(source, tuple) and len(source) == 2:
        if source[0].n != source[1].n:
            raise InputError("two runs side by side must have the same string length n")
        return Session(Moment((RunSpec(source[0]), RunSpec(source[1]))))
    if source is None or isinstance(source, Config):
        return Session(Moment((RunSpec(source or Config()),)))
    raise TypeError(f"expected a Config, a pair of them, a Simulation or a scene's name, not {type(source).__name__}")


def open_link(text: str) -> Link:
    """Parse a link, fill in its scene's moment, and open its question. An empty link opens the tour."""
    link = read_link(text)
    link = replace(link, view=replace(link.view, asking=True))
    if not link.given and not link.notices:
        return replace(link, view=replace(link.view, scene=TOUR))
    if link.view.scene == EXPLORE and "task" not in link.given:
        link = replace(link, view=replace(link.view, task=1))
    if link.view.scene == EXPLORE and "t" not in link.given:
        return replace(link, moment=explore_moment())
    if (scene := link.view.scene) in SCENES and "t" not in link.given:
        speed = link.view.speed if "speed" in link.given else SCENES[scene].speed
        return replace(link, moment=scene_moment(scene), view=replace(link.view, speed=speed))
    return link
