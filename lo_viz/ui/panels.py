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
        few_rows = "anatomy" not in shown and self.session.sim.config.mu <= 2 and "mu" not in shown
        many_rows = "anatomy" in shown or self.session.sim.config.mu > 8
        super().__init__("lo-embedded" + (" lo-few-rows" if few_rows else " lo-many-rows" * many_rows))
        self.page = LivePage(self, self.session, shown)
        self.mount(self.page.widget)
