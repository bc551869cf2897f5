"""Fixtures and settings for all tests."""

import os
import random
from contextlib import suppress

import psutil
import pytest
from hypothesis import settings

import lo_viz.server  # noqa: F401  (importing this first speeds up the import of nbformat)
from lo_viz.experiments.cores import usable_cores

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


def pytest_xdist_auto_num_workers():
    """Use one worker more than there are cores, because browser tests often wait. Each worker needs about 1 GB."""
    return min(usable_cores() + 1, 8)


@pytest.fixture(autouse=True, scope="session")
def _temporary_run_cache(tmp_path_factory):
    """Share one temporary run cache among all tests, workers and servers, so that no run is computed twice."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LO_VIZ_CACHE", str(folder / "run_cache"))
        yield


@pytest.fixture(autouse=True, scope="session")
def _temporary_machine_state(tmp_path_factory):
    """Give each worker its own job queue and classroom secret, apart from those of any real server."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LO_VIZ_QUEUE", str(tmp_path_factory.mktemp("job_queue")))
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(autouse=True, scope="session")
def _allow_bytecode_files():
    """Allow bytecode files. Containers often disable them, which makes every kernel recompile all sources."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        yield


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    """An empty run cache, for a test that must not find cached runs."""
    monkeypatch.setenv("LO_VIZ_CACHE", str(folder := tmp_path / "run_cache"))
    return folder


@pytest.fixture(autouse=True)
def _long_frame_budget(monkeypatch):
    """Raise the time budget of a frame, so that the effect of a click does not depend on the machine's speed."""
    monkeypatch.setattr("lo_viz.presenters.live.session.Session.frame_seconds", 60)


@pytest.fixture(autouse=True)
def _deterministic_new_seeds(monkeypatch):
    """Seed the system's randomness, which the buttons for a new seed and the tour's coin flips use."""
    monkeypatch.setattr("secrets.randbelow", random.Random(1).randrange)


@pytest.fixture(autouse=True)
def _kill_child_processes():
    """Kill the processes that a test started, even after a failure or a timeout.

    Fixtures with a wider scope are set up earlier, so their processes survive.
    """
    before = set(psutil.Process().children())
    yield
    for child in set(psutil.Process().children()) - before:
        with suppress(psutil.Error):
            if "resource_tracker" not in " ".join(child.cmdline()):  # Python's helper, which exits with it
                for process in [*child.children(recursive=True), child]:
                    process.kill()
