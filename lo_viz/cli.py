"""The `lo-viz` command. Imports wait until they are needed, so that help and errors come at once."""

from __future__ import annotations

import argparse
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from .formats import binder
from .formats.numbers import parse_setting, parse_whole
from .formats.options import SCENES, TOUR
from .model.config import FIELDS, INITS, Config, abbreviate, one_of, whole_number
from .model.errors import InputError
from .model.rules import CROSSOVERS, MUTATIONS, TIE_BREAKERS

if TYPE_CHECKING:
    import pandas as pd

_INTERRUPTED = 130
_SETTINGS = {
    "n": "bits in a string",
    "mu": "strings in the population",
    "chi": "expected flips per mutation",
    "p_c": "probability of crossover, or adaptive",
    "tie_breaker": ", ".join(TIE_BREAKERS),
    "crossover": " or ".join(CROSSOVERS),
    "mutation": ", ".join(MUTATIONS),
    "init": " or ".join(INITS),
    "seed": "the same seed gives the same result",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)  # an abbreviation would break with the next flag

    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def _add_settings(parser: argparse.ArgumentParser) -> None:
    for name in FIELDS:
        flags = dict.fromkeys([f"--{name.replace('_', '-')}", f"--{name}"])
        parser.add_argument(*flags, dest=name, help=f"{_SETTINGS[name]} (default {getattr(Config(), name)})")


def _add_batch_flags(parser: argparse.ArgumentParser, runs: str | None) -> None:
    parser.add_argument("--runs", default=runs, help=f"runs of each setting (default {runs or 'as many as it needs'})")
    parser.add_argument("--out", default="-", metavar="FILE", help="the CSV file (default: standard output)")
    parser.add_argument("--workers", help="threads (default: the cores that this process may use)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="lo-viz", description="Why crossover needs diversity. With no command, serves the dashboard.")
    parser.add_argument("--port", help="default: 8866 or the next free one; 0 picks any")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--classroom",
        nargs="?",
        const="0.0.0.0",
        metavar="ADDRESS",
        help="serve the local network (or one address of this machine), behind a token in the printed link",
    )
    parser.add_argument("--max-visitors", default="40", metavar="N", help="pages open at once (default 40)")
    parser.add_argument("--base-url", default="/", metavar="PATH", help="serve under this path, behind a reverse proxy")
    parser.add_argument("--notebooks", type=Path, metavar="FOLDER", help="serve this folder's lessons in place of ours")
    parser.set_defaults(command=_serve)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", parser_class=_Parser)

    def command(name: str, action: Callable[[argparse.Namespace], int], about: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=about, description=about)
        sub.set_defaults(command=action)
        return sub

    run = command("run", _run, "many runs of one setting, a row each")
    _add_settings(run)
    _add_batch_flags(run, "100")
    sweep = command("sweep", _sweep, "vary one setting and measure against theory")
    sweep.add_argument("--vary", required=True, help="n, mu, chi or p_c")
    sweep.add_argument("--values", nargs="+", default=[], help="such as 2 4 8 (default: a usual range)")
    sweep.add_argument("--tie-breakers", nargs="+", default=[], help="a curve for each (default: --tie-breaker)")
    _add_settings(sweep)
    _add_batch_flags(sweep, "200")
    gain = command("gain", _gain, "the runtime with crossover over that without, as n grows")
    gain.add_argument("--sizes", nargs="+", default=[], metavar="N", help="default: 50 to 1,600, or --n")
    gain.add_argument(
        "--tie-breakers", nargs="+", default=[], help="default: offspring and diversity, or --tie-breaker"
    )
    gain.add_argument("--ledger", action="store_true", help="take out luck that averages 0: as sharp, in fewer runs")
    _add_settings(gain)
    _add_batch_flags(gain, None)
    claims = command("claims", _claims, "test the paper's claims")
    claims.add_argument("numbers", nargs="*", metavar="NUMBER", help="1 to 11 (default: all)")
    claims.add_argument("--seed", default="1", help=_SETTINGS["seed"])
    _add_batch_flags(claims, None)
    link = command("link", _link, "print a link that opens these settings on Binder")
    link.add_argument("--repo", required=True, metavar="OWNER/NAME", help="the public GitHub repository")
    link.add_argument("--ref", default="HEAD", help="a branch, tag or commit (default HEAD)")
    link.add_argument("--hub", default=binder.HUB, help=f"the BinderHub (default {binder.HUB})")
    link.add_argument("--t", help="the step to open at (default 0)")
    link.add_argument("--scene", help=f"open this in place of a run: {', '.join((TOUR, *SCENES))}")
    link.add_argument("--badge", action="store_true", help="print a Markdown badge")
    _add_settings(link)
    export = command("export", _export, "write a run, a race or the tour as a file that needs no server")
    export.add_argument("source", metavar="LINK-OR-SAVED-RUN")
    export.add_argument("--out", required=True, metavar="FILE", help=".html or .gif; .svg or .png for one moment")
    export.add_argument("--from", dest="start", metavar="T", help="the first step (default: 0, or where a scene opens)")
    export.add_argument(
        "--to", metavar="T", help="the last step (default: the link's or, if that is the first, the optimum)"
    )
    prepare = command("prepare", _prepare, "compile, do the runs that the pages open with, and end")
    prepare.add_argument(
        "--notebooks", type=Path, default=argparse.SUPPRESS, metavar="FOLDER", help="for these lessons in place of ours"
    )
    notebooks = command("notebooks", _notebooks, "copy our notebooks out, to edit them and serve them with --notebooks")
    notebooks.add_argument("folder", nargs="?", default="lo_viz_notebooks", type=Path)
    return parser


