"""The reader for JSON and for lists as Python and NumPy print them.

One parser handles all three, and keeps every value as text. The list begins on the first line that starts with a
bracket, optionally after `name =`. Lists and objects that merely wrap the rows are removed. A row is a string, a list
of bits, or a record whose keys form the header.
"""

from __future__ import annotations

import re
from typing import Any

from ...model.config import abbreviate
from ...model.errors import InputError
from .cells import QUOTES, resembles_bits
from .columns import keep_bit_columns
from .grid import SHORTENED, Grid, Limits, Row

FORM = "a list of rows, such as [[0, 1, 1], [1, 0, 1]]"
_MAX_DEPTH = 6
_CALL = r"(?:(?:np\.|numpy\.)\w+|array)"
_START = re.compile(rf"^[ \t]*(?:[A-Za-z_][\w ]{{0,40}}[=:][ \t]*)?(?={_CALL}\(|[\[({{](?!\d+ rows x))", re.MULTILINE)
_ROW_OF_BITS = re.compile(r"^\W*[01]\W*[01][01\W]*$", re.MULTILINE)
_END = re.compile(r"[\])}][\s,`]*+(#.*+\s*+)*+$")
_TOKEN = re.compile(
    rf"""(?:\s*+,)?\s*+(?:
        (?P<remark> \#.* | ```\w* | dtype=[\w.<>|'"]+ | shape=\([\d, ]*\) | $ )
      | (?: np\.\w+\( (?P<scalar> [\w.' ]+ ) \) | np\.(?P<truth> True | False )_ )
      | {_CALL}? (?P<opens> [\[({{] )
      | (?P<closes> [\])}}] )
      | (?P<value> : | -?\w (?: [eE][-+] | [\w.] )*+ (?!\() | '(?:[^'\\\n]|\\.)*+' | "(?:[^"\\\n]|\\.)*+" )
      | (?P<other> .{{1,20}} )
    )""",
    re.VERBOSE,
)


def is_literal(text: str) -> bool:
    """Whether a text is a bracketed list.

    Brackets that all close before the end of the text belong to a title, a label or a cell of a table.
    """
    start = _START.search(text[:2_000])
    if start is None or _ROW_OF_BITS.search(text[: start.start()]):
        return False
    return sum(map(text.count, "[{")) > sum(map(text.count, "]}")) or _END.search(text.rstrip()[-200:]) is not None


def read(text: str, limits: Limits) -> Grid:
    """Parse a bracketed list into a grid of cells."""
    start = _START.search(text)
    assert start is not None
    grid = Grid([], ["the lines above the rows"] if text[: start.start()].strip() else [])
    values, header = _unwrapped(_parse(text, start.end(), limits), grid)
    if not values:
        raise InputError("the list is empty")
    if isinstance(values[0], dict):
        header = list(values[0])
    grid.rows = [_row(f"row {number}", value, header, grid) for number, value in enumerate(values, 1)]
    if header:
        keep_bit_columns(grid, header)
    return grid


def _parse(text: str, start: int, limits: Limits) -> list[Any]:
    """Parse all top-level values, of which there may be one per line.

    Commas are optional, because NumPy prints none.
    """
    items: list[Any] = []
    stack: list[tuple[str, list[Any]]] = []  # for each open bracket, that bracket and the items before it
    brackets = 0
    for token in _TOKEN.finditer(text, start):
        kind = token.lastgroup or ""
        word = token[kind]
        if kind in ("value", "scalar", "truth"):
            items.append(word)
            if len(items) > 3 * limits.bits:  # a record has a key, a colon and a value for each bit
                raise InputError(f"the list is too long: {limits.too_many_rows}, and {limits.wrong_length}")
        elif kind == "opens":
            stack.append((word, items))
            items, brackets = [], brackets + 1
            if len(stack) > _MAX_DEPTH:
                raise InputError(f"the list is nested more than {_MAX_DEPTH} levels deep")
            if brackets > 4 * limits.rows:
                raise InputError(f"the list is too long: {limits.too_many_rows}")
        elif kind == "closes" and stack and (value := _closed(stack[-1][0] + word, items)) is not None:
            items = stack.pop()[1]
            items.append(value)
        elif word.startswith(("...", "…")):
            raise InputError(SHORTENED)
        elif kind != "remark":
            line = text.count("\n", 0, token.end()) + 1
            raise InputError(f"line {line}: the list is not valid JSON or Python at {abbreviate(word)}")
    if stack:
        raise InputError("the list is not valid JSON or Python, because a bracket is never closed")
    return items


def _closed(brackets: str, items: list[Any]) -> list[Any] | dict[str, Any] | None:
    """The list or dict that the items between a pair of brackets form, or None if they form neither."""
    if brackets == "{}" and len(items) % 3 == 0 and all(colon == ":" for colon in items[1::3]):
        return {str(key).strip(QUOTES): value for key, value in zip(items[::3], items[2::3], strict=True)}
    if brackets == "()" and len(items) == 1 and isinstance(items[0], list):
        return items[0]  # array([0, 1])
    return items if brackets in ("[]", "()") else None


def _unwrapped(values: list[Any], grid: Grid) -> tuple[list[Any], list[str]]:
    """Remove the wrappers around the rows. Return the rows, and the names under pandas' "columns" key."""
    if len(values) == 1 and isinstance(values[0], dict) and not _holds_rows(values[0]):
        raise InputError("the object holds no list of rows, and its entries could be rows, columns or counts")
    while len(values) == 1 and _holds_rows(values[0]):
        wrapper = values[0]
        if isinstance(wrapper, list):
            values = wrapper
            continue
        keys = [key for key, value in wrapper.items() if _holds_rows(value)]
        if len(keys) > 1:
            raise InputError(f"the file has rows under both {abbreviate(keys[0])} and {abbreviate(keys[1])}; keep one")
        grid.left_out += [f"the key {abbreviate(key)}" for key in wrapper if key not in keys][:5]
        if keys == ["data"] and isinstance(wrapper.get("columns"), list):
            return list(wrapper["data"]), [str(name).strip(QUOTES) for name in wrapper["columns"]]
        values = [wrapper[keys[0]]]
    return values, []


def _holds_rows(value: Any) -> bool:
    """Whether a value is a container of rows, as opposed to a single row."""
    if isinstance(value, dict):
        return any(map(_holds_rows, value.values()))
    return isinstance(value, list) and any(not isinstance(item, str) or _is_bit_string(item) for item in value[:2])


def _is_bit_string(word: str) -> bool:
    inside = re.sub(r"^0b|['\" ]", "", word)
    is_text = word.startswith(("'", '"', "0b")) and len(inside) > 1
    return is_text and (resembles_bits(inside) or not inside.lower().strip("tf"))


def _row(place: str, value: Any, header: list[str], grid: Grid) -> Row:
    if isinstance(value, dict) and list(value) == header:
        value = list(value.values())
    cells = [value] if isinstance(value, str) else value
    if not isinstance(cells, list) or not cells:
        raise InputError(f"{place} is not a list of bits, a bit string, or a record with the same keys as row 1")
    if header:
        return Row(place, [" ".join(map(str, cell)) if isinstance(cell, list) else str(cell) for cell in cells])
    for cell in cells:
        if not isinstance(cell, str) or (len(cells) > 1 and len(grid.parse_cell(cell)) > 1):
            raise InputError(f"{place}: {abbreviate(cell)} is not 0 or 1")
    return Row(place, cells)
