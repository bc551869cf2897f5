"""Links that launch the dashboard on a BinderHub or a JupyterHub."""

from __future__ import annotations

import re
from collections.abc import Mapping
from urllib.parse import quote

from ..model.config import abbreviate
from ..model.errors import InputError

HUB = "https://mybinder.org"
_RENDER = "voila/render/"
PAGE = f"{_RENDER}notebooks/dashboard.ipynb"


def launch_address(repo: str, ref: str = "HEAD", hub: str = HUB) -> str:
    """The URL at which a BinderHub launches the GitHub repository OWNER/NAME."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9-]*/(?!\.+$)[\w.-]+", repo, re.ASCII):
        raise InputError(f"repo must be a GitHub repository in the form OWNER/NAME, not {abbreviate(repo)}")
    if not re.fullmatch(r"https?://[^\s?#]+", hub):
        raise InputError(f"hub must be a URL such as {HUB}, not {abbreviate(hub)}")
    return f"{hub.rstrip('/')}/v2/gh/{repo.removesuffix('.git')}/{quote(ref or 'HEAD', safe='')}"


def current_launch_address(environment: Mapping[str, str]) -> str | None:
    """The permanent launch URL of the current Binder session, or None outside Binder.

    It is pinned to the commit if Binder provides one.
    """
    host = environment.get("BINDER_LAUNCH_HOST")
    request = environment.get("BINDER_PERSISTENT_REQUEST") or environment.get("BINDER_REQUEST")
    return f"{host.rstrip('/')}/{request.partition('?')[0].lstrip('/')}" if host and request else None


def binder_link(address: str, query: str, page: str = PAGE) -> str:
    """A launch link that opens `page` with this query.

    The query becomes part of the `urlpath` value, so it is URL-encoded a second time.
    """
    return f"{address}?urlpath={quote(f'{page}?{query}', safe='')}"


def relaunch_link(environment: Mapping[str, str]) -> str:
    """A Binder link that reopens the current Voila page on a new server, or an empty string outside Binder."""
    address = current_launch_address(environment)
    _, rendered, notebook = environment.get("SCRIPT_NAME", "").partition(f"/{_RENDER}")
    if not address or not rendered:
        return ""
    return binder_link(address, "", _RENDER + notebook)


def badge(link: str, hub: str = HUB) -> str:
    """The Markdown for an "Open in Binder" badge."""
    return f"[![Open in Binder]({hub.rstrip('/')}/badge_logo.svg)]({link})"


def hub_paths(environment: Mapping[str, str]) -> dict[str, str]:
    """The JupyterHub path prefixes, or an empty dict outside a JupyterHub.

    "own" is the prefix of this user's server, and "shared" is one that works for every user.
    """
    if not (own := environment.get("JUPYTERHUB_SERVICE_PREFIX")):
        return {}
    return {"own": own, "shared": f"{environment.get('JUPYTERHUB_BASE_URL', '/')}hub/user-redirect/"}