def _settings(flags: argparse.Namespace) -> dict[str, Any]:
    return {name: parse_setting(name, text) for name in FIELDS if (text := getattr(flags, name)) is not None}


def _config(flags: argparse.Namespace) -> Config:
    return Config(**_settings(flags))


def _ties(flags: argparse.Namespace) -> list[str]:
    return [name for word in flags.tie_breakers for name in word.split(",")]


def _lesson_folder(flags: argparse.Namespace) -> Path:
    from .presenters.lessons.catalogue import OUR_FOLDER
    from .server.notebooks import describe_folder

    if flags.notebooks is None:
        return OUR_FOLDER
    folder: Path = flags.notebooks.expanduser()
    print(*describe_folder(folder), sep="\n", flush=True)
    return folder


def _serve(flags: argparse.Namespace) -> int:
    port = None if flags.port is None else whole_number("port", parse_whole("port", flags.port), 0, 65_535)
    seats = whole_number("max-visitors", parse_whole("max-visitors", flags.max_visitors), 1)
    base_url = f"/{path}/" if (path := flags.base_url.strip("/")) else "/"
    if not re.fullmatch(r"/([\w~-][\w.~-]*/)*", base_url, re.ASCII):
        raise InputError(f"base-url must be a path such as /teaching/ga/, not {abbreviate(flags.base_url)}")
    folder = _lesson_folder(flags)
    from .server.app import serve

    serve(port, not flags.no_browser, flags.classroom, seats, base_url=base_url, folder=folder)
    return 0


def _prepare(flags: argparse.Namespace) -> int:
    folder = _lesson_folder(flags)
    from .experiments.cache import cache_folder
    from .server.background import pin_cache_folder, prepare_folder

    pin_cache_folder()
    print("Compiling the simulator, and doing the runs that the pages open with. This can take a few minutes.")
    print(f"The runs are kept in {cache_folder()}", flush=True)
    prepare_folder(folder)
    print("Ready.")
    return 0


def _tabulate(flags: argparse.Namespace, experiment: Callable[..., pd.DataFrame]) -> int:
    from .experiments.tables import Interrupted

    options = {name: parse_whole(name, text) for name in ("runs", "workers") if (text := getattr(flags, name))}
    target = Path(flags.out)
    if flags.out != "-" and (target.is_dir() or not os.access(target if target.exists() else target.parent, os.W_OK)):
        raise InputError(f"--out: cannot write to {flags.out}")  # before the work, not after it
    try:
        table, status = experiment(**options, progress=sys.stderr.isatty()), 0
    except Interrupted as interrupted:
        table, status = interrupted.rows, _INTERRUPTED
        print("lo-viz: interrupted; writing what was finished", file=sys.stderr)
    table.to_csv(sys.stdout if flags.out == "-" else target, index=False, lineterminator="\n")
    return status


def _run(flags: argparse.Namespace) -> int:
    config = _config(flags)
    from .experiments.tables import run_many

    return _tabulate(flags, partial(run_many, config))


def _sweep(flags: argparse.Namespace) -> int:
    config, vary = _config(flags), flags.vary.replace("-", "_")
    if len(flags.values) == 1 and re.fullmatch(r"\d+,\d+", flags.values[0]) and vary in ("chi", "p_c"):
        raise InputError(f"--values {flags.values[0]} may be one number or two; separate values by spaces")
    words = [word.rstrip(",") for word in flags.values]
    if len(words) == 1:
        words = flags.values[0].split(",")
    from .experiments.sweeps import sweep

    return _tabulate(flags, partial(sweep, config, vary, [parse_setting(vary, word) for word in words], _ties(flags)))


def _gain(flags: argparse.Namespace) -> int:
    config = _config(flags)
    from .experiments.gain import RULES, SIZES, crossover_gain

    sizes = [parse_whole("sizes", word) for word in flags.sizes] or (SIZES if flags.n is None else [config.n])
    usual = RULES if flags.tie_breaker is None else [config.tie_breaker]
    return _tabulate(flags, partial(crossover_gain, config, sizes, _ties(flags) or usual, ledger=flags.ledger))


def _claims(flags: argparse.Namespace) -> int:
    numbers = [parse_whole("claim", word) for word in flags.numbers]
    from .experiments.claims import claims

    return _tabulate(flags, partial(claims, numbers, seed=parse_whole("seed", flags.seed)))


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
        raise InputError("--scene brings its own run, so leave out the settings and --t")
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
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")  # the tables hold μ and χ, which Windows' default cannot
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
