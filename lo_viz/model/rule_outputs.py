"""What the rules of one's own have answered, so that a replay reaches the state that the run had.

A replayed step asks its rules again. One that now answers otherwise depends on something besides its arguments,
whatever that may be. It is named in a warning, and the run goes on with the answers that it had.
"""

from __future__ import annotations

from array import array

_MOST_BYTES = 128 << 20  # for one rule; its later steps are replayed unchecked


class _OutputLog:
    """One rule's answers by step, end to end. A step that did not ask it has an empty answer."""

    def __init__(self, first_step: int) -> None:
        self._first_step = first_step
        self._bytes = bytearray()
        self._bounds = array("I", [0])

    def output_at(self, t: int) -> bytes:
        place = t - self._first_step
        if not 0 <= place < len(self._bounds) - 1:
            return b""
        return bytes(self._bytes[self._bounds[place] : self._bounds[place + 1]])

    def keep(self, t: int, output: bytes) -> None:
        end = self._bounds[-1]
        steps_not_asked = t - self._first_step - (len(self._bounds) - 1)
        if steps_not_asked >= 0 and end + self._bounds.itemsize * len(self._bounds) < _MOST_BYTES:
            self._bytes[end:] = output  # over what a Ctrl-C at the next line has left
            self._bounds.extend([end] * steps_not_asked + [end + len(output)])


class RuleOutputs:
    """The answers in one stretch of a run, which begins at the start or at an intervention."""

    def __init__(self) -> None:
        self._logs: dict[str, _OutputLog] = {}
        self.warning = ""  # about the first rule that has answered otherwise
        self.warned_in_python = self.shown_on_a_page = False

    def earlier(self, field: str, t: int) -> bytes:
        """What this rule answered when step t was first taken; empty if that is now."""
        return self._logs[field].output_at(t) if field in self._logs else b""

    def keep(self, field: str, t: int, output: bytes) -> None:
        if field not in self._logs:
            self._logs[field] = _OutputLog(t)
        self._logs[field].keep(t, output)
