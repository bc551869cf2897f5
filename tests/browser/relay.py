"""A TCP proxy on loopback that simulates a bad network: it delays, throttles, counts and drops traffic."""

import asyncio
import socket
import struct
import threading
import time
from contextlib import suppress
from urllib.parse import urlsplit

_PACKET = 4_096


class Relay:
    """A proxy for a server, reached through its `url`. All connections share the bandwidth in each direction."""

    def __init__(self, url, round_trip=0.0, mbit=1e6):
        self.round_trip, self.mbit = round_trip, mbit
        self.bytes = {"up": 0, "down": 0}
        self.swallowed = {"up": 0, "down": 0}  # bytes dropped in the current outage
        self.sockets_opened = 0
        self._free_at = {"up": 0.0, "down": 0.0}
        self._port, self._silent, self._writers = urlsplit(url).port, (), set()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._server = self._run(asyncio.start_server(self._connect, "127.0.0.1", 0))
        self.url = url.replace(f":{self._port}", f":{self._server.sockets[0].getsockname()[1]}", 1)

    def _run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(10)

    def fall_silent(self, directions=("up", "down")):
        """Silently drop all traffic in the given directions."""
        self.swallowed = {"up": 0, "down": 0}
        self._silent = directions

    def reset(self):
        """Reset every connection, and stop dropping traffic."""
        self._run(self._reset())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._run(self._close())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    async def _reset(self):
        for writer in list(self._writers):
            with suppress(OSError):
                writer.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            writer.transport.abort()
        self._silent = ()

    async def _close(self):
        self._server.close()
        await self._reset()
        while others := asyncio.all_tasks() - {asyncio.current_task()}:
            for task in others:
                task.cancel()
            await asyncio.wait(others)

    async def _connect(self, reader, writer):
        ends = [writer]
        self._writers.add(writer)
        try:
            await asyncio.sleep(self.round_trip)  # the handshake
            server_reader, server_writer = await asyncio.open_connection("127.0.0.1", self._port)
            ends.append(server_writer)
            self._writers.add(server_writer)
            await asyncio.gather(
                self._forward(reader, server_writer, "up"), self._forward(server_reader, writer, "down")
            )
        except (OSError, asyncio.CancelledError):
            pass
        finally:
            for end in ends:
                self._writers.discard(end)
                end.close()

    async def _forward(self, reader, writer, direction):
        in_flight = asyncio.Queue()
        delivery = asyncio.create_task(self._deliver(in_flight, writer, direction))
        with suppress(OSError):
            while data := await reader.read(_PACKET):
                self.sockets_opened += direction == "up" and b"upgrade: websocket" in data.lower()
                if direction in self._silent:
                    self.swallowed[direction] += len(data)
                else:
                    self.bytes[direction] += len(data)
                    self._free_at[direction] = (
                        max(self._free_at[direction], time.monotonic()) + 8e-6 * len(data) / self.mbit
                    )
                    in_flight.put_nowait((self._free_at[direction] + self.round_trip / 2, data))
                    if (busy := self._free_at[direction] - time.monotonic()) > 0.005:
                        await asyncio.sleep(busy - 0.004)  # so that connections take turns
        in_flight.put_nowait((0, b""))
        await delivery

    async def _deliver(self, in_flight, writer, direction):
        while (packet := await in_flight.get())[1]:
            await asyncio.sleep(max(0, packet[0] - time.monotonic()))
            if direction not in self._silent and not writer.is_closing():
                writer.write(packet[1])
        while direction in self._silent:  # a close is dropped too
            await asyncio.sleep(0.05)
        writer.close()
