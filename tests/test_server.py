import errno

import pytest

from lo_viz.server import app


@pytest.mark.parametrize("code", [errno.EADDRINUSE, 10013])
def test_the_default_port_gives_way_to_a_busy_or_a_reserved_one(code, monkeypatch):
    def bind(port, _):
        if port < app.DEFAULT_PORT + 2:
            raise OSError(code, "refused")
        return [port]

    monkeypatch.setattr(app, "bind_sockets", bind)
    assert app._listen("127.0.0.1", None) == [app.DEFAULT_PORT + 2]
