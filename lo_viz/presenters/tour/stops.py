"""The eight stops in their order, which links name."""

from __future__ import annotations

from collections.abc import Iterator

from .crossing import NoWayIn, Odds
from .diversity import Counting, Settling
from .rows import Donor, LuckyFlip, Rows
from .run import setting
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
        Odds(at.opened, seed, parents=(at.leader, at.donor)),
        Counting(at.waiting),
        Settling(),
        Tie(),
    ]


def source(slide: Slide) -> str:
    return slide.source or f"a copy of a real run, at step t = {setting().t}"


def demonstration(stop: Stop) -> Iterator[Slide]:
    """What someone sees who only presses Next, once each action has played out."""
    yield stop.slide
    while following := stop.demonstrated():
        stop = following.settled() if following.moving else following
        yield stop.slide
