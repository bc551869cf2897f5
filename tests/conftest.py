from contextlib import suppress

import psutil
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _frames_never_run_out_of_time(monkeypatch):
    """So that how far a click gets in this process does not depend on the machine."""
    monkeypatch.setattr("lo_viz.presenters.live.session._FRAME_SECONDS", 60)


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
