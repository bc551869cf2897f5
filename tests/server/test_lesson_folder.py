"""How a folder of notebooks is turned into lesson pages, tested without a server."""

import base64
import re
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from teachers import write_lesson
from traitlets.config import Config

from lo_viz.cli import main
from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER, read_lesson, read_lessons, read_notebooks
from lo_viz.presenters.welcome import OPENING, TITLE
from lo_viz.server import extension, loading_screen
from lo_viz.server.contents import LessonContentsManager
from lo_viz.server.embedding import embed_images
from lo_viz.server.notebooks import describe_folder, served_file
from lo_viz.ui.lessons.tab import LessonsTab

RELEASED = Path(__file__).parents[1] / "data" / "lesson_v1.ipynb"


def page(folder, name):
    return LessonContentsManager(folder).get(name)["content"]


def links(cell):
    return re.findall(r'<a href="([^"]*)"[^>]*>([^<]*)</a>', cell.source)


@pytest.mark.parametrize(
    ("prose", "title", "opening"),
    [
        ("# Größe\n\n*Why is p_c small?*\n\nMore.", "Größe", "Why is p_c small?"),
        ("Hello\n\n## Second level ##\nRight\nbelow", "Second level", "Right below"),
        ("Underlined\n====\n\n![a](a.png)\n\n**Bold** [link](x)", "Underlined", "Bold link"),
        ('<h1 align="center">Tagged &amp; so</h1>\n\nIs $d$ < d* or > d*?', "Tagged & so", "Is d < d* or > d*?"),
        ("```\n# code\n```\n<!--\n# hidden\n-->\n# C#\n\n## Part\n\nLater", "C#", ""),
        ("No heading", "name", ""),
        ("# Long\n\n" + "word " * 99, "Long", "word " * 48 + "…"),
    ],
)
def test_the_title_and_the_opening_are_the_first_heading_and_paragraph(prose, title, opening, tmp_path):
    lesson = read_lesson(write_lesson(tmp_path / "name.ipynb", prose, "# a comment"))
    assert (lesson.title, lesson.opening) == (title, opening)


def test_only_lessons_are_served_and_in_the_order_of_their_names(tmp_path):
    lessons = ["2 b.ipynb", "10 a.ipynb", "alpha.ipynb", "Été.ipynb", "Zulu.ipynb"]
    others = ["_draft.ipynb", ".hidden.ipynb", ".ipynb_checkpoints/alpha-checkpoint.ipynb", "old/1.ipynb", "marks.csv"]
    for name in lessons + others:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        write_lesson(tmp_path / name, "# Title")
    (tmp_path / "folder.ipynb").mkdir()
    write_lesson(tmp_path / "3.ipynb", "# Edit me\n\nThis notebook is for\nJupyterLab, since you will edit it.")
    assert [lesson.file for lesson in read_lessons(tmp_path)] == lessons
    asked = [*lessons, *others, "folder.ipynb", "3.ipynb", f"../{tmp_path.name}/alpha.ipynb"]
    assert [name for name in asked if served_file(tmp_path, name)] == lessons


def test_links_title_and_loading_screen_follow_changes_to_the_folder(tmp_path):
    write_lesson(tmp_path / "a b.ipynb", "# 1. First")
    middle = write_lesson(tmp_path / "m.ipynb", "# Middle\n\nWhy?", title="Stale")
    symbol, quoted = ("%", "%25") if sys.platform == "win32" else ("?", "%3F")  # Windows allows no ? in a name
    last = write_lesson(tmp_path / f"zé#{symbol}.ipynb", "# A <Last> & 1 < 2")
    notebook = page(tmp_path, "m.ipynb")
    assert links(notebook.cells[0])[4:] == [
        ("a%20b.ipynb", "← Lesson 1"),
        (f"z%C3%A9%23{quoted}.ipynb", "A &amp; 1 &lt; 2 →"),
    ]
    assert [label for _, label in links(notebook.cells[-1])] == ["1. First", "A &amp; 1 &lt; 2", "The dashboard"]
    assert (notebook.metadata.title, loading_screen.title_and_opening(middle)) == ("Middle", ("Middle", "Why?"))
    last.rename(tmp_path / "0.ipynb")
    assert "That was the last lesson." in page(tmp_path, "m.ipynb").cells[-1].source


def test_a_folder_without_a_dashboard_uses_the_built_in_one(tmp_path):
    assert loading_screen.title_and_opening(served_file(tmp_path, "dashboard.ipynb")) == (TITLE, OPENING)
    assert "from_request" in page(tmp_path, "dashboard.ipynb").cells[0].source
    write_lesson(tmp_path / "dashboard.ipynb", "# Our course\n\nWelcome.")
    assert loading_screen.title_and_opening(served_file(tmp_path, "dashboard.ipynb")) == ("Our course", "Welcome.")
    assert len(page(tmp_path, "dashboard.ipynb").cells) == 1


