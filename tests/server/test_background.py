"""`lo-viz prepare`, and the same beside a running server."""

import os
import re
import subprocess
import sys
from functools import partial
from urllib.request import urlopen

import psutil
import pytest
from driver import lo_viz, wait_for
from teachers import write_lesson

from lo_viz.cli import main
from lo_viz.server import background


def test_prepare_says_where_it_keeps_a_lessons_runs_and_then_finds_them(tmp_path, monkeypatch, capsys):
    (course := tmp_path / "course").mkdir()
    (course / "sizes_of_this_course.py").write_text("N = 12")
    imports = "from sizes_of_this_course import N\nfrom lo_viz import Config, Lab"
    write_lesson(course / "a.ipynb", "# A", imports, "Lab(Config(n=N), Config(n=N, mu=2), runs=20)")
    monkeypatch.setattr("lo_viz.server.prepare.LAB_VIEWS", ())  # the Lab's own figures take minutes
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LO_VIZ_CACHE", "relative")
    for arguments, kept in [("prepare --notebooks course", 0), ("--notebooks course prepare", 40)]:
        assert main(arguments.split()) == 0
        said = capsys.readouterr().out
        assert f"kept in {tmp_path / 'relative'}\n" in said
        assert re.search(rf"a\.ipynb: 40 runs, of which {kept} ", said)


def test_prepare_names_a_folder_that_it_cannot_write_to(tmp_path, monkeypatch, capsys):
    (tmp_path / "file").touch()
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setenv("LO_VIZ_CACHE", str(tmp_path / "file" / "cache"))
    assert main(["prepare"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert str(tmp_path / "file" / "cache") in line
    assert "LO_VIZ_CACHE" in line


@pytest.mark.slow
def test_the_background_keeps_a_lessons_runs_unless_another_process_does(tmp_path, monkeypatch):
    monkeypatch.setenv("LO_VIZ_CACHE", str(cache := tmp_path / "cache"))
    asks = "from lo_viz import Config, Lab\nLab(Config(n=12), runs=20)"
    waits = "import os, time\nos.mkdir('waits')\nwhile not os.path.exists('gate'): time.sleep(0.1)"
    write_lesson(tmp_path / "a.ipynb", "# A", f"exec_result = exec({waits!r})", asks)
    code = """if True:
        from lo_viz.server import background, prepare
        background._take_lowest_priority = lambda: None  # beside other tests it would get no CPU at all
        prepare.LAB_VIEWS = ()
        background._main()
    """
    start = partial(subprocess.Popen, [sys.executable, "-c", code], cwd=tmp_path, stdin=subprocess.PIPE)
    with start() as first:
        wait_for((tmp_path / "waits").exists)
        with start() as second:
            assert second.wait(90) == 0
        assert not list(cache.glob("*.runs"))
        (tmp_path / "gate").touch()
        assert first.wait(90) == 0
    assert list(cache.glob("*.runs"))


@pytest.mark.slow
def test_a_server_prepares_at_the_lowest_priority_keeps_no_page_waiting_and_takes_that_work_with_it(tmp_path):
    write_lesson(tmp_path / "a.ipynb", "# A", "import os\nprint('kept in', os.environ['LO_VIZ_CACHE'])")
    write_lesson(tmp_path / "b.ipynb", "# Never prepared", "import time\nslept = time.sleep(1e6)", "Lab()")
    with lo_viz("--notebooks", ".", cwd=tmp_path, env=os.environ | {"LO_VIZ_CACHE": "cache"}) as server:
        with urlopen(server.url + "a.ipynb", timeout=300) as page:
            assert f"kept in {tmp_path / 'cache'}" in page.read().decode()
        children = psutil.Process(server.process.pid).children
        (preparing,) = wait_for(lambda: [child for child in children() if background.__name__ in child.cmdline()])
        wait_for(lambda: preparing.nice() == 19)
        server.process.kill()  # so that it cannot tidy up
        wait_for(lambda: not preparing.is_running() or preparing.status() == psutil.STATUS_ZOMBIE)
