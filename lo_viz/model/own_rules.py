"""Calls a function that a user has put into Config, and checks what it returns, in a replay too."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .config import brief, rule_name
from .luck import Luck
from .refusal import Refusal
from .step import Bits


class RuleError(ValueError):
    """A rule of one's own has failed. The run is at the step before."""


def checked(field: str, rule: Callable[..., Any]) -> Callable[..., Any]:
    """The rule with a built-in one's signature: it takes the step's luck in place of a generator."""

    def call(*arguments: Any) -> Any:
        *strings, luck = arguments
        if luck.answers is None:  # nothing will rewind this run
            return _ask(field, rule, strings, luck)
        if earlier := luck.answers.earlier(field, luck.t):
            if not luck.answers.warning:
                luck.answers.warning = _replay_warning(field, rule, strings, luck, earlier)
            return _unpacked(field, earlier, strings[0])
        answer = _ask(field, rule, strings, luck)
        luck.answers.keep(field, luck.t, _packed(answer, strings[0], luck))
        return answer

    return call


def _ask(field: str, rule: Callable[..., Any], strings: list[Bits], luck: Luck) -> Bits | bool:
    try:
        result = rule(*map(_for_arithmetic, strings), luck.generator)
    except (Exception, SystemExit) as error:  # a thread would end on SystemExit without a word
        cause = f"raised {type(error).__name__}: {error}"
        if "read-only" in str(error):
            cause += "; change a copy, y.copy()"
        raise _failure(field, rule, luck.t, cause) from error
    try:
        return _decision(result) if field == "tie_breaker" else _string(result, len(strings[0]))
    except ValueError as error:
        raise _failure(field, rule, luck.t, str(error)) from None


def _replay_warning(field: str, rule: Callable[..., Any], strings: list[Bits], luck: Luck, earlier: bytes) -> str:
    """Ask the rule again. Empty if it does what it did the first time."""
    try:
        if _packed(_ask(field, rule, strings, luck), strings[0], luck) == earlier:
            return ""
        effect = "did not do what it did the first time"
    except RuleError as error:
        effect = f"raised {error.__cause__!r}" if error.__cause__ else "gave no valid answer"
    return (
        f"{field} = {rule_name(rule)} cannot be replayed: in step {luck.t:,} it {effect}. The steps already taken "
        "stay as they were, but the same seed will not give this run again. A rule should draw only from its last "
        "argument, as in rng.random(), and read nothing that changes. To try a changed rule, start a new run."
    )


def _packed(answer: Bits | bool, first_argument: Bits, luck: Luck) -> bytes:
    """A decision, or the columns in which a string differs from the rule's first argument.

    Before it stands a byte of the generator's state. The rules of a step share the generator, so one that draws
    more than it did before would otherwise get the next rule blamed.
    """
    drawn = bytes([luck.generator.bit_generator.state["state"]["state"] % 251])
    if isinstance(answer, bool):
        return drawn + bytes([answer])
    return drawn + np.flatnonzero(answer != first_argument).astype(np.min_scalar_type(len(answer))).tobytes()


def _unpacked(field: str, packed: bytes, first_argument: Bits) -> Bits | bool:
    if field == "tie_breaker":
        return bool(packed[1])
    answer = first_argument.copy()
    answer[np.frombuffer(packed[1:], np.min_scalar_type(len(answer)))] ^= 1
    return answer


def _for_arithmetic(bits: Bits) -> NDArray[np.int64]:
    """A read-only copy in which sums and products are right. In int8 they would overflow at 128."""
    wide = bits.astype(np.int64)
    wide.flags.writeable = False
    return wide


def _failure(field: str, rule: object, t: int, cause: str) -> RuleError:
    return RuleError(f"{field} = {rule_name(rule)}, in step {t:,}, {cause}")


def _decision(result: object) -> bool:
    if isinstance(result, bool | int | np.bool_ | np.integer) and result in (0, 1):
        return bool(result)
    raise Refusal(f"returned {brief(result)}, not True or False")


def _string(result: object, n: int) -> Bits:
    try:
        bits = np.asarray(result)
    except ValueError:
        bits = np.asarray(None)
    if bits.ndim != 1 or bits.dtype.kind not in "biuf":
        raise Refusal(f"returned {brief(result)}, not a row of {n} bits")
    if len(bits) != n:
        raise Refusal(f"returned {len(bits)} bits, not {n}")
    truths = bits.astype(bool)
    if (wrong := truths != bits).any():
        raise Refusal(f"returned the value {bits[wrong][0]}, which is not 0 or 1")
    return truths.view(np.int8)
