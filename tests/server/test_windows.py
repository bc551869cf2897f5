"""The server under the conditions of Windows, which these tests simulate on any system."""

import mimetypes
import re
import selectors
import socket
import threading
from contextlib import ExitStack
from types import SimpleNamespace
from urllib.parse import urljoin, urlsplit

import pytest
from serving import get, serve_folder
from teachers import write_lesson
from traitlets.config import Config

from lo_viz.server import event_loop, extension
from lo_viz.server.embedding import embed_images

LIMIT = 16  # instead of 512, which is more files than some systems let a process open
AS_ON_WINDOWS = f"""
import mimetypes, select, selectors, types
from lo_viz.server import app, event_loop

for suffix in (".js", ".css", ".svg", ".png"):
    mimetypes.add_type("text/plain", suffix)

def limited_select(readers, writers, _, timeout):
    if max(len(readers), len(writers)) > {LIMIT}:
        raise ValueError("too many file descriptors in select()")
    return select.select(readers, writers, [], timeout)

selectors.SelectSelector._select = staticmethod(limited_select)
event_loop._BATCH_SIZE = {LIMIT}
event_loop.sys = types.SimpleNamespace(platform="win32")
selectors.DefaultSelector = selectors.SelectSelector
app.socket_folder = lambda: None
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    (folder / "a.svg").write_bytes(b"<svg/>")
    code = "k = get_ipython().kernel.parent\nprint(k.transport, 'with key' * bool(k.curve_secretkey))"
    write_lesson(folder / "a.ipynb", "# A\n\n![](a.svg)", code)
    with serve_folder(folder, setup=AS_ON_WINDOWS) as server:
        yield server


@pytest.fixture(scope="module")
def page(server):
    return get(server.url + "a.ipynb")[2].decode()


@pytest.mark.slow
def test_the_registry_does_not_change_the_type_of_a_script_a_style_sheet_or_an_image(server, page):
    script = re.search(r'<script src="(/voila/[^"]*\.js[^"]*)"', page)[1]
    style_sheet = "/voila/api/themes/@jupyterlab/theme-light-extension/index.css"
    types = [get(urljoin(server.url, address))[1].get_content_type() for address in (script, style_sheet)]
    assert types == ["text/javascript", "text/css"]
    assert 'src="data:image/svg+xml;base64,' in page


@pytest.mark.slow
def test_kernels_encrypt_tcp_and_so_have_nothing_to_warn_about(server, page):
    assert "tcp with key" in page
    assert "eavesdropping" not in server.output


@pytest.mark.slow
def test_a_page_is_served_while_more_sockets_are_open_than_select_accepts(server):
    with ExitStack() as sockets:
        for _ in range(3 * LIMIT):
            sockets.enter_context(socket.create_connection(("127.0.0.1", urlsplit(server.url).port)))
        assert b"tcp with key" in get(server.url + "a.ipynb")[2]
    assert "Traceback" not in server.output


def test_the_selector_reports_every_ready_socket_in_any_batch_and_waits_for_a_late_one(monkeypatch):
    monkeypatch.setattr(event_loop, "_BATCH_SIZE", 3)
    with ExitStack() as stack, event_loop.BatchedSelector() as selector:
        pairs = [[stack.enter_context(end) for end in socket.socketpair()] for _ in range(8)]
        for number, (ours, _) in enumerate(pairs):
            selector.register(ours, selectors.EVENT_READ, number)
        assert selector.select(0) == selector.select(0.02) == []
        for number, (ours, theirs) in enumerate(pairs):
            sender = threading.Timer(0.01, theirs.send, [b"x"])
            sender.start()
            assert [key.data for key, _ in selector.select()] == [number]
            sender.join()
            ours.recv(1)
        for ours, _ in pairs:
            selector.modify(ours, selectors.EVENT_WRITE)
        assert [events for _, events in selector.select()] == [selectors.EVENT_WRITE] * len(pairs)


def test_the_hub_extension_embeds_an_image_whatever_the_registry_says(tmp_path):
    (tmp_path / "a.png").write_bytes(b"picture")
    mimetypes.add_type("text/plain", ".png")
    extension._link_jupyter_server_extension(SimpleNamespace(config=Config()))
    assert "data:image/png" in embed_images("![](a.png)", tmp_path, {})
