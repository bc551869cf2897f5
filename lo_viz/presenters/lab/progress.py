"""Describes the progress of a job in a sentence."""

from __future__ import annotations

from ...experiments.cost import duration
from ...experiments.job import JobState, JobStatus


def progress(status: JobStatus) -> str:
    if status.state is JobState.NOT_STARTED:
        return f"These runs would take {duration(status.seconds_left or 0)}."
    counted = f"{status.finished_runs:,} runs"
    if status.jobs_ahead:
        others = "1 job is" if status.jobs_ahead == 1 else f"{status.jobs_ahead} jobs are"
        return f"{counted} so far. The server is busy, and {others} ahead of this one."
    if status.running:
        seconds = status.seconds_left
        return f"{counted} so far." if seconds is None else f"{counted} so far, {duration(seconds)} left."
    if status.state is JobState.FAILED:
        return f"Stopped by an error after {counted}."
    if status.state is JobState.CANCELLED:
        return f"Cancelled after {counted}."
    if status.cached_runs == status.finished_runs:
        return f"Done: {counted}, all from the cache."
    if status.cached_runs:
        return f"Done: {counted}, {status.cached_runs:,} of them from the cache."
    return f"Done: {counted}."
