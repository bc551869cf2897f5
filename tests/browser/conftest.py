"""Fixtures for the browser tests."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from driver import Visitor, chromium, lo_viz
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="package")
def browser():
    """One browser for this package. With session scope, Playwright would block other tests' event loops."""
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server():
    with lo_viz() as server:
        yield server


@pytest.fixture
def visitors(browser):
    """A factory for visitors, which are closed after the test."""
    made = []
    yield lambda **options: made.append(Visitor(browser, **options)) or made[-1]
    for visitor in made:
        visitor.leave()


@pytest.fixture
def visit(visitors, server):
    """A function that opens a page and waits for the loading screen to disappear.

    After the test, it checks that the page raised no errors and made no external requests.
    """
    made = []

    def open_page(address="?t=0", ready=".lo-matrix image", **options):
        made.append(visitors(extra_http_headers={"Accept-Encoding": "identity"}, **options))  # saves CPU time
        visitor = made[-1].open(server.url + address, ready)
        expect(visitor.page.locator(".lo-server-screen")).to_have_count(0)
        return visitor

    yield open_page
    for visitor in made:
        assert visitor.errors == []
        assert visitor.external_requests(server) == []


@pytest.fixture
def installed(tmp_path):
    """A function that installs the package, without its dependencies, into a temporary folder."""

    def run(*command, cwd=tmp_path):
        subprocess.run(command, cwd=cwd, check=True, capture_output=True)

    def install(source):
        project = tmp_path / "project"
        for name in ("lo_viz", "notebooks"):
            shutil.copytree(ROOT / name, project / name, ignore=shutil.ignore_patterns("__pycache__"))
        for name in ("pyproject.toml", "README.md"):
            shutil.copy(ROOT / name, project)
        if source == "wheel":
            run(sys.executable, "-m", "build", "--no-isolation", cwd=project)
            (what,) = (project / "dist").glob("*.whl")
        else:
            for command in ("init", "add .", "-c user.name=test -c user.email=test@example.org commit -m test"):
                run("git", *command.split(), cwd=project)
            what = f"git+{project.as_uri()}"
        flags = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile", "--target", tmp_path / "site"]
        run(sys.executable, "-m", "pip", "install", *flags, what)
        return tmp_path / "site"

    return install
