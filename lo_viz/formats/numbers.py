"""Parsing and formatting of numbers that users type. Ambiguous input is rejected."""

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
_MAX_LENGTH = 40


def _decimal(name: str, text: str) -> Decimal:
    if len(text) > _MAX_LENGTH or not _DECIMAL.fullmatch(text):
        raise InputError(f"{name} must be a number, not {abbreviate(text)}")
    return Decimal(text.replace(",", "."))


def parse_real(name: str, text: str) -> float:
    """Parse a real number. A comma is a decimal mark, because no real-valued setting reaches 1,000."""
    return float(_decimal(name, text.strip()))


def parse_whole(name: str, text: str) -> int:
    """Parse an integer, such as 1000, 1e3, 1,000 or 1 000.

    1.000 is rejected, because it means 1 in some locales and 1000 in others.
    """
    text = text.strip()
    if len(text) <= _MAX_LENGTH and (grouped := _GROUPED.fullmatch(text)):
        return int(text.replace(grouped[1], ""))
    if _POINT_OR_THOUSANDS.fullmatch(text):
        raise InputError(f"{name} has the ambiguous value {abbreviate(text)}; write the whole number without a point")
    number = _decimal(name, text)
    if number != number.to_integral_value():
        raise InputError(f"{name} must be a whole number, not {abbreviate(text)}")
    return int(number)


def parse_setting(field: str, text: str) -> Any:
    """Parse the value of a Config field. Config itself checks the range."""
    word = text.strip().lower()
    if field in (*RULES, "init") or (field, word) == ("p_c", "adaptive"):
        return word
    return parse_real(field, text) if field in ("chi", "p_c") else parse_whole(field, text)


def format_setting(value: object) -> str:
    """Format a setting as the shortest text that parses back to the same value."""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if callable(value):
        return rule_name(value)
    return str(value)
