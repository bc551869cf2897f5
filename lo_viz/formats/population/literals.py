"""JSON, and what Python and NumPy print.

1. The list begins at the first line that opens with a bracket, perhaps after `name =`. Lines above it are left out.
2. NumPy's scalars lose their type, whose brackets would count as nesting.
3. What is shortened, too deep or too long is refused without parsing it, which is slow.
4. The text is parsed as JSON. Failing that, `_REWRITES` turn a print into a literal, which is parsed as JSON or Python.
5. Lists and objects that only wrap the rows are taken off.
6. A row is a string, a list of cells, or a record, whose keys are the header.

Steps 2 to 4 leave alone what stands in quotes.
"""

from __future__ import annotations

import ast
import json
import re
import warnings
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ...model.config import brief
from ...model.refusal import Refusal
from .cells import speller
from .grid import SHORTENED, Grid, Limits, Row

MOST_DEPTH = 6
_TOO_DEEP = f"the list is nested more than {MOST_DEPTH} deep; a population is a list of rows"
_START = re.compile(r"^[ \t]*(?:[A-Za-z_][\w ]{0,40}[=:][ \t]*)?(?=(?:(?:np\.|numpy\.)?array\(|[\[({]))", re.MULTILINE)
_ROW_OF_BITS = re.compile(r"^\W*[01]\W*[01][01\W]*$", re.MULTILINE)
# A string that is never closed ends with its line, so that no text is searched twice.
_STRING = r"""'(?:[^'\\\n]|\\.)*+'?|"(?:[^"\\\n]|\\.)*+"?"""


class _Rewrite(NamedTuple):
    """In `replacement`, {0} is the whole match and {1} its first group."""

    pattern: str
    replacement: str

    def apply(self, text: str) -> str:
        def rewritten(found: re.Match[str]) -> str:
            return found["string"] or self.replacement.format(found[0], *found.groups())

        return re.sub(f"{self.pattern}|(?P<string>{_STRING})", rewritten, text)


_SCALARS = _Rewrite(r"\bnp\.\w+\(([\w.']*)\)", "{1}")  # np.int64(1) → 1
_COMMENTS = _Rewrite(r"#.*|```\w*", "")  # and Markdown's fences
_KEYWORDS = _Rewrite(r",\s*(dtype=[\w.<>|'\"]+|shape=\([\d, ]*\))", "")  # array([1], dtype=int8) → array([1])
_TRUTHS = _Rewrite(r"\b(?:np|numpy)\.(True|False)_", "{1}")  # np.True_ → True
_CALLS = _Rewrite(r"\b(?:(?:np|numpy)\.\w+|array)\(", "(")  # array([1]) → ([1])
_BINARY_NUMBERS = _Rewrite(r"(?<![\w'\"])0b[01_]+", "'{0}'")  # 0b01 → '0b01', which keeps its leading zeros
_COMMAS = _Rewrite(r"(?<=[\w.'\"\])])\s+(?=[\w'\"\[({])|(?<=\})\s+(?=\{)", ",")  # [0 1] → [0,1]
# Comments go first, as they may hold anything. Commas come last, when only values are left to separate.
_REWRITES = (_COMMENTS, _KEYWORDS, _TRUTHS, _CALLS, _BINARY_NUMBERS, _COMMAS)


def looks_like_one(text: str) -> bool:
    start = _START.search(text[:2_000])
    return start is not None and not _ROW_OF_BITS.search(text[: start.start()])


def read(text: str, limits: Limits) -> Grid:
    start = _START.search(text)
    assert start is not None
    above, body = text[: start.start()], text[start.end() :]
    left_out = ["the lines above the rows"] if above.strip() else []
    body = _SCALARS.apply(body)
    _check_outline(body, limits)
    try:
        values = _parse(body, first_line=above.count("\n") + 1)
        return _grid(_unwrap(values, left_out), left_out, limits)
    except RecursionError:  # signs and operators nest without brackets, and odd quotes can hide brackets
        raise Refusal(_TOO_DEEP) from None


