"""A queue that limits the number of jobs that compute at once, across all kernels and users of one machine.

Each job that wants to compute has a ticket: an empty file in a shared folder, whose name is its place in the queue. The
first few tickets may compute. A job renews its ticket whenever it looks at the queue, so the ticket of a killed or
frozen kernel expires. There are no locks and no coordinator. If the folder cannot be used, nobody waits.
"""

from __future__ import annotations

import os
import re
import secrets
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Event, Lock

from .cores import job_slots

_TICKET = re.compile(r"\d{20}-[0-9a-f]{8}\.ticket")
_EXPIRY_SECONDS = 3
_TURN_SECONDS = 1  # after computing for this long, a job takes a new place
_CHECK_SECONDS, _MAX_CHECK_SECONDS = 0.05, 0.5  # between two looks at the queue; longer for a job that is far back

# A job that has computed for s seconds is placed as if it had arrived 30 s seconds later, so short jobs go first. A
# place never moves back while a job waits, so every job gets its turn.
_HANDICAP_FACTOR, _MAX_HANDICAP_SECONDS = 30, 120


def queue_folder() -> Path:
    """The folder of the tickets. It is not in the run cache, which may be private, read-only or on several machines."""
    return Path(os.environ.get("LO_VIZ_QUEUE") or Path(tempfile.gettempdir(), "lo_viz-queue"))


class Ticket:
    """One job's place in the queue. All threads of the job share it."""

    def __init__(self) -> None:
        self._path: Path | None = None
        self._jobs_ahead = 0
        self._checked_at = self._had_turn_at = 0.0
        self._computed_seconds = self._turn_ends_after = 0.0
        self._lock = Lock()

    @property
    def jobs_ahead(self) -> int:
        """The number of jobs before this one if it has had to wait for a noticeable time, and otherwise 0."""
        return self._jobs_ahead if time.monotonic() > self._had_turn_at + _MAX_CHECK_SECONDS else 0

    def delay(self) -> float:
        """Join the queue if necessary. Return 0 if the job may compute, or else the seconds until it should ask again.

        A job must also keep asking while it computes.
        """
        with self._lock:
            if self._path is None or time.monotonic() >= self._checked_at + _CHECK_SECONDS:
                self._check()
            return min(self._jobs_ahead * _CHECK_SECONDS, _MAX_CHECK_SECONDS)

    def wait_for_turn(self, cancelled: Event, is_obsolete: Callable[[], bool] = lambda: False) -> bool:
        """Block until the job may compute. Return False if its work is cancelled or becomes obsolete meanwhile."""
        while seconds := self.delay():
            if cancelled.wait(seconds) or is_obsolete():
                return False
        return True

    def leave(self) -> None:
        """Leave the queue until the next call of `delay`."""
        with self._lock:
            self._remove()
            self._jobs_ahead = 0

    def stand_aside(self) -> None:
        """Leave the queue to wait for another job's runs. If the queue is full, all its jobs count as ahead."""
        with self._lock:
            self._remove()
            with suppress(OSError):
                count = _count_tickets(queue_folder())
                self._jobs_ahead = count if count > job_slots() else 0

    def _check(self) -> None:
        now = time.monotonic()
        if self._path is None:
            self._had_turn_at = now
        elif not self._jobs_ahead:
            self._computed_seconds += min(now - self._checked_at, _TURN_SECONDS)  # a longer gap is a compilation
            self._had_turn_at = now
        self._checked_at = now
        if self._computed_seconds >= self._turn_ends_after:
            self._remove()
        try:
            if self._path is None:
                self._path = self._new_place()
            _renew(self._path)
            ahead = _count_tickets(self._path.parent, before=self._path.name)
        except OSError:
            ahead = 0
        self._jobs_ahead = ahead if ahead >= job_slots() else 0

    def _new_place(self) -> Path:
        self._turn_ends_after = self._computed_seconds + _TURN_SECONDS
        place = time.time() + min(_HANDICAP_FACTOR * self._computed_seconds, _MAX_HANDICAP_SECONDS)
        return queue_folder() / f"{round(place * 1e6):020}-{secrets.token_hex(4)}.ticket"

    def _remove(self) -> None:
        if self._path:
            with suppress(OSError):
                self._path.unlink()
        self._path = None


def _renew(ticket: Path) -> None:
    """Update a ticket's time. Create it if it is new, or if it had expired and was deleted."""
    if not ticket.parent.exists():
        with suppress(FileExistsError):
            ticket.parent.mkdir(parents=True)
            ticket.parent.chmod(0o1777)  # like the temporary folder itself, so that all users of a hub can queue
    ticket.touch()


def _count_tickets(folder: Path, before: str | None = None) -> int:
    """Count the valid tickets, or only those before the named one, and delete the expired ones among them."""
    count = 0
    for name in filter(_TICKET.fullmatch, os.listdir(folder)):
        if before is None or name < before:
            other = folder / name
            with suppress(OSError):  # it has just gone, or it belongs to another user
                if abs(time.time() - other.lstat().st_mtime) < _EXPIRY_SECONDS:
                    count += 1
                else:
                    other.unlink()
    return count
