"""Helpers for the tests that talk to a server without a browser."""

import sys
from contextlib import suppress
from http.client import HTTPConnection
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import psutil
from driver import Server

# Nothing that these tests look at needs the simulator or its runs.
_WITHOUT_PREPARATION = """
from lo_viz.server import app
app._WARM_UP = "pass"
app.prepare_in_background = lambda folder: None
"""


def serve_folder(folder, *flags, setup=""):
    """Start `lo-viz` on a folder of lessons, after running the code in `setup`."""
    code = f"{_WITHOUT_PREPARATION}\n{setup}\nfrom lo_viz.cli import main\nraise SystemExit(main())"
    return Server(sys.executable, "-c", code, "--no-browser", "--port", "0", "--notebooks", str(folder), *flags)


def get(url, **headers):
    """The status, the headers and the body of the response."""
    try:
        response = urlopen(Request(url, headers=headers), timeout=90)
    except HTTPError as error:
        response = error
    with response:
        return response.status, response.headers, response.read()


def begin_visit(url):
    """Request a page, and return the open response as soon as its headers have arrived."""
    address = urlsplit(url)
    connection = HTTPConnection(address.netloc, timeout=90)
    connection.request("GET", address.path)
    response = connection.getresponse()
    connection.sock.close()  # the response keeps the connection open until it is closed itself
    return response


def interpreters(server, argument):
    """The server's Python processes with this argument, without the launchers that start them on Windows."""
    found = []
    for process in psutil.Process(server.process.pid).children(recursive=True):
        with suppress(psutil.Error):
            if argument in process.cmdline() and not process.children():
                found.append(process)
    return found


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
