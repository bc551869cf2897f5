"""The whole product as one widget: tabs, scenes, drawers and the link."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import partial
from typing import Any

from ..formats import binder
from ..formats.link import Link, read_link, shareable_query
from ..formats.moment import Moment, Recipe
from ..formats.options import CONTROLS, PANELS, TABS, LabOptions
from ..model.config import Config
from ..presenters.live.scenes import SCENES, scene_moment
from ..presenters.live.session import Session
from .live.files import Files, save_run
from .live.page import LivePage
from .live.what_if import WhatIf
from .panels import Source, open_session
from .parts.build import box, label, set_class, text
from .parts.fields import menu
from .parts.share import Share
from .shell.shell import Page, Shell

_DRAWERS = {
    "what_if": ("What if…", "Flip bits, undo, and race two settings"),
    "share": ("Share", "A link to this moment"),
    "export": ("Export", "Save and open runs, tables and pictures"),
}


class Dashboard(Shell):
    """Opens on a Config, a Simulation at its present moment, or a scene's name.

    `session` is the run on show; after changing it from Python, call `refresh()`.
    """

    def __init__(self, config: Source = None, *, _link: Link | None = None, _owns_page: bool = False) -> None:
        self.session = Session(_link.moment, _link.view) if _link else open_session(config)
        super().__init__("lo-dashboard" + " lo-whole-page" * _owns_page, _owns_page)
        self._lab_options = _link.lab if _link else LabOptions()
        if _link and _link.notices:
            self.notice = f"Part of the link was not used: {'; '.join(_link.notices)}. {self.session.notice}"
            self.session.notice = ""
        hidden = self.session.view.hidden
        self._launch_address = binder.current_launch_address(os.environ)
        self._live = LivePage(self, self.session, {*PANELS, *CONTROLS} - hidden)
        self._pages: dict[str, Page] = {"live": self._live}
        self._drawers: dict[str, Any] = {}
        self._open_drawer: str | None = None
        self._stack, self._drawer_box = box("lo-stack"), box("lo-drawer lo-gone")
        self._note_text = label("lo-note-text")
        self._to_lab = self.button("Compare in the Lab", self._compare_in_lab, "Run both settings many times")
        self._note = box("lo-note", self._note_text, self._to_lab)
        self._show_tab(self.session.view.tab)
        self.mount(*self._header(hidden), self._note, box("lo-body", self._stack, self._drawer_box))

    @classmethod
    def from_link(cls, link: str, *, _owns_page: bool = False) -> Dashboard:
        """The dashboard at the moment of a link, or of its query string."""
        read = read_link(link)
        if (scene := read.view.scene) and "t" not in read.given:
            speed = read.view.speed if "speed" in read.given else SCENES[scene].speed
            read = replace(read, moment=scene_moment(scene), view=replace(read.view, speed=speed))
        return cls(_link=read, _owns_page=_owns_page)

    @classmethod
    def from_request(cls) -> Dashboard:
        """For a Voila page: opens the page's link, fills the window, and keeps the address bar up to date."""
        return cls.from_link("?" + os.environ.get("QUERY_STRING", ""), _owns_page="VOILA_REQUEST_URL" in os.environ)

    @property
    def link(self) -> Link:
        lab = getattr(self._pages.get("lab"), "options", self._lab_options)
        return Link(self.session.moment, self.session.view, lab)

    def _header(self, hidden: set[str]) -> list[Any]:
        self._tabs = {
            tab: self.button(tab.capitalize(), partial(self._show_tab, tab), classes="lo-tab lo-switch")
            for tab in TABS
            if "tabs" not in hidden
        }
        self._toggles = {
            name: self.button(title, partial(self._toggle_drawer, name), tip, "lo-switch")
            for name, (title, tip) in _DRAWERS.items()
            if name not in hidden
        }
        scenes = {"": "choose…"} | {name: scene.title for name, scene in SCENES.items()}
        self._scenes = menu(self, "Scene", "Prepared moments of real runs.", scenes, self._open_scene, "lo-scenes")
        self.made.append(self._scenes)
        tools = [self._scenes] * ("scenes" not in hidden) + list(self._toggles.values())
        if not tools and not self._tabs:
            return []
        brand = label("lo-brand", "<h1>Why crossover needs diversity</h1>")
        return [box("lo-header", box("lo-tabs", *self._tabs.values()), brand, box("lo-tools", *tools))]

    def _show_tab(self, tab: str) -> None:
        if tab != "live" and self.session.playing:
            self.session.pause()
        if tab not in self._pages:
            self._pages[tab] = self._build_page(tab)
        self.page = self._pages[tab]
        self.session.show(tab=tab)
        if tab != "live" and self._open_drawer != "share":
            self._open_drawer = None

    def _build_page(self, tab: str) -> Page:
        # Imported here, so that the first picture does not wait for tabs that may never open.
        from .lab.page import LabPage
        from .lessons.tab import LessonsTab
        from .theory.tab import TheoryTab

        if tab == "lab":
            return LabPage(self, self._lab_options, self._open_run)
        return (
            TheoryTab(self.session)
            if tab == "theory"
            else LessonsTab(self.bridge.owns_page, self._launch_address is not None)
        )

    def _toggle_drawer(self, name: str) -> None:
        if name != "share":
            self._show_tab("live")
        if name not in self._drawers:
            builders = {
                "what_if": lambda: WhatIf(self, self.session),
                "share": lambda: Share(self, partial(save_run, self, self._live)),
                "export": lambda: Files(self, self._live),
            }
            self._drawers[name] = builders[name]()
        self._open_drawer = None if name == self._open_drawer else name

    def _open_scene(self, name: str) -> None:
        self.session.show(scene=None)
        if name:
            self._show_tab("live")
            self.session.open(scene_moment(name), name)
            self.session.show(speed=SCENES[name].speed, whole_run=False, differences=False)

    def _open_run(self, config: Config) -> None:
        self.session.open(Moment((Recipe(config),)))
        self._show_tab("live")

    def _compare_in_lab(self) -> None:
        settings = tuple(replace(sim.settings, init="random") for sim in self.session.sims)
        self._show_tab("lab")
        self.page.bench.set(view="compare", settings=settings)  # type: ignore[attr-defined]

    def frame(self) -> dict[str, Any]:
        view, frame = self.session.view, self.page.draw()
        self._stack.children = [page.widget for page in self._pages.values()]
        for tab, page in self._pages.items():
            set_class(page.widget, "lo-behind", tab != view.tab)
        for name, button in (self._tabs | self._toggles).items():
            set_class(button, "lo-on", name in (view.tab, self._open_drawer))
        self._scenes.value = view.scene or ""
        self._draw_note()
        frame |= self._link_keys()
        self._drawer_box.children = [drawer.widget for drawer in self._drawers.values()]
        set_class(self._drawer_box, "lo-gone", self._open_drawer is None)
        for name, drawer in self._drawers.items():
            set_class(drawer.widget, "lo-gone", name != self._open_drawer)
            if name == self._open_drawer:
                drawer.draw(frame["shared"], frame["whole"]) if name == "share" else drawer.draw()
        return frame

    def _draw_note(self) -> None:
        view, racing = self.session.view, len(self.session.sims) > 1
        notes = [SCENES[view.scene].watch] if view.scene else []
        notes += ["One race proves nothing: luck outweighs most differences."] * racing
        self._note_text.value = text(" ".join(notes))
        set_class(self._note, "lo-gone", not notes or view.tab != "live")
        set_class(self._to_lab, "lo-gone", not racing or "tabs" in view.hidden)

    def _link_keys(self) -> dict[str, Any]:
        link = self.link
        query, whole = shareable_query(link)
        shared = query
        if "share" in self._drawers and (hide := self._drawers["share"].hide):
            shared, whole = shareable_query(replace(link, view=replace(link.view, hide=(*link.view.hide, *hide))))
        keys = {"query": query, "shared": shared, "whole": whole}
        if address := self._launch_address:
            keys |= {"link": binder.binder_link(address, query), "shared_link": binder.binder_link(address, shared)}
        return keys

    def close(self) -> None:
        for page in getattr(self, "_pages", {}).values():
            page.pause()
        super().close()
