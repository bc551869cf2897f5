"""Calls a function that a user has put into Config, and checks what it returns."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .config import brief, rule_name
from .refusal import Refusal
from .step import Bits


class RuleError(ValueError):
    """A rule of one's own has failed. The run is at the step before."""


def checked(field: str, rule: Callable[..., Any]) -> Callable[..., Any]:
    """The rule with a built-in one's signature: it takes the step's luck in place of a generator."""

    def call(*arguments: Any) -> Any:
        *strings, luck = arguments
        shown = [string.view() for string in strings]
        for string in shown:
            string.flags.writeable = False
        try:
            result = rule(*shown, luck.generator)
        except Exception as error:
            hint = "; change a copy, y.copy()" * ("read-only" in str(error))
            raise _failure(field, rule, luck.t, f"raised {type(error).__name__}: {error}{hint}") from error
        try:
            return _decision(result) if field == "tie_breaker" else _string(result, len(strings[0]))
        except ValueError as error:
            raise _failure(field, rule, luck.t, str(error)) from None

    return call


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
