"""The dashboard widget, with its tabs, scene menu, drawers and link."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import partial
from typing import Any

from ..formats import binder
from ..formats.link import Link, shareable_query
from ..formats.moment import Moment, RunSpec
from ..formats.options import CONTROLS, EXPLORE, OPENING_LAB, PANELS, TABS, TOUR, LabOptions
from ..model.config import Config
from ..model.errors import InputError
from ..presenters.live.opening import Source, open_link, open_session
from ..presenters.live.scenes import SCENES, explore_moment, scene_moment
from ..presenters.live.session import Session
from .live.files import ExportDrawer, save_run
from .live.more import MoreDrawer, split_controls
from .live.note import NoteLine
from .live.page import LivePage
from .parts.build import box, label, set_class
from .parts.fields import menu
from .parts.share import ShareDrawer
from .shell.shell import Page, Shell
from .tour.page import TourPage
from .voila_request import is_under_voila, requested_query

_DRAWERS = {
    "share": ("Share", "Create a link to this moment"),
    "export": ("Export", "Save and open runs, tables and pictures"),
    "more": ("More", "More jumps and settings, futures, bit flips and races"),
}


class Dashboard(Shell):
    """The complete dashboard as one widget: the Live page, the tour, the Lab, the lessons and the theory.

    Parameters
    ----------
    config : Config, pair of Configs, Simulation or str, optional
        What to open: a run with these settings, two runs side by side, a copy of a run at its current
        step, a scene by name, or "tour". The default is a run with the default settings.

    Attributes
    ----------
    session
        The state of the Live page. `session.sim` is its Simulation. Call `refresh()` after changing either.

    Examples
    --------
    >>> from lo_viz import Config, Dashboard
    >>> dashboard = Dashboard(Config(n=30, mu=4))  # a notebook shows it as a cell's result
    >>> dashboard.session.step()
    >>> dashboard.refresh()
    >>> dashboard.session.sim.t
    1
    >>> dashboard.close()
    """

    def __init__(self, config: Source = None, *, _link: Link | None = None, _owns_page: bool = False) -> None:
        _link = open_link("") if isinstance(config, str) and config == TOUR else _link
        self.session = Session(_link.moment, _link.view) if _link else open_session(config)
        self.session.show(asking=True)
        super().__init__("lo-dashboard lo-whole-page" if _owns_page else "lo-dashboard", _owns_page)
        # The options that the link gave the Lab. If it did not name the Lab, that opens on the main result.
        self._lab_options = _link.lab if _link and _link.names_lab else None
        if _link and _link.notices:
            self.notice = f"Part of the link was ignored: {'; '.join(_link.notices)}. {self.session.notice}"
            self.session.notice = ""
        self._hidden = self.session.view.hidden
        self._first_controls, self._more_controls = split_controls({*CONTROLS, "account", "algorithm"} - self._hidden)
        self._launch_address = binder.current_launch_address(os.environ)
        self._pages: dict[str, Any] = {}
        self._drawers: dict[str, Any] = {}
        self._open_drawer: str | None = None
        self._stack, self._drawer_box = box("lo-stack"), box("lo-drawer lo-gone")
        back_to_tour = None if "scenes" in self._hidden else partial(self._open_scene, TOUR)
        self._note = NoteLine(self, self.session, self._compare_in_lab, back_to_tour)
        header = self._header()
        self._show_tab(self.session.view.tab)
        self.mount(*header, self._note.widget, box("lo-body", self._stack, self._drawer_box))

    @classmethod
    def from_link(cls, link: str, *, _owns_page: bool = False) -> Dashboard:
        """Create a dashboard from a link. Invalid values are ignored, and listed in a notice on the page.

        Parameters
        ----------
        link : str
            A URL, a Binder link or just the query string. A link without keys opens the tour.

        Returns
        -------
        Dashboard

        Examples
        --------
        >>> from lo_viz import Dashboard
        >>> dashboard = Dashboard.from_link("http://localhost:8866/?mu=2&t=5&ask=Which+individual+is+fitter")
        >>> dashboard.session.sim.config.mu, dashboard.session.question.ask
        (2, 'Which individual is fitter')
        >>> dashboard.close()
        """
        return cls(_link=open_link(link), _owns_page=_owns_page)

    @classmethod
    def from_request(cls) -> Dashboard:
        """Create a dashboard from the URL of the Voila page that is being served.

        The dashboard fills the browser window and keeps the address bar up to date. In a kernel that Voila has
        preheated, this waits until a visitor opens the page.

        Returns
        -------
        Dashboard
            Outside Voila, the dashboard opens on the tour.

        Examples
        --------
        >>> from lo_viz import Dashboard
        >>> dashboard = Dashboard.from_request()
        >>> dashboard.link.view.scene
        'tour'
        >>> dashboard.close()
        """
        return cls.from_link("?" + requested_query(), _owns_page=is_under_voila())

    @property
    def link(self) -> Link:
        """The state that a link to the current moment encodes."""
        lab = self._pages["lab"].options if "lab" in self._pages else self._lab_options
        view = self.session.view
        if tour := self._pages.get(TOUR):
            view = replace(view, stage=tour.stage)
        return Link(self.session.moment, view, lab or LabOptions(), names_lab=lab is not None)

    def _header(self) -> list[Any]:
        hidden = self._hidden | ({"more"} if "what_if" in self._hidden and not self._more_controls else set())
        self._tabs = {
            tab: self.button(tab.capitalize(), partial(self._show_tab, tab), classes="lo-tab lo-switch")
            for tab in TABS
            if "tabs" not in hidden
        }
        self._toggles = {
            name: self.button(title, partial(self._toggle_drawer, name), tip, f"lo-switch lo-to-{name}")
            for name, (title, tip) in _DRAWERS.items()
            if name not in hidden
        }
        scenes = {"": "choose…", TOUR: "The tour"}
        scenes |= {name: scene.title for name, scene in SCENES.items() if scene.in_menu}
        self._scenes = menu(
            self,
            "Scene",
            "Prepared moments from real runs, each with a question.",
            scenes,
            self._open_scene,
            "lo-scenes",
        )
        self.owned_widgets += [self._scenes, *self._toggles.values()]
        tools = [button for name, button in self._toggles.items() if name != "more"]
        if "scenes" not in hidden:
            tools.insert(0, self._scenes)
        if not tools and not self._tabs:
            return []
        brand = label("lo-brand", "<h1>Why crossover needs diversity</h1>")
        return [box("lo-header", box("lo-tabs", *self._tabs.values()), brand, box("lo-tools", *tools))]

    def _show_tab(self, tab: str) -> None:
        name = TOUR if tab == "live" and self.session.view.scene == TOUR else tab
        if name != "live" and self.session.playing:
            self.session.pause()
        self.page = self._page(name)
        self.session.show(tab=tab)
        if name != "live" and self._open_drawer != "share":
            self._open_drawer = None

    def _page(self, name: str) -> Any:
        if name not in self._pages:
            self._pages[name] = self._build_page(name)
        return self._pages[name]

    def _build_page(self, name: str) -> Page:
        if name == TOUR:
            return TourPage(self, self.session, self._explore)
        if name == "live":
            shown = set(PANELS) - self._hidden | self._first_controls
            return LivePage(self, self.session, shown, self._toggles.get("more"), in_lesson=False)
        # Imported here, so that the first picture does not wait for tabs that may never open.
        from .lab.page import LabPage
        from .lessons.tab import LessonsTab
        from .theory.tab import TheoryTab

        if name == "lab":
            return LabPage(self, self._lab_options or OPENING_LAB, self._open_run)
        if name == "theory":
            return TheoryTab(self, self.session, None if "tabs" in self._hidden else self._open_claim)
        return LessonsTab(self.bridge.owns_page, self._launch_address is not None)

    def _toggle_drawer(self, name: str) -> None:
        opening = name != self._open_drawer
        if name != "share":
            self._show_tab("live")
        if name not in self._drawers:
            builders = {
                "more": lambda: MoreDrawer(self, self.session, self._more_controls, "what_if" not in self._hidden),
                "share": lambda: ShareDrawer(self, partial(save_run, self, self.session)),
                "export": lambda: ExportDrawer(self, self.session),
            }
            self._drawers[name] = builders[name]()
        self._open_drawer = name if opening else None

    def _open_scene(self, name: str) -> None:
        if name in SCENES:
            self.session.open(scene_moment(name), name)
            self.session.show(speed=SCENES[name].speed, whole_run=False, differences=False)
        else:
            self.session.turn_to(name or None)
        self._show_tab("live")

    def _explore(self) -> None:
        """Leave the tour for the tasks. If the viewer had a run before opening the tour, that run is kept."""
        session, sim = self.session, self.session.sim
        untouched = not session.racing and sim.given_population is None and not sim.interventions
        if untouched and (sim.t, sim.config) == (0, Config()):
            session.open(explore_moment(), EXPLORE)
        session.show(scene=EXPLORE, task=session.view.task or 1)
        self._show_tab("live")

    def _open_run(self, config: Config) -> None:
        self.session.open(Moment((RunSpec(config),)))
        self._show_tab("live")

    def _compare_in_lab(self) -> None:
        settings = tuple(sim.settings for sim in self.session.sims)
        self._show_tab("lab")
        self._pages["lab"].state.set(view="compare", settings=settings)

    def _open_claim(self, number: int) -> None:
        self._show_tab("lab")
        self._pages["lab"].state.set(view="claims", claim=number)

    def tick(self) -> None:
        super().tick()
        if files := self._drawers.get("export"):
            files.tick()

    def frame(self) -> dict[str, Any]:
        if self.page is self._pages.get(TOUR) and self.session.view.scene != TOUR:  # a run was opened meanwhile
            self._show_tab("live")
        note = self._note.draw(self.page is self._pages.get("live"))
        view, frame = self.session.view, self.page.draw()
        frame["say"] = f"{note} {frame.get('say', '')}"
        for page in self._pages.values():
            set_class(page.widget, "lo-behind", page is not self.page)
        self._stack.children = [page.widget for page in self._pages.values()]
        for name, button in (self._tabs | self._toggles).items():
            set_class(button, "lo-on", name in (view.tab, self._open_drawer))
        self._scenes.value = view.scene if view.scene in dict(self._scenes.options).values() else ""
        frame |= self._link_keys()
        if (files := self._drawers.get("export")) and files.busy:
            frame["wait"] = 0
        self._drawer_box.children = [drawer.widget for drawer in self._drawers.values()]
        set_class(self._drawer_box, "lo-gone", self._open_drawer is None)
        for name, drawer in self._drawers.items():
            set_class(drawer.widget, "lo-gone", name != self._open_drawer)
        if self._open_drawer == "share":
            self._drawers["share"].draw(frame["shared"], frame["whole"], frame.get("refusal", ""))
        elif self._open_drawer:
            self._drawers[self._open_drawer].draw()
        return frame

    def _link_keys(self) -> dict[str, Any]:
        """The frame's entries for links: `query` for the address bar, and `shared` for Copy link."""
        link = self.link
        keys: dict[str, Any] = {"query": "", "shared": "", "whole": False}
        try:
            keys["query"], whole = shareable_query(link)
            shared = keys["query"]
            if share := self._drawers.get("share"):
                shared, whole = shareable_query(share.for_readers(link))
            keys |= {"shared": shared, "whole": whole}
        except InputError as error:
            keys["refusal"] = str(error)
        if (address := self._launch_address) and keys["query"]:
            keys["link"] = binder.binder_link(address, keys["query"])
            keys["shared_link"] = binder.binder_link(address, keys["shared"])
        return keys

    def close(self) -> None:
        """Stop all work and close every widget in the dashboard."""
        for page in getattr(self, "_pages", {}).values():
            page.pause()
        super().close()
