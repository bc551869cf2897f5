"""Runs are seeded, so they are the same for everybody. Each block of them is done once, and kept in a file.

A file's name stands for all that decides its runs, the simulator's source included, so no file is ever out of date.
Whatever goes wrong with the folder or a file, the runs are computed instead.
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
from filelock import FileLock, Timeout
from platformdirs import user_cache_dir

from ..model.arrays import Bits
from ..model.config import Config
from .chunk import Runs, no_sums, run_chunk
from .cost import runs_per_block, seconds_per_run

MOST_BYTES = 256 * 2**20
_LEAST_FILE_BYTES = 4_096  # what a small file takes on disk
_OUR_FILES = re.compile(r"[0-9a-f]{32}\.runs(\.lock|\.[0-9a-f]+\.part)?")
_LEAST_PATIENCE_SECONDS = 10
_SLOWEST_PACE = 30  # times the estimate, as when a whole class shares one core


def _fingerprint() -> str:
    package = Path(__file__).parents[1]
    sources = [*sorted(package.glob("model/*.py")), *sorted(package.glob("theory/*.py"))]
    sources += [package / "experiments" / name for name in ("chunk.py", "ledger.py", "cache.py")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest() + np.__version__


_FINGERPRINT = _fingerprint()  # at once, since an upgrade may replace the files under a running kernel


def cache_folder() -> Path:
    return Path(os.path.expanduser(os.environ.get("LO_VIZ_CACHE") or user_cache_dir("lo_viz", appauthor=False)))


class RunCache:
    """Of several kernels that want the same block, one does it and the others wait for its file.

    Work at a low priority is not `others_wait`: on a busy machine it would hold everybody up.
    """

    def __init__(self, others_wait: bool = True) -> None:
        self.folder, self._others_wait = cache_folder(), others_wait
        self._bytes_until_pruning = 0
        self._computed_here: set[Path] = set()  # a later round reads these back, but they do not count as cached

    def chunk(self, config: Config, first: int, count: int, cancelled: Event, start: Bits | None = None) -> Runs:
        """What `run_chunk` gives, for runs that lie in one block."""
        size = runs_per_block(config)
        skipped = first % size
        block = self._block(config, first - skipped, size, cancelled, start)
        return replace(block, sums={name: sums[skipped : skipped + count] for name, sums in block.sums.items()})

    def _block(self, config: Config, first: int, size: int, cancelled: Event, start: Bits | None) -> Runs:
        identity = f"{_FINGERPRINT} {config!r} {first} {size}".encode() + (b"" if start is None else start.tobytes())
        path = self.folder / f"{hashlib.sha256(identity).hexdigest()[:32]}.runs"
        if (cached := self._load(path, config, size)) is not None:
            return cached
        with self._turn(path, size * seconds_per_run(config), cancelled):
            if (cached := self._load(path, config, size)) is not None:  # another kernel has done it meanwhile
                return cached
            if cancelled.is_set():
                return Runs(config, no_sums())
            self._computed_here.add(path)
            runs = run_chunk(config, first, size, cancelled, start)
            if len(runs) == size:
                with suppress(OSError):
                    self._write(path, runs)
            return runs

    def _load(self, path: Path, config: Config, size: int) -> Runs | None:
        runs = _read(path, config, size)
        if runs is None:
            return None
        return replace(runs, from_cache=path not in self._computed_here)

    @contextmanager
    def _turn(self, path: Path, estimated_seconds: float, cancelled: Event) -> Iterator[None]:
        """Waits while another kernel does this block. The system frees the lock of one that dies."""
        lock = FileLock(f"{path}.lock")
        deadline = time.monotonic() + max(_LEAST_PATIENCE_SECONDS, _SLOWEST_PACE * estimated_seconds)
        pause = min(max(estimated_seconds / 2, 0.1), 1)
        while self._others_wait and not lock.is_locked and time.monotonic() < deadline:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                lock.acquire(timeout=0)
            except Timeout:
                if cancelled.wait(pause) or os.path.exists(path):
                    break
            except (OSError, NotImplementedError):  # the folder is read-only, or has no locks
                break
        try:
            yield
        finally:
            if lock.is_locked:
                with suppress(OSError):
                    lock.release()
                    if path.exists():  # so nobody will ask for this lock again
                        os.unlink(lock.lock_file)

    def _write(self, path: Path, runs: Runs) -> None:
        """The file holds its own name and then each array's bytes. It appears whole or not at all."""
        arrays = [runs[name].astype(empty.dtype, casting="no").tobytes() for name, empty in no_sums().items()]
        content = gzip.compress(b"".join([path.name.encode(), *arrays]), compresslevel=1)
        self.folder.mkdir(parents=True, exist_ok=True)
        self._bytes_until_pruning -= max(len(content), _LEAST_FILE_BYTES)
        if self._bytes_until_pruning < 0:
            self._bytes_until_pruning = MOST_BYTES // 100
            _prune(self.folder, MOST_BYTES - self._bytes_until_pruning - len(content))
        part = Path(f"{path}.{secrets.token_hex(4)}.part")
        try:
            part.write_bytes(content)
            part.replace(path)
        finally:
            part.unlink(missing_ok=True)


def _read(path: Path, config: Config, size: int) -> Runs | None:
    try:
        content = gzip.decompress(path.read_bytes())  # which checks its length and its checksum
        if not content.startswith(path.name.encode()):
            return None
        sums, offset = {}, len(path.name)
        for name, empty in no_sums().items():
            sums[name] = np.ndarray((size, *empty.shape[1:]), empty.dtype, content, offset).copy()
            offset += sums[name].nbytes
    except (OSError, EOFError, zlib.error, TypeError):  # NumPy raises the last if the bytes are too few
        return None
    with suppress(OSError):
        os.utime(path)  # what is in use is pruned last
    return Runs(config, sums)


def _prune(folder: Path, most_bytes: int) -> None:
    """Delete those of our files that have been unused for longest, until the rest fit."""
    files = []
    for name in filter(_OUR_FILES.fullmatch, os.listdir(folder)):
        with suppress(OSError):  # another kernel may be pruning too
            status = (folder / name).stat()
            files.append((status.st_mtime, max(status.st_size, _LEAST_FILE_BYTES), name))
    total = sum(size for _, size, _ in files)
    for _, size, name in sorted(files):
        if total <= most_bytes:
            break
        total -= size
        with suppress(OSError):
            (folder / name).unlink()
