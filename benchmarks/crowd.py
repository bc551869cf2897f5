"""Benchmark of the frame rate with thirty simultaneous visitors, on `lo-viz` and on stock Voila.

The visitors are lightweight clients, because thirty browsers on the same machine would use most of its CPU. The
measurement is then repeated while another visitor runs a long job in the Lab.
"""

from __future__ import annotations

import asyncio
import json
import re
import statistics
import time
import uuid
from typing import Any
from urllib.parse import urlsplit

from jupyter_server.services.kernels.connection.base import serialize_msg_to_ws_v1
from served import HOSTS, host
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

VISITORS, SECONDS = 30, 15
MIN_FRAME_SECONDS = 0.033  # as in pace.js, which keeps one tick in flight when the server is the bottleneck


class LightClient:
    """A client that uses the page's WebSocket protocol without a browser."""

    async def open(self, url: str, query: str) -> LightClient:
        page = ""
        self._states: dict[str, dict[str, Any]] = {}
        while "kernelId" not in page:  # the first start has to compile the kernel
            page = (await AsyncHTTPClient().fetch(url + query, connect_timeout=600, request_timeout=600)).body.decode()
            await asyncio.sleep(0.2)
        config, address = (
            json.loads(re.search(r'id="jupyter-config-data"[^>]*>(.*?)</script>', page, re.S)[1]),
            urlsplit(url),
        )
        self._socket = await websocket_connect(
            f"ws://{address.netloc}{config['baseUrl']}api/kernels/{config['kernelId']}/channels?{address.query}"
            f"&session_id={uuid.uuid4()}",
            subprotocols=["v1.kernel.websocket.jupyter.org"],
            compression_options={},
        )
        control = uuid.uuid4().hex
        self._send("comm_open", {"comm_id": control, "target_name": "jupyter.widget.control", "data": {}}, "1.0.0")
        self._send_to_comm(control, {"method": "request_states"})
        while "states" not in (data := await self._read()):
            pass
        states = {key: widget["state"] for key, widget in data["states"].items()}
        self._bridge, self._play = (
            next((key for key, state in states.items() if name in state.get("_dom_classes", ())), "")
            for name in ("lo-bridge", "lo-play")
        )
        self._states = states
        return self

    def _widget(self, description: str) -> str:
        """The id of the newest widget with this description."""
        return [key for key, state in self._states.items() if state.get("description") == description][-1]

    def _send(self, kind: str, content: dict[str, Any], version: str = "2.1.0") -> None:
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "light", "username": "", "version": "5.3"}
        parts = [json.dumps(part).encode() for part in (header, {}, {"version": version}, content)]
        self._socket.write_message(serialize_msg_to_ws_v1(parts, "shell"), binary=True)

    def _send_to_comm(self, comm: str, data: dict[str, Any]) -> None:
        self._send("comm_msg", {"comm_id": comm, "data": data})

    async def _read(self) -> dict[str, Any]:
        message = await self._socket.read_message()
        start, end = (int.from_bytes(message[8 * i : 8 * i + 8], "little") for i in (5, 6))
        content = json.loads(message[start:end])
        if content.get("target_name") == "jupyter.widget":  # a new widget
            self._states[content["comm_id"]] = content["data"]["state"]
        return content.get("data", {})

    async def _frame(self) -> dict[str, Any]:
        while "frame" not in (state := (await self._read()).get("state", {})):
            pass
        return state["frame"]

    def _click(self, button: str = "") -> None:
        self._send_to_comm(button or self._play, {"method": "custom", "content": {"event": "click"}})

    def _tick(self, number: int) -> None:
        self._send_to_comm(self._bridge, {"method": "custom", "content": {"type": "tick", "number": number}})

    async def play(self, seconds: float) -> tuple[float, float]:
        """Play for this long. Return the frames per second, and the latency of a Pause that is queued behind a tick."""
        self._click()
        await self._frame()
        start, frames = time.monotonic(), 0
        while (sent_at := time.monotonic()) < start + seconds:
            self._tick(frames := frames + 1)
            await self._frame()
            await asyncio.sleep(sent_at + MIN_FRAME_SECONDS - time.monotonic())
        self._tick(frames + 1)
        self._click()
        while (await self._frame())["wait"] is not None:
            pass
        return frames / (sent_at - start), time.monotonic() - sent_at

    async def watch_lab(self) -> set[str]:
        """Open the Lab and wait until its figure is finished. Return the distinct progress messages."""
        self._click(self._widget("Lab"))
        messages: set[str] = set()
        while (frame := await self._frame())["wait"] is not None:
            messages.add(frame["say"])
            await asyncio.sleep(frame["wait"] / 1_000)
            self._tick(len(messages))
        assert frame["say"].startswith("Done"), frame["say"]
        return messages


async def report(title: str, clients: list[LightClient]) -> None:
    # Stagger the pauses, so that each one happens while other clients are still playing.
    lengths = [SECONDS + (i % 10) * 0.4 for i in range(len(clients))]
    rates, pauses = zip(*await asyncio.gather(*map(LightClient.play, clients, lengths)), strict=True)
    print(
        f"  {title}: {statistics.median(rates):.1f} frames per second each (at least {min(rates):.1f}), "
        f"Pause {statistics.median(pauses):.2f} s (at most {max(pauses):.2f})",
        flush=True,
    )


async def measure(url: str) -> None:
    AsyncHTTPClient.configure(None, max_clients=3)
    started = time.monotonic()
    clients = await asyncio.gather(*(LightClient().open(url, "&n=200&speed=100") for _ in range(VISITORS)))
    print(f"  {VISITORS} pages started in {time.monotonic() - started:.0f} s")
    await report("one visitor", clients[:1])
    await report(f"{VISITORS} at once", clients)
    student = await LightClient().open(url, "&t=0&lab_view=compare&lab_n=600&lab_runs=3000")
    watching = asyncio.create_task(student.watch_lab())  # a job runs only while it is watched
    await report("during a long job in the Lab", clients)
    watching.cancel()


if __name__ == "__main__":
    for name in HOSTS:
        print(name)
        with host(name) as (_, url):
            asyncio.run(measure(url))
