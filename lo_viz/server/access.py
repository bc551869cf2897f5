"""The secret behind a classroom's link. It is stored, so that the link and open pages outlast a restart."""

from __future__ import annotations

import base64
import hashlib
import hmac
import os
import secrets
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_state_dir

from ..model.errors import InputError
from ..presenters.lessons.catalogue import BUILT_IN_FOLDER

_SECRET_BYTES = 32
_TOKEN_BYTES = 9  # twelve characters, which students can type from a projector


@dataclass(frozen=True)
class Access:
    """A classroom's secret. It signs the visitors' cookies and determines the token, so replacing it revokes both."""

    secret: bytes = field(repr=False)
    note: str  # tells the teacher how long the link is valid

    @property
    def token(self) -> str:
        return base64.urlsafe_b64encode(hmac.digest(self.secret, b"token", "sha256")[:_TOKEN_BYTES]).decode()


def classroom_access(folder: Path, new_link: bool = False) -> Access:
    """Load the secret for a folder of lessons, or create one if there is none or if `new_link` is set."""
    file = secret_file(folder)
    stored = _read_secret(file)
    if stored and not new_link:
        return Access(stored, "This is the same link as last time. To replace it, add --new-link.")
    secret = secrets.token_bytes(_SECRET_BYTES)
    try:
        _write_secret(file, secret)
    except OSError as error:
        cause = f"{file} cannot be written: {error.strerror}"
        if stored:  # the next start would bring the old link back
            raise InputError(f"the link cannot be replaced, because {cause}") from None
        return Access(secret, f"This link will change at a restart, because {cause}.")
    return Access(secret, "This is a new link, which stays valid after a restart. To replace it, add --new-link.")


def secret_file(folder: Path) -> Path:
    """Each folder of lessons has its own secret, so the link for one course does not open another.

    The file is not in the run cache, because users may share that.
    """
    is_built_in = folder.resolve() == BUILT_IN_FOLDER.resolve()
    name = "built-in" if is_built_in else hashlib.sha256(bytes(folder.resolve())).hexdigest()[:16]
    return Path(user_state_dir("lo_viz", appauthor=False), "links", f"{name}.secret")


def _read_secret(file: Path) -> bytes | None:
    """The stored secret, or None if it is missing, damaged, or no longer private."""
    with suppress(OSError):
        # On Windows, the user's application data folder is private, and file modes mean nothing.
        is_private = sys.platform == "win32" or not file.stat().st_mode & 0o077
        if is_private and len(secret := file.read_bytes()) == _SECRET_BYTES:
            return secret
    return None


def _write_secret(file: Path, secret: bytes) -> None:
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor, draft = tempfile.mkstemp(dir=file.parent)  # only its owner can read this file
    try:
        with open(descriptor, "wb") as stream:
            stream.write(secret)
        os.replace(draft, file)
    finally:
        Path(draft).unlink(missing_ok=True)
