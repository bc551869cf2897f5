"""Serves a lesson's large images separately from its page.

Rendering and compressing a page with megabytes of embedded data would block the server, and so every visitor.
"""

from __future__ import annotations

import base64
import binascii
import hashlib
import re

from jupyter_server.base.handlers import JupyterHandler
from tornado.web import HTTPError, authenticated

ROUTE = "voila/images/"
_DATA_URL = re.compile(r"data:(?P<type>image/[\w.+-]+);base64,(?P<data>[A-Za-z0-9+/]{50000,}={0,2})(?=[\"')>]|\s|$)")


class ImageStore:
    """The large images of the pages that have been rendered, by a hash of their content."""

    def __init__(self, base_url: str = "/") -> None:
        self._base_url = base_url
        self.images: dict[str, tuple[str, bytes]] = {}

    def extract(self, text: str) -> str:
        """Move the large images in a text's data URLs into the store, and put their addresses in their place."""
        return _DATA_URL.sub(self._add, text)

    def _add(self, url: re.Match[str]) -> str:
        name = hashlib.sha256(url[0].encode()).hexdigest()
        if name not in self.images:
            try:
                self.images[name] = url["type"], base64.b64decode(url["data"] + "==")
            except binascii.Error:  # the data is cut off, so leave it to the browser
                return url[0]
        return f"{self._base_url}{ROUTE}{name}"


class ImageHandler(JupyterHandler):
    """Sends an image from the store."""

    def initialize(self, store: ImageStore) -> None:
        self._store = store

    @authenticated
    def get(self, name: str) -> None:
        if name not in self._store.images:
            raise HTTPError(404)
        content_type, data = self._store.images[name]
        self.set_header("Content-Type", content_type)
        self.set_header("Cache-Control", "private, max-age=31536000, immutable")
        self.set_header("Content-Security-Policy", "sandbox")  # an SVG file can contain scripts
        self.finish(data)
