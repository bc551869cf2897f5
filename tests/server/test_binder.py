"""The running Binder image finds the caches that binder/postBuild created."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Binder's scripts need a POSIX shell")


def test_the_build_and_the_running_image_use_the_same_run_cache(tmp_path):
    shutil.copytree(ROOT / "binder", tmp_path / "binder")
    command = [sys.executable, "-c", "from lo_viz.experiments.cache import cache_folder; print(cache_folder())"]
    environment = {name: value for name, value in os.environ.items() if name != "LO_VIZ_CACHE"}
    built = subprocess.check_output(["bash", "binder/start", *command], cwd=tmp_path, env=environment, encoding="utf-8")
    elsewhere = environment | {"HOME": str(tmp_path / "home")}
    running = subprocess.check_output(
        ["bash", tmp_path / "binder" / "start", *command], env=elsewhere, encoding="utf-8"
    )
    assert built == running == f"{tmp_path / 'binder' / 'run_cache'}\n"
    assert "bash binder/start python -P -m lo_viz prepare" in (ROOT / "binder" / "postBuild").read_text(
        encoding="utf-8"
    )


@pytest.mark.slow
def test_the_cache_made_for_binder_hits_on_another_cpu(tmp_path):
    code = """
import sys, llvmlite.binding as llvm
if sys.argv[1] == "elsewhere":
    llvm.get_host_cpu_name = lambda: "another"
    llvm.get_host_cpu_features = llvm.targets.FeatureMap
from lo_viz.model import engine, kernel
engine.warm_up()
print(sum(len(f.stats.cache_misses) for f in (kernel.advance, kernel.start, kernel.breed, kernel.count_columns)))
"""
    command = ["bash", ROOT / "binder" / "start", sys.executable, "-c", code]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    built, elsewhere = (
        int(subprocess.check_output([*command, where], env=environment)) for where in ("here", "elsewhere")
    )
    assert (built > 0, elsewhere) == (True, 0)
