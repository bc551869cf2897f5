import re

import numpy as np
import pytest
from tolerance import assert_close

from lo_viz import Config, Simulation, run_many, theory
from lo_viz.formats.link import write_query
from lo_viz.formats.options import TOUR_STOPS
from lo_viz.pictures.matrix.layout import Viewport
from lo_viz.pictures.matrix.picture import Picture
from lo_viz.presenters.live import tour
from lo_viz.presenters.live.opening import open_link

# Each word, and the stop that gives its meaning.
INTRODUCED = {r"k\+1": 2, "crossover": 2, "mutation": 2, "child": 2, "leader": 3, r"k\+2": 3, "donor": 4,
              "rider": 3, "extra": 5, r"\bd\b": 6, "diversity": 6, r"d\*": 7, r"\bties?\b": 8}  # fmt: skip


@pytest.fixture(scope="module")
def last_stop():
    batch = tour.comparison_batch()
    batch.work()
    return tour.comparison(batch.results())


def test_the_tour_is_short_and_no_word_comes_before_its_meaning(last_stop):
    captions = [*(stop.caption for stop in tour.stops()), last_stop.caption]
    assert len(captions) == TOUR_STOPS
    assert max(len(caption.split()) for caption in captions) <= 30
    drawn = [" ".join(text for text, *_ in Picture(stop.tableau, Viewport()).canvas.words) for stop in tour.stops()]
    for word, number in INTRODUCED.items():
        assert re.search(word, captions[number - 1], re.IGNORECASE)
        assert not re.search(word, " ".join(captions[: number - 1] + drawn[: number - 1]), re.IGNORECASE), word


def test_the_stops_are_moments_of_one_real_run_and_fit_a_phone():
    config, t = tour.tour_run()
    sim = Simulation(config)
    for stop in tour.stops():
        sim.seek(stop.t - stop.tableau.key)
        assert (stop.tableau.bits == sim.population).all()
        assert len(Picture(stop.tableau, Viewport(344, 300)).layout.columns) == config.n
    sim.seek(t)
    assert (sim.last_step.extra_free_riders, sim.last_step.best_before) == (1, sim.last_step.worst_before + 1)


def test_the_plotted_run_is_typical():
    line = next(mark for mark in tour.stops()[-1].chart.marks if mark.name == "line")
    assert np.mean(line.y) == pytest.approx(theory.equilibrium_diversity(tour.SMALL), rel=0.25)


def test_the_last_stop_shows_what_its_caption_says(last_stop):
    for vanilla, diverse in last_stop.bars.values():
        assert diverse.value > 2 * vanilla.value > 0


def test_the_spread_of_runtimes_is_exact():
    config = Config(n=12, mu=1)
    squares = (run_many(config, 20_000).evaluations / theory.one_plus_one_runtime(config) - 1) ** 2
    assert_close(squares.mean(), theory.one_plus_one_spread(config) ** 2, squares.sem())


@pytest.mark.parametrize(
    ("link", "is_tour"),
    [("", True), ("http://localhost:8866/?token=x&theme=dark", True), ("scene=tour&stop=3", True), ("v=1", False),
     ("t=0", False), ("tab=lab", False), ("colour=red", False)],
)  # fmt: skip
def test_only_the_bare_address_and_its_name_open_the_tour(link, is_tour):
    opened = open_link(link)
    assert (opened.view.scene == "tour") == is_tour
    assert open_link(write_query(opened)).view == opened.view
