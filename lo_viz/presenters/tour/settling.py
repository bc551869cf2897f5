"""Stop 7: where d goes in a wait, and why that is so low on long rows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial

from ..live.matrix_view import Cue, MatrixView
from . import waits
from .charts import differences_chart, wait_chart
from .stop import Action, Slide, Stop
from .waits import LENGTHS, WAITS, Wait

_WAIT = Wait()
_SECONDS = 4  # that one wait takes to play, and that all of them take
_RIGHT_GUESS = "Stops part way"
_GUESSES = ("Stays at 0", _RIGHT_GUESS, "Up to 0.5")
_MANY, _LONGER = f"Play {WAITS} times", "Longer rows"


@dataclass(frozen=True, eq=False)
class Settling(Stop):
    """`plays` counts the single waits, and `in_bulk` puts many in their place. `share` of that has played."""

    takes_clicks = False

    guess: str | None = None
    plays: int = 0
    in_bulk: bool = False
    share: float = 1
    longer: bool = False
    knows_mean: bool = False

    @property
    def concludes(self) -> bool:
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
            _LONGER: self._lengthen if self.knows_mean and not self.longer and not self.moving else None,
        }

    def demonstrated(self) -> Stop | None:
        if not self.plays:
            return self._play()
        if not self.knows_mean:
            return self._play_many()
        return None if self.longer else self._lengthen()

    @property
    def moving(self) -> bool:
        return self.share < 1

    def later(self, seconds: float) -> Stop:
        return replace(self, share=min(self.share + seconds / _SECONDS, 1))

    def _words(self) -> tuple[str, str]:
        if not self.plays:
            caption = (
                "Our takeover has left identical rows, so d = 0. Random rows would have d = 0.5. "
                "While the rows wait for the next lucky flip, each child that is just as fit replaces one of them."
            )
            if self.guess:
                return caption, f"Your guess is “{self.guess}”. Press Play."
            return caption, "Guess where d goes in this wait, then press Play."
        if not self.in_bulk:
            caption = (
                "Two forces act on d. Mutation makes new differences, about one flip in each child. "
                "Replacing wipes differences out: the child resembles its parents, and the old row is lost."
            )
            return caption, f"One wait is mostly luck, so press “{_MANY}”."
        if self.moving:
            return "The same wait is played again and again, with other luck. Watch the average.", ""
        guessed = ", as you guessed" if self.guess == _RIGHT_GUESS else ""
        caption = (
            f"On average d stops part way{guessed}, where mutation makes differences as fast as replacing wipes them "
            f"out. This balance is called d*, and here it is {_WAIT.equilibrium:.2g}."
        )
        return caption, f"Will longer rows differ in many more bits? Press “{_LONGER}”."

    @cached_property
    def slide(self) -> Slide:
        if self.longer:
            return _longer_rows()
        states = waits.played(_WAIT, max(self.plays, 1))
        step = round(self.share * _WAIT.steps) if self.plays else 0
        source = f"step {step} of a wait"
        futures = 0
        if self.in_bulk:
            futures = max(1, int(WAITS * self.share**3))  # slowly at first, while each wait still counts
            source = f"{futures} of {WAITS} waits, all from the same identical rows"
        shown = MatrixView.of_rows(states[step], Cue.D | Cue.NOTES)
        if not self.knows_mean:
            shown = shown.asked(Cue.D)
        once = [MatrixView.of_rows(rows).diversity for rows in states[: step + 1]]
        chart = wait_chart(_WAIT, shown, once, futures)
        return Slide(*self._words(), None if self.in_bulk else shown, chart=chart, source=source)


def _longer_rows() -> Slide:
    longest = Wait(LENGTHS[-1])
    caption = (
        f"Rows {LENGTHS[-1] // LENGTHS[0]} times as long still differ in only about "
        f"{longest.equilibrium * longest.tail:.0f} bits, up from about {_WAIT.equilibrium * _WAIT.tail:.0f}. "
        "At any length, a child gets about one flip, and replacing keeps the rows close relatives, a few flips apart. "
        "So on long rows d* is tiny, and crossover rarely finds a donor."
    )
    source = "a usual wait for each length; the numbers are averages"
    return Slide(caption, chart=differences_chart(LENGTHS, [longest.rule]), source=source)
