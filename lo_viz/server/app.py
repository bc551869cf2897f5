"""Voila, cut down to one folder's lessons and set up for a room."""

from __future__ import annotations

import asyncio
import errno
import ipaddress
import logging
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.netutil import bind_sockets
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila

from ..model.errors import InputError
from ..presenters.lessons.catalogue import OUR_FOLDER
from .background import pin_cache_folder, prepare_in_background
from .contents import ServedNotebooks
from .isolation import isolate
from .lesson_page import explain_failure
from .limits import seats_that_fit, socket_folder
from .pages import NotebookPage, PromptSocket
from .room import OwnPython, Room

DEFAULT_PORT = 8866
_WARM_UP = "from lo_viz.model.engine import warm_up; warm_up()"
_WSAEACCES = 10013  # how Windows refuses a port that it has reserved
_KEPT_ROUTES = (
    "api/kernels/",
    "voila/templates/",
    "voila/static/",
    "voila/api/themes/",
    "voila/api/shutdown/",
    "voila/labextensions/",
)


def _listen(host: str, port: int | None) -> list[socket.socket]:
    """A port that was asked for must be free; the default gives way to the next free one."""
    for candidate in range(DEFAULT_PORT, DEFAULT_PORT + 50) if port is None else [port]:
        try:
            return bind_sockets(candidate, host)
        except OSError as error:
            if error.errno != errno.EADDRINUSE and _WSAEACCES not in (error.errno, getattr(error, "winerror", 0)):
                raise InputError(f"cannot listen on {host}, port {candidate}: {error.strerror}") from None
    raise InputError(f"port {candidate} is in use; choose another with --port")


def reachable_addresses(host: str) -> list[str]:
    """What to put into the link: this machine's network addresses, if it listens on all of them."""
    if host != "0.0.0.0":
        return [f"[{host}]" if ":" in host else host]
    found = [a.address for card in psutil.net_if_addrs().values() for a in card if a.family == socket.AF_INET]
    parsed = map(ipaddress.ip_address, found)
    return [str(address) for address in parsed if not (address.is_loopback or address.is_link_local)] or ["127.0.0.1"]


def _is_ours(child: psutil.Process) -> bool:
    """A kernel, the warm-up or the preparation, and not the browser that was opened for the teacher."""
    try:
        return bool({"ipykernel_launcher", _WARM_UP, prepare_in_background.__module__} & set(child.cmdline()))
    except psutil.Error:
        return False


class _App(Voila):
    seats: int
    sockets: list[socket.socket]
    urls: list[str]
    _warming: subprocess.Popen[bytes]

    def init_settings(self) -> dict[str, Any]:
        # Without a token, only local host names are answered: a web page cannot rebind its own to us.
        settings = {**super().init_settings(), "allow_remote_access": bool(self.token)}
        settings["contents_manager"] = ServedNotebooks(Path(self.root_dir))
        return settings | {"compress_response": True, "websocket_compression_options": {"compression_level": 1}}

    def init_handlers(self) -> list[Any]:
        base = self.base_url
        kept = [route for route in super().init_handlers() if route[0].removeprefix(base).startswith(_KEPT_ROUTES)]
        kept = [(route[0], PromptSocket) if route[0].endswith("/channels") else route for route in kept]
        arguments = {
            "template_paths": self.template_paths,
            "config": self.config,
            "voila_configuration": self.voila_configuration,
            "folder": Path(self.root_dir),
            "seats": self.seats,
            "is_ready": lambda: self._warming.poll() is not None,
        }
        pages = [(f"{base}{prefix}(.*)", NotebookPage, arguments) for prefix in ("voila/render/", "")]
        return [*kept, *pages, (f"(?:/|{base[:-1]})", RedirectHandler, {"url": base, "permanent": False})]

    async def _prepare_once_compiled(self) -> None:
        while self._warming.poll() is None:
            await asyncio.sleep(0.5)
        self._preparing = prepare_in_background(Path(self.root_dir))  # kept, since its pipe must stay open

    def listen(self) -> None:
        self._warming = subprocess.Popen([sys.executable, "-P", "-c", _WARM_UP], start_new_session=True)
        loop = IOLoop.current()
        loop.add_callback(self._prepare_once_compiled)
        HTTPServer(self.app, xheaders=self.base_url != "/").add_sockets(self.sockets)
        PeriodicCallback(self.kernel_manager.free_abandoned_seats, 2_000).start()
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: loop.asyncio_loop.call_soon_threadsafe(loop.stop))  # type: ignore[attr-defined]
        print("lo_viz is running at", *self.urls, "Press Ctrl-C to stop it.", sep="\n", flush=True)
        if self.open_browser:
            threading.Thread(target=webbrowser.open, args=self.urls[:1], daemon=True).start()
        try:
            loop.start()
        finally:
            logging.disable()  # pages that are still loading complain as their kernels go
            # Kernels hold nothing that a link does not, and asking 40 of them nicely takes too long.
            children = [child for child in psutil.Process().children() if _is_ours(child)]
            for child in children:
                with suppress(psutil.NoSuchProcess):
                    child.kill()
            psutil.wait_procs(children, 5)
            shutil.rmtree(self.connection_dir, ignore_errors=True)


def serve(
    port: int | None,
    open_browser: bool,
    classroom: str | None,
    seats: int,
    settings: Config | None = None,
    base_url: str = "/",
    folder: Path = OUR_FOLDER,
) -> None:
    """Serve until Ctrl-C. `classroom` is an address to listen on, behind a token; None means loopback."""
    host, token = classroom or "127.0.0.1", secrets.token_urlsafe(9) if classroom else ""
    pin_cache_folder()
    config = Config(settings or {})
    config.VoilaConfiguration.update(
        multi_kernel_manager_class=Room,
        kernel_spec_manager_class=OwnPython,
        allow_template_override="NO",
        extension_denylist=["@jupyter-notebook/lab-extension"],  # Notebook 7 brings it, and it fails in Voila
    )
    config.VoilaExecutor.startup_timeout = 180
    config.VoilaExecutor.iopub_timeout = 120  # after the default 4 s, a busy server sends the page without its widgets
    config.VoilaExecutor.on_cell_error = explain_failure
    config.KernelRestarter.restart_limit = 0  # an empty kernel is of no use to the page, and holds a seat
    config.Room.classroom = bool(classroom)
    if sockets := socket_folder():
        config.KernelManager.transport, config.Voila.connection_dir_root = "ipc", sockets
    fitting, shortage = seats_that_fit(seats)
    if shortage:
        print(shortage)
    app = _App(config=config, root_dir=str(folder.resolve()), token=token, open_browser=open_browser, base_url=base_url)
    app.config_file_paths = []  # a voila.json lying about could undo the limits above
    app.log_level = logging.ERROR
    for name in ("tornado.access", "tornado.general"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    asyncio.set_event_loop(asyncio.new_event_loop())
    app.seats, app.sockets = fitting, _listen(host, port)
    app.port = app.sockets[0].getsockname()[1]
    query = f"?token={token}" if token else ""
    app.urls = [f"http://{name}:{app.port}{base_url}{query}" for name in reachable_addresses(host)]
    with tempfile.TemporaryDirectory(prefix="lo_viz_", ignore_cleanup_errors=True) as empty_folder:
        isolate(Path(empty_folder))
        app.initialize([])
        app.start()
