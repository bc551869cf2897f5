"""Quoted cells that contain line breaks, as spreadsheets and CSV libraries write them."""

from __future__ import annotations

import re

from ...model.errors import InputError

# A cell that begins and ends with a quotation mark, outside a comment. Inside it, a quotation mark is doubled.
_COMMENT_OR_CELL = re.compile(
    r'^ *+# .*+|(?<![^,;\t| \n])"(?P<text>(?:[^"]++|"")*+)"(?![^,;\t| \n])',
    re.MULTILINE,
)
_ENDS_LIKE_A_ROW = re.compile(r"(?:[01][,;\t| ][01]|[01]{4}) *+\n")
_STARTS_LIKE_A_ROW = re.compile(r"[01][,;\t|] ?[01][,;\t|]|[01]{4}")


def join_quoted_lines(text: str) -> str:
    """Replace the line breaks inside quoted cells by spaces, so that each row is on one line.

    A blank line is added after the row for each break, so all later rows keep their line numbers.
    """
    parts, position, breaks = [], 0, 0
    for cell in _COMMENT_OR_CELL.finditer(text):
        if "\n" not in cell[0] or not _is_one_cell(cell):
            continue
        between = text[position : cell.start()]
        if "\n" in between:
            between, breaks = _with_blank_lines(between, breaks), 0
        parts += [between, cell[0].replace("\n", " ")]
        position, breaks = cell.end(), breaks + cell[0].count("\n")
    return "".join([*parts, _with_blank_lines(text[position:], breaks)])


def _with_blank_lines(text: str, count: int) -> str:
    return text.replace("\n", "\n" * (count + 1), 1)


def _is_one_cell(cell: re.Match[str]) -> bool:
    """Whether quotation marks on different lines enclose a cell. If they may enclose rows instead, this raises."""
    content, text = cell["text"], cell.string
    if content.startswith(("[", "(")):  # NumPy wraps a long array
        return True
    starts_a_line = cell.start() == 0 or text[cell.start() - 1] == "\n"
    ends_a_line = text[cell.end() : cell.end() + 1] in ("", "\n")
    if starts_a_line and ends_a_line:  # a title, or all the rows, copied from one cell
        return False
    if _ENDS_LIKE_A_ROW.search(content) or _STARTS_LIKE_A_ROW.search(content):
        line = text.count("\n", 0, cell.start()) + 1
        raise InputError(
            f"line {line}: a quoted cell continues on the next line and seems to contain bits; "
            "remove the line break or the quotation marks"
        )
    return True
