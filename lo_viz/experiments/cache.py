"""A file cache of finished runs, shared by all kernels.

Runs are seeded, so each block of them needs to be computed only once. A file's name is a hash of everything that
determines its runs, including the simulator's source, so no file is ever stale. If the folder or a file cannot be used,
the runs are computed instead.
"""

from __future__ import annotations

import gzip
import hashlib
import os
import re
import secrets
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from threading import Event

import numpy as np
from filelock import BaseFileLock, Timeout
from platformdirs import user_cache_dir

from ..model.arrays import Bits
from ..model.config import Config
from .chunk import Runs, empty_sums, run_chunk
from .cost import runs_per_block, seconds_per_run
from .job_queue import Ticket
from .shared_files import make_folder, share_file, shared_lock

MAX_BYTES = 256 * 2**20
_MIN_FILE_BYTES = 4_096  # what a small file takes on disk
_CACHE_FILE = re.compile(r"[0-9a-f]{32}\.runs(\.lock|\.[0-9a-f]+\.part)?")
_MIN_LOCK_WAIT_SECONDS = 10
_MAX_SLOWDOWN = 30  # times the estimate, as when a whole class shares one core


def _fingerprint() -> str:
    package = Path(__file__).parents[1]
    sources = [*sorted(package.glob("model/*.py")), *sorted(package.glob("theory/*.py"))]
    sources += [package / "experiments" / name for name in ("chunk.py", "ledger.py", "cache.py")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest() + np.__version__


_FINGERPRINT = _fingerprint()  # computed on import, since an upgrade may replace the files under a running kernel


def cache_folder() -> Path:
    return Path(os.path.expanduser(os.environ.get("LO_VIZ_CACHE") or user_cache_dir("lo_viz", appauthor=False)))


class RunCache:
    """A cache of blocks of runs. If several kernels need a block, one computes it and the others wait for its file.

    Low-priority work should pass `use_locks=False`, which takes no locks. On a busy machine its locks would hold up
    every other kernel.
    """

    def __init__(self, use_locks: bool = True) -> None:
        self.folder, self._use_locks = cache_folder(), use_locks
        self._bytes_until_pruning = 0
        self._computed_here: set[Path] = set()  # a later round reads these back, but they do not count as cached

    def chunk(
        self,
        config: Config,
        first: int,
        count: int,
        cancelled: Event,
        start: Bits | None = None,
        ticket: Ticket | None = None,
    ) -> Runs:
        """The result of `run_chunk` for runs that lie in one block, from the cache if possible.

        With a `ticket`, a block that is not cached is computed only in the job's turns.
        """
        size = runs_per_block(config)
        skipped = first % size
        block = self._block(config, first - skipped, size, cancelled, start, ticket)
        return replace(block, sums={name: sums[skipped : skipped + count] for name, sums in block.sums.items()})

    def first_missing_run(self, config: Config, first: int, end: int, start: Bits | None = None) -> int:
        """The first run from `first` on that has no file, or `end` if all runs before `end` have one."""
        size = runs_per_block(config)
        for block in range(first - first % size, end, size):
            if not os.path.exists(self._path(config, block, size, start)):
                return max(block, first)
        return end

    def _path(self, config: Config, first: int, size: int, start: Bits | None) -> Path:
        identity = f"{_FINGERPRINT} {config!r} {first} {size}".encode() + (b"" if start is None else start.tobytes())
        return self.folder / f"{hashlib.sha256(identity).hexdigest()[:32]}.runs"

    def _block(
        self, config: Config, first: int, size: int, cancelled: Event, start: Bits | None, ticket: Ticket | None
    ) -> Runs:
        path = self._path(config, first, size, start)
        if (cached := self._load(path, config, size)) is not None:
            return cached

        def wait_for_turn() -> bool:
            return not ticket or ticket.wait_for_turn(cancelled, lambda: _read(path, config, size) is not None)

        # The lock comes before the turn, so that of many jobs that need this block only one joins the queue.
        with self._lock_block(path, size * seconds_per_run(config), cancelled, ticket):
            if (cached := self._load(path, config, size)) is not None:  # another kernel has computed it meanwhile
                return cached
            if cancelled.is_set():
                return Runs(config, empty_sums())
            runs = run_chunk(config, first, size, cancelled, start, wait_for_turn)
            if len(runs) < size:
                return self._load(path, config, size) or runs
            self._computed_here.add(path)
            with suppress(OSError):
                self._write(path, runs)
            return runs

    def _load(self, path: Path, config: Config, size: int) -> Runs | None:
        runs = _read(path, config, size)
        if runs is None:
            return None
        return replace(runs, from_cache=path not in self._computed_here)

    @contextmanager
    def _lock_block(
        self, path: Path, estimated_seconds: float, cancelled: Event, ticket: Ticket | None
    ) -> Iterator[None]:
        """Lock a block, waiting while another kernel computes it. The system frees the lock of a kernel that dies."""
        lock = None
        if self._use_locks:
            with suppress(OSError, NotImplementedError):  # the folder is read-only, or has no locks
                lock = _wait_for_lock(path, estimated_seconds, cancelled, ticket)
        try:
            yield
        finally:
            if lock:
                with suppress(OSError):
                    lock.release()
                    os.unlink(lock.lock_file)  # at worst, two kernels then compute the same block

    def _write(self, path: Path, runs: Runs) -> None:
        """Write a block atomically. The file holds its name, followed by the bytes of each array."""
        arrays = [runs[name].astype(empty.dtype, casting="no").tobytes() for name, empty in empty_sums().items()]
        content = gzip.compress(b"".join([path.name.encode(), *arrays]), compresslevel=1)
        make_folder(self.folder)
        self._bytes_until_pruning -= max(len(content), _MIN_FILE_BYTES)
        if self._bytes_until_pruning < 0:
            self._bytes_until_pruning = MAX_BYTES // 100
            _prune(self.folder, MAX_BYTES - self._bytes_until_pruning - len(content))
        part = Path(f"{path}.{secrets.token_hex(4)}.part")
        try:
            part.write_bytes(content)
            share_file(part)
            part.replace(path)
        finally:
            part.unlink(missing_ok=True)


def _wait_for_lock(
    path: Path, estimated_seconds: float, cancelled: Event, ticket: Ticket | None
) -> BaseFileLock | None:
    """Take a block's lock. Return None if the block appears first, or if the wait is cancelled or takes too long."""
    lock = shared_lock(Path(f"{path}.lock"))
    deadline = time.monotonic() + max(_MIN_LOCK_WAIT_SECONDS, _MAX_SLOWDOWN * estimated_seconds)
    pause = min(max(estimated_seconds / 2, 0.1), 1)
    while time.monotonic() < deadline:
        with suppress(Timeout):
            lock.acquire()
            return lock
        if ticket:
            ticket.stand_aside()  # the lock's holder may be waiting for this job's turn to end
        if cancelled.wait(pause) or os.path.exists(path):
            break
    return None


def _read(path: Path, config: Config, size: int) -> Runs | None:
    try:
        content = gzip.decompress(path.read_bytes())  # this verifies the length and the checksum
        if not content.startswith(path.name.encode()):
            return None
        sums, offset = {}, len(path.name)
        for name, empty in empty_sums().items():
            sums[name] = np.ndarray((size, *empty.shape[1:]), empty.dtype, content, offset).copy()
            offset += sums[name].nbytes
    except (OSError, EOFError, zlib.error, TypeError):  # NumPy raises TypeError if the data is too short
        return None
    with suppress(OSError):
        os.utime(path)  # recently used files are pruned last
    return Runs(config, sums)


def _prune(folder: Path, max_bytes: int) -> None:
    """Delete the least recently used cache files until the rest fit into `max_bytes`."""
    files = []
    for name in filter(_CACHE_FILE.fullmatch, os.listdir(folder)):
        with suppress(OSError):  # another kernel may be pruning too
            status = (folder / name).stat()
            files.append((status.st_mtime, max(status.st_size, _MIN_FILE_BYTES), name))
    total = sum(size for _, size, _ in files)
    for _, size, name in sorted(files):
        if total <= max_bytes:
            break
        with suppress(OSError):  # another user's file may have to stay
            (folder / name).unlink(missing_ok=True)
            total -= size
