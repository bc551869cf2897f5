"""The eight stops in their order, which links name."""

from __future__ import annotations

from collections.abc import Iterator

from .counting import Counting
from .crossing import NoWayIn, OddsStop
from .rows import Donor, LuckyFlip, Rows
from .run import setting
from .settling import Settling
from .stop import Slide, Stop
from .ties import Tie


def stops(seed: int) -> list[Stop]:
    """`seed` tosses the coins of the crossings by hand."""
    at = setting()
    return [
        Rows(at.waiting),
        NoWayIn(at.waiting, seed),
        LuckyFlip(),
        Donor(),
        OddsStop(at.opened, seed, parents=(at.leader, at.donor)),
        Counting.on_first_bits(at.waiting),
        Settling(),
        Tie(),
    ]


def source(slide: Slide) -> str:
    return slide.source or "rows from a real run"


def demonstration(stop: Stop) -> Iterator[Stop]:
    """What someone meets who only presses Next, once each action has played out."""
    yield stop
    while following := stop.demonstrated():
        stop = following.settled() if following.moving else following
        yield stop
