import os
import random
from contextlib import suppress

import psutil
import pytest
from hypothesis import settings

import lo_viz.server  # noqa: F401  (before nbformat, whose import it shortens)
from lo_viz.experiments.cores import usable_cores

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


def pytest_xdist_auto_num_workers():
    """One more than the cores, since a browser test spends part of its time waiting. Each needs about 1 GB."""
    return min(usable_cores() + 1, 8)


@pytest.fixture(autouse=True, scope="session")
def _runs_are_kept_apart_from_the_users(tmp_path_factory):
    """One folder for all tests, workers and servers, so that no seeded run is done twice."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LO_VIZ_CACHE", str(folder / "run_cache"))
        yield


@pytest.fixture(autouse=True, scope="session")
def _kernels_compile_the_package_once():
    """Containers often forbid bytecode files, and then every kernel compiles all sources anew."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        yield


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    """For a test that must find no run kept."""
    monkeypatch.setenv("LO_VIZ_CACHE", str(folder := tmp_path / "run_cache"))
    return folder


@pytest.fixture(autouse=True)
def _frames_never_run_out_of_time(monkeypatch):
    """So that how far a click gets in this process does not depend on the machine."""
    monkeypatch.setattr("lo_viz.presenters.live.session.Session.frame_seconds", 60)


@pytest.fixture(autouse=True)
def _new_seeds_are_the_same_in_every_test_run(monkeypatch):
    """New seed, Run afresh and the tour's coins take theirs from the system."""
    monkeypatch.setattr("secrets.randbelow", random.Random(1).randrange)


@pytest.fixture(autouse=True)
def _end_what_the_test_started():
    """Also after a failure or a timeout. Fixtures of a wider scope are set up before, so theirs stay."""
    before = set(psutil.Process().children())
    yield
    for child in set(psutil.Process().children()) - before:
        with suppress(psutil.Error):
            if "resource_tracker" not in " ".join(child.cmdline()):  # Python's own, which ends with it
                for process in [*child.children(recursive=True), child]:
                    process.kill()
