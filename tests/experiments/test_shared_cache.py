"""Several users of a hub share the run cache and the job queue, whatever their umask."""

import os
import stat
import subprocess
import sys
import tempfile
from pathlib import Path
from threading import Event

import pytest

from lo_viz import Config
from lo_viz.experiments import cache
from lo_viz.experiments.cache import RunCache
from lo_viz.experiments.job_queue import Ticket
from lo_viz.experiments.shared_files import shared_lock

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no file modes")

# Everything is loaded before the user changes, because that user may not be able to read the installation.
AS_USER = """
import encodings.ascii, os, sys
from threading import Event
from lo_viz import Config
from lo_viz.experiments.cache import RunCache, cache_folder
from lo_viz.experiments.job_queue import Ticket
from lo_viz.experiments import job_queue
from lo_viz.experiments.shared_files import shared_lock

job_queue._EXPIRY_SECONDS, job_queue.job_slots = 3_600, lambda: 1
RunCache().chunk(Config(10), 0, 1, Event())
os.environ["LO_VIZ_CACHE"] = sys.argv[1]
os.umask(0o077)
for user in (60_001, 60_002):
    os.setegid(user), os.seteuid(user)
    with shared_lock(cache_folder() / "left-behind.lock"):
        pass
    cached = [RunCache().chunk(Config(10, seed=seed), 0, 1, Event()).from_cache for seed in (1, user)]
    on_disk = RunCache().first_missing_run(Config(10, seed=user), 0, 1) == 1
    print(cached[0], on_disk, Ticket().delay() > 0)
    os.seteuid(0)
"""


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() != 0, reason="only root can act as two users")
@pytest.mark.parametrize(("mode", "subfolder"), [(0o1777, ""), (0o777, "new/cache")], ids=["sticky", "not created yet"])
def test_a_second_user_takes_the_first_ones_locks_reads_their_runs_and_queues_behind_them(mode, subfolder, empty_cache):
    with tempfile.TemporaryDirectory() as name:  # other users cannot enter pytest's folders
        Path(name).chmod(0o1777)
        (shared := Path(name, "shared")).mkdir()
        shared.chmod(mode)
        folder = shared / subfolder
        command = [sys.executable, "-c", AS_USER, str(folder)]
        environment = os.environ | {"LO_VIZ_QUEUE": str(Path(name, "queue"))}
        done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", check=False)
        assert done.stdout.splitlines() == ["False True False", "True True True"], done.stderr
        assert {path.stat().st_uid for path in folder.glob("*.runs")} == {60_001, 60_002}


@pytest.mark.parametrize(
    ("folder_mode", "run_mode", "lock_mode"), [(0o755, 0o644, 0o600), (0o1777, 0o644, 0o666), (0o770, 0o666, 0o666)]
)
def test_the_folder_decides_the_permissions_of_its_files(folder_mode, run_mode, lock_mode, empty_cache, monkeypatch):
    empty_cache.mkdir()
    empty_cache.chmod(folder_mode)
    monkeypatch.setenv("LO_VIZ_QUEUE", str(empty_cache / "queue"))
    umask = os.umask(0o077)
    try:
        RunCache().chunk(Config(10), 0, 1, Event(), ticket=Ticket())
        with shared_lock(empty_cache / "a.lock") as lock:
            paths = [*empty_cache.glob("*.runs"), Path(lock.lock_file), empty_cache / "queue"]
            modes = [stat.S_IMODE(path.stat().st_mode) for path in paths]
    finally:
        os.umask(umask)
    assert modes == [run_mode, lock_mode, 0o1777]


def test_pruning_goes_on_past_files_that_it_may_not_delete(tmp_path, monkeypatch):
    foreign, own, newest = (tmp_path / f"{digit * 32}.runs" for digit in "012")
    for age, path in enumerate((newest, own, foreign)):
        path.write_bytes(bytes(10_000))
        os.utime(path, (0, 1e9 - age))
    unlink = Path.unlink

    def unlink_own(path, **options):
        if path == foreign:
            raise PermissionError
        unlink(path, **options)

    monkeypatch.setattr(Path, "unlink", unlink_own)
    cache._prune(tmp_path, 20_000)
    assert set(tmp_path.iterdir()) == {foreign, newest}
