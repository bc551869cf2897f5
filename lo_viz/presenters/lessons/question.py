"""A question with choices, as a teacher writes it and as our lessons do."""

from __future__ import annotations

import hashlib
import json
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any

import numpy as np

from ...model.config import abbreviate, as_list
from ...model.errors import InputError
from .answers import LONGEST_TEXT

_MOST_CHOICES = 200


class Question:
    """A question with one right answer, for a `Quiz` or a `Prediction`.

    All its texts are shown as they are written: HTML, Markdown and LaTeX stay plain text.

    Parameters
    ----------
    prompt : str
        What is asked.
    choices : list, tuple, array, range or Series
        Two or more different texts or numbers, in the order of their buttons. Decimals show up to seven digits.
    right : str or number
        The right choice itself, not its position.
    why : str, optional
        The reason, shown with the right answer.
    hints : dict, optional
        For any wrong choice, what a student who picks it is told.

    Raises
    ------
    ValueError
        With the reason, if the question makes no sense.

    Examples
    --------
    >>> from lo_viz import Question
    >>> question = Question("What is the fitness of 1101?", range(5), right=2, hints={3: "Stop at the first zero."})
    >>> question.choices
    ('0', '1', '2', '3', '4')
    >>> question.feedback(3)
    'Not quite. Stop at the first zero.'
    """

    def __init__(
        self,
        prompt: str,
        choices: Iterable[Any],
        right: Any,
        why: str = "",
        hints: Mapping[Any, str] | None = None,
    ) -> None:
        self.prompt = _words("the prompt", prompt)
        if not self.prompt:
            raise InputError("the prompt is empty, so the question asks nothing")
        self.choices = _choices(choices)
        self.right = self._among_choices("the right answer", right)
        self.why = _words("why", why)
        self.hints = self._hints({} if hints is None else hints)

    def _among_choices(self, name: str, value: object) -> str:
        choice = _choice(name, value)
        if choice not in self.choices:
            offered = ", ".join(map(abbreviate, self.choices))
            raise InputError(
                f"{name} {abbreviate(choice)} is not among the choices of {abbreviate(self.prompt)}: {offered}"
            )
        return choice

    def _hints(self, hints: Mapping[Any, str]) -> dict[str, str]:
        if not hasattr(hints, "items"):
            raise InputError(f"hints must be a dict from a wrong choice to its hint, not {abbreviate(hints)}")
        checked = {self._among_choices("the hint's key", key): _words("a hint", hint) for key, hint in hints.items()}
        if self.right in checked:
            raise InputError(
                f"{abbreviate(self.right)} is the right answer, so it needs no hint; give its reason as why"
            )
        return checked

    @property
    def code(self) -> str:
        """Names this question among stored answers. Its place, its order of choices and its reasons may change."""
        identity = json.dumps([self.prompt, sorted(self.choices), self.right])
        return hashlib.sha256(identity.encode()).hexdigest()[:8]

    def feedback(self, choice: Any) -> str:
        """What a student is told after picking a choice.

        Parameters
        ----------
        choice : str or number
            One of the choices.

        Returns
        -------
        str
            The verdict, with the reason or the hint.

        Examples
        --------
        >>> from lo_viz import Question
        >>> Question("Can crossover invent a bit?", ["yes", "no"], right="no", why="It only mixes.").feedback("no")
        'Right. It only mixes.'
        """
        picked = self._among_choices("the answer", choice)
        if picked == self.right:
            return f"Right. {self.why}".strip()
        return f"Not quite. {self.hints.get(picked, '')}".strip()

    def __repr__(self) -> str:
        return f"Question({self.prompt!r}, {list(self.choices)!r}, right={self.right!r})"


def _words(name: str, value: object) -> str:
    """With white space as a page shows it, so that texts which look the same are the same."""
    if not isinstance(value, str):
        raise InputError(f"{name} must be a text, not {abbreviate(value)}")
    words = " ".join(value.split())
    if len(words) > LONGEST_TEXT:
        raise InputError(f"{name} has {len(words):,} characters, and may have at most {LONGEST_TEXT:,}")
    return words


def _choice(name: str, value: object) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        if math.isnan(value):
            raise InputError(f"{name} is NaN, which marks a missing value")
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else f"{value:.7g}"
    if not isinstance(value, str | Number):
        raise InputError(f"{name} must be one text or one number, not {abbreviate(value)}")
    if words := _words(name, str(value)):
        return words
    raise InputError(f"{name} is empty")


def _choices(values: Iterable[Any]) -> tuple[str, ...]:
    if isinstance(values, Mapping):
        raise InputError("choices must be a list, not a dict; give what a wrong choice is told as hints")
    if isinstance(values, set | frozenset):
        raise InputError("choices must be a list, not a set, which has no order")
    if isinstance(values, range):
        values = values[: _MOST_CHOICES + 1]  # enough to refuse a huge one, without listing it
    choices = tuple(_choice("a choice", value) for value in as_list("choices", values))
    if len(choices) < 2:
        raise InputError(f"a question needs at least two choices, not {len(choices)}")
    if len(choices) > _MOST_CHOICES:
        raise InputError(f"a question may have at most {_MOST_CHOICES} choices, since each is a button")
    choice, times = Counter(choices).most_common(1)[0]
    if times > 1:
        raise InputError(f"the choice {abbreviate(choice)} is there {times} times")
    return choices
