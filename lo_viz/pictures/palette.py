"""One colour for each concept, for pictures, plots and styles alike. Hues follow Okabe and Ito."""

from __future__ import annotations

Palette = dict[str, str]

# concept: (on a light page, on a dark page)
_COLOURS = {
    "page": ("#ffffff", "#111111"),
    "panel": ("#f2f5f8", "#1d2228"),
    "line": ("#c9d1d9", "#434c56"),
    "ink": ("#18212b", "#eef2f6"),
    "muted": ("#55616e", "#a9b4bf"),
    "leading": ("#0b5d99", "#2b76b3"),
    "one": ("#a3c4de", "#34506a"),
    "zero": ("#f0f3f6", "#1d2228"),
    "mutation": ("#b84a00", "#ff8c42"),
    "free": ("#007a58", "#2fc79b"),
    "extra": ("#ffc400", "#ffc400"),
    "extra_ink": ("#7a5900", "#ffd34d"),
    "extra_wash": ("#fff3c4", "#3a3005"),
    "donor": ("#a23b86", "#e590cc"),
    "theory": ("#0b7fc7", "#6cc0f5"),
    "takeover": ("#dfe4ea", "#2e353d"),
    "rival": ("#8a5a2b", "#d9b38c"),
    "black": ("#111111", "#111111"),
    "white": ("#ffffff", "#ffffff"),
}
LIGHT: Palette = {name: pair[0] for name, pair in _COLOURS.items()}
DARK: Palette = {name: pair[1] for name, pair in _COLOURS.items()}

# The shape that backs up each event's colour.
GLYPHS = {"mutation": "◤", "free": "●", "extra": "★", "miss": "☆", "donor": "◆", "hand": "✚", "futures": "≈"}


def css_variables() -> str:
    light, dark = ("".join(f"--lo-{name}:{colour};" for name, colour in p.items()) for p in (LIGHT, DARK))
    return f".lo-root{{{light}}}[data-jp-theme-light='false'] .lo-root{{{dark}color-scheme:dark}}"
