"""A slide's caption, tally and bars as HTML."""

from __future__ import annotations

from ...presenters.tour.crossing import MANY
from ...presenters.tour.stop import Bar, Coin, Slide, Tally
from ..parts.build import text

_LONGEST_BAR = 0.7  # of its line, so that its number fits behind it


def caption(slide: Slide) -> str:
    return f'<p>{text(slide.caption)} <b class="lo-task">{text(slide.task)}</b></p>'


def _coin(coin: Coin) -> str:
    look = "lo-coin lo-lucky" if coin.gives_one else "lo-coin"
    return f'<span>{coin.position} <b class="{look}">{coin.letter}</b> {coin.parent}</span>'


def coins(tally: Tally) -> str:
    return f"Coins: {' '.join(map(_coin, tally.coins))}" if tally.coins else ""


def tally(counted: Tally) -> str:
    if not counted.won:
        return ""
    marks = "".join('<i class="lo-won"></i>' if won else "<i></i>" for won in counted.won[-MANY:])
    share = sum(counted.won) / len(counted.won)
    return f'<span>Fitter children: <b>{counted.words}</b> = {share:.0%}</span><div aria-hidden="true">{marks}</div>'


def _bar(bar: Bar, longest: float) -> str:
    width = _LONGEST_BAR * max(bar.value, 0) / longest
    return f'<span>{text(bar.name)}</span><div><i style="width:{width:.1%}"></i><b>{text(bar.text)}</b></div>'


def bars(groups: dict[str, list[Bar]]) -> str:
    sections = []
    for title, group in groups.items():
        longest = max(bar.value for bar in group)
        sections.append(f"<section><h2>{text(title)}</h2>{''.join(_bar(bar, longest) for bar in group)}</section>")
    return "".join(sections)
