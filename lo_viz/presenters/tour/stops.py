"""The list of the eight stops. Links refer to them by number, so their order is fixed."""

from __future__ import annotations

from collections.abc import Iterator

from .crossing import DonorCrossoverStop, NoProgressStop
from .diversity import DiversityStop
from .equilibrium import EquilibriumStop
from .fitness import FitnessStop
from .run import tour_run
from .stop import Slide, Stop
from .takeover import DonorStop, TakeoverStop
from .ties import TieStop


def stops(seed: int) -> list[Stop]:
    """The stops in their initial states. `seed` determines the crossovers at stops 2 and 5."""
    run = tour_run()
    return [
        FitnessStop(run.waiting),
        NoProgressStop(run.waiting, seed),
        TakeoverStop(),
        DonorStop(),
        DonorCrossoverStop(run.improved, seed, parents=(run.leader, run.donor)),
        DiversityStop.on_first_bits(run.waiting),
        EquilibriumStop(),
        TieStop(),
    ]


def source(slide: Slide) -> str:
    return slide.source or "a population from a real run"


def demonstration(stop: Stop) -> Iterator[Stop]:
    """The states that a student sees who only presses Next, each after its animation has finished."""
    yield stop
    while following := stop.next_action():
        stop = following.finished() if following.animating else following
        yield stop
