"""Manages one kernel for each open page, and stops it when the page's browser is gone."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import Bool, Float, default

from ..experiments.cores import CLASSROOM, usable_cores

# Voila starts a page's kernel deep inside its rendering code. This callback passes the kernel's id to the handler.
on_kernel_start: ContextVar[Callable[[str], None]] = ContextVar("on_kernel_start", default=lambda kernel: None)


class CurrentPythonSpecManager(KernelSpecManager):
    """A kernel spec manager that always uses the server's own Python.

    It ignores installed kernels, because one of them might be named python3 and not have lo_viz.
    """

    @default("kernel_dirs")
    def _kernel_dirs_default(self) -> list[str]:
        return []


class VisitorKernelManager(AsyncMappingKernelManager):
    """A kernel manager that counts visitors, limits concurrent starts, and stops abandoned kernels.

    A connected kernel is never stopped, however long it is idle. Jupyter Server closes a connection whose pings go
    unanswered for 90 seconds, so a browser that vanishes eventually counts as disconnected.
    """

    reconnect_seconds = Float(60, help="How long a kernel waits for its browser to reconnect.").tag(config=True)
    first_connect_seconds = Float(300, help="How long it waits for the first connection.").tag(config=True)
    render_seconds = Float(240, help="How long a page may take to render.").tag(config=True)
    classroom = Bool(False).tag(config=True)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.pending_requests: set[object] = set()  # requests that count as visitors but have no kernel yet
        self._start_slots: dict[tuple[Path, int], asyncio.Semaphore] = {}
        self._deadlines: dict[str, float] = {}

    @property
    def visitor_count(self) -> int:
        return len(self.pending_requests) + len(self.list_kernel_ids())

    def start_slots(self, notebook: Path) -> asyncio.Semaphore:
        """The slots in which a notebook's pages start, so that the first visitor does not wait as long as the last.

        Each version of each notebook has its own, so a lesson that hangs delays neither others nor its corrected self.
        """
        version = 0
        with suppress(OSError):  # rendering reports a missing file
            version = notebook.stat().st_mtime_ns
        return self._start_slots.setdefault((notebook, version), asyncio.Semaphore(usable_cores() + 1))

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        if self.classroom:
            options["env"] = options["env"] | {CLASSROOM: "1"}
        kernel: str = await super().start_kernel(**options)
        on_kernel_start.get()(kernel)
        return kernel

    async def shutdown_kernel(self, kernel_id: str, now: bool = False, restart: bool = False) -> None:  # type: ignore[override]
        """Kill a kernel immediately. A link can restore its state, and a graceful shutdown would waste CPU time."""
        await super().shutdown_kernel(kernel_id, now=True, restart=restart)

    async def is_kernel_alive(self, kernel: str) -> bool:
        return kernel in self and bool(await ensure_async(self.get_kernel(kernel).is_alive()))

    async def stop_kernel(self, kernel: str) -> None:
        if kernel in self:
            try:
                await self.shutdown_kernel(kernel)
            except Exception:  # the kernel has already died
                self.remove_kernel(kernel)

    async def stop_abandoned_kernels(self) -> None:
        now = time.monotonic()
        self._deadlines = {
            kernel: self._deadlines.get(kernel, now + self.first_connect_seconds) for kernel in self.list_kernel_ids()
        }
        for kernel, deadline in self._deadlines.items():
            if self._kernel_connections.get(kernel):
                self._deadlines[kernel] = now + self.reconnect_seconds
            elif now > deadline:
                await self.stop_kernel(kernel)
