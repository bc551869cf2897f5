"""Stop 7: the equilibrium of d in a wait, and why it is so low for large n."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial

from ..live.matrix_view import Cue, MatrixView
from . import waits
from .charts import differences_chart, wait_chart
from .stop import Action, Slide, Stop
from .waits import LENGTHS, WAITS, Wait

_WAIT = Wait()
_SECONDS = 4  # the length of each animation
_RIGHT_GUESS = "Rises part way"
_GUESSES = ("Stays at 0", _RIGHT_GUESS, "Reaches 0.5")
_MANY, _LONGER = f"Play {WAITS} times", "Longer strings"


@dataclass(frozen=True, eq=False)
class EquilibriumStop(Stop):
    """Stop 7, at which the student plays one wait and then many.

    `plays` counts the single waits, `in_bulk` shows many instead, and `share` is the progress of the animation.
    """

    takes_clicks = False

    guess: str | None = None
    plays: int = 0
    in_bulk: bool = False
    share: float = 1
    longer: bool = False
    knows_mean: bool = False

    @property
    def has_conclusion(self) -> bool:
        return self.in_bulk

    def _play(self) -> Stop:
        return replace(self, plays=self.plays + 1, in_bulk=False, share=0, longer=False)

    def _play_many(self) -> Stop:
        return replace(self, in_bulk=True, share=0, longer=False, knows_mean=True)

    def _lengthen(self) -> Stop:
        return replace(self, longer=True)

    @property
    def guesses(self) -> dict[str, Action]:
        return {} if self.plays else {guess: partial(replace, self, guess=guess) for guess in _GUESSES}

    @property
    def buttons(self) -> dict[str, Action | None]:
        return {
            "Play": self._play,
            _MANY: self._play_many if self.plays else None,
            _LONGER: self._lengthen if self.in_bulk and not self.longer and not self.animating else None,
        }

    @property
    def stage(self) -> int:
        if self.in_bulk:
            return 4 if self.longer else 3
        return 2 if self.plays else 1

    def next_action(self) -> Stop | None:
        if not self.plays:
            return self._play()
        if not self.in_bulk:
            return self._play_many()
        return None if self.longer else self._lengthen()

    @property
    def animating(self) -> bool:
        return self.share < 1

    def advanced(self, seconds: float) -> Stop:
        return replace(self, share=min(self.share + seconds / _SECONDS, 1))

    def _caption_and_task(self) -> tuple[str, str]:
        if not self.plays:
            caption = (
                "The takeover at stop 3 left identical individuals, so d = 0. Random strings would have d = 0.5. "
                "During the next wait, each equally fit offspring replaces one individual."
            )
            if self.guess:
                return caption, f"Your guess is “{self.guess}”. Press Play."
            return caption, "Guess where d goes in this wait, then press Play."
        if not self.in_bulk:
            caption = (
                "Two forces act on d. Mutation creates new differences, about one in each offspring. "
                "Genetic drift removes them: the offspring resembles its parents, and the replaced individual is lost."
            )
            return caption, f"One wait says little, so press “{_MANY}”."
        if self.animating:
            return "The same wait is repeated with different random numbers. Watch the average.", ""
        guessed = ", as you guessed," if self.guess == _RIGHT_GUESS else ""
        caption = (
            f"On average, d levels off{guessed} once genetic drift removes differences as fast as mutation "
            f"creates them. This is the equilibrium d*, here {_WAIT.equilibrium:.2g}. "
            "A formula, the Lengler recursion, predicts the whole curve."
        )
        return caption, f"Will longer strings differ in many more bits? Press “{_LONGER}”."

    @cached_property
    def slide(self) -> Slide:
        if self.longer:
            return _longer_strings()
        states = waits.single_wait(_WAIT, max(self.plays, 1))
        step = round(self.share * _WAIT.steps) if self.plays else 0
        source = f"step {step} of a wait"
        futures = 0
        if self.in_bulk:
            futures = max(1, int(WAITS * self.share**3))  # slowly at first, while each wait still counts
            source = f"{futures} of {WAITS} waits, all from the same population"
        shown = MatrixView.of_population(states[step], Cue.D | Cue.NOTES)
        if not self.knows_mean:
            shown = shown.asked(Cue.D)
        once = [MatrixView.of_population(population).diversity for population in states[: step + 1]]
        chart = wait_chart(_WAIT, shown, once, futures)
        return Slide(*self._caption_and_task(), None if self.in_bulk else shown, chart=chart, source=source)


def _longer_strings() -> Slide:
    longest = Wait(LENGTHS[-1])
    caption = (
        f"With {LENGTHS[-1] // LENGTHS[0]} times the length n, the average Hamming distance only grows "
        f"from about {_WAIT.equilibrium * _WAIT.tail:.0f} to {longest.equilibrium * longest.tail:.0f}. "
        "Each accepted offspring brings about one new difference, and genetic drift ends it after a time that depends "
        "on the population size, not on n. So for large n, d* is tiny, and donors are rare."
    )
    source = "a typical wait for each n; the numbers are averages"
    return Slide(caption, chart=differences_chart(LENGTHS, [longest.rule]), source=source)
