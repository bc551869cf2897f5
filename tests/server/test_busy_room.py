"""One lesson that hangs, or that has a large image, must not slow down the rest of the class."""

import base64
import os
import random
import re
from contextlib import ExitStack

import nbformat
import pytest
from driver import wait_for
from serving import begin_visit, get, interpreters, serve_folder
from teachers import write_lesson

from lo_viz.presenters.lessons import catalogue
from lo_viz.server import lesson_page
from lo_viz.server.contents import LessonContentsManager

SLOTS = 2
FEW_SLOTS = f"from lo_viz.server import kernel_manager\nkernel_manager.usable_cores = lambda: {SLOTS - 1}"
HANGS = "import os, time\nos.mkdir(f'hangs {os.getpid()}')\ntime.sleep(1e6)"
IMAGE = random.Random(1).randbytes(100_001)
DATA = base64.b64encode(IMAGE).decode()


def hang(stack, server, folder):
    """Fill all start slots with visitors of a lesson that hangs."""
    for _ in range(SLOTS):
        stack.enter_context(begin_visit(server.url + "hangs.ipynb"))
    wait_for(lambda: len(list(folder.glob("hangs *"))) == SLOTS)


@pytest.mark.slow
def test_a_lesson_that_hangs_delays_neither_another_lesson_nor_its_corrected_version(tmp_path):
    write_lesson(tmp_path / "hangs.ipynb", "# Hangs", HANGS)
    write_lesson(tmp_path / "sound.ipynb", "# Sound", "print('the', 'output')")
    with serve_folder(tmp_path, setup=FEW_SLOTS) as server, ExitStack() as visitors:
        hang(visitors, server, tmp_path)
        assert b"the output" in get(server.url + "sound.ipynb")[2]
        write_lesson(tmp_path / "hangs.ipynb", "# Corrected", "print('the', 'output')")
        assert b"the output" in get(server.url + "hangs.ipynb")[2]


@pytest.mark.slow
def test_visitors_who_give_up_on_a_lesson_that_hangs_leave_nothing_behind(tmp_path):
    write_lesson(tmp_path / "hangs.ipynb", "# Hangs", HANGS)
    with serve_folder(tmp_path, "--max-visitors", str(SLOTS + 1), setup=FEW_SLOTS) as server:

        def is_admitted():
            with begin_visit(server.url + "hangs.ipynb") as response:
                return response.status == 200

        with ExitStack() as visitors:
            hang(visitors, server, tmp_path)
            for _ in range(3):  # a student reloads the page while it is in the queue
                wait_for(is_admitted, 20)
        wait_for(lambda: not interpreters(server, "ipykernel_launcher"))


def test_a_page_parses_no_other_lesson_again_until_that_has_changed(tmp_path, monkeypatch):
    write_lesson(tmp_path / "a.ipynb", "# A")
    other = write_lesson(tmp_path / "b.ipynb", "# Old")
    manager, parsed, read = LessonContentsManager(tmp_path), [], catalogue.read_notebook
    monkeypatch.setattr(catalogue, "read_notebook", lambda path: parsed.append(path.name) or read(path))
    for _ in range(3):
        assert "Old" in manager.get("a.ipynb")["content"].cells[-1].source
    assert parsed.count("b.ipynb") == 1
    written = other.stat().st_mtime
    os.utime(write_lesson(other, "# New"), (written + 2, written + 2))
    assert "New" in manager.get("a.ipynb")["content"].cells[-1].source


@pytest.mark.parametrize(
    "markdown",
    [
        "![a](a.png)",
        "![a](attachment:pasted.png)",
        "![a](URL)",
        '![a](URL "title")',
        "<img src='URL'>",
        "![a][one]\n\n[one]: URL",
    ],
)
def test_a_large_image_is_kept_out_of_the_text_that_is_parsed_and_rendered(markdown, tmp_path, monkeypatch):
    (tmp_path / "a.png").write_bytes(IMAGE)
    cell = nbformat.v4.new_markdown_cell(markdown.replace("URL", f"data:image/png;base64,{DATA}"))
    cell.attachments = {"pasted.png": {"image/png": DATA}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "a.ipynb")
    parsed, embed = [], lesson_page.embed_images
    monkeypatch.setattr(lesson_page, "embed_images", lambda text, *rest: parsed.append(text) or embed(text, *rest))
    manager = LessonContentsManager(tmp_path, "/ga/")
    source = manager.get("a.ipynb")["content"].cells[1].source
    assert max(map(len, [source, *parsed])) < 1_000
    name = re.search(r'<img src="/ga/voila/images/(\w+)"', source)[1]
    assert manager.image_store.images == {name: ("image/png", IMAGE)}


@pytest.mark.slow
def test_a_large_image_is_served_to_the_class_only(tmp_path):
    (tmp_path / "a.png").write_bytes(IMAGE)
    write_lesson(tmp_path / "a.ipynb", "# A\n\n![a](a.png)")
    with serve_folder(tmp_path, "--classroom", "127.0.0.1", "--base-url", "ga") as server:
        base, query = server.url.split("?")
        page = get(f"{base}a.ipynb?{query}")[2].decode()
        address = base + re.search(r'src="/ga/(voila/images/\w+)"', page)[1]
        _, headers, image = get(f"{address}?{query}")
        assert (headers["Content-Type"], image) == ("image/png", IMAGE)
        assert get(address)[0] in (403, 404)
        assert get(f"{address}0?{query}")[0] == 404
