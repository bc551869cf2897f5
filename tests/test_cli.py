"""The `lo-viz` command and its subcommands."""

import io
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from lo_viz import Config, __version__, run_many, scaling
from lo_viz.cli import main
from lo_viz.formats.link import read_link


def table(capsys, *arguments):
    assert main(arguments) == 0
    output = capsys.readouterr()
    assert not output.err
    return pd.read_csv(io.StringIO(output.out))


def test_run_writes_the_rows_of_run_many(capsys, tmp_path):
    flags = ["run", "--n", "2e1", "--mu", "3", "--p-c", "0,5", "--tie-breaker", "greedy", "--runs", "9"]
    flags += ["--crossover", "one_point"]
    assert table(capsys, *flags).equals(run_many(Config(20, 3, 1, 0.5, "greedy", crossover="one_point"), 9))
    assert main([*flags, "--out", str(tmp_path / "runs.csv")]) == 0
    assert len(pd.read_csv(tmp_path / "runs.csv")) == 9


def test_a_terminal_gets_a_progress_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["run", "--runs", "77"]) == 0
    assert "/77" in capsys.readouterr().err


def test_sweep_and_claims(capsys):
    for values in (["2", "3"], ["2,3"]):
        swept = table(capsys, "sweep", "--vary", "mu", "--values", *values, "--n", "20", "--runs", "6")
        assert swept.mu.unique().tolist() == [2, 3]
    assert table(capsys, "gain", "--sizes", "20", "10", "--runs", "6").n.tolist() == [10, 10, 20, 20]
    assert table(capsys, "claims", "1", "--runs", "20").claim.eq(1).all()


def test_scaling_writes_the_table_of_the_function(capsys):
    flags = ["scaling", "--sizes", "16", "64", "--runs", "6"]
    written = table(capsys, *flags, "--mu-exponent", "0,5", "--mu-factor", "2", "--p-c", "0.5", "--seed", "3")
    expected = scaling(Config(p_c=0.5, seed=3), [16, 64], lambda n: 2 * n**0.5, runs=6)
    pd.testing.assert_frame_equal(written, expected)
    assert table(capsys, *flags, "--mu", "3", "--tie-breaker", "greedy").mu.tolist() == [3, 3]


def test_scaling_defaults_to_the_setting_of_the_lab(capsys):
    (row,) = table(capsys, "scaling", "--n", "200", "--tie-breakers", "diversity", "--runs", "1").itertuples()
    assert (row.mu, row.p_c, row.seed) == (27, "adaptive", 1)
    assert table(capsys, "scaling", "--n", "100", "--mu-exponent", "0.2", "--runs", "1").mu.tolist() == [16, 16]


def test_the_version_is_that_of_the_project(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"lo-viz {__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run --mu 0", "mu must be"),
        ("run --runs x", "runs must be"),
        ("run --runs 0", "runs must be"),
        ("run --colour red", "--colour"),
        ("run --out /no/such/folder.csv", "cannot write"),
        ("walk", "walk"),
        ("--base-url /a/../b", "base-url must"),
        ("sweep --vary seed", "vary must be"),
        ("sweep --vary chi --values 1,5", "spaces"),
        ("claims 99", "claim must be"),
        ("scaling --sizes 100 8000 --mu-exponent 1", "n = 8,000"),
        ("scaling --mu-factor 1e999", "factor of μ must be"),
        ("scaling --mu-factor 1e308", "n = 100"),
        ("scaling --mu-factor 0", "factor of μ must be"),
        ("scaling --mu-exponent 3/4", "mu-exponent must be a number"),
        ("scaling --mu-exponent -1", "from 0 to 1"),
        ("scaling --mu 4 --mu-exponent 0.5", "cannot be combined"),
        ("link --repo a/b --scene x", "scene must"),
        ("link --repo a/b --mu 0", "128"),
        ("link --repo a/b --scene tour --n 9", "its own run"),
        ("link --repo nonsense", "OWNER/NAME"),
        ("link --repo a/b --n 5000", "2,000"),
        ("--port 70000", "port must be"),
    ],
)
def test_a_bad_flag_gives_a_one_line_error(arguments, cause, capsys):
    assert main(arguments.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_link_and_badge(capsys):
    main(["link", "--repo", "OWNER/NAME", "--mu", "2", "--p-c", "adaptive", "--t", "40"])
    url = capsys.readouterr().out.strip()
    assert url.startswith("https://mybinder.org/v2/gh/OWNER/NAME/HEAD?urlpath=voila%2Frender")
    moment = read_link(url).moment
    assert (moment.runs[0].config, moment.t) == (Config(mu=2, p_c="adaptive"), 40)
    main(["link", "--repo", "OWNER/NAME", "--scene", "tour"])
    assert read_link(capsys.readouterr().out).view.scene == "tour"
    main(["link", "--repo", "OWNER/NAME", "--badge"])
    assert capsys.readouterr().out.startswith("[![")


def test_copying_notebooks_overwrites_nothing(tmp_path):
    assert main(["notebooks", str(tmp_path)]) == 0
    assert len(list(tmp_path.glob("*.ipynb"))) == 9
    (tmp_path / "dashboard.ipynb").write_text("mine", encoding="utf-8")
    assert main(["notebooks", str(tmp_path)]) == 2
    assert (tmp_path / "dashboard.ipynb").read_text(encoding="utf-8") == "mine"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to a single process")
def test_a_long_job_prints_its_duration_and_ctrl_c_writes_the_finished_rows():
    run_many(Config(), 1)  # compile first, so that the CPU time below is spent on runs
    command = [sys.executable, "-m", "lo_viz", "run", "--n", "1000", "--runs", "5e6", "--workers", "2"]
    # A shell's background jobs ignore SIGINT, and their children inherit that.
    options = {"encoding": "utf-8", "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options) as process:
        try:
            assert "hours" in process.stderr.readline()
            watched = psutil.Process(process.pid)
            enough = watched.cpu_times().user + 4
            while watched.cpu_times().user < enough:
                time.sleep(0.1)
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 130
    assert "Traceback" not in errors
    assert pd.read_csv(io.StringIO(output)).head(3).equals(run_many(Config(n=1_000), 3))


def test_the_engine_loads_no_widget_library():
    code = "import sys, lo_viz; lo_viz.run_many, lo_viz.theory, lo_viz.read_population; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, encoding="utf-8", check=True
    ).stdout.split()
    assert "numba" in loaded
    assert not {"ipywidgets", "bqplot", "anywidget", "voila"} & set(loaded)