def test_a_copy_from_release_0_1_loses_its_hard_coded_links_and_keeps_its_text(tmp_path):
    shutil.copy(RELEASED, tmp_path / "mine.ipynb")
    stored, served = nbformat.read(RELEASED, 4).cells, page(tmp_path, "mine.ipynb").cells
    text = "".join(cell.source for cell in served)
    assert not re.search(r"1_leading_ones|3_position_k2|body:not", text)
    assert text.count("<nav") == text.count("The dashboard") == 1
    assert [cell.source for cell in served[2:-2]] == [cell.source for cell in stored[1:-1]]
    assert "Now we keep μ (mu) rows" in served[1].source
    assert read_lessons(tmp_path)[0].title == "2. A population"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "line 1"),
        (b'{"SECRET":\n', "line 2"),
        (b"\xff\xfa", "UTF-8"),
        (b"[]", "format 4"),
        (b'{"cells": [1]}', "format 4"),
    ],
)
def test_a_broken_notebook_is_reported_and_does_not_affect_the_others(content, cause, tmp_path):
    (tmp_path / "1.ipynb").write_bytes(content)
    write_lesson(tmp_path / "2.ipynb", "# Sound")
    _, broken, valid = describe_folder(tmp_path)
    assert re.match(rf"  1\.ipynb is not a notebook.*{cause}", broken)
    assert "SECRET" not in broken
    assert valid == "  2.ipynb: Sound"


def test_a_folder_with_nothing_to_serve_is_refused_in_one_line(tmp_path, capsys):
    file = write_lesson(tmp_path / "_draft.ipynb", "# Draft")
    for folder, cause in [(tmp_path / "missing", "no folder"), (file, "is a file"), (tmp_path, "no notebooks")]:
        assert main(["--no-browser", "--notebooks", str(folder)]) == 2
        (line,) = capsys.readouterr().err.splitlines()
        assert cause in line


@pytest.mark.parametrize(
    "markdown",
    [
        "![a](img/é (1).png)",
        '![a](<img/é (1).png> "title")',
        "![a](img/%C3%A9%20(1).png)",
        "<img width=9 src='img/é (1).png'>",
        "![a][one]\n\n[one]: img/é%20(1).png",
        "![a](attachment:pasted.png)",
    ],
)
def test_an_image_is_embedded(markdown, tmp_path):
    (tmp_path / "img").mkdir()
    (tmp_path / "img" / "é (1).png").write_bytes(b"picture")
    data = base64.b64encode(b"picture").decode()
    attachments = {"pasted.png": {"image/png": data}}
    assert f'src="data:image/png;base64,{data}"' in embed_images(markdown, tmp_path, attachments)
    assert embed_images(f"```\n{markdown}\n```", tmp_path, attachments) == f"```\n{markdown}\n```"


def test_only_images_are_embedded(tmp_path):
    (tmp_path / "marks.csv").write_text("SECRET", encoding="utf-8")
    assert "data:" not in embed_images("![](marks.csv) ![](missing.png) ![](attachment:gone.png)", tmp_path, {})


def test_the_lessons_tab_follows_the_kernels_folder(tmp_path, monkeypatch):
    write_lesson(tmp_path / "é 1.ipynb", "# 1 < 2\n\nWhy?")
    write_lesson(tmp_path / "edit.ipynb", "# Edit\n\nThis notebook is for JupyterLab.")
    monkeypatch.chdir(tmp_path)
    tab = LessonsTab(served=True, on_binder=False).widget.value
    assert re.findall(r"<a .*?</a>", tab) == ['<a href="%C3%A9%201.ipynb">1 &lt; 2</a>']
    assert "Why?" in tab
    assert "edit.ipynb" in tab
    assert "ten minutes" not in tab  # that estimate applies only to the built-in lessons
    monkeypatch.setenv("SCRIPT_NAME", "/user/a/voila/render/course/dashboard.ipynb")
    assert 'href="/user/a/lab/tree/course/edit.ipynb"' in LessonsTab(served=True, on_binder=True).widget.value
    assert "ten minutes" in LessonsTab(served=False, on_binder=False).widget.value


def test_the_extension_decorates_only_notebooks_next_to_the_dashboard(tmp_path):
    server = SimpleNamespace(config=Config())
    extension._link_jupyter_server_extension(server)
    path = write_lesson(tmp_path / "a.ipynb", "# A")
    request = SimpleNamespace(contents_manager=SimpleNamespace(root_dir=tmp_path), path_args=["a.ipynb"])
    server.config.VoilaConfiguration.prelaunch_hook(request, notebook=(notebook := nbformat.read(path, 4)), cwd="")
    assert notebook == nbformat.read(path, 4)
    shutil.copy(BUILT_IN_FOLDER / "dashboard.ipynb", tmp_path)
    server.config.VoilaConfiguration.prelaunch_hook(request, notebook=notebook, cwd="")
    assert loading_screen.EARLY_SCRIPTS in notebook.cells[0].source
    assert "lo-lesson-tabs" in notebook.cells[1].source


def test_our_lessons_are_numbered_in_their_order_and_notebook_7_is_for_editing():
    notebooks = read_notebooks(BUILT_IN_FOLDER)
    assert [notebook.title.partition(". ")[0] for notebook in notebooks] == list("12345678")
    assert [notebook.is_for_editing for notebook in notebooks] == [False] * 6 + [True, False]
