"""A minimal bundler that joins ES modules into one plain script, for a widget or an exported file.

It runs whenever the script is needed, so there is no build step and no stale output. In return, modules may use only
two forms: `import { a, b } from "./c.js";`, and `export` before a function, class or constant.
"""

from __future__ import annotations

import json
import re
from pathlib import Path

FOLDER = Path(__file__).with_name("js")
BROWSER_CHECK = (FOLDER / "browser_check.js").read_text(encoding="utf-8")  # a plain script, which needs no bundling
_IMPORT = re.compile(r'^import (\{(?:\s*\w+,)*\s*\w*\s*\}) from "([./\w]+\.js)";', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:async function|function|class|const) (\w+))", re.MULTILINE)
_OTHER_FORM = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)


def script_json(value: object) -> str:
    """Serialise a value as JSON that is safe inside a <script> element."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def bundle_scripts(entry: Path) -> str:
    """Bundle `entry` and its imports into a JavaScript expression that evaluates to the exports of `entry`."""
    modules: dict[Path, str] = {}
    name = _add_module(entry.resolve(), modules)
    return f'(() => {{\n"use strict";\n{"".join(modules.values())}return {name};\n}})()'


def _add_module(path: Path, modules: dict[Path, str]) -> str:
    """Add a module in a separate scope after its imports, and return the name of the constant with its exports."""
    name = f"{path.stem}_js"
    if path in modules:
        return name

    def replace_import(statement: re.Match[str]) -> str:
        imported = (path.parent / statement[2]).resolve()
        return f"const {statement[1]} = {_add_module(imported, modules)};"

    source = path.read_text(encoding="utf-8")
    exports = ", ".join(_EXPORT.findall(source))
    body = _EXPORT.sub("", _IMPORT.sub(replace_import, source))
    if other := _OTHER_FORM.search(body):
        raise SyntaxError(f"{path.name} has an import or export that the bundler does not support: {other[0]}")
    if any(known.name == path.name for known in modules):
        raise SyntaxError(f"two modules are called {path.name}")
    modules[path] = f"const {name} = (() => {{\n{body}return {{ {exports} }};\n}})();\n"
    return name
