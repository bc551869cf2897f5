"""What the server itself puts on the screen: words to read while a page starts, and reasons why it does not.

The cover is the beginning of the very document that Voila goes on to write, so it needs no second request and no
script to appear. It is opaque, and lies over the page until that has something to show.
"""

from __future__ import annotations

from html import escape
from pathlib import Path

from ..pictures.palette import DARK, LIGHT
from ..presenters.lessons.catalogue import DASHBOARD, read_lesson
from ..presenters.welcome import OPENING, TITLE

_STYLE = Path(__file__).with_name("cover.css").read_text(encoding="utf-8")
_SCRIPT = Path(__file__).with_name("cover.js").read_text(encoding="utf-8")
END = f"</main><script>{_SCRIPT}</script>"


def first_words(notebook: Path) -> tuple[str, str]:
    """A title, and something to read under it."""
    lesson = read_lesson(notebook)
    if lesson.file == DASHBOARD and lesson.title == notebook.stem:  # it has no heading
        return TITLE, OPENING
    return lesson.title, lesson.opening


def begin(title: str, words: str, dark: bool) -> str:
    """It stays open, for any number of `status` lines and then `END`."""
    text = f"<h1>{escape(title)}</h1><p>{escape(words)}</p>"
    return f'{_head(title, dark)}<main class="lo-cover" id="lo-first-cover">{text}'


def status(text: str) -> str:
    """Replaces the one before."""
    return f'<div role="status">{escape(text)}</div>'


def failure(cause: str) -> str:
    """Voila may have been cut off inside the element that hides its cells, and the first cover is still there."""
    return (
        "<style>#lo-first-cover { display: none } #rendered_cells { display: block !important } "
        ".lo-cover { visibility: visible }</style>"
        f'<main class="lo-cover"><h1>The simulator did not start</h1><p>{escape(cause)}</p>'
        '<p><a href="">Try again</a></p></main>'
    )


def refusal(title: str, html: str, dark: bool, retry_seconds: int = 0) -> str:
    """A whole page."""
    refresh = f'<meta http-equiv="refresh" content="{retry_seconds}">' if retry_seconds else ""
    return f'{_head(title, dark)}{refresh}<main class="lo-cover"><h1>{escape(title)}</h1>{html}</main></html>'


def _head(title: str, dark: bool) -> str:
    palette = DARK if dark else LIGHT
    colours = "".join(f"--cover-{name}:{palette[name]};" for name in ("page", "ink", "muted"))
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<style>.lo-cover{{{colours}}}{_STYLE}</style>"
    )
