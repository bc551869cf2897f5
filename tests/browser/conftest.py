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
    """Not for the whole session: while Playwright runs, no other test could start an event loop."""
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server():
    with lo_viz() as server:
        yield server


@pytest.fixture
def visitors(browser):
    """Makes visitors, and sees them out."""
    made = []
    yield lambda **options: made.append(Visitor(browser, **options)) or made[-1]
    for visitor in made:
        visitor.leave()


@pytest.fixture
def visit(visitors, server):
    """Opens a page of the server, whose cover must give way. Nothing may throw or leave the machine."""
    made = []

    def open_page(address="?t=0", ready=".lo-matrix image", **options):
        made.append(visitors(extra_http_headers={"Accept-Encoding": "identity"}, **options))  # spares the CPU
        visitor = made[-1].open(server.url + address, ready)
        expect(visitor.page.locator(".lo-cover")).to_have_count(0)
        return visitor

    yield open_page
    for visitor in made:
        assert visitor.errors == []
        assert [
            url for url in visitor.requests if not url.removeprefix("blob:").startswith((server.url, "data:"))
        ] == []


@pytest.fixture
def installed(tmp_path):
    """Installs the package, without its dependencies, into a folder of its own."""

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
