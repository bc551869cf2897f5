"""Export of a run, a race, the tour or a figure of the Lab to a file that needs no server."""

from __future__ import annotations

import os
import secrets
from collections.abc import Generator, Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeVar

from tqdm import tqdm

from ..formats.link import Link
from ..formats.moment import LIVE_LIMITS, Moment
from ..formats.options import TOUR
from ..model.config import abbreviate, one_of, whole_number
from ..model.errors import InputError
from ..model.simulation import Simulation
from ..presenters.live.opening import open_link
from ..presenters.live.recording import current_frame, record
from ..presenters.live.scenes import SCENES
from ..presenters.live.session import Session
from ..presenters.tour.recording import stop_frames, tour_recording
from . import player, poster
from .figure import encode

KINDS = ("html", "gif", "svg", "png")
# kind: (the number of frames up to which steps of waits are added, the maximum number of frames for events)
_FRAMES = {"html": (190, 500), "gif": (70, 160)}
_TOUR_SHARE = 0.15  # of the progress bar, for the runs of the tour's last stop
_Result = TypeVar("_Result")
Work = Generator[float, None, _Result]  # yields the fraction completed


def _scale_progress(work: Work[_Result], low: float, high: float) -> Work[_Result]:
    """Run `work`, and scale its progress to the range from `low` to `high`."""
    try:
        while True:
            yield low + (high - low) * next(work)
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]


def render(link: Link, kind: str, start: int = 0, end: int | None = None) -> Work[bytes]:
    """Render a link as a file of this kind, yielding the progress and returning the file's bytes.

    By default a recording ends at the link's step. If that is 0 or equals `start`, it continues to the optimum.
    """
    moment, view, start = link.moment, link.view, whole_number("start", start, 0)
    for spec in moment.runs:
        for name, (low, high) in LIVE_LIMITS.items():
            whole_number(f"{name} in an export", getattr(spec.config, name), low, high)
    if kind not in _FRAMES:
        session = Session(moment, view)
        while session.busy:
            session.tick()
            yield 0.0
        frame = (yield from stop_frames(view.stop))[-1] if view.scene == TOUR else current_frame(session)
        return encode(poster.poster(frame, view.differences), kind)
    if view.scene == TOUR:
        recording = yield from _scale_progress(tour_recording(), 0, _TOUR_SHARE)
    else:
        if end is not None:
            end = whole_number("end", end, 0)
        elif moment.t not in (0, start):
            end = moment.t
        recording = yield from record(moment, view, start, end, *_FRAMES[kind])
    writing = player.html(recording) if kind == "html" else poster.gif(recording)
    return (yield from _scale_progress(writing, _TOUR_SHARE if view.scene == TOUR else 0, 1))


def _live_file(link: Link, kind: str, start: int, end: int | None, progress: bool) -> bytes:
    work = render(replace(link, view=replace(link.view, asking=bool(link.view.ask))), kind, start, end)
    with tqdm(
        total=100, desc="Exporting", bar_format="{l_bar}{bar}| {elapsed}", disable=not progress, leave=False
    ) as bar:
        try:
            while True:
                bar.update(int(100 * next(work)) - bar.n)
        except StopIteration as done:
            return done.value  # type: ignore[no-any-return]


def _lab_file(link: Link, kind: str, start: int, end: int | None, progress: bool) -> bytes:
    if kind in _FRAMES:
        raise InputError(f"this link shows a figure of the Lab, which can be saved as .svg or .png, but not as .{kind}")
    if end is not None or start not in (0, link.moment.t):  # a link's scene starts at its own step by default
        raise InputError("this link shows a figure of the Lab, which has no first or last step")
    from .lab_figure import lab_figure  # imported late, so that the Live page starts without the Lab

    return encode(lab_figure(link.lab, progress), kind)


def write(link: Link, path: str | PathLike[str], start: int = 0, end: int | None = None, progress: bool = True) -> None:
    """Export what a link shows to a file, whose extension selects the kind.

    The write is atomic, so an existing file is kept until the new one is complete. A teacher's question stays
    unanswered in the export, but a scene's question does not.
    """
    target = Path(path)
    kind = one_of("the file extension", target.suffix.lower().removeprefix("."), KINDS)
    if target.is_dir() or not os.access(target.parent, os.W_OK):
        raise InputError(f"cannot write to {target}; choose a file name in a folder that exists and is writable")
    if link.view.tab == "live":
        content = _live_file(link, kind, start, end, progress)
    elif link.view.tab == "lab":
        content = _lab_file(link, kind, start, end, progress)
    else:
        raise InputError(
            f"this link opens the {link.view.tab.title()} tab, and only the Live page and the Lab can be exported. "
            f"Print the page from a browser, or remove tab={link.view.tab} to export the link's run"
        )
    partial = target.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def export(
    sim: Simulation | tuple[Simulation, Simulation] | str,
    path: str | PathLike[str],
    start: int = 0,
    *,
    end: int | None = None,
    progress: bool = True,
) -> None:
    """Write a recording or a picture to a file that needs no server.

    The simulations are not changed, and no browser is needed. If the export fails, no partial file is left.

    Parameters
    ----------
    sim : Simulation, pair of Simulations or str
        One run, two runs to show side by side, the name of a scene, or "tour". The limits are n ≤ 2,000 and μ ≤ 128.
    path : str or path
        The file to write. Its extension selects the kind:

        - `.html` is a self-contained player that makes no network requests. It includes every step of a recording
          with up to 190 steps. A longer recording keeps every event and samples the waits. Beyond 500 events, the
          events are sampled too, with wins kept first, and the player says so.
        - `.gif` is the same recording with at most 160 events.
        - `.svg` and `.png` show the current step: the status line, the matrix (a bitmap in the SVG), the sentence
          that describes the step, the plot of the diversity d, and the map of differences.
    start : int, default 0
        The first step of a recording. A scene is recorded from where it opens.
    end : int, optional
        The last step of a recording. The default is the current step, or the optimum if the run is at step 0 or
        at `start`.
    progress : bool, default True
        Whether to show a progress bar.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lo_viz import Config, Simulation, export
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "run.html")
    ...     export(Simulation(Config(n=20, mu=1)), path, end=2, progress=False)
    ...     path.exists()
    True
    """
    if isinstance(sim, str):
        link = open_link(f"scene={one_of('scene', sim, (TOUR, *SCENES))}")
        start = start or link.moment.t
    else:
        sims = tuple(sim) if isinstance(sim, Iterable) else (sim,)
        if len(sims) not in (1, 2) or not all(isinstance(one, Simulation) for one in sims):
            raise InputError(
                f"export takes a Simulation, a pair of Simulations or the name of a scene, not {abbreviate(sim)}"
            )
        if sims[0].config.n != sims[-1].config.n:
            raise InputError("two runs shown side by side must have the same string length n")
        link = Link(Moment.of(*sims))
    write(link, path, start, end, progress)
