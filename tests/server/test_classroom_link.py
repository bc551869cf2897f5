"""A classroom's link survives a restart, can be replaced, and is stored privately."""

import socket
import stat
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from serving import get, serve_folder
from teachers import write_lesson

from lo_viz.cli import main
from lo_viz.model.errors import InputError
from lo_viz.server import access
from lo_viz.server.access import classroom_access, secret_file


@pytest.fixture(autouse=True)
def state(tmp_path, monkeypatch):
    monkeypatch.setattr(access, "user_state_dir", lambda *_, **__: str(tmp_path / "state"))
    return tmp_path / "state"


def test_each_folder_keeps_its_token_until_a_new_link_is_asked_for(tmp_path, monkeypatch):
    (tmp_path / "a").mkdir()
    first, other = classroom_access(tmp_path / "a"), classroom_access(tmp_path / "b")
    monkeypatch.chdir(tmp_path / "a")
    again = classroom_access(Path())
    assert first.token == again.token != other.token
    assert ("new link" in first.note, "same link" in again.note) == (True, True)
    new = classroom_access(tmp_path / "a", new_link=True)
    assert first.token != new.token == classroom_access(tmp_path / "a").token
    assert classroom_access(tmp_path / "b").token == other.token


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no file modes")
def test_the_secret_is_private_and_is_replaced_if_others_could_read_it(tmp_path):
    first, file = classroom_access(tmp_path), secret_file(tmp_path)
    assert [stat.S_IMODE(path.stat().st_mode) for path in (file.parent, *file.parent.iterdir())] == [0o700, 0o600]
    file.chmod(0o644)
    assert classroom_access(tmp_path).token != first.token
    assert stat.S_IMODE(file.stat().st_mode) == 0o600


@pytest.mark.parametrize("content", [b"", b"short"])
def test_a_damaged_secret_is_replaced(content, tmp_path):
    classroom_access(tmp_path)
    secret_file(tmp_path).write_bytes(content)
    assert len(classroom_access(tmp_path).secret) == 32


def test_without_a_writable_folder_the_link_is_temporary_and_says_so(tmp_path, state):
    state.touch()
    first, second = classroom_access(tmp_path), classroom_access(tmp_path)
    assert first.token != second.token
    assert "will change at a restart" in first.note
    assert str(state) in first.note


def test_a_link_that_cannot_be_replaced_is_an_error(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    classroom_access(tmp_path)
    monkeypatch.setattr(access.os, "replace", refuse)
    with pytest.raises(InputError, match=r"cannot be replaced.*Permission denied"):
        classroom_access(tmp_path, new_link=True)
    assert list(secret_file(tmp_path).parent.iterdir()) == [secret_file(tmp_path)]


def test_a_new_link_needs_a_classroom(capsys):
    assert main(["--new-link"]) == 2
    assert "--classroom" in capsys.readouterr().err


@pytest.mark.slow
def test_the_token_and_the_cookies_survive_a_restart_but_not_a_new_link(tmp_path, state):
    write_lesson(tmp_path / "a.ipynb", "# A")
    setup = f"from lo_viz.server import access\naccess.user_state_dir = lambda *_, **__: {str(state)!r}"

    def classroom(*flags):
        return serve_folder(tmp_path, "--classroom", "127.0.0.1", *flags, setup=setup)

    def is_admitted(server, query="", **headers):
        """Ask for a missing page, which starts no kernel. The cookie's name depends on the host and the port."""
        status, headers, _ = get(f"{server.url.partition('?')[0]}missing?{query}", Host="room:8866", **headers)
        return {404: headers, 403: None}[status]

    with classroom() as server:
        token = urlsplit(server.url).query
        cookie = is_admitted(server, token)["Set-Cookie"].partition(";")[0]
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(AssertionError, match="in use"):
        classroom("--new-link", "--port", str(taken.getsockname()[1]))  # a failed start must keep the link
    with classroom() as server:
        assert urlsplit(server.url).query == token
        assert is_admitted(server, Cookie=cookie)
    with classroom("--new-link") as server:
        assert not is_admitted(server, token)
        assert not is_admitted(server, Cookie=cookie)
        assert is_admitted(server, urlsplit(server.url).query)
