"""What a visitor gets: a notebook and its socket, or a reason to wait."""

from __future__ import annotations

import asyncio
import re
import time
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

from jupyter_server.auth.decorator import allow_unauthenticated
from tornado.websocket import WebSocketHandler
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from ..presenters.lessons.catalogue import DASHBOARD, read_lesson
from . import cover
from .notebooks import served_file
from .room import on_kernel_start

# Voila's template asks a CDN for the icon font that its own bundle holds too.
_CDN_LINK = re.compile(r'<link [^>]*href="https?://[^>]*>')


class PromptSocket(VoilaKernelWebsocketHandler):
    """A frame is several small messages, which Nagle's algorithm would hold back for 40 ms."""

    async def open(self, kernel_id: str) -> None:
        self.set_nodelay(True)
        await super().open(kernel_id)

    def write_message(self, message: Any, binary: bool = False) -> Any:
        """Voila reads any binary message as the newer protocol's, and on the older one's fills the server's memory."""
        if isinstance(message, bytes) and not self.selected_subprotocol:
            return WebSocketHandler.write_message(self, message, binary)
        return super().write_message(message, binary)


class NotebookPage(TornadoVoilaHandler):
    def initialize(self, folder: Path, seats: int, is_ready: Callable[[], bool], **kwargs: Any) -> None:
        super().initialize(**kwargs)
        self._folder, self._seats, self._is_ready = folder, seats, is_ready
        self._gone, self._kernel = False, ""

    @allow_unauthenticated  # to explain the refusal, where Jupyter would redirect to a login form
    async def get(self, path: str = "") -> None:
        room = self.kernel_manager
        if self.get_argument("theme", "light") not in ("light", "dark"):  # Voila would put it into the page
            del self.request.arguments["theme"]
        if not self.current_user:
            text = "<p>Ask your teacher for the whole link, with its token.</p>"
            self._refuse(403, "This room needs its link", text)
        elif (notebook := served_file(self._folder, path or DASHBOARD)) is None:
            self._refuse(404, "There is no such page", f'<p><a href="{self.base_url}">Open the dashboard</a></p>')
        elif fault := read_lesson(notebook).fault:
            self._refuse(500, "This page cannot be opened", f"<p>{escape(fault)}.</p>")
        elif room.occupied >= self._seats:
            title, words = map(escape, cover.first_words(notebook))
            text = f"<p>All {self._seats} seats are taken. Keep this page open: it lets you in when one is free.</p>"
            self._refuse(503, "Sorry, the room is full", f"{text}<p><b>{title}</b><br>{words}</p>", retry_seconds=5)
        else:
            room.arriving.add(self)
            try:
                await self._let_in(notebook)
            finally:
                room.arriving.discard(self)

    @property
    def _is_dark(self) -> bool:
        return bool(self.get_argument("theme", "light") == "dark")

    async def _let_in(self, notebook: Path) -> None:
        door = self.kernel_manager.door
        self.set_header("Cache-Control", "no-store")  # now, as the headers leave with the cover
        self._send(cover.begin(*cover.first_words(notebook), self._is_dark))
        if not self._is_ready():
            self._send(cover.status("Getting the simulator ready. The very first start can take half a minute."))
            while not self._is_ready() and not self._gone:
                await asyncio.sleep(0.1)
        if door.locked():
            self._send(cover.status("Other pages are starting. Yours is in line, and opens by itself."))
        async with door:
            self._send(cover.status("Starting the simulator…") + cover.END)
            await self._render_or_give_up(notebook.name)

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
            self.log.error("%s did not start: %r", path, error)
            cause = f"{path} could not be made into a page. The server's terminal says why."
        elif self._gone or not await room.lives(self._kernel):
            cause = f"Python ended while it ran {path}."
        elif not rendering.done():
            cause = f"{path} had not finished after {room.start_seconds:.0f} seconds."
        else:
            return
        rendering.cancel()
        await room.free(self._kernel)
        self._send(cover.failure(cause))

    def _take_seat(self, kernel: str) -> None:
        self._kernel = kernel
        self.kernel_manager.arriving.discard(self)

    async def _render(self, path: str) -> None:
        async for html in self.get_generator(path=path):
            self._send(_CDN_LINK.sub("", html))

    def _send(self, html: str) -> None:
        if not self._gone:
            self.write(html)
            self.flush()

    def on_connection_close(self) -> None:
        self._gone = True

    def _refuse(self, status: int, title: str, html: str, retry_seconds: int = 0) -> None:
        self.set_status(status)
        self.set_header("Cache-Control", "no-store")
        self.finish(cover.refusal(title, html, self._is_dark, retry_seconds))
