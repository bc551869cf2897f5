"""Who is in the room: a seat for each open page, freed when its browser has gone."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import Bool, Float, default

from ..experiments.cores import CLASSROOM, usable_cores

# Voila starts a page's kernel deep inside its rendering. This is told which one it is.
on_kernel_start: ContextVar[Callable[[str], None]] = ContextVar("on_kernel_start", default=lambda kernel: None)


class OwnPython(KernelSpecManager):
    """Ignores installed kernels, one of which may be called python3 and lack lo_viz."""

    @default("kernel_dirs")
    def _kernel_dirs_default(self) -> list[str]:
        return []


class Room(AsyncMappingKernelManager):
    """Never ends a connected kernel, however long it is idle.

    Jupyter Server closes a connection whose pings go unanswered for 90 seconds, so a vanished
    browser becomes an absent one.
    """

    absent_seconds = Float(60, help="How long a kernel waits for its browser to come back.").tag(config=True)
    arrival_seconds = Float(300, help="The same for the first time, as a slow line takes long to load.").tag(
        config=True
    )
    start_seconds = Float(240, help="How long a page may take to render.").tag(config=True)
    classroom = Bool(False).tag(config=True)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.arriving: set[object] = set()  # requests that hold a seat but have no kernel yet
        self.door = asyncio.Semaphore(usable_cores() + 1)  # in a rush, the first need not wait for the last
        self._due: dict[str, float] = {}

    @property
    def occupied(self) -> int:
        return len(self.arriving) + len(self.list_kernel_ids())

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        if self.classroom:
            options["env"] = options["env"] | {CLASSROOM: "1"}
        kernel: str = await super().start_kernel(**options)
        on_kernel_start.get()(kernel)
        return kernel

    async def shutdown_kernel(self, kernel_id: str, now: bool = False, restart: bool = False) -> None:  # type: ignore[override]
        """Always at once: a kernel holds nothing that a link does not, and a tidy end takes CPU from the room."""
        await super().shutdown_kernel(kernel_id, now=True, restart=restart)

    async def lives(self, kernel: str) -> bool:
        return kernel in self and bool(await ensure_async(self.get_kernel(kernel).is_alive()))

    async def free(self, kernel: str) -> None:
        if kernel in self:
            try:
                await self.shutdown_kernel(kernel)
            except Exception:  # it died meanwhile
                self.remove_kernel(kernel)

    async def free_abandoned_seats(self) -> None:
        now = time.monotonic()
        self._due = {kernel: self._due.get(kernel, now + self.arrival_seconds) for kernel in self.list_kernel_ids()}
        for kernel, due in self._due.items():
            if self._kernel_connections.get(kernel):
                self._due[kernel] = now + self.absent_seconds
            elif now > due:
                await self.free(kernel)
