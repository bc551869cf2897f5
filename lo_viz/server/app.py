"""The lo-viz server: a Voila application that serves only one folder's lessons, to one user or to a class."""

from __future__ import annotations

import asyncio
import errno
import ipaddress
import logging
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import zmq
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.netutil import bind_sockets
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila

from ..model.errors import InputError
from ..presenters.lessons.catalogue import BUILT_IN_FOLDER
from . import large_images
from .access import classroom_access
from .background import prepare_in_background, resolve_cache_folder
from .content_types import register_content_types
from .contents import LessonContentsManager
from .event_loop import new_event_loop
from .handlers import KernelSocketHandler, NotebookHandler
from .isolation import isolate
from .kernel_manager import CurrentPythonSpecManager, VisitorKernelManager
from .lesson_page import show_cell_error
from .limits import socket_folder, visitor_limit
from .processes import start_python

DEFAULT_PORT = 8866
_WARM_UP = "from lo_viz.model.engine import warm_up; warm_up()"
_WSAEACCES = 10013  # the error for a port that Windows has reserved
_ALLOWED_ROUTES = (
    "api/kernels/",
    "voila/templates/",
    "voila/static/",
    "voila/api/themes/",
    "voila/api/shutdown/",
    "voila/labextensions/",
)


def _listen(host: str, port: int | None) -> list[socket.socket]:
    """Bind the listening sockets. An explicit port must be free; the default falls back to the next free one."""
    for candidate in range(DEFAULT_PORT, DEFAULT_PORT + 50) if port is None else [port]:
        try:
            return bind_sockets(candidate, host)
        except OSError as error:
            if error.errno != errno.EADDRINUSE and _WSAEACCES not in (error.errno, getattr(error, "winerror", 0)):
                raise InputError(f"cannot listen on {host}, port {candidate}: {error.strerror}") from None
    raise InputError(f"port {candidate} is in use; choose another with --port")


def reachable_addresses(host: str) -> list[str]:
    """The host names for the printed links: this machine's network addresses, if it listens on all of them."""
    if host != "0.0.0.0":
        return [f"[{host}]" if ":" in host else host]
    found = [a.address for interface in psutil.net_if_addrs().values() for a in interface if a.family == socket.AF_INET]
    parsed = map(ipaddress.ip_address, found)
    return [str(address) for address in parsed if not (address.is_loopback or address.is_link_local)] or ["127.0.0.1"]


def _is_server_process(child: psutil.Process) -> bool:
    """Whether a child process is a kernel, the warm-up or the preparation, as opposed to the user's browser."""
    try:
        return bool({"ipykernel_launcher", _WARM_UP, prepare_in_background.__module__} & set(child.cmdline()))
    except psutil.Error:
        return False


class _App(Voila):
    """Voila with a reduced set of routes, a visitor limit, and fast shutdown."""

    max_visitors: int
    sockets: list[socket.socket]
    urls: list[str]
    notes: list[str]
    _warm_up_process: subprocess.Popen[bytes]

    def init_settings(self) -> dict[str, Any]:
        # Without a token, accept only local host names, to prevent DNS rebinding.
        settings = {**super().init_settings(), "allow_remote_access": bool(self.token)}
        settings["contents_manager"] = LessonContentsManager(Path(self.root_dir), self.base_url)
        return settings | {"compress_response": True, "websocket_compression_options": {"compression_level": 1}}

    def init_handlers(self) -> list[Any]:
        base = self.base_url
        routes = [route for route in super().init_handlers() if route[0].removeprefix(base).startswith(_ALLOWED_ROUTES)]
        routes = [(route[0], KernelSocketHandler) if route[0].endswith("/channels") else route for route in routes]
        image_store = self.app.settings["contents_manager"].image_store
        routes.append((f"{base}{large_images.ROUTE}(.*)", large_images.ImageHandler, {"store": image_store}))
        arguments = {
            "template_paths": self.template_paths,
            "config": self.config,
            "voila_configuration": self.voila_configuration,
            "folder": Path(self.root_dir),
            "max_visitors": self.max_visitors,
            "is_ready": lambda: self._warm_up_process.poll() is not None,
        }
        pages = [(f"{base}{prefix}(.*)", NotebookHandler, arguments) for prefix in ("voila/render/", "")]
        return [*routes, *pages, (f"(?:/|{base[:-1]})", RedirectHandler, {"url": base, "permanent": False})]

    async def _prepare_once_compiled(self) -> None:
        while self._warm_up_process.poll() is None:
            await asyncio.sleep(0.5)
        self._prepare_process = prepare_in_background(Path(self.root_dir))

    def listen(self) -> None:
        self._warm_up_process = start_python("-c", _WARM_UP)
        loop = IOLoop.current()
        loop.add_callback(self._prepare_once_compiled)
        HTTPServer(self.app, xheaders=self.base_url != "/").add_sockets(self.sockets)
        PeriodicCallback(self.kernel_manager.stop_abandoned_kernels, 2_000).start()
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: loop.asyncio_loop.call_soon_threadsafe(loop.stop))  # type: ignore[attr-defined]
        print("lo_viz is running at", *self.urls, *self.notes, "Press Ctrl-C to stop it.", sep="\n", flush=True)
        if self.open_browser:
            threading.Thread(target=webbrowser.open, args=self.urls[:1], daemon=True).start()
        try:
            loop.start()
        finally:
            logging.disable()  # pages that are still loading log errors when their kernels are killed
            # A link can restore any kernel's state, and shutting down 40 kernels gracefully takes too long.
            children = [child for child in psutil.Process().children() if _is_server_process(child)]
            for child in children:
                with suppress(psutil.NoSuchProcess):
                    child.kill()
            psutil.wait_procs(children, 5)
            shutil.rmtree(self.connection_dir, ignore_errors=True)


