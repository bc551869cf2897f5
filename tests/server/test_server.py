"""The server's choice of port, its visitor limit, and what it imports."""

import errno
import re
import subprocess
import sys

import pytest
import zmq

from lo_viz import Config
from lo_viz.experiments.batch import Batch
from lo_viz.experiments.cores import CLASSROOM
from lo_viz.experiments.job import Job
from lo_viz.server import app, limits


@pytest.mark.parametrize("code", [errno.EADDRINUSE, 10013])
def test_the_default_port_is_skipped_if_it_is_busy_or_reserved(code, monkeypatch):
    def bind(port, _):
        if port < app.DEFAULT_PORT + 2:
            raise OSError(code, "refused")
        return [port]

    monkeypatch.setattr(app, "bind_sockets", bind)
    assert app._listen("127.0.0.1", None) == [app.DEFAULT_PORT + 2]


def test_the_visitor_limit_is_capped_by_zeromq_sockets_with_a_warning(monkeypatch):
    monkeypatch.setattr(limits, "_limit_by_open_files", lambda visitors: visitors)
    visitors, warning = limits.visitor_limit(300)
    assert re.search(rf"limit is {visitors} .*300.*ZeroMQ", warning)
    with zmq.Context() as context:
        assert 0.9 < visitors * limits.SOCKETS_PER_VISITOR / context.get(zmq.MAX_SOCKETS) < 1
    assert limits.visitor_limit(visitors) == (visitors, "")


def test_the_warning_names_the_lower_limit(monkeypatch):
    monkeypatch.setattr(limits, "_limit_by_open_files", lambda visitors: 10)
    assert re.search(r"limit is 10 .*300.*open files", limits.visitor_limit(300)[1])


def test_the_loading_screen_imports_neither_numpy_nor_numba():
    code = "import sys, lo_viz.server.loading_screen; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split()
    assert "lo_viz.presenters.welcome" in loaded
    assert not {"numpy", "numba"} & set(loaded)


def test_the_server_starts_without_building_parsers_that_it_never_uses():
    code = "import sys, lo_viz.server.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split()
    assert ("jsonschema" in loaded, "lark" in loaded) == (True, False)


def test_a_job_in_a_classroom_takes_one_thread(monkeypatch):
    assert Job(Batch([Config()], 1, workers=4)).batch.workers == 4
    monkeypatch.setenv(CLASSROOM, "1")
    assert Job(Batch([Config()], 1, workers=4)).batch.workers == 1
