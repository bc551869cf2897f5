"""Saved runs, as versioned JSON. docs/formats.md describes the format."""

from __future__ import annotations

import json
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

from ..model.arrays import Bits
from ..model.config import FIELDS, OPERATORS, Config, abbreviate, whole_number
from ..model.engine import checked_population
from ..model.errors import InputError
from ..model.interventions import MAX_T, Change, Flip, Intervention, checked_interventions
from ..model.simulation import Simulation
from .moment import Moment, RunSpec, stored_settings
from .text import decode

FORMAT, VERSION = "lo_viz run", 1


def bit_strings(population: Bits) -> list[str]:
    """Each individual as a string of 0s and 1s."""
    return [(row + ord("0")).tobytes().decode() for row in population]


def is_saved_run(text: str) -> bool:
    """Whether a text looks like a saved run, even a damaged one."""
    return text.lstrip().startswith("{") and (FORMAT in text or '"runs"' in text)


def write_moment(moment: Moment) -> str:
    """Serialise a moment as JSON."""
    for spec in moment.runs:
        spec.check_storable()
    runs = [
        {
            "config": stored_settings(spec.config),
            "population": None if spec.population is None else bit_strings(spec.population),
            "interventions": [asdict(item) for item in spec.interventions],
        }
        for spec in moment.runs
    ]
    return json.dumps({"format": FORMAT, "version": VERSION, "t": moment.t, "runs": runs}, indent=1) + "\n"


def read_moment(text: str) -> Moment:
    """Parse and validate the JSON of a saved run."""
    try:
        saved = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not valid JSON ({error.msg})") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply or contains a number with too many digits") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(f'this is not a saved run, because it does not contain "format": "{FORMAT}"')
    if (version := whole_number("version", saved.get("version"), 1)) > VERSION:
        raise InputError(
            f"the file has the newer format version {version}, but this lo_viz reads version {VERSION}; update lo_viz"
        )
    _check_keys("the file", saved, ("format", "version", "t", "runs"))
    if not isinstance(saved["runs"], list) or len(saved["runs"]) not in (1, 2):
        raise InputError("runs must be a list of one or two runs")
    specs = tuple(map(_run_spec, saved["runs"]))
    if specs[0].config.n != specs[-1].config.n:
        raise InputError("both runs must have the same string length n")
    return Moment(specs, whole_number("t", saved["t"], 0, MAX_T))


def _check_keys(what: str, value: Any, keys: tuple[str, ...], optional: tuple[str, ...] = ()) -> None:
    if not isinstance(value, dict):
        raise InputError(f"{what} must be an object with the keys {', '.join(keys)}")
    if missing := [key for key in keys if key not in value and key not in optional]:
        raise InputError(f"{what} is missing the key {missing[0]}")
    if unknown := [key for key in value if key not in keys]:
        raise InputError(f"{what} has the unknown key {abbreviate(unknown[0])}")


def _run_spec(run: Any) -> RunSpec:
    _check_keys("a run", run, ("config", "population", "interventions"))
    _check_keys("config", run["config"], FIELDS, OPERATORS)
    config, rows, population = Config(**run["config"]), run["population"], None
    if rows is not None:
        if not isinstance(rows, list) or not all(isinstance(row, str) and not row.strip("01") for row in rows):
            raise InputError("population must be null or a list of strings of 0s and 1s")
        population = checked_population([[bit == "1" for bit in row] for row in rows], config)
    if not isinstance(run["interventions"], list):
        raise InputError("interventions must be a list")
    return RunSpec(config, population, checked_interventions(map(_intervention, run["interventions"]), config))


def _intervention(item: Any) -> Intervention:
    if isinstance(item, dict) and "field" in item:
        _check_keys("a change", item, ("t", "field", "value"))
        return Change(**item)
    _check_keys("a flip", item, ("t", "row", "column"))
    return Flip(**item)


def save_run(sim: Simulation, path: str | PathLike[str]) -> None:
    """Save a run as JSON, with everything needed to replay it to its current step.

    `load_run`, or Export → Open a file on the page, restores the same run in this and every later release.

    Parameters
    ----------
    sim : Simulation
        The run to save. A run with a custom rule is rejected, because the file cannot store code.
    path : str or path
        The file to write. An existing file is replaced.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lo_viz import Config, Simulation, save_run
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "run.json")
    ...     save_run(Simulation(Config(n=20)), path)
    ...     print(path.read_text().splitlines()[1])
     "format": "lo_viz run",
    """
    Path(path).write_text(write_moment(Moment.of(sim)), encoding="utf-8")


def load_run(path: str | PathLike[str], run: int = 0) -> Simulation:
    """Replay a saved run to the step at which it was saved.

    Parameters
    ----------
    path : str or path
        A file from `save_run`, or from Export → Save run on the page.
    run : int, default 0
        Which run to load. Use 1 for the second of two runs that were saved side by side.

    Returns
    -------
    Simulation
        The run with its interventions. It can be continued or rewound.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lo_viz import Simulation, load_run, save_run
    >>> sim = Simulation()
    >>> sim.seek(70)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "run.json")
    ...     save_run(sim, path)
    ...     again = load_run(path)
    >>> again.t, bool((again.population == sim.population).all())
    (70, True)
    """
    moment = read_moment(decode(Path(path).read_bytes()))
    return moment.replay(whole_number("run", run, 0, len(moment.runs) - 1))
