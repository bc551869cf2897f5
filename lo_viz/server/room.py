"""Who is in the room: a seat for each open page, freed when its browser has gone."""

from __future__ import annotations

import asyncio
import time
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import Float, default

from ..experiments.cores import usable_cores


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

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.arriving: set[object] = set()  # requests that hold a seat but have no kernel yet
        self.door = asyncio.Semaphore(usable_cores() + 1)  # in a rush, the first need not wait for the last
        self._last_seen: dict[str, float] = {}

    @property
    def occupied(self) -> int:
        return len(self.arriving) + len(self.list_kernel_ids())

    async def free(self, kernel: str) -> None:
        if kernel in self:
            await self.shutdown_kernel(kernel, now=True)

    async def free_abandoned_seats(self) -> None:
        now = time.monotonic()
        self._last_seen = {
            kernel: now if self._kernel_connections.get(kernel) else self._last_seen.get(kernel, now)
            for kernel in self.list_kernel_ids()
        }
        for kernel, seen in self._last_seen.items():
            if now - seen > self.absent_seconds:
                await self.free(kernel)
