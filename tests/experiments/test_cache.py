"""Cached runs equal fresh ones and are computed once, and a failure of the cache costs only time."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from threading import Event

import numpy as np
import pytest
from filelock import FileLock

from lo_viz import Config, Lab, crossover_gain, run_many
from lo_viz.experiments import cache
from lo_viz.experiments.batch import Batch
from lo_viz.experiments.cache import RunCache
from lo_viz.experiments.chunk import run_chunk
from lo_viz.experiments.cost import runs_per_block
from lo_viz.formats.options import LabOptions
from lo_viz.presenters.lab import state
from lo_viz.presenters.lab.progress import progress

SMALL = Config(30, 4, tie_breaker="diversity")
BLOCK = runs_per_block(SMALL)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LO_VIZ_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def computed(monkeypatch):
    """A list that records the setting and the first run of each block that is computed."""
    blocks = []

    def counting(config, first, *arguments):
        blocks.append((config, first))
        return run_chunk(config, first, *arguments)

    monkeypatch.setattr(cache, "run_chunk", counting)
    return blocks


def run_cached(config=SMALL, runs=2 * BLOCK + 7):
    """Run a batch with the cache, and check every sum against fresh runs."""
    batch = Batch([config], runs, cache=RunCache())
    batch.run()
    (found,), fresh = batch.results(), run_chunk(config, 0, runs)
    assert found.sums.keys() == fresh.sums.keys()
    for name in fresh.sums:
        np.testing.assert_array_equal(found[name], fresh[name], name, strict=True)
    return batch


@pytest.mark.parametrize("config", [SMALL, Config(2, 1), Config(20, 3, init="zeros", mutation="heavy_tailed")], ids=str)
def test_cached_runs_equal_fresh_ones_and_a_longer_batch_reuses_them(config, computed):
    assert run_cached(config, 5).cached_runs == 0
    assert run_cached(config, 5).cached_runs == 5
    run_cached(config, 450)
    assert run_cached(config, 333).cached_runs == 333
    assert len(computed) == len(set(computed))


def test_different_settings_share_no_cached_runs():
    run_cached()
    changes = {"n": 31, "mu": 5, "chi": 1.0000001, "p_c": 0.5, "tie_breaker": "greedy", "init": "zeros", "seed": 2}
    for name, value in (changes | {"crossover": "one_point", "mutation": "one_bit"}).items():
        assert run_cached(replace(SMALL, **{name: value}), 5).cached_runs == 0


@pytest.mark.parametrize("name", ["kernel.py", "mutation.py", "chunk.py", "ledger.py"])
def test_after_an_upgrade_of_the_simulator_no_old_run_is_used(name, monkeypatch):
    run_cached()
    read_bytes = Path.read_bytes
    with monkeypatch.context() as upgrade:
        upgrade.setattr(Path, "read_bytes", lambda path: read_bytes(path) + b"#" * (path.name == name))
        fingerprint = cache._fingerprint()
    monkeypatch.setattr(cache, "_FINGERPRINT", fingerprint)
    assert run_cached().cached_runs == 0


DAMAGES = {
    "empty": lambda content, other: b"",
    "cut short": lambda content, other: content[: len(content) // 2],
    "one bit": lambda content, other: content[:900] + bytes([content[900] ^ 1]) + content[901:],
    "text": lambda content, other: b"marks: 1, 2, 3",
    "another block's": lambda content, other: other,
}


@pytest.mark.parametrize("damage", DAMAGES.values(), ids=DAMAGES)
def test_a_damaged_file_is_recomputed_and_replaced(damage, folder):
    run_cached(runs=2 * BLOCK)
    first, second = folder.iterdir()
    first.write_bytes(damage(first.read_bytes(), second.read_bytes()))
    assert run_cached(runs=2 * BLOCK).cached_runs == BLOCK
    assert run_cached(runs=2 * BLOCK).cached_runs == 2 * BLOCK


def fail_with_full_disk(*_, **__):
    raise OSError(28, "No space left on device")


def test_a_full_or_impossible_folder_only_costs_time(folder, monkeypatch):
    with monkeypatch.context() as full:
        full.setattr(Path, "write_bytes", fail_with_full_disk)
        assert run_cached().cached_runs == run_cached().cached_runs == 0
    assert not list(folder.glob("*.part"))
    (folder / "file").touch()
    monkeypatch.setenv("LO_VIZ_CACHE", str(folder / "file" / "below"))
    assert run_cached().cached_runs == run_cached().cached_runs == 0


def test_a_read_only_folder_is_still_read(monkeypatch):
    run_cached(runs=BLOCK)
    for owner, name in [(Path, "write_bytes"), (os, "utime"), (FileLock, "acquire")]:  # root ignores file modes
        monkeypatch.setattr(owner, name, fail_with_full_disk)
    assert run_cached(runs=2 * BLOCK).cached_runs == BLOCK


def test_pruning_limits_the_size_and_keeps_recently_used_and_foreign_files(folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 100_000)
    run_cached(runs=1)
    (folder / "marks.csv").write_bytes(bytes(200_000))
    for seed in range(2, 14):
        for path in folder.iterdir():  # an hour passes
            os.utime(path, (0, path.stat().st_mtime - 3_600))
        assert run_cached(runs=1).cached_runs == 1
        run_cached(replace(SMALL, seed=seed), 1)
        assert sum(path.stat().st_size for path in folder.glob("*.runs")) <= 100_000
    assert (folder / "marks.csv").exists()
    assert run_cached(replace(SMALL, seed=2), 1).cached_runs == 0


def test_thirty_concurrent_batches_compute_each_block_once(computed):
    def ask(_):
        batch = Batch([SMALL], 4 * BLOCK, 1, cache=RunCache())
        batch.run()
        return batch.results()[0]["evaluations"].tolist()

    with ThreadPoolExecutor(30) as students:
        answers = list(students.map(ask, range(30)))
    assert answers == [run_many(SMALL, 4 * BLOCK).evaluations.tolist()] * 30
    assert sorted(first for _, first in computed) == [0, BLOCK, 2 * BLOCK, 3 * BLOCK]


@pytest.fixture
def lock_holder(folder):
    """Another process that holds the lock of the first block and never finishes it."""
    run_cached(runs=1)
    (path,) = folder.iterdir()
    path.unlink()
    code = "import sys, filelock; lock = filelock.FileLock(sys.argv[1]); lock.acquire(); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code, f"{path}.lock"], **pipes) as process:
        process.stdout.readline()
        yield process
        process.kill()


class ObservedEvent(Event):
    """An event that signals when its kernel has started to wait for another."""

    def __init__(self):
        super().__init__()
        self.is_waiting = Event()

    def wait(self, timeout=None):
        self.is_waiting.set()
        return super().wait(timeout)


@pytest.mark.parametrize(("ending", "runs"), [("the holder dies", 3), ("the waiter leaves", 0)])
def test_a_wait_for_another_kernel_ends(ending, runs, lock_holder, monkeypatch):
    monkeypatch.setattr(cache, "_MIN_LOCK_WAIT_SECONDS", 3_600)
    cancelled = ObservedEvent()
    with ThreadPoolExecutor(1) as student:
        waiting = student.submit(RunCache().chunk, SMALL, 0, 3, cancelled)
        assert cancelled.is_waiting.wait(60)
        if ending == "the holder dies":
            lock_holder.kill()
        else:
            cancelled.set()
        assert len(waiting.result()) == runs


def test_a_kernel_that_hangs_is_not_waited_for_long(lock_holder, monkeypatch):
    monkeypatch.setattr(cache, "_MIN_LOCK_WAIT_SECONDS", 0)
    run_cached(runs=3)


def test_work_in_the_background_takes_no_lock(monkeypatch):
    monkeypatch.setattr(FileLock, "acquire", lambda *_, **__: pytest.fail("a page might wait for this"))
    RunCache(use_locks=False).chunk(SMALL, 0, 3, Event())
    assert run_cached(runs=3).cached_runs == 3


def test_an_incomplete_block_is_not_cached(folder, monkeypatch):
    monkeypatch.setattr(cache, "run_chunk", lambda config, first, count, *_: run_chunk(config, first, count - 1))
    assert len(RunCache().chunk(SMALL, 0, BLOCK, Event())) == BLOCK - 1
    assert not list(folder.glob("*.runs"))


def test_a_sequential_batch_does_not_count_runs_that_it_computed_as_cached(monkeypatch):
    monkeypatch.setattr(state, "SIZES", (50, 100))
    monkeypatch.setattr(state, "_LONG_SIZES", ())
    first, second = (state.batch_for(LabOptions("gain"), RunCache()) for _ in range(2))
    first.run()
    second.run()
    assert (first.cached_runs, second.cached_runs) == (0, second.finished_runs)


def test_moving_p_c_does_not_redo_the_runs_without_crossover(computed, monkeypatch):
    monkeypatch.setattr(state, "SIZES", (50, 100))
    monkeypatch.setattr(state, "_LONG_SIZES", ())
    lab = state.LabState(LabOptions("gain"))
    for p_c in (0.6, 0.3):
        lab.set_field("p_c", p_c)
        lab.job().wait()
    assert len(computed) == len(set(computed))
    assert "of them from the cache" in progress(lab.job().poll())


def test_the_lab_widget_reports_cached_runs_and_custom_rules_and_plain_functions_bypass_the_cache(folder):
    def progress_text(config):
        lab = Lab(config, runs=4)
        lab.table()
        text = progress(lab.page.state.job().poll())
        lab.close()
        return text

    custom = Config(8, 2, tie_breaker=lambda *_: True)
    run_many(SMALL, 4), crossover_gain(sizes=[10], runs=4)
    assert progress_text(custom) == progress_text(custom) == "Done: 4 runs."
    assert not folder.exists()
    assert progress_text(SMALL) == "Done: 4 runs."
    assert progress_text(SMALL) == "Done: 4 runs, all from the cache."
