"""The Live page's panels, one by one or in any combination, for notebooks."""

from __future__ import annotations

from collections.abc import Iterable

from ..formats.moment import Moment, Recipe
from ..formats.options import CONTROLS, PANELS, SPEEDS, View
from ..model.config import Config, one_of
from ..model.simulation import Simulation
from ..presenters.live.scenes import SCENES, scene_moment
from ..presenters.live.session import Session
from .live.page import LivePage
from .shell.shell import Shell

Source = Config | tuple[Config, Config] | Simulation | str | None


def open_session(source: Source) -> Session:
    """A session on one or two settings, on a copy of a run at its present moment, or on a scene by name."""
    if isinstance(source, str):
        return Session(scene_moment(source), View(scene=source, speed=SCENES[source].speed))
    if isinstance(source, Simulation):
        return Session(Moment.of(source))
    if isinstance(source, tuple) and len(source) == 2:
        if source[0].n != source[1].n:
            raise ValueError("two runs side by side must have the same n")
        return Session(Moment((Recipe(source[0]), Recipe(source[1]))))
    if source is None or isinstance(source, Config):
        return Session(Moment((Recipe(source or Config()),)))
    raise TypeError(f"expected a Config, a pair of them, a Simulation or a scene's name, not {type(source).__name__}")


def chosen_names(what: str, names: str | Iterable[str], allowed: tuple[str, ...]) -> set[str]:
    return {one_of(what, name, allowed) for name in (names.split() if isinstance(names, str) else names)}


class Panels(Shell):
    """Chosen panels and controls on one run: `Panels(config, "matrix sentence", controls="play step")`."""

    def __init__(
        self, source: Source = None, show: str | Iterable[str] = "status matrix anatomy sentence",
        controls: str | Iterable[str] = "play step", *, speed: str | None = None, differences: bool = False,
        whole_run: bool = False, donors: bool = True,
    ) -> None:  # fmt: skip
        shown = chosen_names("show", show, PANELS) | chosen_names("controls", controls, CONTROLS)
        if "anatomy" in shown:
            shown.add("matrix")
        self.session = open_session(source)
        speed = one_of("speed", str(speed or self.session.view.speed), SPEEDS)
        self.session.show(speed=speed, differences=differences, whole_run=whole_run, donors=donors)
        few_rows = "anatomy" not in shown and self.session.sim.config.mu <= 2 and "mu" not in shown
        many_rows = "anatomy" in shown or self.session.sim.config.mu > 8
        super().__init__("lo-embedded" + (" lo-few-rows" if few_rows else " lo-many-rows" * many_rows))
        self.page = LivePage(self, self.session, shown)
        self.mount(self.page.widget)
