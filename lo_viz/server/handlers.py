"""The request handlers for a notebook's page and for its kernel's WebSocket."""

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
from . import loading_screen
from .kernel_manager import on_kernel_start
from .notebooks import served_file

# Voila's template loads an icon font from a CDN, although its own bundle includes that font.
_CDN_LINK = re.compile(r'<link [^>]*href="https?://[^>]*>')


class KernelSocketHandler(VoilaKernelWebsocketHandler):
    """Voila's kernel WebSocket handler with Nagle's algorithm disabled.

    A frame consists of several small messages, which Nagle's algorithm would delay by 40 ms.
    """

    async def open(self, kernel_id: str) -> None:
        self.set_nodelay(True)
        await super().open(kernel_id)

    def write_message(self, message: Any, binary: bool = False) -> Any:
        """Send a message, bypassing Voila for binary messages in the legacy protocol.

        Voila parses every binary message as the v1 protocol, and a legacy message makes it exhaust the server's memory.
        """
        if isinstance(message, bytes) and not self.selected_subprotocol:
            return WebSocketHandler.write_message(self, message, binary)
        return super().write_message(message, binary)


class NotebookHandler(TornadoVoilaHandler):
    """Serves a notebook behind a loading screen, or an error page if it cannot be opened now."""

    def initialize(self, folder: Path, max_visitors: int, is_ready: Callable[[], bool], **kwargs: Any) -> None:
        super().initialize(**kwargs)
        self._folder, self._max_visitors, self._is_ready = folder, max_visitors, is_ready
        self._disconnected, self._kernel = False, ""

    @allow_unauthenticated  # show an explanation instead of Jupyter's login form
    async def get(self, path: str = "") -> None:
        manager = self.kernel_manager
        if self.get_argument("theme", "light") not in ("light", "dark"):  # Voila would echo it into the page
            del self.request.arguments["theme"]
        if not self.current_user:
            text = "<p>Ask your teacher for the current link, which includes the token.</p>"
            self._send_error_page(403, "This page needs an access token", text)
        elif (notebook := served_file(self._folder, path or DASHBOARD)) is None:
            self._send_error_page(404, "Page not found", f'<p><a href="{self.base_url}">Open the dashboard</a></p>')
        elif error := read_lesson(notebook).error:
            self._send_error_page(500, "This page cannot be opened", f"<p>{escape(error)}.</p>")
        elif manager.visitor_count >= self._max_visitors:
            title, opening = map(escape, loading_screen.title_and_opening(notebook))
            text = (
                f"<p>The visitor limit of {self._max_visitors} has been reached. "
                "Keep this page open, and it will load when someone leaves.</p>"
                f"<p><b>{title}</b><br>{opening}</p>"
            )
            self._send_error_page(503, "Sorry, the server is full", text, retry_seconds=5)
        else:
            manager.pending_requests.add(self)
            try:
                await self._start_page(notebook)
            finally:
                manager.pending_requests.discard(self)

    @property
    def _is_dark(self) -> bool:
        return bool(self.get_argument("theme", "light") == "dark")

    async def _start_page(self, notebook: Path) -> None:
        """Send the loading screen, wait for the compiler and for a start slot, and then render the notebook."""
        start_slots = self.kernel_manager.start_slots(notebook)
        self.set_header("Cache-Control", "no-store")  # the headers are sent with the loading screen
        _ = self.xsrf_token  # this sets the cookie that a page needs to stop its kernel, even if it has no widget
        self._send(loading_screen.begin(*loading_screen.title_and_opening(notebook), self._is_dark))
        if not self._is_ready():
            self._send(loading_screen.status("Preparing the simulator. The very first start can take half a minute."))
            while not self._is_ready() and not self._disconnected:
                await asyncio.sleep(0.1)
        if start_slots.locked():
            self._send(
                loading_screen.status("Other pages are starting. Yours is in the queue and will open automatically.")
            )
        async with start_slots:
            self._send(loading_screen.status("Starting the simulator…") + loading_screen.END)
            await self._render_with_timeout(notebook.name)

    async def _render_with_timeout(self, path: str) -> None:
        """Render the notebook, and show an error if rendering fails, the kernel dies or time runs out.

        After a failure, Voila's rendering never returns, so it would hold its start slot forever.
        """
        if self._disconnected:
            return
        manager = self.kernel_manager
        on_kernel_start.set(self._register_kernel)
        rendering, deadline = asyncio.create_task(self._render(path)), time.monotonic() + manager.render_seconds
        while not rendering.done() and time.monotonic() < deadline:
            await asyncio.wait([rendering], timeout=0.25)
            if self._kernel and (self._disconnected or not await manager.is_kernel_alive(self._kernel)):
                break
        if rendering.done() and (error := rendering.exception()):
            self.log.error("%s did not start: %r", path, error)
            cause = f"{path} could not be rendered. See the server's terminal for details."
        elif self._disconnected or not await manager.is_kernel_alive(self._kernel):
            cause = f"The Python kernel stopped while running {path}."
        elif not rendering.done():
            cause = f"{path} was still running after {manager.render_seconds:.0f} seconds."
        else:
            return
        while rendering.cancel():  # Voila's wait for the next piece of the page can swallow a cancellation
            await asyncio.wait([rendering], timeout=0.25)
        await manager.stop_kernel(self._kernel)
        self._send(loading_screen.start_failure(cause))

    def _register_kernel(self, kernel: str) -> None:
        self._kernel = kernel
        self.kernel_manager.pending_requests.discard(self)

    async def _render(self, path: str) -> None:
        async for html in self.get_generator(path=path):
            self._send(_CDN_LINK.sub("", html))

    def _send(self, html: str) -> None:
        if not self._disconnected:
            self.write(html)
            self.flush()

    def on_connection_close(self) -> None:
        self._disconnected = True
        self.kernel_manager.pending_requests.discard(self)  # the request may stay in its queue for minutes

    def _send_error_page(self, status: int, title: str, html: str, retry_seconds: int = 0) -> None:
        self.set_status(status)
        self.set_header("Cache-Control", "no-store")
        self.finish(loading_screen.error_page(title, html, self._is_dark, retry_seconds))
