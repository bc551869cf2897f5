"""How far a job has come, in words."""

from __future__ import annotations

from ...experiments.cost import duration
from ...experiments.job import Job


def progress(job: Job, running: bool) -> str:
    """`running` is read by the caller, before the results, so that these words never claim more than is on show."""
    batch = job.batch
    if not job.started:
        return f"These {batch.total_runs:,} runs would take {duration(batch.estimated_seconds)}."
    counted = f"{batch.finished_runs:,} runs"
    if running:
        seconds = batch.seconds_left
        return f"{counted} so far." if seconds is None else f"{counted} so far, {duration(seconds)} left."
    if job.error:
        return f"Stopped by an error after {counted}."
    if job.cancelled:
        return f"Cancelled after {counted}."
    if batch.kept_runs == batch.finished_runs:
        return f"Done: {counted}, all kept from before."
    if batch.kept_runs:
        return f"Done: {counted}, {batch.kept_runs:,} of them kept from before."
    return f"Done: {counted}."
