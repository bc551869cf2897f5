"""Caches the runs behind the pages' initial figures, so that visitors do not have to wait for them."""

from __future__ import annotations

import ast
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import nbformat

from ..experiments.cache import RunCache, cache_folder
from ..experiments.shared_files import make_folder
from ..formats.options import LAB_VIEWS, OPENING_LAB, LabOptions
from ..model import code_cache
from ..model.config import Config
from ..model.engine import warm_up
from ..model.errors import InputError
from ..model.simulation import Simulation
from ..presenters.lab import views
from ..presenters.lab.state import batch_for, starts_automatically

_PRIVATE_CODE = (
    "Only you will benefit from the compiled simulator. To share it with other users, run this command as root or as "
    "the owner of the installation, with LO_VIZ_CACHE set and NUMBA_CACHE_DIR unset."
)


def prepare(notebooks: Iterable[Path], background: bool = False, report: Callable[[str], None] = print) -> None:
    """Compile the simulator, and cache the runs for the Lab's views and for the notebooks' Lab panels.

    With `background`, it uses one thread, and pages that need the same runs do not wait for it.
    """
    warm_up()
    if not background:
        _compile_for_custom_rules()
        if not code_cache.is_saved_for_all_users():
            report(_PRIVATE_CODE)
    folder = cache_folder()
    try:
        make_folder(folder)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"runs cannot be cached in {folder}: {error.strerror}. Set LO_VIZ_CACHE to a writable folder"
        ) from None
    for label, options in _figures_to_prepare(notebooks, report):
        batch = batch_for(options, RunCache(use_locks=not background))
        if not starts_automatically(options, batch) or any(config.own_rules for config in batch.configs):
            continue
        if background:
            batch.workers = 1
        batch.run()
        report(f"{label}: {batch.finished_runs:,} runs, of which {batch.cached_runs:,} were already cached")


def _compile_for_custom_rules() -> None:
    """Compile the parts of the simulator that only a custom rule needs."""
    config = Config(n=8, tie_breaker=lambda offspring, rival, others, rng: rng.random() < 0.5)
    Simulation(config).run_until("optimum")


def _figures_to_prepare(notebooks: Iterable[Path], report: Callable[[str], None]) -> Iterator[tuple[str, LabOptions]]:
    """Yield each figure's label and options. The main result comes first, because the tour ends with it."""
    titles = views.FOR_STUDENTS | views.FOR_TEACHERS
    for view in LAB_VIEWS:
        yield titles[view], replace(OPENING_LAB, view=view)
    for path in notebooks:
        try:
            figures = list(lab_options_in(path))
        except Exception as error:  # a teacher's notebook can raise anything, and its page will show the error
            report(f"{path.name} was skipped: {type(error).__name__}: {error}")
            continue
        for options in figures:
            yield path.name, options


def lab_options_in(notebook: Path) -> Iterator[LabOptions]:
    """Yield the options of a notebook's `Lab(...)` panels.

    This executes the statements that precede the panels, but displays nothing.
    """
    cells = [cell.source for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "code"]
    while cells and "Lab(" not in cells[-1]:
        cells.pop()
    namespace: dict[str, Any] = {}
    for statement in ast.parse("\n".join(cells)).body:
        code = ast.unparse(statement)
        if not isinstance(statement, ast.Expr):
            exec(code, namespace)
        elif code.startswith("Lab(") and isinstance(statement.value, ast.Call):
            lab = eval(code, namespace)
            yield lab.page.options
            lab.close()
