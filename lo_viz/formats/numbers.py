"""Numbers as people type them: read as meant, or refused."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any

from ..model.config import abbreviate
from ..model.errors import InputError
from ..model.rule_names import rule_name
from ..model.rules import RULES

_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, _'\u00a0\u202f])\d{3}(\1\d{3})*", re.ASCII)
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}", re.ASCII)
_LONGEST = 40


def _decimal(name: str, text: str) -> Decimal:
    if len(text) > _LONGEST or not _DECIMAL.fullmatch(text):
        raise InputError(f"{name} must be a number, not {abbreviate(text)}")
    return Decimal(text.replace(",", "."))


def parse_real(name: str, text: str) -> float:
    """A comma counts as the decimal mark: no real-valued setting reaches a thousand."""
    return float(_decimal(name, text.strip()))


def parse_whole(name: str, text: str) -> int:
    """Reads 1000, 1e3, 1,000 and 1 000; refuses 1.000, which is 1 to some and 1000 to others."""
    text = text.strip()
    if len(text) <= _LONGEST and (grouped := _GROUPED.fullmatch(text)):
        return int(text.replace(grouped[1], ""))
    if _POINT_OR_THOUSANDS.fullmatch(text):
        raise InputError(f"{name} is ambiguous as {abbreviate(text)}; write a whole number without a point")
    number = _decimal(name, text)
    if number != number.to_integral_value():
        raise InputError(f"{name} must be a whole number, not {abbreviate(text)}")
    return int(number)


def parse_setting(field: str, text: str) -> Any:
    """The value of one of Config's fields. Config checks its range."""
    word = text.strip().lower()
    if field in (*RULES, "init") or (field, word) == ("p_c", "adaptive"):
        return word
    return parse_real(field, text) if field in ("chi", "p_c") else parse_whole(field, text)


def format_setting(value: object) -> str:
    """The shortest text that reads back as exactly this value."""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if callable(value):
        return rule_name(value)
    return str(value)
