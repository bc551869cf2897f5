"""`lo-viz prepare`, and the background preparation of a running server."""

import os
import re
import subprocess
import sys
from functools import partial
from urllib.request import urlopen

import psutil
import pytest
from driver import lo_viz, wait_for
from serving import has_ended, interpreters
from teachers import write_lesson

from lo_viz.cli import main
from lo_viz.server import background


def test_prepare_prints_the_cache_folder_and_reuses_cached_runs(tmp_path, monkeypatch, capsys):
    (course := tmp_path / "course").mkdir()
    (course / "sizes_of_this_course.py").write_text("N = 12", encoding="utf-8")
    imports = "from sizes_of_this_course import N\nfrom lo_viz import Config, Lab"
    write_lesson(course / "a.ipynb", "# A", imports, "Lab(Config(n=N), Config(n=N, mu=2), runs=20)")
    monkeypatch.setattr("lo_viz.server.prepare.LAB_VIEWS", ())  # the Lab's own figures take minutes
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LO_VIZ_CACHE", "relative")
    for arguments, cached in [("prepare --notebooks course", 0), ("--notebooks course prepare", 40)]:
        assert main(arguments.split()) == 0
        output = capsys.readouterr().out
        assert f"cached in {tmp_path / 'relative'}\n" in output
        assert re.search(rf"a\.ipynb: 40 runs, of which {cached} ", output)


def test_prepare_names_a_folder_that_it_cannot_write_to(tmp_path, monkeypatch, capsys):
    (tmp_path / "file").touch()
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setenv("LO_VIZ_CACHE", str(tmp_path / "file" / "cache"))
    assert main(["prepare"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert str(tmp_path / "file" / "cache") in line
    assert "LO_VIZ_CACHE" in line


@pytest.mark.slow
def test_the_background_process_caches_runs_unless_another_one_holds_the_lock(tmp_path, monkeypatch):
    monkeypatch.setenv("LO_VIZ_CACHE", str(cache := tmp_path / "cache"))
    lab_cell = "from lo_viz import Config, Lab\nLab(Config(n=12), runs=20)"
    waiting_code = "import os, time\nos.mkdir('waits')\nwhile not os.path.exists('gate'): time.sleep(0.1)"
    write_lesson(tmp_path / "a.ipynb", "# A", f"exec_result = exec({waiting_code!r})", lab_cell)
    code = """if True:
        import sys
        from lo_viz.server import background, prepare
        background._set_lowest_priority = lambda: None  # it would starve next to other tests
        prepare.LAB_VIEWS = ()
        background._main(int(sys.argv[1]))
    """
    start = partial(subprocess.Popen, [sys.executable, "-c", code, str(os.getpid())], cwd=tmp_path)
    with start() as first:
        wait_for((tmp_path / "waits").exists)
        with start() as second:
            assert second.wait(90) == 0
        assert not list(cache.glob("*.runs"))
        (tmp_path / "gate").touch()
        assert first.wait(90) == 0
    assert list(cache.glob("*.runs"))


@pytest.mark.slow
def test_background_preparation_has_low_priority_blocks_no_page_and_ends_with_the_server(tmp_path):
    write_lesson(tmp_path / "a.ipynb", "# A", "import os\nprint('cached in', os.environ['LO_VIZ_CACHE'])")
    write_lesson(tmp_path / "b.ipynb", "# Never prepared", "import time\nslept = time.sleep(1e6)", "Lab()")
    with lo_viz("--notebooks", ".", cwd=tmp_path, env=os.environ | {"LO_VIZ_CACHE": "cache"}) as server:
        with urlopen(server.url + "a.ipynb", timeout=300) as page:
            assert f"cached in {tmp_path / 'cache'}" in page.read().decode()
        (preparing,) = wait_for(lambda: interpreters(server, background.__name__))
        wait_for(lambda: preparing.nice() == (psutil.IDLE_PRIORITY_CLASS if sys.platform == "win32" else 19))
        server.process.kill()  # so that it cannot clean up
        wait_for(lambda: has_ended(preparing))


@pytest.mark.slow
def test_the_background_process_works_under_the_conditions_of_windows(tmp_path, monkeypatch, empty_cache):
    """There, a thread that reads a pipe blocks NumPy's import, and the output's encoding has no μ."""
    write_lesson(tmp_path / "μ.ipynb", "# A", "from lo_viz import Config, Lab\nLab(Config(n=12), runs=20)")
    code = """if True:
        import os, sys
        from lo_viz.server import background, prepare
        background._set_lowest_priority = lambda: None
        prepare.LAB_VIEWS = ()
        read = os.read
        os.read = lambda file, size: os._exit(3) if file == 0 else read(file, size)
        background._main(int(sys.argv[1]))
    """
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    command = [sys.executable, "-c", code, str(os.getpid())]
    result = subprocess.run(command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")
    assert list(empty_cache.glob("*.runs"))
