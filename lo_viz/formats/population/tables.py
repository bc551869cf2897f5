"""Text with a row on each line: bit strings, or cells between separators, below any title and header.

The last line is surely a row, so the others are judged by it.

1. Blank lines and comments are skipped.
2. A table as pandas prints it is cut into header and cells by its layout (frames.py), and needs only step 3. In any
   other, each line is cut at its separators (separators.py).
3. Each cell that spells bits becomes a string of 0 and 1 (cells.py). Words such as True do so only if the last line
   has more bits in words than in digits.
4. The rows begin at the first line that is neither a title nor a header, and holds bits. A row with a typo counts, so
   that it is refused and not skipped.
5. The line above them, unless it is a title, is the header.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from ...model.refusal import Refusal
from . import frames
from .cells import QUOTES, is_bits, mostly_bits, speller, spells_truths
from .columns import counts_up, is_label, names_no_bit, numerically
from .grid import Grid, Limits, Row
from .separators import Cutter

_MOST_LINES_ABOVE = 1_000
_MOST_BLANK_LINES = 20  # between a header and its rows
_COMMENT = re.compile(r"\s*(#+ +[^,;]|#+$|```|\"?sep=)")
_SPREADSHEET_HINT = "; a spreadsheet drops leading zeros unless the cells are formatted as text"
_BIN_HINT = "; bin() drops leading zeros, so pad the strings to one length"


def read(text: str, limits: Limits) -> Grid:
    text = re.sub(r"\r\r?\n|[\r\x85\u2028]", "\n", text)
    numbers, lines = _lines_to_read(text, limits)
    hint = _BIN_HINT if "0b" in lines[-1] else _SPREADSHEET_HINT
    if frame := frames.find(lines, limits):
        start = len(lines) - len(frame.rows)
        rows = [Row(f"line {number}", cells) for number, cells in zip(numbers[start:], frame.rows, strict=True)]
        _spell(rows, hint)
        return Grid(rows, frame.header, [*_lines_left_out(start), "the rows' labels"])
    cutter = Cutter(lines, limits)
    rows = [cutter.cut(number, line) for number, line in zip(numbers, lines, strict=True)]
    _spell(rows, hint)
    start = _first_row(rows)
    header = _header(text, numbers[start], cutter, rows[-1])
    return Grid(rows[start:], header, _lines_left_out(start))


def _lines_to_read(text: str, limits: Limits) -> tuple[list[int], list[str]]:
    """The numbers of the lines that are neither blank nor comments, and those lines."""
    most = limits.rows + _MOST_LINES_ABOVE
    found = dict(islice(_filled_lines(text), most))
    numbers = list(found)
    if not found:
        raise Refusal("the file is empty")
    if len(found) == most:
        raise Refusal(f"line {numbers[limits.rows]}: {limits.too_many_rows}")
    return numbers, list(found.values())


def _filled_lines(text: str) -> Iterator[tuple[int, str]]:
    number, position = 1, 0
    for found in re.finditer(r'^[ \t,;|\u00a0"]*+[^\n].*', text, re.MULTILINE):
        if not _COMMENT.match(found[0]):
            number += text.count("\n", position, found.start())
            position = found.start()
            yield number, found[0]


def _spell(rows: list[Row], hint: str) -> None:
    spell = speller(spells_truths(rows[-1].cells))
    for row in rows:
        row.cells, row.hint = list(map(spell, row.cells)), hint
        if row.spaced:
            row.cells = _with_label_joined(row.cells)


def _with_label_joined(words: list[str]) -> list[str]:
    """Between spaces, the words before the first number are one cell."""
    label_words = next((i for i, word in enumerate(words) if word[:1].isdigit()), len(words))
    if not label_words:
        return words
    return [" ".join(words[:label_words]), *words[label_words:]]


def _first_row(rows: list[Row]) -> int:
    last = rows[-1]
    for index, row in enumerate(rows):
        above = rows[index - 1] if index else None
        if not _is_title(row, last) and not _is_header(row, above, last) and _holds_bits(row, last):
            return index
    raise rows[0].error("no rows of 0 and 1 begin here or below")


def _is_title(row: Row, last: Row) -> bool:
    """Words between spaces are a title, if the rows have separators."""
    return row.spaced and not last.spaced and "".join(row.cells)[:1].isalpha()


def _is_header(row: Row, above: Row | None, last: Row) -> bool:
    """Whether a line that seems to hold bits names the columns, with numbers or letters."""
    if row is last or not last.cells:
        return False
    if _letters(row) - _letters(last) > max(3, len(row.cells) / 2):
        return True  # a, b, c, …, of which f may have been taken for False
    numbers = [cell for cell in row.cells if cell.isdigit()]
    follows_a_header = above is not None and above.spaced == last.spaced and len(above.cells) == len(last.cells) > 2
    if numbers == ["0", "1", "2"] and follows_a_header:
        return False  # a row with a typo
    if numbers == ["0", "1"] and last.cells[0]:  # two bits, unless they stand beside a label's or a fitness's name
        names_an_end = any(names_no_bit(row.cells[end]) and last.cells[end][:1].isdigit() for end in (0, -1))
        return not row.cells[0] or names_an_end
    if len(numbers) > 3:  # too many to be typos, in whatever order
        numbers.sort(key=numerically)
    return counts_up(numbers) and (len(numbers) > 2 or numbers[-1] == "2")


def _letters(row: Row) -> int:
    return len({cell for cell in row.cells if len(cell) == 1 and cell.isalpha()})


def _holds_bits(row: Row, last: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    if not cells or not last.cells:
        return False
    if len(row.cells) == len(last.cells) > 2 and _has_bits_in_the_same_place(row, last):
        return True
    has_label = len(cells) > 1 and is_label(cells[0])
    values = cells[1:] if has_label else cells
    if has_label and len(values) == 1 and (len(last.cells) != 2 or len(values[0]) == 1):
        # "Generation 10" and "id, genome" are no rows.
        return len(values[0]) == len("".join(last.cells)) > 3 and not values[0].isalpha()
    bit_cells = sum(map(is_bits, cells))
    return mostly_bits("".join(values)) or is_bits(cells[-1]) or 2 * bit_cells > len(cells)


def _has_bits_in_the_same_place(row: Row, last: Row) -> bool:
    pairs = zip(row.cells, last.cells, strict=True)
    return any(is_bits(cell) and is_bits(model) and len(cell) == len(model) for cell, model in pairs)


def _header(text: str, first_row: int, cutter: Cutter, last: Row) -> list[str]:
    """It is looked for in the whole text, since numpy.savetxt writes it as a comment."""
    above = text.split("\n", first_row - 1)[:-1]
    line = next((line for line in reversed(above[-_MOST_BLANK_LINES:]) if line.strip(" \t,;|-:")), "")
    names = cutter.cut(first_row - 1, re.sub(r"^#+ +", "", line))
    is_title = names.spaced and not last.spaced and len(names.cells) > 1
    is_comment = line.startswith("# ") and len(names.cells) < 3
    if is_title or is_comment:
        return []
    return [name.strip().strip(QUOTES) for name in names.cells]


def _lines_left_out(count: int) -> list[str]:
    if not count:
        return []
    return ["1 line of title or header" if count == 1 else f"{count} lines of title or header"]
