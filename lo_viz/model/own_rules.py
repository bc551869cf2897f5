"""Calls a function that a user has put into Config, and checks what it returns."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .config import brief, rule_name
from .refusal import Refusal
from .step import Bits
from .stray_luck import watch_of


class RuleError(ValueError):
    """A rule of one's own has failed. The run is at the step before."""


def checked(field: str, rule: Callable[..., Any]) -> Callable[..., Any]:
    """The rule with a built-in one's signature: it takes the step's luck in place of a generator."""

    def call(*arguments: Any) -> Any:
        *strings, luck = arguments
        shown = [_for_arithmetic(string) for string in strings]
        with watch_of(rule).one_call(field, rule):
            try:
                result = rule(*shown, luck.generator)
            except (Exception, SystemExit) as error:  # a thread would end on SystemExit without a word
                cause = f"raised {type(error).__name__}: {error}"
                if "read-only" in str(error):
                    cause += "; change a copy, y.copy()"
                raise _failure(field, rule, luck.t, cause) from error
        try:
            return _decision(result) if field == "tie_breaker" else _string(result, len(strings[0]))
        except ValueError as error:
            raise _failure(field, rule, luck.t, str(error)) from None

    return call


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
