"""The catalogue of the lessons in a folder, with their order and titles.

A notebook is read again whenever its file has changed, so an edit shows on the next reload.
"""

from __future__ import annotations

import json
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from html import unescape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ...model.errors import InputError

DASHBOARD = "dashboard.ipynb"
EDITING_MARKER = "This notebook is for JupyterLab"  # a notebook with this in its first Markdown cell is not served

_PACKAGE = Path(__file__).parents[2]
# Inside the package when it is installed from a wheel; beside it in a checkout.
BUILT_IN_FOLDER = _PACKAGE / "notebooks" if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent / "notebooks"

_NOT_PROSE = re.compile(r"^(```|~~~).*?^\1|<!--.*?-->|<(style|script|nav)\b.*?</\2>", re.DOTALL | re.MULTILINE)
_HEADING = re.compile(
    r"^ {0,3}#{1,6}[ \t]+(?P<marked>.+?)(?:[ \t]+#+)?[ \t]*$"
    r"|^(?P<underlined>\S.*)\n=+[ \t]*$"
    r"|<h[1-6]\b[^>]*>(?P<tagged>[\s\S]+?)</h[1-6]>",
    re.MULTILINE,
)
_PICTURE_DATA = re.compile(r";base64,[A-Za-z0-9+/=]+")  # megabytes that would slow down the other patterns
_MAX_OPENING_LENGTH = 240  # characters


@dataclass(frozen=True)
class Lesson:
    """A notebook's entry in the catalogue.

    `title` is its first heading, or else its file name. `opening` is the paragraph after that heading.
    """

    file: str
    title: str
    opening: str = ""
    is_for_editing: bool = False
    error: str = ""  # the error message, if the notebook cannot be read

    @property
    def address(self) -> str:
        """The lesson's URL, relative to any page in the same folder."""
        return quote(self.file)


def read_lessons(folder: Path) -> list[Lesson]:
    """The lessons that are served, in their order."""
    return [lesson for lesson in read_notebooks(folder) if not lesson.is_for_editing]


def read_notebooks(folder: Path) -> list[Lesson]:
    """All lessons and notebooks for editing, except drafts, whose names begin with _ or a dot."""
    paths = [path for path in folder.glob("*.ipynb") if path.is_file() and path.name.isprintable()]
    paths = [path for path in paths if path.name != DASHBOARD and not path.name.startswith(("_", "."))]
    return [read_lesson(path) for path in sorted(paths, key=_natural_sort_key)]


def read_lesson(path: Path) -> Lesson:
    try:
        status = path.stat()
        return _read_version(path.absolute(), (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    except InputError as error:
        return Lesson(path.name, path.stem, error=str(error))
    except OSError as error:
        return Lesson(path.name, path.stem, error=f"{path.name} cannot be read: {error.strerror}")


@lru_cache(maxsize=1_024)
def _read_version(path: Path, version: tuple[int, ...]) -> Lesson:
    """Read one version of a file once. Every page lists all lessons, and a notebook with pictures can be large."""
    cells = read_notebook(path)["cells"]
    prose = ["".join(cell["source"]).replace("\r\n", "\n") for cell in cells if cell["cell_type"] == "markdown"]
    is_for_editing = bool(prose) and EDITING_MARKER in " ".join(prose[0].split())
    title, opening = _title_and_opening("\n\n".join(prose))
    return Lesson(path.name, title or path.stem, opening, is_for_editing)


def read_notebook(path: Path) -> dict[str, Any]:
    """Read a notebook's JSON and check its structure.

    Error messages never quote the file's content, because visitors can see them.
    """
    try:
        notebook = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}") from None
    except json.JSONDecodeError as error:
        raise InputError(f"{path.name} is not a notebook: its JSON is invalid at line {error.lineno}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path.name} is not a notebook: it is not UTF-8 text") from None
    cells = notebook.get("cells") if isinstance(notebook, dict) else None
    if not isinstance(cells, list) or not all(map(_is_cell, cells)):
        raise InputError(f"{path.name} is not a notebook of format 4: it has no list of cells with a type and a source")
    return dict(notebook)


def _is_cell(cell: Any) -> bool:
    if not isinstance(cell, dict) or cell.get("cell_type") not in ("markdown", "code", "raw"):
        return False
    source = cell.get("source")
    return isinstance(source, str | list) and all(isinstance(line, str) for line in source)


def _natural_sort_key(path: Path) -> tuple[list[str | int], str]:
    """A sort key that puts 2 before 10, and ignores case and accents."""
    letters = unicodedata.normalize("NFD", path.stem.casefold())
    parts = re.split(r"([0-9]+)", "".join(letter for letter in letters if not unicodedata.combining(letter)))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path.name


def _title_and_opening(markdown: str) -> tuple[str, str]:
    markdown = _NOT_PROSE.sub("", _PICTURE_DATA.sub("", markdown))
    heading = _HEADING.search(markdown)
    if heading is None:
        return "", ""
    title = _plain_text(heading["marked"] or heading["underlined"] or heading["tagged"])
    section = _HEADING.split(markdown[heading.end() :], maxsplit=1)[0]
    paragraphs = filter(None, map(_plain_text, re.split(r"\n\s*\n", section)))
    opening = next(paragraphs, "")
    if len(opening) > _MAX_OPENING_LENGTH:
        opening = opening[:_MAX_OPENING_LENGTH].rsplit(" ", 1)[0] + " …"
    return title, opening


def _plain_text(markdown: str) -> str:
    """Strip images, link targets, HTML tags, and the markup for emphasis, code and formulas."""
    text = re.sub(r"!\[[^\]]*\]\([^)]*\)|</?[A-Za-z][A-Za-z0-9]*(?:\s+[\w-]+=[^<>]*)?\s*/?>", "", markdown)
    text = re.sub(r"\[([^\]]*)\]\([^)]*\)", r"\1", " ".join(text.split()))
    pair = r"(?<![\w\\])(\*\*|__|[*_`$])(?=\S)(.+?)(?<=\S)\1(?!\w)"
    while re.search(pair, text):
        text = re.sub(pair, r"\2", text)
    return unescape(re.sub(r"\\([*_$#])", r"\1", text))