def _check_outline(body: str, limits: Limits) -> None:
    body = re.sub(f"{_STRING}|#.*", "''", body)  # a bracket in a string or a comment is none
    if re.search(r"[\s,](\.\.\.|…)[\s,]", body):
        raise Refusal(SHORTENED)
    octets = np.frombuffer(body.encode(errors="replace"), np.uint8)
    opens, closes = np.isin(octets, list(b"[({")), np.isin(octets, list(b"])}"))
    depths = np.cumsum(opens.view(np.int8) - closes.view(np.int8))
    if depths.max() > MOST_DEPTH:
        raise Refusal(_TOO_DEEP)
    if opens.sum() > 4 * limits.rows:
        raise Refusal(f"the list is too long: {limits.too_many_rows}")
    separator, most_per_bit = (",", 1) if "," in body else (" ", 8)  # a print pads its values with spaces
    separators_before_brackets = np.cumsum(octets == ord(separator))[opens | closes]
    if np.diff(separators_before_brackets).max(initial=0) > limits.bits * most_per_bit:
        raise Refusal(f"the list is too long: {limits.too_many_rows}, and {limits.wrong_length}")


def _parse(body: str, first_line: int) -> Any:
    """A list of the values in the text, as there may be one on each line."""
    with suppress(ValueError):
        return json.loads(f"[{body}]")
    for rewrite in _REWRITES:
        body = rewrite.apply(body)
    with suppress(ValueError):
        return json.loads(f"[{body}]")
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(f"[{body}\n]")
    except SyntaxError as error:
        cause = error.msg[:80]
    except (ValueError, TypeError, MemoryError):
        cause = "it holds more than numbers, booleans and strings"
    raise Refusal(f"the list from line {first_line} on is neither JSON nor a print of Python's: {cause}")


def _unwrap(value: Any, left_out: list[str]) -> Any:
    while isinstance(value, list | tuple) and len(value) == 1 and _is_wrapper(value[0]):
        value = value[0]
        if isinstance(value, dict):
            value = _only_list(value, left_out)
    return value


def _is_wrapper(value: Any) -> bool:
    """Whether this holds the rows, and is not one."""
    if isinstance(value, dict):
        return any(map(_is_wrapper, value.values()))
    return isinstance(value, list | tuple) and any(map(_may_be_a_row, value[:2]))


def _may_be_a_row(value: Any) -> bool:
    return isinstance(value, list | tuple | dict) or (isinstance(value, str) and len(value) > 1)


def _only_list(record: dict[Any, Any], left_out: list[str]) -> Any:
    keys = [key for key, value in record.items() if _is_wrapper(value)]
    if len(keys) > 1:
        raise Refusal(f"the file has rows under both {brief(keys[0])} and {brief(keys[1])}; keep one")
    left_out += [f"the key {brief(key)}" for key in record if key not in keys][:5]
    return record[keys[0]]


def _grid(values: Any, left_out: list[str], limits: Limits) -> Grid:
    if len(values) > limits.rows:
        raise Refusal(f"the list is too long: {limits.too_many_rows}")
    if not values:
        raise Refusal("the list is empty")
    keys = list(values[0]) if isinstance(values[0], dict) else []
    spell, rows = speller(truths=True), []
    for number, value in enumerate(values, 1):
        if isinstance(value, dict) and list(value) == keys:
            value = [" ".join(map(str, cell)) if isinstance(cell, list | tuple) else cell for cell in value.values()]
        cells = [value] if isinstance(value, str) else value
        if not isinstance(cells, list | tuple) or not cells:
            raise Refusal(f"row {number}: {brief(value)} is neither a list of bits nor a string of them")
        rows.append(Row(f"row {number}", [spell(str(cell)) for cell in cells]))
    return Grid(rows, list(map(str, keys)), left_out, labelled=bool(keys))
