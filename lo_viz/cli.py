"""The `lo-viz` command. Heavy imports are deferred, so that help and error messages appear immediately."""

from __future__ import annotations

import argparse
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from . import __version__
from .experiments import growth
from .formats import binder
from .formats.numbers import parse_real, parse_setting, parse_whole
from .formats.options import SCENES, TOUR, ScalingOptions
from .model.config import FIELDS, INITS, Config, abbreviate, one_of, whole_number
from .model.errors import InputError
from .model.rules import CROSSOVERS, MUTATIONS, TIE_BREAKERS

if TYPE_CHECKING:
    import pandas as pd

_INTERRUPTED = 130
_SETTING_HELP = {
    "n": "string length n",
    "mu": "population size μ",
    "chi": "mutation rate χ; each bit flips with probability χ/n",
    "p_c": "crossover probability p_c, or adaptive",
    "tie_breaker": f"tie-breaker: {', '.join(TIE_BREAKERS)}",
    "crossover": f"crossover operator: {' or '.join(CROSSOVERS)}",
    "mutation": f"mutation operator: {', '.join(MUTATIONS)}",
    "init": f"initial population: {' or '.join(INITS)}",
    "seed": "random seed; the same seed gives the same result",
}


class _Parser(argparse.ArgumentParser):
    """An argument parser that raises InputError instead of exiting, and rejects abbreviated flags."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)  # a new flag could make an abbreviation ambiguous

    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def _add_settings(parser: argparse.ArgumentParser, **described_defaults: object) -> None:
    defaults = Config().record() | described_defaults
    for name in FIELDS:
        flags = dict.fromkeys([f"--{name.replace('_', '-')}", f"--{name}"])
        parser.add_argument(*flags, dest=name, help=f"{_SETTING_HELP[name]} (default: {defaults[name]})")


def _add_curve_flags(parser: argparse.ArgumentParser, sizes: str) -> None:
    parser.add_argument(
        "--sizes", nargs="+", default=[], metavar="N", help=f"string lengths (default: --n, or {sizes})"
    )
    parser.add_argument(
        "--tie-breakers",
        nargs="+",
        default=[],
        help="tie-breakers to compare (default: --tie-breaker, or offspring and diversity)",
    )


def _add_batch_flags(parser: argparse.ArgumentParser, runs: str | None) -> None:
    parser.add_argument("--runs", default=runs, help=f"runs per setting (default: {runs or 'as many as needed'})")
    parser.add_argument("--out", default="-", metavar="FILE", help="the CSV file to write (default: standard output)")
    parser.add_argument("--workers", help="number of threads (default: one per available core)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="lo-viz",
        description="Explore why crossover needs diversity, with the (μ+1) GA on LeadingOnes. "
        "Without a command, lo-viz serves the dashboard.",
    )
    parser.add_argument("--port", help="port to listen on; 0 picks any (default: 8866 or the next free one)")
    parser.add_argument("--no-browser", action="store_true", help="print the address without opening a browser")
    parser.add_argument(
        "--classroom",
        nargs="?",
        const="0.0.0.0",
        metavar="ADDRESS",
        help="serve the local network, or only this address; visitors need the token in the printed link",
    )
    parser.add_argument(
        "--new-link", action="store_true", help="replace the classroom's link, which otherwise survives a restart"
    )
    parser.add_argument("--max-visitors", default="40", metavar="N", help="maximum number of open pages (default: 40)")
    parser.add_argument("--base-url", default="/", metavar="PATH", help="serve under this path, behind a reverse proxy")
    parser.add_argument(
        "--notebooks", type=Path, metavar="FOLDER", help="serve this folder's lessons instead of the built-in ones"
    )
    parser.add_argument("--version", dest="command", action="store_const", const=_version, help="print the version")
    parser.set_defaults(command=_serve)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", parser_class=_Parser)

    def command(name: str, action: Callable[[argparse.Namespace], int], description: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=description, description=description)
        sub.set_defaults(command=action)
        return sub

    run = command("run", _run, "run one setting many times, and write one CSV row per run")
    _add_settings(run)
    _add_batch_flags(run, "100")
    sweep = command("sweep", _sweep, "vary one parameter, and compare the measurements with theory")
    sweep.add_argument("--vary", required=True, help="the parameter to vary: n, mu, chi or p_c")
    sweep.add_argument("--values", nargs="+", default=[], help="its values, such as 2 4 8 (default: a typical range)")
    sweep.add_argument("--tie-breakers", nargs="+", default=[], help="tie-breakers to compare (default: --tie-breaker)")
    _add_settings(sweep)
    _add_batch_flags(sweep, "200")
    gain = command("gain", _gain, "measure the ratio of the runtimes with and without crossover as n grows")
    _add_curve_flags(gain, "50 to 1,600")
    gain.add_argument(
        "--ledger",
        action="store_true",
        help="use the time ledger for variance reduction, so that fewer runs are needed",
    )
    _add_settings(gain)
    _add_batch_flags(gain, None)
    scaling = command("scaling", _scaling, "measure the runtime relative to the (1+1) EA as μ = c·n^a grows with n")
    scaling.add_argument(
        "--mu-exponent", metavar="A", help=f"the exponent a, from 0 to 1 (default: {growth.DEFAULT_EXPONENT})"
    )
    scaling.add_argument(
        "--mu-factor", metavar="C", help="the factor c (default: such that μ = 16 at n = 100, so 0.5 for a = 0.75)"
    )
    _add_curve_flags(scaling, "100 to 1,600")
    _add_settings(scaling, n="--sizes", mu="c·n^a", p_c=ScalingOptions().config.p_c, tie_breaker="--tie-breakers")
    _add_batch_flags(scaling, None)
    claims = command("claims", _claims, "test the paper's claims")
    claims.add_argument("numbers", nargs="*", metavar="NUMBER", help="the numbers of the claims to test (default: all)")
    claims.add_argument("--seed", default="1", help=_SETTING_HELP["seed"])
    _add_batch_flags(claims, None)
    link = command("link", _link, "print a link that opens these settings on Binder")
    link.add_argument("--repo", required=True, metavar="OWNER/NAME", help="the public GitHub repository")
    link.add_argument("--ref", default="HEAD", help="a branch, tag or commit (default: HEAD)")
    link.add_argument("--hub", default=binder.HUB, help=f"the BinderHub (default: {binder.HUB})")
    link.add_argument("--t", help="the step to open at (default: 0)")
    link.add_argument("--scene", help=f"open this scene instead of a run: {', '.join((TOUR, *SCENES))}")
    link.add_argument("--badge", action="store_true", help="print a Markdown badge")
    _add_settings(link)
    export = command("export", _export, "export a run, a race or the tour as a standalone file")
    export.add_argument("source", metavar="LINK-OR-SAVED-RUN")
    export.add_argument(
        "--out", required=True, metavar="FILE", help=".html or .gif for a recording; .svg or .png for a single step"
    )
    export.add_argument("--from", dest="start", metavar="T", help="the first step (default: 0, or where a scene opens)")
    export.add_argument(
        "--to",
        metavar="T",
        help="the last step (default: the link's step, or the end of the run if that equals the first step)",
    )
    prepare = command("prepare", _prepare, "compile the simulator and cache the runs for the initial figures")
    prepare.add_argument(
        "--notebooks",
        type=Path,
        default=argparse.SUPPRESS,
        metavar="FOLDER",
        help="prepare this folder's lessons instead of the built-in ones",
    )
    notebooks = command("notebooks", _notebooks, "copy the built-in notebooks, to edit and serve with --notebooks")
    notebooks.add_argument("folder", nargs="?", default="lo_viz_notebooks", type=Path)
    return parser


def _settings(flags: argparse.Namespace) -> dict[str, Any]:
    return {name: parse_setting(name, text) for name in FIELDS if (text := getattr(flags, name)) is not None}


def _config(flags: argparse.Namespace) -> Config:
    return Config(**_settings(flags))


def _tie_breakers(flags: argparse.Namespace) -> list[str]:
    return [name for word in flags.tie_breakers for name in word.split(",")]


def _lesson_folder(flags: argparse.Namespace) -> Path:
    from .presenters.lessons.catalogue import BUILT_IN_FOLDER
    from .server.notebooks import describe_folder

    if flags.notebooks is None:
        return BUILT_IN_FOLDER
    folder: Path = flags.notebooks.expanduser()
    print(*describe_folder(folder), sep="\n", flush=True)
    return folder


def _version(flags: argparse.Namespace) -> int:
    print(f"lo-viz {__version__}")
    return 0


def _serve(flags: argparse.Namespace) -> int:
    port = None if flags.port is None else whole_number("port", parse_whole("port", flags.port), 0, 65_535)
    max_visitors = whole_number("max-visitors", parse_whole("max-visitors", flags.max_visitors), 1)
    base_url = f"/{path}/" if (path := flags.base_url.strip("/")) else "/"
    if not re.fullmatch(r"/([\w~-][\w.~-]*/)*", base_url, re.ASCII):
        raise InputError(f"base-url must be a path such as /teaching/ga/, not {abbreviate(flags.base_url)}")
    if flags.new_link and not flags.classroom:
        raise InputError("--new-link needs --classroom, because only a classroom's link has a token")
    folder = _lesson_folder(flags)
    from .server.app import serve

    open_browser = not flags.no_browser
    serve(port, open_browser, flags.classroom, max_visitors, base_url=base_url, folder=folder, new_link=flags.new_link)
    return 0


def _prepare(flags: argparse.Namespace) -> int:
    folder = _lesson_folder(flags)
    from .experiments.cache import cache_folder
    from .server.background import prepare_folder, resolve_cache_folder

    resolve_cache_folder()
    print("Compiling the simulator and computing the runs for the initial figures. This can take a few minutes.")
    print(f"The runs are cached in {cache_folder()}", flush=True)
    prepare_folder(folder)
    print("Ready.")
    return 0


def _write_table(flags: argparse.Namespace, experiment: Callable[..., pd.DataFrame]) -> int:
    """Run an experiment and write its table as CSV. After Ctrl-C, write the rows that are complete."""
    from .experiments.tables import Interrupted

    options = {name: parse_whole(name, text) for name in ("runs", "workers") if (text := getattr(flags, name))}
    target = Path(flags.out)
    if flags.out != "-" and (target.is_dir() or not os.access(target if target.exists() else target.parent, os.W_OK)):
        raise InputError(f"--out: cannot write to {flags.out}")  # fail before the experiment runs
    try:
        table, status = experiment(**options, progress=sys.stderr.isatty()), 0
    except Interrupted as interrupted:
        table, status = interrupted.rows, _INTERRUPTED
        print("lo-viz: interrupted; writing the results so far", file=sys.stderr)
    table.to_csv(sys.stdout if flags.out == "-" else target, index=False, lineterminator="\n")
    return status


def _run(flags: argparse.Namespace) -> int:
    config = _config(flags)
    from .experiments.tables import run_many

    return _write_table(flags, partial(run_many, config))


def _sweep(flags: argparse.Namespace) -> int:
    config, vary = _config(flags), flags.vary.replace("-", "_")
    if len(flags.values) == 1 and re.fullmatch(r"\d+,\d+", flags.values[0]) and vary in ("chi", "p_c"):
        raise InputError(f"--values {flags.values[0]} could be one number or two; separate the values with spaces")
    words = [word.rstrip(",") for word in flags.values]
    if len(words) == 1:
        words = flags.values[0].split(",")
    from .experiments.sweeps import sweep

    return _write_table(
        flags, partial(sweep, config, vary, [parse_setting(vary, word) for word in words], _tie_breakers(flags))
    )


def _curves(flags: argparse.Namespace, config: Config) -> dict[str, Any]:
    """The arguments `sizes` and `tie_breakers` of an experiment, as far as the flags give them."""
    sizes = [parse_whole("sizes", word) for word in flags.sizes] or ([] if flags.n is None else [config.n])
    rules = _tie_breakers(flags) or ([] if flags.tie_breaker is None else [str(config.tie_breaker)])
    return {name: values for name, values in (("sizes", sizes), ("tie_breakers", rules)) if values}


def _gain(flags: argparse.Namespace) -> int:
    config = _config(flags)
    from .experiments.gain import crossover_gain

    return _write_table(flags, partial(crossover_gain, config, **_curves(flags, config), ledger=flags.ledger))


def _growth(flags: argparse.Namespace) -> growth.Growth:
    if flags.mu is not None:
        if flags.mu_exponent is not None or flags.mu_factor is not None:
            raise InputError("--mu is a constant μ, so it cannot be combined with --mu-exponent or --mu-factor")
        return parse_whole("mu", flags.mu)
    exponent = growth.DEFAULT_EXPONENT if flags.mu_exponent is None else parse_real("mu-exponent", flags.mu_exponent)
    if flags.mu_factor is None:
        return growth.PowerLaw.with_exponent(exponent)
    return growth.PowerLaw(exponent, parse_real("mu-factor", flags.mu_factor))


def _scaling(flags: argparse.Namespace) -> int:
    config, mu = replace(ScalingOptions().config, **_settings(flags)), _growth(flags)
    from .experiments.scaling import scaling

    return _write_table(flags, partial(scaling, config, mu=mu, **_curves(flags, config)))


def _claims(flags: argparse.Namespace) -> int:
    numbers = [parse_whole("claim", word) for word in flags.numbers]
    from .experiments.claims import claims

    return _write_table(flags, partial(claims, numbers, seed=parse_whole("seed", flags.seed)))


def _link(flags: argparse.Namespace) -> int:
    settings, address = _settings(flags), binder.launch_address(flags.repo, flags.ref, flags.hub)
    from .formats.link import VERSION, Link, write_query
    from .formats.moment import Moment, RunSpec, check_live_limits
    from .model.interventions import MAX_T

    if flags.scene is None:
        check_live_limits(settings)
        t = whole_number("t", parse_whole("t", "0" if flags.t is None else flags.t), 0, MAX_T)
        query = write_query(Link(Moment((RunSpec(Config(**settings)),), t)))
    elif settings or flags.t is not None:
        raise InputError("--scene defines its own run, so it cannot be combined with settings or --t")
    else:
        query = f"scene={one_of('scene', flags.scene, (TOUR, *SCENES))}&v={VERSION}"
    link = binder.binder_link(address, query)
    print(binder.badge(link, flags.hub) if flags.badge else link)
    return 0


def _export(flags: argparse.Namespace) -> int:
    start = None if flags.start is None else parse_whole("from", flags.start)
    end = None if flags.to is None else parse_whole("to", flags.to)
    from .formats.link import Link
    from .formats.saved import read_moment
    from .formats.text import decode
    from .pictures.export import write
    from .presenters.live.opening import open_link

    if os.path.isfile(flags.source) or not re.search(r"=|://", flags.source):
        link = Link(read_moment(decode(Path(flags.source).read_bytes())))
    elif (link := open_link(flags.source)).notices:
        raise InputError(f"part of the link cannot be used: {'; '.join(link.notices)}")
    if start is None:
        start = link.moment.t if link.view.scene and "t" not in link.given else 0
    write(link, flags.out, start, end, progress=sys.stderr.isatty())
    return 0


def _notebooks(flags: argparse.Namespace) -> int:
    from .server.notebooks import copy_notebooks

    print(*copy_notebooks(flags.folder), sep="\n")
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status: 0 on success, 2 on an error, or 130 after Ctrl-C."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")  # Windows' default encoding lacks the tables' μ and χ
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"lo-viz: {message}", file=sys.stderr)
            flags = _parser().parse_args(arguments)
            return int(flags.command(flags))
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # as in `lo-viz run | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, OSError) as error:
        print(f"lo-viz: {error}", file=sys.stderr)
        return 2
