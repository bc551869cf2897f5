"""Multiple-choice questions, for the built-in lessons and for teachers' lessons."""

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
from .answers import MAX_TEXT_LENGTH

_MAX_CHOICES = 200


class Question:
    """A multiple-choice question with one right answer, for a `Quiz` or a `Prediction`.

    All its texts are shown as they are written: HTML, Markdown and LaTeX stay plain text.

    Parameters
    ----------
    prompt : str
        The text of the question.
    choices : list, tuple, array, range or Series
        Two or more distinct strings or numbers, in button order. Floats are shown with up to seven digits.
    right : str or number
        The right choice itself, not its position.
    why : str, optional
        The explanation, shown with the right answer.
    hints : dict, optional
        Maps a wrong choice to the hint that is shown when a student picks it.

    Raises
    ------
    ValueError
        If the question is invalid. The message gives the reason.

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
        self.prompt = _checked_text("the prompt", prompt)
        if not self.prompt:
            raise InputError("the prompt is empty")
        self.choices = _checked_choices(choices)
        self.right = self._find_choice("the right answer", right)
        self.why = _checked_text("why", why)
        self.hints = self._checked_hints({} if hints is None else hints)

    def _find_choice(self, name: str, value: object) -> str:
        choice = _checked_choice(name, value)
        if choice not in self.choices:
            offered = ", ".join(map(abbreviate, self.choices))
            raise InputError(
                f"{name} {abbreviate(choice)} is not among the choices of {abbreviate(self.prompt)}: {offered}"
            )
        return choice

    def _checked_hints(self, hints: Mapping[Any, str]) -> dict[str, str]:
        if not hasattr(hints, "items"):
            raise InputError(f"hints must be a dict from a wrong choice to its hint, not {abbreviate(hints)}")
        checked = {
            self._find_choice("the hint's key", key): _checked_text("a hint", hint) for key, hint in hints.items()
        }
        if self.right in checked:
            raise InputError(
                f"{abbreviate(self.right)} is the right answer, so it needs no hint; pass its explanation as why"
            )
        return checked

    @property
    def code(self) -> str:
        """The identifier under which answers to this question are stored.

        It depends on the prompt, the set of choices and the right answer, but not on the explanation or the hints.
        """
        identity = json.dumps([self.prompt, sorted(self.choices), self.right])
        return hashlib.sha256(identity.encode()).hexdigest()[:8]

    def feedback(self, choice: Any) -> str:
        """Return the feedback that a student sees after picking a choice.

        Parameters
        ----------
        choice : str or number
            One of the choices.

        Returns
        -------
        str
            The verdict, with the explanation or the hint.

        Examples
        --------
        >>> from lo_viz import Question
        >>> Question("Can crossover invent a bit?", ["yes", "no"], right="no", why="It only mixes.").feedback("no")
        'Right. It only mixes.'
        """
        picked = self._find_choice("the answer", choice)
        if picked == self.right:
            return f"Right. {self.why}".strip()
        return f"Not quite. {self.hints.get(picked, '')}".strip()

    def __repr__(self) -> str:
        return f"Question({self.prompt!r}, {list(self.choices)!r}, right={self.right!r})"


def _checked_text(name: str, value: object) -> str:
    """Validate a string and collapse its white space, so that texts that look the same compare equal."""
    if not isinstance(value, str):
        raise InputError(f"{name} must be a string, not {abbreviate(value)}")
    text = " ".join(value.split())
    if len(text) > MAX_TEXT_LENGTH:
        raise InputError(f"{name} has {len(text):,} characters, but may have at most {MAX_TEXT_LENGTH:,}")
    return text


def _checked_choice(name: str, value: object) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        if math.isnan(value):
            raise InputError(f"{name} is NaN, which marks a missing value")
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else f"{value:.7g}"
    if not isinstance(value, str | Number):
        raise InputError(f"{name} must be one string or one number, not {abbreviate(value)}")
    if text := _checked_text(name, str(value)):
        return text
    raise InputError(f"{name} is empty")


def _checked_choices(values: Iterable[Any]) -> tuple[str, ...]:
    if isinstance(values, Mapping):
        raise InputError("choices must be a list, not a dict; pass the feedback for wrong choices as hints")
    if isinstance(values, set | frozenset):
        raise InputError("choices must be a list, not a set, which has no order")
    if isinstance(values, range):
        values = values[: _MAX_CHOICES + 1]  # enough to reject a huge range without expanding it
    choices = tuple(_checked_choice("a choice", value) for value in as_list("choices", values))
    if len(choices) < 2:
        raise InputError(f"a question needs at least two choices, not {len(choices)}")
    if len(choices) > _MAX_CHOICES:
        raise InputError(f"a question may have at most {_MAX_CHOICES} choices, since each is a button")
    choice, times = Counter(choices).most_common(1)[0]
    if times > 1:
        raise InputError(f"the choice {abbreviate(choice)} appears {times} times")
    return choices
