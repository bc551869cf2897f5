"""A teacher's lesson folder, served on a machine with conflicting Jupyter settings, and under stock Voila."""

import json
import os
import re
import shutil

import pytest
from driver import ROOT, as_on_binder, lo_viz
from PIL import Image
from playwright.sync_api import expect
from teachers import write_lesson

FIRST, FAILING = "1 Première leçon.ipynb", "3 fails.ipynb"


def fill(folder):
    folder.mkdir()
    (folder / "marks.csv").write_text("PRIVATE", encoding="utf-8")
    (folder / "helper.py").write_text("GREETING = 'from the helper'", encoding="utf-8")
    Image.new("RGB", (30, 20), "teal").save(folder / "ma photo é.png")
    write_lesson(
        folder / FIRST,
        "# Les bits\n\n*Combien ?*\n\n![photo](ma photo é.png)",
        "import helper\n\n'not ' + 'shown'\nprint(helper.GREETING)",
        "from lo_viz import Panels\n\nPanels(show='matrix diversity')",
        "print('the end')",
        kernelspec={"name": "conda-env-teaching", "display_name": "Teaching", "language": "python"},
    )
    shutil.copy(ROOT / "tests" / "data" / "lesson_v1.ipynb", folder / "2 copy.ipynb")
    asks = "from lo_viz import Prediction\n\nPrediction(1)"
    write_lesson(folder / FAILING, "# Fails", asks, "answer = 'PRIVATE'\nraise ValueError('<b>no\\n\\nluck')")
    write_lesson(folder / "_solutions.ipynb", "# PRIVATE")
    return folder


def cluttered_home(home):
    """Fill a home folder with an old bqplot, a broken extension, a template, settings and start-up code.

    Returns an environment that uses this folder.
    """
    data = home / ".local" / "share" / "jupyter"
    files = {
        home / ".ipython/profile_default/ipython_config.py": "c.InteractiveShell.ast_node_interactivity = 'all'",
        home / ".ipython/profile_default/startup/00.py": "import builtins; builtins.print = repr",
        home / "startup.py": "import builtins; builtins.print = repr",
        home / ".jupyter/labconfig/page_config.json": json.dumps({"disabledExtensions": {"bqplot": True}}),
        data / "voila/templates/lab/index.html.j2": "another template",
        data / "voila/templates/lab/static/voila.js": "throw 'another script'",
        data / "kernels/python3/kernel.json": json.dumps({"argv": ["false"], "display_name": "", "language": "python"}),
    }
    for name in ("bqplot", "other"):
        package = {"name": name, "version": "0.5.0", "jupyterlab": {"_build": {"load": "old.js", "extension": "./e"}}}
        files[data / "labextensions" / name / "package.json"] = json.dumps(package)
        files[data / "labextensions" / name / "old.js"] = "throw 'an old extension'"
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content, encoding="utf-8")
    inherited = {
        name: value for name, value in os.environ.items() if not name.startswith(("JUPYTER", "IPYTHON", "XDG"))
    }
    return inherited | {"HOME": str(home), "JUPYTER_PREFER_ENV_PATH": "0", "PYTHONSTARTUP": str(home / "startup.py")}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    folder = fill(home / "Mes leçons")
    with lo_viz("--notebooks", folder.name, cwd=home, env=cluttered_home(home)) as server:
        yield server, folder


def expect_the_first_lesson(visitor):
    page = visitor.page
    expect(page.get_by_text("the end")).to_be_visible()
    expect(page.get_by_text("from the helper")).to_be_visible()
    expect(page.get_by_text("not shown")).to_have_count(0)
    expect(page.locator(".bqplot .axis").first).to_be_attached()
    expect(page.get_by_alt_text("photo")).to_have_js_property("naturalWidth", 30)
    expect(page.locator(".lo-lesson-tabs a")).to_have_text(["Live", "Lab", "Lessons", "Theory", "Lesson 2 →"])
    assert (page.title(), visitor.errors) == ("Les bits", [])


def expect_the_failure(page):
    expect(page.locator(".lo-failure")).to_be_visible()  # though the prediction above is still open
    expect(page.locator(".lo-failure")).to_have_text(f"Cell 3 of “{FAILING}” failed.ValueError: <b>no luck")
    assert "PRIVATE" not in page.content()


def test_the_lessons_tab_leads_through_a_teachers_lessons(course, visitors):
    server, _ = course
    visitor = visitors().open(server.url + "?tab=lessons", ".lo-lessons")
    page = visitor.page
    expect(page.locator(".lo-lessons a")).to_have_text(["Les bits", "2. A population", "Fails"])
    page.get_by_role("link", name="Les bits").click()
    expect_the_first_lesson(visitor)
    page.get_by_role("link", name="Lesson 2 →").click()
    page.locator(".lo-unanswered button").first.wait_for()
    expect(page.locator(".lo-lesson-tabs span a")).to_have_text(["← Les bits", "Fails →"])
    visitor.click("Skip")
    page.get_by_role("link", name="Fails", exact=True).click()
    expect_the_failure(page)
    assert f"“{FAILING}” failed" in server.output


def test_an_edit_shows_on_reload_and_no_other_file_is_served(course, visitors):
    server, folder = course
    get = visitors().context.request.get
    for name in ("marks.csv", "helper.py", "_solutions.ipynb", "ma photo é.png", "new.ipynb"):
        for prefix in ("", "voila/render/", "voila/files/", "files/", "api/contents/"):
            assert get(server.url + prefix + name).status == 404, prefix + name
    new = folder / "new.ipynb"
    try:
        new.write_text("{", encoding="utf-8")
        assert "new.ipynb is not a notebook" in get(server.url + new.name).text()
        write_lesson(new, "# Mended", "import os\n\nos._exit(1)")
        page = get(server.url + new.name, timeout=0).text()
        assert "<h1>Mended</h1>" in page
        assert "kernel stopped while running new.ipynb" in page
    finally:
        new.unlink()


def test_the_same_lessons_under_stock_voila(visitors, tmp_path):
    shutil.copy(ROOT / "notebooks" / "dashboard.ipynb", fill(tmp_path / "Mes leçons"))
    with as_on_binder(tmp_path) as hub:
        visitor = visitors()
        visitor.page.route(re.compile("^https:"), lambda route: route.fulfill(body=""))  # stock Voila uses a CDN
        visitor.page.goto(f"{hub.url}voila/render/Mes leçons/{FIRST}?token=SECRET")
        expect_the_first_lesson(visitor)
        visitor.page.goto(f"{hub.url}voila/render/Mes leçons/{FAILING}")
        expect_the_failure(visitor.page)
