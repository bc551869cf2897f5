"""The tour for a file: what someone sees who only presses Next."""

from __future__ import annotations

from ...formats.options import TOUR_STOPS
from ..chart import Axis, Chart, Mark, Note, axis_for, bars
from ..live.recording import Frame, Recording
from ..live.story import Sentence
from .stop import Bar, Slide
from .stops import demonstration, source, stops

_WORDS_A_SECOND = 3.3
_SEED = 1  # of the coins, so that the same call gives the same file


def _bar_chart(title: str, found: list[Bar]) -> Chart:
    x = Axis("", -0.4, 2, [0, 1.2], [bar.name for bar in found])
    marks: list[Mark] = []
    notes = []
    for place, bar, colour in zip(x.ticks, found, ("ink", "rival"), strict=True):
        marks.append(bars(colour, [place], [0], [bar.value], colour, 44))
        notes.append(Note(bar.text, place + 0.15, bar.value, "ink"))
    return Chart(title, x, axis_for("", [0], [bar.value for bar in found], most=3), marks, notes)


def _frame(number: int, slide: Slide) -> Frame:
    tableaux = [slide.tableau] if slide.tableau else []
    charts = [slide.chart] if slide.chart else [_bar_chart(*group) for group in slide.bars.items()]
    return Frame(
        t=0,
        status=f"Stop {number} of {TOUR_STOPS} · {source(slide)}",
        tableaux=tableaux,
        headings=["" for _ in tableaux],
        sentences=[Sentence("plain", slide.caption)],
        charts=charts,
        seconds=len(slide.caption.split()) / _WORDS_A_SECOND,
    )


def record_stop(number: int) -> list[Frame]:
    return [_frame(number, slide) for slide in demonstration(stops(_SEED)[number - 1])]


def record_tour() -> Recording:
    frames = [frame for number in range(1, TOUR_STOPS + 1) for frame in record_stop(number)]
    return Recording("A tour in eight stops", frames)
