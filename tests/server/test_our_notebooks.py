"""The built-in notebooks hold only prose and a few lines of Python, and they run."""

import html
import re
import subprocess
import sys

import nbformat
import pytest

from lo_viz.formats.link import read_link
from lo_viz.formats.options import OPENING_LAB
from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER, DASHBOARD, read_lessons, read_notebooks
from lo_viz.server.lesson_page import decorate_notebook

NOTEBOOKS = sorted(BUILT_IN_FOLDER.glob("*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_a_notebook_is_stored_clean(path):
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code":
            assert (cell.outputs, cell.execution_count) == ([], None)
            assert len(cell.source.splitlines()) <= 5
        else:
            assert not re.search(r"<(style|nav|div|script)|\]\(\d\w+\.ipynb\) ·", cell.source)


def test_a_lessons_lab_link_opens_the_same_view_as_the_lab_tab():
    notebook = nbformat.read(NOTEBOOKS[0], 4)
    decorate_notebook(notebook, NOTEBOOKS[0])
    (address,) = re.findall(r'href="([^"]+)">Lab<', notebook.cells[0].source)
    assert read_link(html.unescape(address)).lab == OPENING_LAB


def test_each_notebook_opens_with_its_question_and_no_formula_that_would_wait_for_mathjax():
    for notebook in read_notebooks(BUILT_IN_FOLDER):
        assert notebook.opening.endswith("?")
        assert "$" not in nbformat.read(BUILT_IN_FOLDER / notebook.file, 4).cells[0].source


@pytest.mark.slow
def test_the_notebook_for_editing_runs(tmp_path):
    """Run the one notebook that is not served. The browser tests run the others."""
    served = [DASHBOARD, *(lesson.file for lesson in read_lessons(BUILT_IN_FOLDER))]
    (path,) = (path for path in NOTEBOOKS if path.name not in served)
    (shorter := tmp_path / path.name).write_bytes(path.read_bytes().replace(b"runs=200", b"runs=20"))
    subprocess.run([sys.executable, "-c", f"import nbclient.cli; nbclient.cli.main([{str(shorter)!r}])"], check=True)
