"""Puts the pictures that a lesson names into its page, since no file of its folder has an address.

Voila's own way misses <img>, names with spaces or accents, and every notebook outside a hub's root folder.
"""

from __future__ import annotations

import base64
import mimetypes
import re
from collections.abc import Mapping
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

_CODE_OR_PICTURE = re.compile(
    r"```[\s\S]*?```|`[^`\n]*`"
    r"""|(?P<tag><img\b[^>]*?\bsrc=)(?P<quote>["'])(?P<source>.+?)(?P=quote)"""
    r"""|!\[(?P<text>[^\]]*)\](?:\(<?(?P<address>(?:[^()<>\n]|\([^()\n]*\))+?)>?(?:\s+"[^"]*")?\)|\[(?P<name>[^\]]+)\])"""
)
_NAMED_ADDRESS = re.compile(r"^\[([^\]]+)\]:\s*(\S+)", re.MULTILINE)


def with_pictures(markdown: str, folder: Path, attachments: Mapping[str, Mapping[str, Any]]) -> str:
    """`attachments` are the pictures that were pasted into this cell."""
    named = dict(_NAMED_ADDRESS.findall(markdown))

    def embedded(address: str) -> str:
        if pasted := attachments.get(unquote(address.removeprefix("attachment:"))):
            kind, content = next(iter(pasted.items()))
            return escape(f"data:{kind};base64,{''.join(content)}".replace("\n", ""))
        return _picture_file(folder, address) or escape(address)

    def replace(found: re.Match[str]) -> str:
        if found["tag"]:
            return f'{found["tag"]}"{embedded(unescape(found["source"]))}"'
        if address := found["address"] or named.get(found["name"]):
            return f'<img src="{embedded(address)}" alt="{escape(found["text"])}">'
        return found[0]

    return _CODE_OR_PICTURE.sub(replace, markdown)


def _picture_file(folder: Path, address: str) -> str:
    """As a data address. It is empty if there is no such file, or if that is no picture."""
    kind = mimetypes.guess_type(address)[0] or ""
    if not kind.startswith("image/") or ":" in address or address.startswith("/"):
        return ""
    try:
        return f"data:{kind};base64,{base64.b64encode((folder / unquote(address)).read_bytes()).decode()}"
    except (OSError, ValueError):
        return ""
