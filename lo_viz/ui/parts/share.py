"""The drawer for links."""

from __future__ import annotations

import html
from collections.abc import Callable

from ...formats.link import LONGEST_QUERY
from ..shell.shell import Shell
from .build import box, label, set_class
from .fields import menu

_HIDING = {
    (): "everything",
    ("settings", "what_if"): "no settings",
    ("controls", "header"): "no controls",
}


class Share:
    def __init__(self, shell: Shell, save_run: Callable[[], None]) -> None:
        self._shell = shell
        self._hiding = menu(shell, "Shows", "What the link's reader gets.", _HIDING, lambda _: None)
        self._copy = shell.button("Copy link", None, "A link to this very moment", "lo-copy-link lo-primary")
        self._result = label("lo-copied")
        reason = f"This moment needs more than the {LONGEST_QUERY:,} characters that a link can safely have."
        self._too_big = box(
            "lo-group", label("lo-warning", f"{reason} Share it as a file."), shell.button("Save as a file", save_run)
        )
        about = "<h2>Share this moment</h2>The link holds the settings, the seed, the step and your changes."
        self.widget = box("lo-group", label("", about), self._hiding, self._copy, self._too_big, self._result)
        self._copied_query = ""
        shell.on("copied", self._copied)

    @property
    def hide(self) -> tuple[str, ...]:
        return tuple(self._hiding.value)

    def _copied(self, text: str, copied: bool) -> None:
        self._copied_query = self._shell.bridge.frame["shared"]
        self._result.value = shown_link(text, copied)

    def draw(self, query: str, whole: bool, refusal: str) -> None:
        set_class(self._too_big, "lo-gone", whole or bool(refusal))
        self._copy.disabled = not whole
        if query != self._copied_query:
            self._result.value = ""
        if refusal:
            self._result.value = f'<p class="lo-warning">{html.escape(refusal)}.</p>'


def shown_link(link: str, copied: bool) -> str:
    return f'<p role="status">{"Copied:" if copied else "Copy it from here:"}</p><code>{html.escape(link)}</code>'
