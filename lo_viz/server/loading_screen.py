"""The HTML of the loading screen and of the server's error pages.

The loading screen is the beginning of the same document that Voila then continues, so it appears without a second
request and without JavaScript. It is opaque, and hides the page until the page has content to show.
"""

from __future__ import annotations

from html import escape
from pathlib import Path

from ..pictures.palette import DARK, LIGHT
from ..pictures.scripts import BROWSER_CHECK
from ..presenters.lessons.catalogue import DASHBOARD, read_lesson
from ..presenters.welcome import OPENING, TITLE

_STYLE = Path(__file__).with_name("loading_screen.css").read_text(encoding="utf-8")
_SCRIPT = Path(__file__).with_name("loading_screen.js").read_text(encoding="utf-8")
_OUTPUT_IDS = Path(__file__).with_name("output_ids.js").read_text(encoding="utf-8")
# These run before Voila's script. The tags are separate, so that an old browser's syntax error cannot stop the check.
EARLY_SCRIPTS = f"<script>{BROWSER_CHECK}</script>\n<script>{_OUTPUT_IDS}</script>"
END = f"</main><script>{_SCRIPT}</script>"


def title_and_opening(notebook: Path) -> tuple[str, str]:
    """The title and the opening paragraph that a notebook's loading screen shows."""
    lesson = read_lesson(notebook)
    if lesson.file == DASHBOARD and lesson.title == notebook.stem:  # the notebook has no heading
        return TITLE, OPENING
    return lesson.title, lesson.opening


def begin(title: str, opening: str, dark: bool) -> str:
    """The start of the document. Follow it with any number of `status` lines, and then with `END`."""
    text = f"<h1>{escape(title)}</h1><p>{escape(opening)}</p>"
    return f'{_head(title, dark)}<main class="lo-server-screen" id="lo-loading-screen">{text}{EARLY_SCRIPTS}'


def status(text: str) -> str:
    """A status line, which hides the previous one."""
    return f'<div role="status">{escape(text)}</div>'


def start_failure(cause: str) -> str:
    """An error screen that replaces the loading screen.

    Its styles are needed because Voila's output may have stopped inside the element that hides the cells.
    """
    return (
        "<style>#lo-loading-screen { display: none } #rendered_cells { display: block !important } "
        ".lo-server-screen { visibility: visible }</style>"
        f'<main class="lo-server-screen"><h1>The simulator did not start</h1><p>{escape(cause)}</p>'
        '<p><a href="">Try again</a></p></main>'
    )


def error_page(title: str, html: str, dark: bool, retry_seconds: int = 0) -> str:
    """A complete error page. With `retry_seconds`, it reloads itself at that interval."""
    refresh = f'<meta http-equiv="refresh" content="{retry_seconds}">' if retry_seconds else ""
    return f'{_head(title, dark)}{refresh}<main class="lo-server-screen"><h1>{escape(title)}</h1>{html}</main></html>'


def _head(title: str, dark: bool) -> str:
    palette = DARK if dark else LIGHT
    colours = "".join(f"--screen-{name}:{palette[name]};" for name in ("page", "ink", "muted"))
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<style>.lo-server-screen{{{colours}}}{_STYLE}</style>"
    )
