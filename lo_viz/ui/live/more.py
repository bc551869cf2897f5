"""The drawer for all that the first screen leaves out."""

from __future__ import annotations

from collections.abc import Set

from ...formats.numbers import parse_whole
from ...model.rules import RULES
from ...presenters.live.session import Session
from ..parts.build import box, label, set_class, table
from ..parts.fields import checkbox, text_field
from ..shell.shell import Shell
from .controls import Settings, Transport

_KEYS = [
    ["P, Space", "play or pause"],
    [". or →, Page Down", "step"],
    [", or ←, Page Up", "back"],
    ["N", "next event"],
    ["E", "next win"],
]
_FIRST_SCREEN = {"play", "step", "speed", "n", "mu", "chi", "p_c", "tie_breaker", "flip"}


def fold(controls: Set[str]) -> tuple[set[str], set[str]]:
    """Those for the first screen, and those for this drawer."""
    first, rest = set(controls & _FIRST_SCREEN), set(controls - _FIRST_SCREEN - {"extra_free_rider"})
    if "extra_free_rider" in controls:
        first.add("next_extra")
        rest.add("previous_extra")
    return first, rest


class More:
    def __init__(self, shell: Shell, session: Session, controls: Set[str], what_if: bool) -> None:
        moves, settings = Transport(shell, session, controls, explained=True), Settings(shell, session, controls)
        self._parts: list[Transport | Settings | _WhatIf] = [moves, settings]
        if what_if:
            self._parts.append(_WhatIf(shell, session))
        groups = [box("lo-group", *part.widgets) for part in self._parts if part.widgets]
        self.widget = box("lo-group lo-more", *groups, label("", "<h2>Keys</h2>" + table(["Key", "Action"], _KEYS)))

    def draw(self) -> None:
        for part in self._parts:
            part.draw()


class _WhatIf:
    """Flipping a bit from the keyboard, undoing, and a second run."""

    def __init__(self, shell: Shell, session: Session) -> None:
        self._session = session
        self._row = text_field(shell, "Row", "The row, counted from 1.", lambda _: None)
        self._bit = text_field(shell, "Bit", "The position, counted from 1. Empty: the grey number.", lambda _: None)
        self._undo = shell.button("Undo", session.undo, "Take back the latest change or restart, and go to its moment")
        self._race = checkbox(shell, "Side by side", "Restart with a second run on the same clock.", session.race)
        self._rival = Settings(shell, session, ("mu", "chi", "p_c", "adaptive", *RULES), run=1)
        self._rival_box = box("lo-group lo-rival", label("", "<h3>Run B</h3>"), *self._rival.widgets)
        self.widgets = [
            label("", "<h2>Flip a bit</h2>Click a cell, or name it here. In a takeover, try making a donor."),
            self._row,
            self._bit,
            box("lo-row", shell.button("Flip", self._flip), self._undo),
            label("", "<h2>Race two settings</h2>"),
            self._race,
            self._rival_box,
        ]

    def _flip(self) -> None:
        row, bit = self._row.value.strip() or "1", self._bit.value.strip() or self._bit.placeholder
        self._session.flip(parse_whole("row", row) - 1, parse_whole("bit", bit) - 1)

    def draw(self) -> None:
        session, frontier = self._session, self._session.sim.frontier
        watched = 1 if session.open_question else frontier.position or frontier.n
        self._row.placeholder, self._bit.placeholder = "1", str(watched)
        self._undo.disabled = not session.can_undo
        self._race.value = racing = session.racing
        set_class(self._rival_box, "lo-gone", not racing)
        if racing:
            self._rival.draw()
