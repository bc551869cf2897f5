"""The More drawer, which holds the controls that are not on the first screen."""

from __future__ import annotations

from collections.abc import Set

from ...formats.numbers import parse_whole
from ...model.rules import RULES
from ...presenters.live.session import Session
from ..parts.build import box, label, set_class, table
from ..parts.fields import checkbox, text_field
from ..shell.shell import Shell
from .controls import PlaybackControls, SettingControls

_KEYS = [
    ["P, Space", "play or pause"],
    [". or →, Page Down", "step"],
    [", or ←, Page Up", "back"],
    ["N", "next event"],
    ["E", "next extra free rider"],
]
_FIRST_SCREEN = {"play", "step", "speed", "n", "mu", "chi", "p_c", "tie_breaker", "flip"}


def split_controls(controls: Set[str]) -> tuple[set[str], set[str]]:
    """Split the controls into those for the first screen and those for this drawer."""
    first, rest = set(controls & _FIRST_SCREEN), set(controls - _FIRST_SCREEN - {"extra_free_rider"})
    if "extra_free_rider" in controls:
        first.add("next_extra")
        rest.add("previous_extra")
    return first, rest


class MoreDrawer:
    """The drawer with the remaining controls and the table of keyboard shortcuts."""

    def __init__(self, shell: Shell, session: Session, controls: Set[str], what_if: bool) -> None:
        playback, settings = (
            PlaybackControls(shell, session, controls, explained=True),
            SettingControls(shell, session, controls),
        )
        self._parts: list[PlaybackControls | SettingControls | _WhatIfControls] = [playback, settings]
        if what_if:
            self._parts.append(_WhatIfControls(shell, session))
        groups = [box("lo-group", *part.widgets) for part in self._parts if part.widgets]
        self.widget = box("lo-group lo-more", *groups, label("", "<h2>Keys</h2>" + table(["Key", "Action"], _KEYS)))

    def draw(self) -> None:
        for part in self._parts:
            part.draw()


class _WhatIfControls:
    """The controls for flipping a bit from the keyboard, for Undo, and for a second run."""

    def __init__(self, shell: Shell, session: Session) -> None:
        self._session = session
        self._row = text_field(shell, "Row", "The individual's row in the matrix, counted from 1.", lambda _: None)
        self._bit = text_field(
            shell, "Bit", "The position, counted from 1. It defaults to the grey number.", lambda _: None
        )
        self._undo = shell.button("Undo", session.undo, "Undo the latest change or restart, and return to its step")
        self._race = checkbox(shell, "Side by side", "Restart with a second run on the same clock.", session.race)
        self._run_b = SettingControls(shell, session, ("mu", "chi", "p_c", "adaptive", *RULES), run=1)
        self._run_b_box = box("lo-group lo-rival", label("", "<h3>Run B</h3>"), *self._run_b.widgets)
        self.widgets = [
            label("", "<h2>Flip a bit</h2>Click a cell, or enter it here. In a takeover, try creating a donor."),
            self._row,
            self._bit,
            box("lo-row", shell.button("Flip", self._flip), self._undo),
            label("", "<h2>Race two settings</h2>"),
            self._race,
            self._run_b_box,
        ]

    def _flip(self) -> None:
        row, bit = self._row.value.strip() or "1", self._bit.value.strip() or self._bit.placeholder
        self._session.flip(parse_whole("row", row) - 1, parse_whole("bit", bit) - 1)

    def draw(self) -> None:
        session = self._session
        frontier = session.matrix_view(session.sim).frontier
        default_bit = 1 if session.open_question else frontier.position or frontier.n
        self._row.placeholder, self._bit.placeholder = "1", str(default_bit)
        self._undo.disabled = not session.can_undo
        self._race.value = racing = session.racing
        set_class(self._run_b_box, "lo-gone", not racing)
        if racing:
            self._run_b.draw()
