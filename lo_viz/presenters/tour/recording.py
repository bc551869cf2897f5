"""The tour as a recording for export, with the slides that a student sees who only presses Next."""

from __future__ import annotations

from collections.abc import Generator

from ...formats.options import TOUR_STOPS
from ..live.narration import Sentence
from ..live.recording import Frame, Recording
from .stop import Slide
from .stops import demonstration, source, stops

_WORDS_PER_SECOND = 3.3
_SEED = 1  # of the crossovers, so that the same call gives the same file


def _frame(number: int, slide: Slide) -> Frame:
    matrix_views = [slide.matrix_view] if slide.matrix_view else []
    return Frame(
        t=0,
        status=f"Stop {number} of {TOUR_STOPS} · {source(slide)}",
        matrix_views=matrix_views,
        headings=["" for _ in matrix_views],
        sentences=[Sentence("plain", slide.caption)],
        charts=[slide.chart] if slide.chart else [],
        seconds=len(slide.caption.split()) / _WORDS_PER_SECOND,
    )


def stop_frames(number: int) -> Generator[float, None, list[Frame]]:
    """The frames of one stop. While the last stop waits for its runs, this yields their progress."""
    frames = []
    for stop in demonstration(stops(_SEED)[number - 1]):
        yield from stop.work()
        frames.append(_frame(number, stop.slide))
    return frames


def tour_recording() -> Generator[float, None, Recording]:
    frames = []
    for number in range(1, TOUR_STOPS + 1):
        frames += yield from stop_frames(number)
    return Recording("A tour in eight stops", frames)
