"""Stop 6: the Hamming distance and the diversity d."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from ...model.arrays import Bits
from ..live.matrix_view import Cue, MatrixView
from .run import flipped
from .stop import Slide, Stop

_BITS = 10  # few enough to count, to push d to its maximum, and to hit with a finger
_CHALLENGE = "Click bits above the bracket. How high can you push d?"


@dataclass(frozen=True, eq=False)
class DiversityStop(Stop):
    """Stop 6, at which the student flips bits and watches d change.

    `before` is the population before the latest flip, and `column` is that of the latest click.
    """

    population: Bits
    before: Bits | None = None
    column: int | None = None

    @classmethod
    def on_first_bits(cls, population: Bits) -> DiversityStop:
        return cls(population[:, :_BITS])

    def clicked(self, row: int, column: int | None) -> Stop:
        if column is None:
            return self
        if column not in MatrixView.of_population(self.population).tail:
            return replace(self, column=column)
        return DiversityStop(flipped(self.population, row, column), self.population, column)

    @property
    def stage(self) -> int:
        return 1 if self.before is None else 2

    def next_action(self) -> Stop | None:
        if self.before is not None:
            return None
        shown = MatrixView.of_population(self.population)
        return self.clicked(0, shown.tail[int(shown.differing_pairs.argmin())])

    def _caption_and_task(self, shown: MatrixView) -> tuple[str, str]:
        if self.column is None:
            caption = (
                "A win needs a donor, so individuals must differ. The diversity d is the share of the bits after k+1 "
                "in which two individuals differ, on average over all pairs."
            )
            return caption, _CHALLENGE
        if self.before is None or self.column not in shown.tail:
            caption = "Equally fit individuals always agree up to k+1, so d counts only the positions after it."
            return caption, _CHALLENGE
        max_pairs = len(self.population) ** 2 // 4
        if (shown.differing_pairs == max_pairs).all():
            caption = (
                f"Well done: d = {shown.diversity:.3f} is as high as it can be with μ = {len(self.population)}. "
                f"Each column is half ones and half zeros, so {max_pairs} of the {shown.pairs} pairs differ in it."
            )
            return caption, "Press Next to see how high d gets by itself."
        if shown.diversity == 0:
            caption = "All individuals are now identical, so d = 0 is as low as it can be. None could be a donor."
            return caption, _CHALLENGE
        positions = len(shown.tail)
        caption = (
            "The number of bits in which two individuals differ is their Hamming distance. "
            f"Its average is now {shown.diversity * positions:.4g} in these {positions} positions, "
            f"so d = {shown.diversity:.3f}. "
            "As k grows, each of these positions can become k+2, so a higher d makes a donor more likely."
        )
        return caption, _CHALLENGE

    @cached_property
    def slide(self) -> Slide:
        shown = MatrixView.of_population(self.population, Cue.K1 | Cue.K2 | Cue.D | Cue.COUNTS)
        shown = replace(shown, spotlight=(tuple(range(len(self.population))), shown.tail))
        return Slide(*self._caption_and_task(shown), shown, source=f"the first {_BITS} bits of the waiting population")
