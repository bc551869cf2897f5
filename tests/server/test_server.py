import errno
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
def test_the_default_port_gives_way_to_a_busy_or_a_reserved_one(code, monkeypatch):
    def bind(port, _):
        if port < app.DEFAULT_PORT + 2:
            raise OSError(code, "refused")
        return [port]

    monkeypatch.setattr(app, "bind_sockets", bind)
    assert app._listen("127.0.0.1", None) == [app.DEFAULT_PORT + 2]


def test_more_seats_than_zeromq_has_sockets_for_are_refused_with_that_reason(monkeypatch):
    monkeypatch.setattr(limits, "_seats_with_open_files", lambda seats: seats)
    seats, shortage = limits.seats_that_fit(300)
    assert shortage.startswith(f"Only {seats} pages fit, not 300: ZeroMQ")
    with zmq.Context() as context:
        assert 0.9 < seats * limits.SOCKETS_PER_SEAT / context.get(zmq.MAX_SOCKETS) < 1
    assert limits.seats_that_fit(seats) == (seats, "")


def test_the_lower_limit_is_the_one_that_is_named(monkeypatch):
    monkeypatch.setattr(limits, "_seats_with_open_files", lambda seats: 10)
    assert limits.seats_that_fit(300)[1].startswith("Only 10 pages fit, not 300: the system limits open files")


def test_the_cover_needs_neither_numpy_nor_numba():
    code = "import sys, lo_viz.server.cover; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "lo_viz.presenters.welcome" in loaded
    assert not {"numpy", "numba"} & set(loaded)


def test_the_server_starts_without_building_parsers_that_it_never_uses():
    code = "import sys, lo_viz.server.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert ("jsonschema" in loaded, "lark" in loaded) == (True, False)


def test_a_job_in_a_classroom_takes_one_thread(monkeypatch):
    assert Job(Batch([Config()], 1, workers=4)).batch.workers == 4
    monkeypatch.setenv(CLASSROOM, "1")
    assert Job(Batch([Config()], 1, workers=4)).batch.workers == 1
