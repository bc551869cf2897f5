import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tolerance import assert_close

from lo_viz import Config, Simulation, run_many, theory
from lo_viz.formats.link import write_query
from lo_viz.formats.options import TOUR_STOPS
from lo_viz.pictures.matrix.layout import Viewport
from lo_viz.pictures.matrix.picture import Picture
from lo_viz.presenters.live.opening import open_link
from lo_viz.presenters.tour import run
from lo_viz.presenters.tour.crossing import Odds
from lo_viz.presenters.tour.stop import Visit
from lo_viz.presenters.tour.stops import demonstration, stops
from lo_viz.presenters.welcome import OPENING

# Each word, and the stop that gives its meaning.
INTRODUCED = {
    "mutation": 1,
    "child": 1,
    r"k\+1": 2,
    "crossover": 2,
    "lucky flip": 3,
    "leader": 3,
    r"k\+2": 3,
    "free rider": 3,
    "donor": 4,
    "extra": 5,
    r"\bwins?\b": 5,
    r"\bd\b": 6,
    "diversity": 6,
    r"d\*": 7,
    r"\bties?\b": 8,
    "vanilla": 8,
}
AT = run.setting()


def visit(number, seed=1):
    return Visit(stops(seed)[number - 1])


def drawn(slide):
    return " ".join(text for text, *_ in Picture(slide.tableau, Viewport()).canvas.words) if slide.tableau else ""


def test_no_word_comes_before_its_meaning_and_captions_are_a_few_whole_sentences():
    slides = [list(demonstration(stop)) for stop in stops(1)]
    assert (len(slides), slides[0][0].caption) == (TOUR_STOPS, OPENING)
    captions = [" ".join(slide.caption for slide in stop) for stop in slides]
    on_show = [" ".join(f"{slide.caption} {slide.task} {drawn(slide)}" for slide in stop) for stop in slides]
    for word, number in INTRODUCED.items():
        assert re.search(word, captions[number - 1], re.IGNORECASE), word
        assert not re.search(word, " ".join(on_show[: number - 1]), re.IGNORECASE), word
    for stop in slides:
        assert stop[0].task
        assert all(1 <= len(re.findall(r"[.?!]( |$)", slide.caption)) <= 3 for slide in stop)


def test_the_stored_seed_is_the_one_that_the_search_finds_and_its_rows_are_the_runs():
    assert run.search() == run.CONFIG.seed
    sim = Simulation(run.CONFIG)
    sim.seek(AT.t)
    assert (sim.population == AT.waiting).all()
    sim.step()
    assert (sim.population == AT.opened).all()


def test_every_picture_of_the_short_rows_fits_a_phone():
    for stop in stops(1):
        for slide in demonstration(stop):
            if slide.tableau and not slide.chart:
                assert len(Picture(slide.tableau, Viewport(344, 300)).layout.columns) == run.CONFIG.n


MOVES = st.lists(st.tuples(st.integers(0, 3), st.none() | st.integers(0, 19)) | st.integers(0, 9), max_size=8)


@settings(max_examples=150)
@given(st.integers(1, TOUR_STOPS), MOVES)
def test_whatever_was_done_can_be_drawn_and_undone_and_next_still_leads_on(number, moves):
    student = visit(number)
    start = student.stop
    for move in moves:
        if isinstance(move, tuple):
            student.click(*move)
        elif buttons := list(student.stop.buttons):
            student.press(buttons[move % len(buttons)])
        drawn(student.stop.slide)
        assert "nan" not in student.stop.slide.caption
    assert not all(student.demonstrate() for _ in range(6))
    while student.can_undo:
        student.undo()
    assert student.stop is start
    assert (start.slide.caption, drawn(start.slide)) == (
        visit(number).stop.slide.caption,
        drawn(visit(number).stop.slide),
    )


@pytest.mark.parametrize(("column", "said"), [(1, "fallen from 4 to 1"), (4, "risen from 4 to 5"), (9, "still 4")])
def test_the_fitness_follows_a_click(column, said):
    student = visit(1)
    student.click(0, column)
    assert said in student.stop.slide.caption
    assert student.stop.slide.tableau.fitness[0] == int(said[-1])


def test_a_full_row_and_further_steps_do_no_harm():
    student = visit(1)
    for column in np.flatnonzero(AT.waiting[0] == 0):
        student.click(0, int(column))
    for _ in range(30):
        student.press("Step")
        assert student.stop.slide.tableau.fitness.max() == run.CONFIG.n
        drawn(student.stop.slide)


