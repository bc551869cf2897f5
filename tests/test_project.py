"""The notebooks, the environment files and the docs keep in step with the code."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
import yaml
from hatchling.metadata.core import ProjectMetadata
from hatchling.plugin.manager import PluginManager
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

import lo_viz
from lo_viz.formats.link import read_link
from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER, read_lessons

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NEEDED = [line for line in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["lab"] if ";" not in line]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def listed_in(path):
    *conda, pip = yaml.safe_load((ROOT / path).read_text(encoding="utf-8"))["dependencies"]
    assert "python=3.12" in conda
    return set(conda + pip["pip"]) - {"python=3.12", "pip"}


def pins(python, system="linux"):
    versions = {
        "python_version": python,
        "python_full_version": f"{python}.0",
        "sys_platform": system,
        "platform_machine": "x86_64",
    }
    pinned = map(Requirement, (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines())
    return {r.name: str(r.specifier) for r in pinned if not r.marker or r.marker.evaluate(versions)}


def test_the_environment_files_follow_pyproject():
    assert listed_in("environment.yml") == {*NEEDED, "-e ."}
    on_binder = [*(Requirement(line).name for line in NEEDED), "notebook"]
    assert listed_in("binder/environment.yml") == {name + pins("3.12")[name] for name in on_binder}
    for python in ("3.11", "3.12", "3.13", "3.14"):
        assert all(pins(python)[r.name].lstrip("=") in r.specifier for r in map(Requirement, NEEDED))
        assert all(
            pins(python, "darwin")[r.name].lstrip("=") in r.specifier for r in map(Requirement, PROJECT["dependencies"])
        )


def test_anywidget_is_bound_to_the_minor_release_that_is_tested():
    (allowed,) = (r.specifier for r in map(Requirement, NEEDED) if r.name == "anywidget")
    tested = Version(pins("3.12")["anywidget"].lstrip("="))
    assert f"{tested.major}.{tested.minor + 1}.0" not in allowed
    assert f"{tested.major}.{tested.minor - 1}.99" not in allowed


def test_the_notebook_pinned_for_binder_accepts_its_other_pins():
    pinned = {r.name: str(r.specifier).lstrip("=") for r in map(Requirement, listed_in("binder/environment.yml"))}
    assert metadata.version("notebook") == pinned["notebook"]
    needs = {r.name: r.specifier for r in map(Requirement, metadata.requires("notebook")) if not r.marker}
    assert pinned["jupyterlab"] in needs["jupyterlab"]
    assert pinned["jupyter-server"] in needs["jupyter-server"]


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_imported_package_is_a_declared_dependency():
    declared = {canonicalize_name(Requirement(line).name) for line in PROJECT["dependencies"] if ";" not in line}
    imported = {package for path in (ROOT / "lo_viz").rglob("*.py") for package in imported_packages(path)}
    assert "traitlets" in imported
    distributions = metadata.packages_distributions()
    for package in imported - sys.stdlib_module_names:
        assert declared & set(map(canonicalize_name, distributions.get(package, [package]))), package


def test_a_build_takes_its_version_from_the_package():
    assert ProjectMetadata(str(ROOT), PluginManager()).version == lo_viz.__version__


def test_the_workflow_tests_the_oldest_supported_python_on_every_system():
    workflow = yaml.safe_load((ROOT / ".github" / "workflows" / "tests.yml").read_text(encoding="utf-8"))
    matrix = workflow["jobs"]["quick"]["strategy"]["matrix"]
    assert PROJECT["requires-python"] == f">={min(matrix['python'], key=Version)}"
    assert {system.partition("-")[0] for system in matrix["system"]} == {"ubuntu", "windows", "macos"}


def test_imports_run_downwards_only():
    layers = ["model", "theory", "experiments", "formats", "presenters", "pictures", "ui", "server"]
    for rank, layer in enumerate(layers):
        for path in (ROOT / "lo_viz" / layer).rglob("*.py"):
            dots, source = "\\." * len(path.relative_to(ROOT / "lo_viz").parts), path.read_text(encoding="utf-8")
            assert set(re.findall(rf"from {dots}(?: import )?(\w+)", source)) <= set(layers[:rank]), path
            assert rank >= layers.index("ui") or not re.search("import (ipywidgets|bqplot|anywidget)", source)


def test_only_the_model_knows_the_kernel():
    for path in (ROOT / "lo_viz").rglob("*.py"):
        if path.parent.name != "model":
            assert not re.search(r"model\.kernel|model import .*kernel", path.read_text(encoding="utf-8")), path


def test_the_readmes_clip_is_small():
    assert (ROOT / "docs" / "live.gif").stat().st_size < 1_000_000


def anchors_in(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_in_the_docs_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)]+)", page.read_text(encoding="utf-8")):
        if target.startswith("http://localhost:8866/"):
            path, _, query = target.removeprefix("http://localhost:8866/").partition("?")
            assert path in ["", *(lesson.file for lesson in read_lessons(BUILT_IN_FOLDER))]
            assert not read_link("?" + query).notices
        elif not target.startswith("https://"):
            file, _, anchor = target.partition("#")
            linked = page.parent / file if file else page
            assert linked.exists(), target
            assert not anchor or anchor in anchors_in(linked), target


@pytest.mark.slow
@pytest.mark.parametrize("page", ["api.md", "own_rules.md"])
def test_the_examples_in_the_docs_run(page, tmp_path):
    code = "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL))
    assert "Simulation" in code
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
