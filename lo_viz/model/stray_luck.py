"""Notices a rule that draws from the shared state of np.random or random, which rewinding cannot put back.

Reading that state costs about as much as a step. So it is read around a whole stretch of steps, and around single
calls of a rule only at first, and after it has moved.
"""

from __future__ import annotations

import random
import threading
import time
import warnings
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .config import Config
from .rule_names import rule_name

_FIRST_CALLS = 30  # so many are watched one by one in any case
_CALLS_ON_SUSPICION, _MOST_SUSPICIONS = 500, 40
_HITS_AMONG_THREADS = 5
_QUIET_SECONDS = 0.05


def _shared_states() -> dict[str, object]:
    numpy_state: Any = np.random.get_state(legacy=False)  # noqa: NPY002
    parts = [np.asarray(part).tolist() for part in numpy_state["state"].values()]
    return {"np.random": (parts, numpy_state["has_gauss"]), "random": random.getstate()}


class Watch:
    """What is known of one rule."""

    def __init__(self) -> None:
        self.close_calls = _FIRST_CALLS
        self.hits = 0  # calls during which the state moved
        self.warning = ""
        self.shown_on_a_page = False
        self._hits_needed = _HITS_AMONG_THREADS
        self._suspicions = 0

    def suspect(self) -> None:
        """Watch the next calls closely, but not for ever: the cause may lie elsewhere."""
        if self.close_calls < _FIRST_CALLS and self._suspicions < _MOST_SUSPICIONS:
            self._suspicions += 1
            self.close_calls = _CALLS_ON_SUSPICION

    @contextmanager
    def one_call(self, field: str, rule: object) -> Iterator[None]:
        if self.warning or self.close_calls <= 0:
            yield
            return
        self.close_calls -= 1
        before = _shared_states()
        yield
        after = _shared_states()
        moved = [source for source in before if before[source] != after[source]]
        if moved and self._is_to_blame(after):
            self.warning = (
                f"{field} = {rule_name(rule)} draws from {' and '.join(moved)}, so rewinding or repeating the run "
                "gives another one. Draw from the rule's last argument instead, as in rng.random()."
            )
            warnings.warn(self.warning, stacklevel=1)

    def _is_to_blame(self, states: dict[str, object]) -> bool:
        """Another thread may have drawn. So the state must move in several calls, and then rest while we do."""
        if threading.active_count() == 1:
            return True
        self.hits += 1
        if self.hits < self._hits_needed:
            return False
        time.sleep(_QUIET_SECONDS)
        if _shared_states() == states:
            return True
        self.hits = 0
        self._hits_needed *= 2  # so that a busy neighbour costs few pauses
        return False


# By identity, since a rule need not be hashable.
_watches: dict[int, Watch] = {}
_kept_alive: list[object] = []


def watch_of(rule: object) -> Watch:
    key = id(rule)
    if key not in _watches:
        _watches[key] = Watch()
        try:
            weakref.finalize(rule, _watches.pop, key, None)
        except TypeError:  # it allows no weak reference, and its id must not pass to another object
            _kept_alive.append(rule)
    return _watches[key]


def _watches_of(config: Config) -> list[Watch]:
    return [watch_of(getattr(config, field)) for field in config.own_rules]


@contextmanager
def watching(config: Config) -> Iterator[None]:
    """Around a stretch of steps. If the shared state moves in it, the next calls of the rules are watched closely."""
    watches = _watches_of(config)
    before, hits_before = _shared_states(), [watch.hits for watch in watches]
    yield
    if _shared_states() == before:
        return
    for watch, hits in zip(watches, hits_before, strict=True):
        something_else_drew = watch.close_calls > 0 and watch.hits == hits
        if something_else_drew:
            watch.hits = 0
        watch.suspect()


def new_warning(config: Config) -> str:
    """The warning about one of these rules that no page has shown yet, or an empty string."""
    for watch in _watches_of(config):
        if watch.warning and not watch.shown_on_a_page:
            watch.shown_on_a_page = True
            return watch.warning
    return ""
