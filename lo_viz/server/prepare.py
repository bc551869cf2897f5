"""Does the runs that the pages open with, so that no visitor has to wait for them."""

from __future__ import annotations

import ast
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import nbformat

from ..experiments.cache import RunCache, cache_folder
from ..formats.options import LAB_VIEWS, OPENING_LAB, LabOptions
from ..model.engine import warm_up
from ..model.errors import InputError
from ..presenters.lab import views
from ..presenters.lab.state import batch_for, starts_automatically


def prepare(notebooks: Iterable[Path], background: bool = False, tell: Callable[[str], None] = print) -> None:
    """In the `background` it takes one thread, and no page waits for its turn."""
    warm_up()
    folder = cache_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"runs cannot be kept in {folder}: {error.strerror}. Name another folder in LO_VIZ_CACHE"
        ) from None
    for place, options in _figures(notebooks, tell):
        batch = batch_for(options, RunCache(others_wait=not background))
        if not starts_automatically(options, batch) or any(config.own_rules for config in batch.configs):
            continue
        if background:
            batch.workers = 1
        batch.run()
        tell(f"{place}: {batch.finished_runs:,} runs, of which {batch.cached_runs:,} were kept already")


def _figures(notebooks: Iterable[Path], tell: Callable[[str], None]) -> Iterator[tuple[str, LabOptions]]:
    """The result first, since the tour ends on it."""
    titles = views.FOR_STUDENTS | views.FOR_TEACHERS
    for view in LAB_VIEWS:
        yield titles[view], replace(OPENING_LAB, view=view)
    for path in notebooks:
        try:
            figures = list(figures_in(path))
        except Exception as error:  # a teacher's notebook may do anything, and its own page will say what failed
            tell(f"{path.name} is left out: {type(error).__name__}: {error}")
            continue
        for options in figures:
            yield path.name, options


def figures_in(notebook: Path) -> Iterator[LabOptions]:
    """What the notebook's `Lab(...)` panels ask for. The statements before them are run, but nothing is shown."""
    cells = [cell.source for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "code"]
    while cells and "Lab(" not in cells[-1]:
        cells.pop()
    names: dict[str, Any] = {}
    for statement in ast.parse("\n".join(cells)).body:
        code = ast.unparse(statement)
        if not isinstance(statement, ast.Expr):
            exec(code, names)
        elif code.startswith("Lab(") and isinstance(statement.value, ast.Call):
            lab = eval(code, names)
            yield lab.page.options
            lab.close()
