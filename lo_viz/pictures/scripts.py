"""Packs ES modules into one, for a widget or a file that can carry only one. No build tool is needed."""

from __future__ import annotations

import json
import re
from pathlib import Path

FOLDER = Path(__file__).with_name("js")
_IMPORTED = re.compile(r' from "([./\w]*/\w+\.js)";')


def script_json(value: object) -> str:
    """JSON that cannot end the script element around it."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _gather(path: Path, sources: dict[str, str]) -> None:
    """Add a file after those that it imports. Files are known by their names, so no two may share one."""
    if path.name in sources:
        return
    source = path.read_text(encoding="utf-8")
    for imported in _IMPORTED.findall(source):
        _gather(path.parent / imported, sources)
    sources[path.name] = source


def packed(entry: Path) -> str:
    """A module that leaves a promise of the exports of `entry` in a constant named `loading`."""
    sources: dict[str, str] = {}
    _gather(entry, sources)
    loader = (FOLDER / "loader.js").read_text(encoding="utf-8")
    return f"{loader}const loading = loadModules({script_json(sources)});\n"
