"""Embeds a lesson's images in its page, because the server does not serve the files in the lesson's folder.

Voila's own embedding misses <img> tags, names with spaces or accents, and notebooks outside a hub's root folder.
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

_CODE_OR_IMAGE = re.compile(
    r"```[\s\S]*?```|`[^`\n]*`"
    r"""|(?P<tag><img\b[^>]*?\bsrc=)(?P<quote>["'])(?P<source>.+?)(?P=quote)"""
    r"""|!\[(?P<text>[^\]]*)\](?:\(<?(?P<address>(?:[^()<>\n]|\([^()\n]*\))+?)>?(?:\s+"[^"]*")?\)|\[(?P<name>[^\]]+)\])"""
)
_LINK_REFERENCE = re.compile(r"^\[([^\]]+)\]:\s*(\S+)", re.MULTILINE)


def embed_images(markdown: str, folder: Path, attachments: Mapping[str, Mapping[str, Any]]) -> str:
    """Replace the image paths in Markdown with data URLs. `attachments` holds the images pasted into the cell."""
    references = dict(_LINK_REFERENCE.findall(markdown))

    def embedded(address: str) -> str:
        if pasted := attachments.get(unquote(address.removeprefix("attachment:"))):
            kind, content = next(iter(pasted.items()))
            return escape(f"data:{kind};base64,{''.join(content)}".replace("\n", ""))
        return _data_url(folder, address) or escape(address)

    def replace(match: re.Match[str]) -> str:
        if match["tag"]:
            return f'{match["tag"]}"{embedded(unescape(match["source"]))}"'
        if address := match["address"] or references.get(match["name"]):
            return f'<img src="{embedded(address)}" alt="{escape(match["text"])}">'
        return match[0]

    return _CODE_OR_IMAGE.sub(replace, markdown)


def _data_url(folder: Path, address: str) -> str:
    """An image file as a data URL, or an empty string if the file is missing or is not an image."""
    kind = mimetypes.guess_type(address)[0] or ""
    if not kind.startswith("image/") or ":" in address or address.startswith("/"):
        return ""
    try:
        return f"data:{kind};base64,{base64.b64encode((folder / unquote(address)).read_bytes()).decode()}"
    except (OSError, ValueError):
        return ""
