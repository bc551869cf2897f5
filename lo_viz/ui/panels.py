"""The Live page's panels, one by one or in any combination, for notebooks."""

from __future__ import annotations

from collections.abc import Iterable

from ..formats.link import checked_question
from ..formats.options import CONTROLS, PANELS, SPEEDS
from ..model.config import one_of
from ..presenters.live.opening import Source, open_session
from .live.page import LivePage
from .shell.shell import Shell


def chosen_names(what: str, names: str | Iterable[str], allowed: tuple[str, ...]) -> set[str]:
    return {one_of(what, name, allowed) for name in (names.split() if isinstance(names, str) else names)}


def _classes(shown: set[str], mu: int) -> str:
    """The styles that give the matrix its height."""
    if mu <= 2 and "mu" not in shown:
        return "lo-embedded" if "anatomy" in shown else "lo-embedded lo-few-rows"
    if "anatomy" in shown or mu > 8:
        return "lo-embedded lo-many-rows"
    return "lo-embedded"


class Panels(Shell):
    """Chosen panels and controls of the Live page, on one run or a race.

    Parameters
    ----------
    source : Config, pair of Config, Simulation, str or None
        A setting, two settings to race, a run, or a scene's name. A run is copied at its present moment, and does
        not move itself. None is the default setting.
    show : str or iterable of str
        The panels, as a list or separated by spaces: status, matrix, anatomy (how the child was made, under the
        matrix), sentence, account, diversity, fitness, timeline and algorithm.
    controls : str or iterable of str
        The controls, in the same way: play, step, speed, restart, futures, differences, whole_run and flip; the
        jumps improvement, consolidation and extra_free_rider; and the settings n, mu, chi, p_c, adaptive,
        tie_breaker, init, seed, crossover and mutation.
    speed : str, optional
        "guided"; steps a second, as "1", "5", "25", "100", "1000" or "10000"; or the time for the whole run, as
        "30s" or "3s". By default a scene has its own, and anything else is guided.
    differences : bool
        Draw one leader in full, and of the other rows only the bits that differ from it.
    whole_run : bool
        Let the plot of d span the whole run, and not only the latest steps.
    donors : bool
        Mark and count the donors. Turn it off in a lesson that comes before crossover.
    theory : bool
        Draw d* and the curve that theory expects. If off, they appear only once Futures has been run.
    ask, answer : str
        A question of your own above the panels, and its answer, as plain text. The marks that would answer it are
        hidden until Show the answer is pressed.

    Attributes
    ----------
    session
        What is on show; `session.sim` is the run. After changing it from Python, call `refresh()`.

    Examples
    --------
    >>> from lo_viz import Config, Panels
    >>> panels = Panels(Config(n=30, mu=4), "matrix sentence", controls="play step")
    >>> panels.session.sim.config.mu
    4
    >>> panels.close()
    """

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
        theory: bool = True,
        ask: str = "",
        answer: str = "",
    ) -> None:
        shown = chosen_names("show", show, PANELS) | chosen_names("controls", controls, CONTROLS)
        if "anatomy" in shown:
            shown.add("matrix")
        self.session = open_session(source)
        speed = one_of("speed", str(speed or self.session.view.speed), SPEEDS)
        self.session.show(
            speed=speed, differences=differences, whole_run=whole_run, donors=donors, algorithm="algorithm" in shown
        )
        ask, answer = checked_question(ask, answer)
        self.session.show(theory=theory, ask=ask, answer=answer, asking=bool(ask))
        if ask:
            shown.add("question")
        super().__init__(_classes(shown, self.session.sim.config.mu))
        self.page = LivePage(self, self.session, shown)
        self.mount(self.page.widget)
