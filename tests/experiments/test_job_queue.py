"""Jobs take turns across kernels, say when they wait, and compute only while somebody watches."""

import os
import subprocess
import sys
import time
from pathlib import Path
from threading import Event
from types import SimpleNamespace

import pytest

from lo_viz import Config, crossover_gain, run_many
from lo_viz.experiments import cache, cores, job_queue
from lo_viz.experiments.batch import Batch
from lo_viz.experiments.cache import RunCache
from lo_viz.experiments.chunk import run_chunk
from lo_viz.experiments.gain import SequentialBatch, gain_plan, gain_table
from lo_viz.experiments.job import Job, JobState
from lo_viz.experiments.job_queue import Ticket
from lo_viz.experiments.shared_files import shared_lock
from lo_viz.presenters.lab.progress import progress

SMALL = Config(30, 4)
ENDLESS = Config(20_000, 8, chi=10)  # one run takes hours


@pytest.fixture(autouse=True)
def queue(tmp_path, monkeypatch, empty_cache):
    """An empty queue in which one job computes at a time."""
    monkeypatch.setenv("LO_VIZ_QUEUE", str(tmp_path / "queue"))
    monkeypatch.setattr(job_queue, "job_slots", lambda: 1)
    return tmp_path / "queue"


@pytest.fixture
def clock(monkeypatch):
    """A clock for the tickets that moves only when a test advances it. No ticket expires."""
    clock = SimpleNamespace(now=1e9)
    monkeypatch.setattr(job_queue, "time", SimpleNamespace(time=lambda: clock.now, monotonic=lambda: clock.now))
    monkeypatch.setattr(job_queue, "_EXPIRY_SECONDS", float("inf"))
    return clock


@pytest.fixture
def start():
    """Start a job, and cancel it after the test."""
    jobs = []

    def start(batch):
        jobs.append(job := Job(batch))
        job.start()
        return job

    yield start
    for job in jobs:
        job.cancel()
        job.wait()


@pytest.fixture
def first_in_queue(monkeypatch):
    """The ticket of a job that keeps its turn until it leaves."""
    monkeypatch.setattr(job_queue, "_EXPIRY_SECONDS", float("inf"))
    ticket = Ticket()
    assert ticket.delay() == 0
    return ticket


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def tickets_in(queue):
    return len(list(queue.glob("*.ticket")))


def computing(tickets, clock):
    """Let a tenth of a second pass, and return the indices of the jobs that may compute."""
    allowed = []
    for index, ticket in enumerate(tickets):
        clock.now += 0.1 / len(tickets)
        if ticket.delay() == 0:
            allowed.append(index)
    return allowed


@pytest.mark.parametrize("slots", [1, 3])
def test_endless_jobs_share_the_slots_evenly(slots, clock, monkeypatch):
    monkeypatch.setattr(job_queue, "job_slots", lambda: slots)
    tickets = [Ticket() for _ in range(10)]
    rounds = [computing(tickets, clock) for _ in range(600)]
    assert max(map(len, rounds)) == slots
    turns = [sum(index in allowed for allowed in rounds) for index in range(10)]
    assert min(turns) >= 0.8 * 600 * slots / 10


def test_a_new_job_goes_before_long_ones_but_a_stream_of_new_ones_starves_nobody(clock):
    long_jobs = [Ticket() for _ in range(5)]
    for _ in range(100):
        computing(long_jobs, clock)
    served = set()
    for _ in range(2_000):
        newcomer = Ticket()
        has_turn = newcomer.delay() == 0
        assert has_turn or clock.now > 1e9 + 20
        served.update(computing(long_jobs, clock))
        newcomer.leave()
    assert served == set(range(5))


def test_the_ticket_of_a_killed_kernel_expires(queue):
    code = "from lo_viz.experiments.job_queue import Ticket; Ticket().delay(); print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as kernel:
        kernel.stdout.readline()
        kernel.kill()
    (abandoned,) = queue.iterdir()
    os.utime(abandoned)
    ticket = Ticket()
    assert ticket.delay() > 0
    assert ticket.wait_for_turn(Event())
    assert not abandoned.exists()


def test_nobody_waits_if_the_queue_cannot_be_used(queue):
    queue.touch()
    assert [Ticket().delay() for _ in range(3)] == [0, 0, 0]


