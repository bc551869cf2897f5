"""The names and table texts of all releases, which programs rely on, are all still there.

Each file `data/released_api*.json` was written by `python tests/test_released_api.py` in its release.
"""

import inspect
import json
from pathlib import Path

import pytest

import lo_viz
from lo_viz import Config, Lab, Simulation

DATA = Path(__file__).parent / "data"


def released(section):
    """The entries of this section in the files of all releases."""
    files = sorted(DATA.glob("released_api*.json"))
    assert files
    return [entry for file in files for entry in json.loads(file.read_text(encoding="utf-8"))[section].items()]


def parameters(member):
    return list(inspect.signature(member).parameters) if callable(member) else []


def public_names():
    """Each public function, class, method and property, with the names of its parameters."""
    members = {name: getattr(lo_viz, name) for name in lo_viz.__all__ if name != "theory"}
    members |= {f"theory.{name}": getattr(lo_viz.theory, name) for name in lo_viz.theory.__all__}
    names = {name: parameters(member) for name, member in members.items()}
    for name, owner in members.items():
        if inspect.isclass(owner):
            for attribute, value in vars(owner).items():
                if not attribute.startswith("_"):
                    names[f"{name}.{attribute}"] = parameters(value) if inspect.isfunction(value) else []
    return names


def tables():
    vanilla, diverse = Config(n=20, mu=2), Config(n=20, mu=2, tie_breaker="diversity")
    sim = Simulation(Config(n=30))
    sim.flip(0, 29)
    sim.run_until("optimum")
    return {
        "run_many": lo_viz.run_many(vanilla, 3),
        "compare": lo_viz.compare([vanilla, diverse, Config(n=20, chi=4), Config(n=20, mu=1, chi=1.6)], runs=400),
        "sweep": lo_viz.sweep(vanilla, "mu", [1, 2], tie_breakers=["offspring", "diversity"], runs=5),
        "crossover_gain": lo_viz.crossover_gain(vanilla, sizes=[20], runs=5),
        "win_chance": lo_viz.win_chance(Config(n=50), runs=5),
        "scaling": lo_viz.scaling(vanilla, sizes=[20], mu=2, runs=5),
        "by_level": lo_viz.by_level(vanilla, runs=5),
        "claims": lo_viz.claims(runs=2),
        "trace": sim.trace(),
        "events": sim.events(),
        "level_futures": lo_viz.level_futures(Simulation(Config(init="zeros")), futures=2),
        "Lab why": Lab(vanilla, view="why", ties=["offspring"]).table(),
    }


def table_texts():
    """For each table, its columns in order, each with the texts that occur in it."""
    return {
        name: {column: sorted({cell for cell in table[column] if isinstance(cell, str)}) for column in table}
        for name, table in tables().items()
    }


def test_every_released_name_takes_its_released_parameters():
    names = public_names()
    for name, promised in released("names"):
        assert names[name][: len(promised)] == promised, name


@pytest.mark.slow
def test_every_released_table_keeps_its_columns_and_texts():
    texts = table_texts()
    for name, promised in released("tables"):
        assert list(texts[name])[: len(promised)] == list(promised), name
        for column, values in promised.items():
            assert set(values) <= set(texts[name][column]), (name, column)


if __name__ == "__main__":
    sections = {"names": public_names(), "tables": table_texts()}
    file = DATA / f"released_api_{lo_viz.__version__}.json"
    file.write_text(json.dumps(sections, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")
