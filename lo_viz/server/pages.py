"""What a visitor gets: one of our notebooks and its socket, or a reason to wait."""

from __future__ import annotations

import asyncio
import re
import time
from collections.abc import Callable
from typing import Any

from jupyter_server.auth.decorator import allow_unauthenticated
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from .notebooks import DASHBOARD, shipped_notebooks
from .room import on_kernel_start

# Voila's template asks a CDN for the icon font that its own bundle holds too.
_CDN_LINK = re.compile(r'<link [^>]*href="https?://[^>]*>')
_FAILED = """<main style="position:fixed;inset:0;z-index:9999;padding:20vh 1em;background:#fff;color:#000;
font:20px sans-serif;text-align:center"><h1>The simulator did not start</h1><p><a href="">Try again</a></p></main>"""
_PLAIN_PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>lo_viz</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">{refresh}
<link rel="icon" href="data:,"><main style="font:20px/1.4 sans-serif;max-width:32em;margin:20vh auto;padding:1em">
<h1>{title}</h1><p>{text}</p></main></html>"""


class PromptSocket(VoilaKernelWebsocketHandler):
    """A frame is several small messages, which Nagle's algorithm would hold back for 40 ms."""

    async def open(self, kernel_id: str) -> None:
        self.set_nodelay(True)
        await super().open(kernel_id)


class NotebookPage(TornadoVoilaHandler):
    def initialize(self, seats: int, is_ready: Callable[[], bool], **kwargs: Any) -> None:
        super().initialize(**kwargs)
        self._seats, self._is_ready, self._gone, self._kernel = seats, is_ready, False, ""

    @allow_unauthenticated  # to explain the refusal, where Jupyter would redirect to a login form
    async def get(self, path: str = "") -> None:
        room, path = self.kernel_manager, path or DASHBOARD
        if self.get_argument("theme", "light") not in ("light", "dark"):  # Voila would put it into the page
            del self.request.arguments["theme"]
        if not self.current_user:
            self._say(403, "This room needs its link", "Ask your teacher for the whole link, with its token.")
        elif path not in [notebook.name for notebook in shipped_notebooks()]:
            self._say(404, "There is no such page", f'<a href="{self.base_url}">Open the dashboard</a>')
        elif not self._is_ready():
            text = "The first start compiles it, which can take half a minute. This page opens by itself."
            self._say(200, "Preparing the simulator", text, retry=1)
        elif room.occupied >= self._seats:
            text = f"All {self._seats} seats are taken. Keep this page open: it lets you in when one is free."
            self._say(503, "Sorry, the room is full", text, retry=5)
        else:
            room.arriving.add(self)
            try:
                async with room.door:
                    await self._render_or_give_up(path)
            finally:
                room.arriving.discard(self)

    async def _render_or_give_up(self, path: str) -> None:
        """After a failure Voila's rendering never ends, and would keep its place at the door."""
        if self._gone:
            return
        room = self.kernel_manager
        on_kernel_start.set(self._take_seat)
        rendering, deadline = asyncio.create_task(self._render(path)), time.monotonic() + room.start_seconds
        while not rendering.done() and time.monotonic() < deadline:
            await asyncio.wait([rendering], timeout=0.25)
            if self._kernel and (self._gone or not await room.lives(self._kernel)):
                break
        if rendering.done() and (error := rendering.exception()):
            self.log.error("A page did not start: %r", error)
        elif rendering.done() and not self._gone and await room.lives(self._kernel):
            return
        rendering.cancel()
        await room.free(self._kernel)
        self.set_status(500)  # if nothing has been sent yet
        self.write(_FAILED)

    def _take_seat(self, kernel: str) -> None:
        self._kernel = kernel
        self.kernel_manager.arriving.discard(self)

    async def _render(self, path: str) -> None:
        async for html in self.get_generator(path=path):
            if not self._gone:
                self.write(_CDN_LINK.sub("", html).replace("`Executing ${cell_index}", "`Starting: part ${cell_index}"))
                self.flush()

    def on_connection_close(self) -> None:
        self._gone = True

    def _say(self, status: int, title: str, text: str, retry: int = 0) -> None:
        self.set_status(status)
        self.set_header("Cache-Control", "no-store")
        refresh = f'<meta http-equiv="refresh" content="{retry}">' if retry else ""
        self.finish(_PLAIN_PAGE.format(title=title, text=text, refresh=refresh))