@pytest.mark.parametrize(
    ("variable", "machine", "slots"),
    [(None, 8, 1), (cores.CLASSROOM, 1, 1), (cores.CLASSROOM, 8, 4), ("JUPYTERHUB_USER", 32, 16)],
)
def test_a_shared_machine_keeps_half_its_cores_for_the_pages(variable, machine, slots, monkeypatch):
    monkeypatch.delenv("JUPYTERHUB_USER", raising=False)
    monkeypatch.setattr(cores, "_machine_cores", lambda _: machine)
    monkeypatch.setenv("CPU_LIMIT", "1")  # a limit for each user, and not for all together
    if variable:
        monkeypatch.setenv(variable, "1")
    assert cores.job_slots() == slots
    assert Job(Batch([SMALL], 1, workers=4)).batch.workers == (1 if variable else 4)


@pytest.mark.parametrize("config", [SMALL, Config(8, 2, tie_breaker=lambda *_: True)], ids=["cached", "custom rule"])
def test_a_job_says_that_it_waits_and_runs_when_its_turn_comes(config, first_in_queue, start, queue):
    job = start(Batch([config], 5, cache=RunCache()))
    until(lambda: job.poll().jobs_ahead)
    assert progress(job.poll()) == "0 runs so far. The server is busy, and 1 job is ahead of this one."
    first_in_queue.leave()
    job.wait()
    assert (job.state, job.batch.finished_runs, tickets_in(queue)) == (JobState.FINISHED, 5, 0)


def test_cached_runs_do_not_wait_even_if_they_arrive_meanwhile(first_in_queue, start):
    waiting = start(Batch([SMALL], 300, cache=RunCache()))
    until(lambda: waiting.poll().jobs_ahead)
    Batch([SMALL], 300, cache=RunCache(use_locks=False)).run()
    for job in (waiting, start(Batch([SMALL], 300, cache=RunCache()))):
        job.wait()
        assert job.batch.cached_runs == 300
    assert Batch([SMALL], 300, cache=RunCache()).estimated_seconds == 0


def test_jobs_that_need_the_same_runs_take_one_place_and_all_say_that_they_wait(
    first_in_queue, start, queue, monkeypatch
):
    monkeypatch.setattr(cache, "_MIN_LOCK_WAIT_SECONDS", 3_600)
    jobs = [start(Batch([SMALL], 5, cache=RunCache())) for _ in range(3)]
    until(lambda: all(job.poll().jobs_ahead for job in jobs))
    assert tickets_in(queue) == 2
    first_in_queue.leave()
    for job in jobs:
        job.wait()
    assert sorted(job.batch.cached_runs for job in jobs) == [0, 5, 5]


def test_a_short_job_finishes_in_the_middle_of_an_endless_run(start, queue):
    endless = start(Batch([ENDLESS], 1, cache=RunCache()))
    until(lambda: tickets_in(queue))
    start(Batch([SMALL], 5, cache=RunCache())).wait()
    assert (endless.state, endless.batch.finished_runs) == (JobState.RUNNING, 0)


def test_an_unwatched_job_gives_up_its_turn_and_its_lock_and_a_poll_continues_it(start, queue, monkeypatch):
    monkeypatch.setattr("lo_viz.experiments.job._OVERDUE_SECONDS", 0.2)
    job = start(Batch([ENDLESS], 1, cache=RunCache()))
    for _ in range(2):
        until(lambda: job.poll().running and tickets_in(queue))
        until(lambda: job.batch.paused and not tickets_in(queue))
        with shared_lock(Path(f"{RunCache()._path(ENDLESS, 0, 1, None)}.lock")) as lock:
            assert lock.is_locked
    assert job.state is JobState.RUNNING


def test_pauses_do_not_change_the_results(start, queue, monkeypatch):
    batches = [
        SequentialBatch(*gain_plan(Config(mu=2), [40, 80], ["offspring"], ledger=True), cache=RunCache()),
        Batch([Config(200)], 120, cache=RunCache()),
    ]
    for batch in batches:
        paused_at = set()

        def pause_in_each_block(config, first, count, *arguments, batch=batch, paused_at=paused_at):
            if (config, first) not in paused_at:
                paused_at.add((config, first))
                batch.pause_in(0)
                count //= 2
            return run_chunk(config, first, count, *arguments)

        monkeypatch.setattr(cache, "run_chunk", pause_in_each_block)
        start(batch).wait()
        assert len(paused_at) > 1
    assert gain_table(batches[0].results(), ledger=True).equals(
        crossover_gain(Config(mu=2), [40, 80], ["offspring"], ledger=True)
    )
    assert batches[1].results()[0]["evaluations"].tolist() == run_many(Config(200), 120).evaluations.tolist()


def test_a_paused_job_does_not_keep_python_from_exiting():
    code = (
        "import time; from lo_viz import Config, Lab; lab = Lab(Config(20_000, 8, chi=10), runs=1);"
        "lab.page.state.start(); time.sleep(0.5); lab.page.state.job().pause()"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)
