"""Stop 6: counting d."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from ...model.arrays import Bits
from ..live.matrix_view import Cue, MatrixView
from .run import flipped
from .stop import Slide, Stop

_BITS = 10  # few enough to count, to push d to its top, and to hit with a finger
_CHALLENGE = "Click bits above the bracket. How high can you push d?"


@dataclass(frozen=True, eq=False)
class Counting(Stop):
    """`before` holds the rows before the latest flip, and `column` is that of the latest click."""

    rows: Bits
    before: Bits | None = None
    column: int | None = None

    @classmethod
    def on_first_bits(cls, rows: Bits) -> Counting:
        return cls(rows[:, :_BITS])

    def clicked(self, row: int, column: int | None) -> Stop:
        if column is None:
            return self
        if column not in MatrixView.of_rows(self.rows).tail:
            return replace(self, column=column)
        return Counting(flipped(self.rows, row, column), self.rows, column)

    def demonstrated(self) -> Stop | None:
        if self.before is not None:
            return None
        shown = MatrixView.of_rows(self.rows)
        return self.clicked(0, shown.tail[int(shown.differing_pairs.argmin())])

    def _words(self, shown: MatrixView) -> tuple[str, str]:
        if self.column is None:
            caption = (
                "Crossover wins only with a donor, so it needs rows that differ. The diversity d measures that: "
                "it is the share of the bits after k+1 in which two rows differ, on average over all pairs."
            )
            return caption, _CHALLENGE
        if self.before is None or self.column not in shown.tail:
            return (
                "All rows agree up to k+1, or they would not be equally fit. So d counts only the bits after it.",
                _CHALLENGE,
            )
        most_pairs = len(self.rows) ** 2 // 4
        if (shown.differing_pairs == most_pairs).all():
            caption = (
                f"You made it: d = {shown.diversity:.3f} is as high as it can be with {len(self.rows)} rows. "
                f"Each column is half ones and half zeros, so {most_pairs} of the {shown.pairs} pairs differ in it."
            )
            return caption, "Press Next to see how high d gets by itself."
        if shown.diversity == 0:
            return (
                "Now all rows are identical, so d = 0: as low as it can be. None of them could be a donor.",
                _CHALLENGE,
            )
        old, place = MatrixView.of_rows(self.before), self.column - shown.tail.start
        caption = (
            f"In column {self.column + 1}, {shown.differing_pairs[place]} of the {shown.pairs} pairs of rows now "
            f"differ, so d has moved from {old.diversity:.3f} to {shown.diversity:.3f}. "
            "Any of these columns may be k+2 later, so a higher d makes a donor more likely."
        )
        return caption, _CHALLENGE

    @cached_property
    def slide(self) -> Slide:
        shown = MatrixView.of_rows(self.rows, Cue.K1 | Cue.K2 | Cue.D | Cue.COUNTS)
        shown = replace(shown, spotlight=(tuple(range(len(self.rows))), shown.tail))
        return Slide(*self._words(shown), shown, source=f"the first {_BITS} bits of the rows before the lucky flip")
