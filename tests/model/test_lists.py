"""Wherever a list is taken, so is an array, a range or a Series."""

import numpy as np
import pandas as pd
import pytest

from lo_viz import Config, Flip, Simulation
from lo_viz.model.config import as_list, as_rule_list

KINDS = [list, tuple, iter, np.array, pd.Series, pd.Index, pd.array]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("values", [[2, 3], [0.5, 1.5], ["uniform", "greedy"], []])
def test_any_list_gives_plain_values(kind, values):
    result = as_list("values", kind(values))
    assert result == values
    assert list(map(type, result)) == list(map(type, values))


@pytest.mark.parametrize("value", [3, None, "12", np.int64(3), np.array(3), np.eye(2), pd.DataFrame([[1]])])
def test_what_is_no_list_is_refused_by_name(value):
    with pytest.raises(ValueError, match=r"^sizes must be a list"):
        as_list("sizes", value)


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_takes_any_list(kind):
    sim = Simulation(Config(n=20), interventions=kind([Flip(np.int64(2), np.uint8(1), np.float32(9))]))
    assert sim.interventions == (Flip(2, 1, 9),)
    step = sim.run_until(kind(["improvement", "near_miss"]))
    sim.step()
    assert sim.previous(kind(["improvement", "near_miss"])) == step.t
    assert as_rule_list(kind(["greedy"])) == ["greedy"]


def test_a_population_may_be_any_table():
    rows = [[1, 0, 1], [0, 0, 1]]
    frame = pd.DataFrame(rows)
    for table in (frame, frame.astype("Int64"), frame.astype({0: bool}), pd.Series(rows)):
        assert Simulation(Config(n=3, mu=2), table).population.tolist() == rows
    with pytest.raises(ValueError, match="only the numbers 0 and 1"):
        Simulation(Config(n=3, mu=2), frame.astype("Int64").mask(frame == 1))


def test_what_is_no_intervention_is_refused():
    with pytest.raises(ValueError, match=r"a Flip or a Change, not \(1, 0, 0\)"):
        Simulation(interventions=[(1, 0, 0)])
