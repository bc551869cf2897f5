"""JSON, and what Python and NumPy print."""

from __future__ import annotations

import ast
import json
import re
import warnings
from typing import Any

import numpy as np

from ...model.config import brief
from .cells import speller
from .grid import SHORTENED, Grid, Limits, Row

MOST_DEPTH = 6
# A title or `name =` may come first, if it holds no two bits in a row.
_START = re.compile(r"^[ \t]*(?:[A-Za-z_][\w ]{0,40}[=:][ \t]*)?(?=(?:(?:np\.|numpy\.)?array\(|[\[({]))", re.MULTILINE)
_BITS = re.compile(r"^\W*[01]\W*[01][01\W]*$", re.MULTILINE)
# From a print to a literal, in this order.
_EDITS = [
    (r"#.*|```\w*", ""),
    (r",\s*(dtype=[\w.<>|'\"]+|shape=\([\d, ]*\))", ""),
    (r"\b(?:np|numpy)\.(True|False)_", r"\1"),
    (r"\b(?:(?:np|numpy)\.\w+|array)\(", "("),
    (r"(?<![\w'\"])0b[01_]+", r"'\g<0>'"),
    (r"(?<=[\w.'\"\])])\s+(?=[\w'\"\[({])|(?<=\})\s+(?=\{)", ","),  # NumPy prints no commas
]


def looks_like_one(text: str) -> bool:
    start = _START.search(text[:2_000])
    return start is not None and not _BITS.search(text[: start.start()])


def read(text: str, limits: Limits) -> Grid:
    start = _START.search(text)
    assert start is not None
    above, body = text[: start.start()], text[start.end() :]
    body = re.sub(r"\bnp\.\w+\(([\w.']*)\)", r"\1", body)  # np.int64(1)
    _check_outline(body, limits)
    value, left_out = _parse(body, above.count("\n")), ["the lines above the rows"] * bool(above.strip())
    while isinstance(value, list | tuple) and len(value) == 1 and _is_wrapper(value[0]):
        value = value[0]
        if isinstance(value, dict):
            value = _only_list(value, left_out)
    return _grid(value, left_out, limits)


def _check_outline(body: str, limits: Limits) -> None:
    """What can be refused without parsing, which is slow."""
    if re.search(r"[\s,](\.\.\.|…)[\s,]", body):
        raise ValueError(SHORTENED)
    octets = np.frombuffer(body.encode(errors="replace"), np.uint8)
    opens, closes = np.isin(octets, list(b"[({")), np.isin(octets, list(b"])}"))
    if np.cumsum(opens.view(np.int8) - closes.view(np.int8)).max() > MOST_DEPTH:
        raise ValueError(f"the brackets are nested more than {MOST_DEPTH} deep; a population is a list of rows")
    if opens.sum() > 4 * limits.rows:
        raise ValueError(f"the list is too long: {limits.too_many_rows}")
    separators = np.cumsum(octets == ord("," if "," in body else " "))[np.flatnonzero(opens | closes)]
    if np.diff(separators).max(initial=0) > limits.bits * (1 if "," in body else 8):
        raise ValueError(f"the list is too long: {limits.too_many_rows}, and {limits.wrong_length}")


def _parse(body: str, lines_above: int) -> Any:
    """A list of the values in the text, as there may be one on each line."""
    for edits in ([], _EDITS):
        for pattern, replacement in edits:
            body = re.sub(pattern, replacement, body)
        try:
            return json.loads(f"[{body}]")
        except ValueError:
            pass
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(f"[{body}\n]")
    except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError) as error:
        cause = error.msg if isinstance(error, SyntaxError) else "it holds more than numbers, booleans and strings"
        raise ValueError(
            f"the list from line {lines_above + 1} on is neither JSON nor a print of Python's: {cause[:80]}"
        ) from None


def _is_wrapper(value: Any) -> bool:
    """Whether this holds the rows, and is not one."""
    if isinstance(value, dict):
        return any(map(_is_wrapper, value.values()))
    return isinstance(value, list | tuple) and any(
        isinstance(v, list | tuple | dict) or (isinstance(v, str) and len(v) > 1) for v in value[:2]
    )


def _only_list(record: dict[Any, Any], left_out: list[str]) -> Any:
    keys = [key for key, value in record.items() if _is_wrapper(value)]
    if len(keys) > 1:
        raise ValueError(f"the file has rows under both {brief(keys[0])} and {brief(keys[1])}; keep one")
    left_out += [f"the key {brief(key)}" for key in record if key not in keys][:5]
    return record[keys[0]]


def _grid(value: Any, left_out: list[str], limits: Limits) -> Grid:
    if len(value) > limits.rows:
        raise ValueError(f"the list is too long: {limits.too_many_rows}")
    spell, rows = speller(truths=True), []
    keys = list(value[0]) if value and isinstance(value[0], dict) else None
    for number, row in enumerate(value, 1):
        if isinstance(row, dict) and list(row) == keys:
            row = [" ".join(map(str, cell)) if isinstance(cell, list | tuple) else cell for cell in row.values()]
        cells = [row] if isinstance(row, str) else row
        if not isinstance(cells, list | tuple) or not cells:
            raise ValueError(f"row {number}: {brief(row)} is neither a list of bits nor a string of them")
        rows.append(Row(f"row {number}", [spell(str(cell)) for cell in cells]))
    if not rows:
        raise ValueError("the list is empty")
    return Grid(rows, keys and list(map(str, keys)), left_out, labelled=keys is not None)