def test_no_crossover_opens_k_plus_1():
    student = visit(2)
    student.press("Cross 100 times")
    for row in (0, 3):
        student.click(row, None)
    slide = student.stop.slide
    assert (slide.tally.words, slide.tableau.step.parents) == ("0 of 101", (0, 3))


def test_a_free_rider_comes_only_in_the_donors_row_and_only_that_row_is_the_donor():
    for row in range(run.CONFIG.mu):
        flipping, finding = visit(3), visit(4)
        flipping.click(row, AT.k)
        finding.click(row, None)
        assert ("free rider" in flipping.stop.slide.caption) == (row == AT.donor)
        assert ("is a donor" in finding.stop.slide.caption) == (row == AT.donor)


def test_the_tally_nears_a_quarter_and_a_child_wins_exactly_when_both_coins_fall_right():
    student = visit(5)
    student.press("1 in 2")
    for _ in range(40):
        student.press("Cross")
        slide = student.stop.slide
        assert slide.tally.won[-1] == ([coin.parent for coin in slide.tally.coins] == ["leader", "donor"])
        assert not slide.tableau.step.flips
    for _ in range(30):
        student.press("Cross 100 times")
    student.settle()
    won = student.stop.slide.tally.won
    assert_close(np.mean(won), 1 / 4, (3 / 16 / len(won)) ** 0.5)
    assert (len(won), "1 in 4, not 1 in 2" in student.stop.slide.caption) == (3_040, True)


def test_next_cuts_a_running_tally_short_but_skips_no_conclusion():
    for number, stays in ((2, False), (5, True)):
        student = visit(number)
        student.press("Cross 100 times")
        assert (student.demonstrate(), len(student.stop.slide.tally.won)) == (stays, 100)


def test_in_the_lesson_the_odds_are_not_told():
    slides = demonstration(Odds(AT.opened, 1, parents=(AT.leader, AT.donor), asks=False))
    assert not any(re.search("1 in 4|1/4", slide.caption + slide.task) for slide in slides)


def test_d_follows_a_click_in_the_tail_and_ignores_one_before_it():
    student = visit(6)
    student.click(1, 2)
    assert (student.stop.slide.tableau.bits == AT.waiting).all()
    student.click(1, 12)
    rows = student.stop.slide.tableau.bits
    assert (rows != AT.waiting).sum() == 1
    assert f"to {Simulation(run.CONFIG, rows).diversity:.3f}" in student.stop.slide.caption


def test_the_plotted_run_is_typical_and_has_its_dashed_expectation():
    for slide, n in zip(list(demonstration(stops(1)[6]))[1:], (20, 100), strict=True):
        marks = {mark.name: mark for mark in slide.chart.marks}
        equilibrium = theory.equilibrium_diversity(Config(n, run.CONFIG.mu))
        assert np.mean(marks["line0"].y[30:]) == pytest.approx(equilibrium, rel=0.3)
        assert (marks["theory"].style, np.isfinite(marks["theory"].y).mean() > 0.5) == ("dashed", True)


def test_keeping_the_child_lowers_d_and_the_diversity_rule_would_keep_the_rival():
    student = visit(8)
    before, (child, rival) = student.stop.slide.tableau.diversity, student.stop.slide.tableau.tie_distances
    student.press("Keep the rival")
    assert student.stop.slide.tableau.diversity == before
    student.click_child()
    assert (student.stop.slide.tableau.diversity < before, child < rival) == (True, True)
    student.demonstrate()
    for vanilla, diverse in student.stop.slide.bars.values():
        assert diverse.value > 2 * vanilla.value > 0


def test_the_spread_of_runtimes_is_exact():
    config = Config(n=12, mu=1)
    squares = (run_many(config, 20_000).evaluations / theory.one_plus_one_runtime(config) - 1) ** 2
    assert_close(squares.mean(), theory.one_plus_one_spread(config) ** 2, squares.sem())


@pytest.mark.parametrize(
    ("link", "is_tour"),
    [
        ("", True),
        ("http://localhost:8866/?token=x&theme=dark", True),
        ("scene=tour&stop=3", True),
        ("v=1", False),
        ("t=0", False),
        ("tab=lab", False),
        ("colour=red", False),
    ],
)
def test_only_the_bare_address_and_its_name_open_the_tour(link, is_tour):
    opened = open_link(link)
    assert (opened.view.scene == "tour") == is_tour
    assert open_link(write_query(opened)).view == opened.view
