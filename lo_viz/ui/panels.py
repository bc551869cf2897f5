"""The Live page's panels, one by one or in any combination, for notebooks."""

from __future__ import annotations

from collections.abc import Iterable

from ..formats.options import CONTROLS, PANELS, SPEEDS
from ..model.config import one_of
from ..presenters.live.opening import Source, open_session
from .live.page import LivePage
from .shell.shell import Shell


def chosen_names(what: str, names: str | Iterable[str], allowed: tuple[str, ...]) -> set[str]:
    return {one_of(what, name, allowed) for name in (names.split() if isinstance(names, str) else names)}


def _classes(shown: set[str], mu: int) -> str:
    """The styles that give the matrix its height."""
    if "anatomy" in shown or mu > 8:
        return "lo-embedded lo-many-rows"
    if mu <= 2 and "mu" not in shown:
        return "lo-embedded lo-few-rows"
    return "lo-embedded"


class Panels(Shell):
    """Chosen panels and controls on one run: `Panels(config, "matrix sentence", controls="play step")`."""

    def __init__(
        self,
        source: Source = None,
        show: str | Iterable[str] = "status matrix anatomy sentence",
        controls: str | Iterable[str] = "play step",
        *,
        speed: str | None = None,
        differences: bool = False,
        whole_run: bool = False,
        donors: bool = True,
    ) -> None:
        shown = chosen_names("show", show, PANELS) | chosen_names("controls", controls, CONTROLS)
        if "anatomy" in shown:
            shown.add("matrix")
        self.session = open_session(source)
        speed = one_of("speed", str(speed or self.session.view.speed), SPEEDS)
        self.session.show(
            speed=speed, differences=differences, whole_run=whole_run, donors=donors, algorithm="algorithm" in shown
        )
        super().__init__(_classes(shown, self.session.sim.config.mu))
        self.page = LivePage(self, self.session, shown)
        self.mount(self.page.widget)