def serve(
    port: int | None,
    open_browser: bool,
    classroom: str | None,
    max_visitors: int,
    settings: Config | None = None,
    base_url: str = "/",
    folder: Path = BUILT_IN_FOLDER,
    new_link: bool = False,
) -> None:
    """Serve the dashboard and the lessons until Ctrl-C.

    `classroom` is the address to listen on, and makes the server require a token. None means loopback with no token.
    A classroom keeps its token from one start to the next, unless `new_link` is set.
    """
    host = classroom or "127.0.0.1"
    register_content_types()
    resolve_cache_folder()
    config = Config(settings or {})
    config.VoilaConfiguration.update(
        multi_kernel_manager_class=VisitorKernelManager,
        kernel_spec_manager_class=CurrentPythonSpecManager,
        allow_template_override="NO",
        extension_denylist=["@jupyter-notebook/lab-extension"],  # installed by Notebook 7, and fails in Voila
    )
    config.VoilaExecutor.startup_timeout = 180
    config.VoilaExecutor.iopub_timeout = 120  # with the default 4 s, a busy server sends pages without widgets
    config.VoilaExecutor.on_cell_error = show_cell_error
    config.KernelRestarter.restart_limit = 0  # a restarted kernel has no widgets, but still counts as a visitor
    config.VisitorKernelManager.classroom = bool(classroom)
    if sockets := socket_folder():
        config.KernelManager.transport, config.Voila.connection_dir_root = "ipc", sockets
    elif zmq.has("curve"):  # other users of the machine could read plain TCP, and each kernel would warn about that
        config.KernelManager.transport_encryption = "auto"
    limit, warning = visitor_limit(max_visitors)
    if warning:
        print(warning)
    app = _App(config=config, root_dir=str(folder.resolve()), token="", open_browser=open_browser, base_url=base_url)
    app.config_file_paths = []  # a stray voila.json could override the limits above
    app.log_level = logging.ERROR
    for name in ("tornado.access", "tornado.general"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    logging.getLogger("tornado.application").setLevel(logging.ERROR)  # after a restart, every open page gets a 404
    app.max_visitors, app.sockets = limit, _listen(host, port)
    app.port = app.sockets[0].getsockname()[1]
    app.notes, query = [], ""
    if classroom:  # only now, so that a start that fails does not replace the link
        access = classroom_access(folder, new_link)
        app.token, app.cookie_secret = access.token, access.secret
        app.notes, query = [access.note], f"?token={access.token}"
    app.urls = [f"http://{name}:{app.port}{base_url}{query}" for name in reachable_addresses(host)]
    with tempfile.TemporaryDirectory(prefix="lo_viz_", ignore_cleanup_errors=True) as empty_folder:
        isolate(Path(empty_folder))
        app.initialize([])
        asyncio.set_event_loop(new_event_loop())  # not earlier, because on Windows `initialize` discards the loop
        app.start()
