"""A slide's caption and tally as HTML, and its matrix as text for screen readers."""

from __future__ import annotations

from ...formats.saved import bit_strings
from ...presenters.live.matrix_view import Cue, MatrixView, ViewKind
from ...presenters.tour.crossing import MANY
from ...presenters.tour.stop import Coin, Slide, Tally
from ..parts.build import text


def caption(slide: Slide) -> str:
    return f'<p>{text(slide.caption)} <b class="lo-task">{text(slide.task)}</b></p>'


def _coin(coin: Coin) -> str:
    style = "lo-coin lo-coin-one" if coin.gives_one else "lo-coin"
    return f'<span>{coin.position} <b class="{style}">{coin.letter}</b> {coin.parent}</span>'


def coins(tally: Tally) -> str:
    return f"Coins: {' '.join(map(_coin, tally.coins))}" if tally.coins else ""


def tally(counted: Tally) -> str:
    if not counted.won:
        return ""
    marks = "".join('<i class="lo-won"></i>' if won else "<i></i>" for won in counted.won[-MANY:])
    share = sum(counted.won) / len(counted.won)
    return f'<span>Fitter offspring: <b>{counted.text}</b> = {share:.0%}</span><div aria-hidden="true">{marks}</div>'


def matrix_description(shown: MatrixView) -> str:
    """The text alternative of the matrix. It says only what the picture shows, so it answers no open question."""
    frontier = shown.frontier
    sentences = [f"The individuals are {', '.join(bit_strings(shown.bits))}."]
    if shown.shows(Cue.K1) and not frontier.done:
        sentences.append(f"Bit {frontier.level + 1} is k+1.")
    if shown.shows(Cue.LEADERS) and not frontier.consolidated:
        sentences += [f"Row {row + 1} is a leader." for row in frontier.leaders]
    sentences += [f"Row {row + 1} is a donor." for row in shown.donors]
    if (step := shown.visible_step) and shown.kind is not ViewKind.BY_HAND:
        sentences.append(f"The offspring is {bit_strings(step.offspring[None])[0]}.")
    if shown.shows(Cue.D):
        sentences.append(f"d = {shown.diversity:.3f}.")
    return " ".join(sentences)
