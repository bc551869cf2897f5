"""What a kernel knows about the Voila page that it serves."""

from __future__ import annotations

import os


def is_under_voila() -> bool:
    """Whether Voila started this kernel. A preheated kernel starts before there is a request, so it has no URL."""
    return "VOILA_REQUEST_URL" in os.environ or "VOILA_PREHEAT" in os.environ


def requested_query() -> str:
    """The query string of the page's URL. In a preheated kernel, this waits until a visitor opens the page."""
    if os.environ.get("VOILA_PREHEAT") == "True" and "QUERY_STRING" not in os.environ:
        from voila.utils import wait_for_request  # a slow import, which other kernels do not need

        wait_for_request()
    return os.environ.get("QUERY_STRING", "")
