import re
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from tolerance import assert_close

from lo_viz import Config, Simulation, run_many, theory
from lo_viz.experiments.job import JobState
from lo_viz.formats.link import write_query
from lo_viz.formats.options import OPENING_LAB, TOUR_STAGES, TOUR_STOPS
from lo_viz.pictures.matrix.layout import Viewport
from lo_viz.pictures.matrix.picture import Picture
from lo_viz.presenters.lab import views
from lo_viz.presenters.lab.state import LabState
from lo_viz.presenters.live.opening import open_link
from lo_viz.presenters.tour import run, waits
from lo_viz.presenters.tour.crossing import DonorCrossoverStop
from lo_viz.presenters.tour.result import ResultStop
from lo_viz.presenters.tour.stop import StopHistory
from lo_viz.presenters.tour.stops import demonstration, stops
from lo_viz.presenters.tour.waits import LENGTHS, LONG_LENGTHS, WAITS, Wait
from lo_viz.presenters.welcome import OPENING
from lo_viz.ui.tour import markup

# Each term, and the stop that introduces it.
INTRODUCED = {
    "individual": 1,
    "population": 1,
    "LeadingOnes": 1,
    r"\(μ\+1\) GA": 1,
    "mutation": 1,
    "offspring": 1,
    r"k\+1": 2,
    "uniform crossover": 2,
    "improving mutation": 3,
    "leader": 3,
    r"k\+2": 3,
    "free rider": 3,
    "takeover": 3,
    "donor": 4,
    "extra free rider": 5,
    r"\bwins?\b": 5,
    r"\bd\b": 6,
    "diversity": 6,
    "Hamming distance": 6,
    "drift": 7,
    "equilibrium": 7,
    "Lengler recursion": 7,
    r"d\*": 7,
    r"\bties?\b": 8,
    "vanilla GA": 8,
}
AT = run.tour_run()


def visit(number, seed=1):
    return StopHistory(stops(seed)[number - 1])


def slides_of(number):
    """All but the result, whose runs take long."""
    return [stop.slide for stop in demonstration(stops(1)[number - 1]) if not isinstance(stop, ResultStop)]


def drawn(slide):
    """The words in the picture and in the chart, and those that a screen reader gets for them."""
    found = [slide.chart.description] if slide.chart else []
    if slide.matrix_view:
        found += [
            markup.matrix_description(slide.matrix_view),
            *(text for text, *_ in Picture(slide.matrix_view, Viewport()).canvas.labels),
        ]
    return " ".join(found)


def test_no_term_comes_before_its_introduction_and_captions_are_a_few_whole_sentences():
    slides = [slides_of(number) for number in range(1, TOUR_STOPS + 1)]
    assert (len(slides), slides[0][0].caption) == (TOUR_STOPS, OPENING)
    captions = [" ".join(slide.caption for slide in stop) for stop in slides]
    on_screen = [" ".join(f"{slide.caption} {slide.task} {drawn(slide)}" for slide in stop) for stop in slides]
    for word, number in INTRODUCED.items():
        assert re.search(word, captions[number - 1], re.IGNORECASE), word
        assert not re.search(word, " ".join(on_screen[: number - 1]), re.IGNORECASE), word
    assert not re.search(r"\b(opens?|near miss|evaluations|ledger)\b", " ".join(on_screen), re.IGNORECASE)
    for stop in slides:
        assert stop[0].task
        assert all(1 <= len(re.findall(r"[.?!]( |$)", slide.caption)) <= 3 for slide in stop)


def test_the_stored_seed_is_the_one_that_the_search_finds_and_its_rows_are_the_runs():
    assert run.search() == run.CONFIG.seed
    sim = Simulation(run.CONFIG)
    sim.seek(AT.t)
    assert (sim.population == AT.waiting).all()
    sim.step()
    assert (sim.population == AT.improved).all()


def test_every_picture_of_the_short_rows_fits_a_phone():
    for number in range(1, TOUR_STOPS + 1):
        for shown in (slide.matrix_view for slide in slides_of(number) if slide.matrix_view):
            assert len(Picture(shown, Viewport(344, 300)).layout.columns) == shown.frontier.n
    at = Picture(visit(6).stop.slide.matrix_view, Viewport(374, 330)).layout
    assert min(at.cell_width, at.row_height) >= 32


@pytest.mark.parametrize("patient", [True, False])
def test_the_tour_takes_at_most_24_presses(patient):
    """Someone patient also presses to leave it. Anyone else presses to cut short what is playing."""
    presses = int(patient) + TOUR_STOPS - 1
    for student in map(StopHistory, stops(1)):
        while student.do_next_action():
            presses += 1
            if patient:
                student.finish()
    assert (presses <= 24, isinstance(student.stop, ResultStop)) == (True, True)


@pytest.mark.parametrize(
    ("number", "answer", "asked_on"),
    [
        (2, "only mutation", 1),
        (4, "donor", 1),
        (5, "1 in 4", 2),
        (7, r"Lengler|d\*", 2),
        (8, r"11 \((old )?row 4\)", 1),
    ],
)
def test_nothing_answers_an_open_question(number, answer, asked_on):
    slides = slides_of(number)
    sentences = [bool(re.search(answer, f"{slide.caption} {drawn(slide)}")) for slide in slides]
    assert slides[0].matrix_view.question is not None
    assert sentences[: asked_on + 1] == [False] * asked_on + [True]


MOVES = st.lists(st.tuples(st.integers(0, 3), st.none() | st.integers(0, 19)) | st.integers(0, 9), max_size=8)


@settings(max_examples=150)
@given(st.integers(1, TOUR_STOPS), MOVES)
def test_whatever_was_done_can_be_drawn_and_undone_and_next_still_leads_on(number, moves):
    student = visit(number)
    start = student.stop
    for move in moves:
        if isinstance(move, tuple):
            student.click(*move)
        elif buttons := [*student.stop.buttons, *student.stop.guesses]:
            student.press(buttons[move % len(buttons)])
        drawn(student.stop.slide)
        assert "nan" not in student.stop.slide.caption
        assert list(student.stop.buttons) == list(start.buttons)
    assert not all(student.do_next_action() for _ in range(6))
    while student.can_undo:
        student.undo()
    assert student.stop is start
    assert (start.slide.caption, drawn(start.slide)) == (
        visit(number).stop.slide.caption,
        drawn(visit(number).stop.slide),
    )


def make_move(student, move):
    """Click a cell, or press one of the enabled buttons."""
    enabled = [name for name, action in (student.stop.buttons | student.stop.guesses).items() if action]
    if isinstance(move, tuple):
        student.click(*move)
    elif enabled:
        student.press(enabled[move % len(enabled)])


def captions_until_done(student):
    """Press Next until the stop is done, and return the captions on the way. The result's runs are not started."""
    captions = []
    while student.do_next_action() and not isinstance(student.stop, ResultStop):
        captions.append(student.stop.slide.caption)
    return captions


@settings(max_examples=300)
@given(st.integers(1, TOUR_STOPS), MOVES)
@example(3, [(AT.leader, AT.k), 0])  # the takeover before any free rider
@example(5, [1, 0])  # one more crossover cuts the hundred short
@example(7, [0, 1, 0])  # one more wait cuts the two hundred short
def test_next_leaves_no_stop_before_all_its_terms_have_been_shown(number, moves):
    student = visit(number)
    captions = [student.stop.slide.caption]
    for move in moves:
        make_move(student, move)
        captions.append(student.stop.slide.caption)
    captions += captions_until_done(student)
    for word in (word for word, stop in INTRODUCED.items() if stop == number):
        assert re.search(word, " ".join(captions), re.IGNORECASE), word


def test_a_takeover_before_the_free_rider_points_to_it_and_is_not_repeated():
    student = visit(3)
    student.click(AT.leader, AT.k)
    student.press("Copy the leader")
    assert "Press Next" in student.stop.slide.task
    (caption,) = captions_until_done(student)
    assert ("free rider" in caption, student.stop.slide.task) == (True, "Press Next.")


def test_the_stages_count_the_presses_of_next_and_a_link_can_hold_them_all():
    stages = [[stop.stage for stop in demonstration(start)] for start in stops(1)]
    assert all(found == list(range(1, len(found) + 1)) for found in stages)
    assert max(map(len, stages)) == TOUR_STAGES


@settings(max_examples=150)
@given(st.integers(1, TOUR_STOPS), MOVES)
def test_a_stage_restores_the_tasks_that_are_left(number, moves):
    student, restored = visit(number), visit(number)
    for move in moves:
        make_move(student, move)
    student.finish()
    restored.skip_to(student.stop.stage)
    assert (restored.stop.stage, restored.stop.animating) == (student.stop.stage, False)
    assert (restored.stop.next_action() is None) == (student.stop.next_action() is None)


@pytest.mark.parametrize(("column", "said"), [(1, "fallen from 4 to 1"), (4, "risen from 4 to 5"), (9, "still 4")])
def test_the_fitness_follows_a_click(column, said):
    student = visit(1)
    student.click(0, column)
    assert said in student.stop.slide.caption
    assert student.stop.slide.matrix_view.fitness[0] == int(said[-1])


def test_a_full_row_and_further_steps_do_no_harm():
    student = visit(1)
    for column in np.flatnonzero(AT.waiting[0] == 0):
        student.click(0, int(column))
    for _ in range(30):
        student.press("Step")
        assert student.stop.slide.matrix_view.fitness.max() == run.CONFIG.n
        drawn(student.stop.slide)


def test_no_crossover_puts_a_1_at_k_plus_1():
    student = visit(2)
    student.press("Cross 100 times")
    for row in (0, 3):
        student.click(row, None)
    slide = student.stop.slide
    assert (slide.tally.text, slide.matrix_view.step.parents) == ("0 of 101", (0, 3))


def test_a_free_rider_comes_only_in_the_donors_row_and_only_that_row_is_the_donor():
    for row in range(run.CONFIG.mu):
        flipping, finding = visit(3), visit(4)
        flipping.click(row, AT.k)
        finding.click(row, None)
        assert ("free rider" in flipping.stop.slide.caption) == (row == AT.donor)
        assert ("is a donor" in finding.stop.slide.caption) == (row == AT.donor)


def test_the_flag_stays_on_k_plus_1_after_any_click():
    for row, column in product(range(run.CONFIG.mu), range(run.CONFIG.n)):
        student = visit(3)
        student.click(row, column)
        assert f"Bit {AT.k + 1} is k+1" in drawn(student.stop.slide)
        assert (student.stop.buttons["Copy the leader"] is not None) == ((row, column) == (AT.leader, AT.k))


def test_the_leaders_copies_take_over_one_by_one_and_stop_4_goes_back_to_the_start():
    student = visit(3)
    student.click(AT.leader, AT.k)
    assert (student.stop.slide.matrix_view.bits == visit(4).stop.slide.matrix_view.bits).all()
    student.press("Copy the leader")
    leaders = [len(student.stop.slide.matrix_view.frontier.leaders)]
    while student.stop.animating:
        student.tick(0.3)
        leaders.append(len(student.stop.slide.matrix_view.frontier.leaders))
    assert sorted(set(leaders)) == [2, 3, 4]
    assert (student.stop.slide.matrix_view.bits == visit(7).stop.slide.matrix_view.bits).all()


def test_the_tally_nears_a_quarter_and_an_offspring_is_fitter_exactly_when_both_coins_fall_right():
    student = visit(5)
    student.press("1 in 2")
    for _ in range(40):
        student.press("Cross")
        slide = student.stop.slide
        assert slide.tally.won[-1] == ([coin.parent for coin in slide.tally.coins] == ["leader", "donor"])
        assert not slide.matrix_view.step.flips
    for _ in range(30):
        student.press("Cross 100 times")
    student.finish()
    won = student.stop.slide.tally.won
    assert_close(np.mean(won), 1 / 4, (3 / 16 / len(won)) ** 0.5)
    assert (len(won), "1 in 4, not 1 in 2" in student.stop.slide.caption) == (3_040, True)


def test_next_cuts_a_running_tally_short_but_skips_no_conclusion():
    for number, stays in ((2, False), (5, True)):
        student = visit(number)
        student.press("Cross 100 times")
        assert (student.do_next_action(), len(student.stop.slide.tally.won)) == (stays, 100)


def test_in_the_lesson_the_probability_is_not_revealed():
    slides = [
        stop.slide
        for stop in demonstration(DonorCrossoverStop(AT.improved, 1, parents=(AT.leader, AT.donor), asks=False))
    ]
    assert not any(re.search("1 in 4|1/4", slide.caption + slide.task) for slide in slides)


def test_d_follows_a_click_in_the_tail_and_ignores_one_before_it():
    student, start = visit(6), AT.waiting[:, :10]
    student.click(1, 2)
    assert (student.stop.slide.matrix_view.bits == start).all()
    student.click(1, 7)
    rows = student.stop.slide.matrix_view.bits
    assert (rows != start).sum() == 1
    assert f"{Simulation(Config(10, 4), rows).diversity:.3f}" in student.stop.slide.caption
    mean_distance = np.mean([(a != b).sum() for a, b in combinations(rows, 2)])
    assert f" {mean_distance:.4g} " in student.stop.slide.caption


@pytest.mark.parametrize(("column", "d", "said"), [((0, 1, 1, 0), 2 / 3, "as high as"), ((1, 1, 1, 1), 0, "as low as")])
def test_the_maximum_and_the_minimum_of_d_are_announced_when_they_are_reached(column, d, said):
    student = visit(6)
    shown = student.stop.slide.matrix_view
    for row, place in product(range(4), shown.tail):
        if shown.bits[row, place] != column[row]:
            assert said not in student.stop.slide.caption
            student.click(row, place)
    assert (student.stop.slide.matrix_view.diversity, said in student.stop.slide.caption) == (pytest.approx(d), True)


def test_one_wait_is_drawn_from_its_rows_and_another_play_differs():
    student, lines = visit(7), []
    for _ in range(2):
        student.press("Play")
        student.finish()
        slide = student.stop.slide
        lines += [mark.y for mark in slide.chart.marks if mark.name == "once"]
        assert (lines[-1][0], lines[-1][-1]) == (0, slide.matrix_view.diversity)
        assert slide.matrix_view.fitness.tolist() == [Wait().level] * 4
    assert lines[0] != lines[1]


def test_the_mean_of_many_waits_lands_on_the_dashed_curve_and_only_then_d_star_is_named():
    student = visit(7)
    for button in ("Rises part way", "Play", f"Play {WAITS} times"):
        student.press(button)
    while student.stop.animating:
        assert "d*" not in student.stop.slide.caption + drawn(student.stop.slide)
        student.tick(1)
    slide, (steps, d) = student.stop.slide, waits.many_waits(Wait())
    marks = {mark.name: mark for mark in slide.chart.marks}
    for index in (8, 16, 32):
        assert_close(marks["mean"].y[index], marks["theory"].y[steps[index]], d[:, index].std() / WAITS**0.5)
    assert marks["theory"].style == "dashed"
    assert marks["theory"].y[-1] == pytest.approx(theory.equilibrium_diversity(run.CONFIG), rel=0.01)
    assert "as you guessed" in slide.caption


@pytest.mark.parametrize(
    ("number", "rule", "lengths"),
    [(7, "offspring", LENGTHS), (8, "offspring", LONG_LENGTHS), (8, "diversity", LONG_LENGTHS)],
)
def test_the_hamming_distance_grows_with_n_only_under_diversity_tie_breaking(number, rule, lengths):
    marks = {mark.name: mark for mark in slides_of(number)[-1].chart.marks}
    counts = []
    for wait in (Wait(n, rule) for n in lengths):
        d = waits.many_waits(wait)[1]
        assert_close(d[:, -1].mean(), waits.mean_diversity(wait), d[:, -1].std() / WAITS**0.5)
        assert (np.diff(d) >= 0).all() == (rule == "diversity")
        assert wait.steps / theory.level_wait(wait.config, wait.level) == pytest.approx(1.55, abs=0.02)
        counts.append(waits.mean_diversity(wait) * wait.tail)
        assert np.isfinite(marks[f"{rule}{wait.n}"].y).sum() // 2 == pytest.approx(round(counts[-1]), rel=0.05)
    growth = [longer / shorter for shorter, longer in pairwise(counts)]
    assert max(counts) < 3 if rule == "offspring" else 3.5 < growth[0] < 4.5 < growth[1]


def test_the_hamming_distance_stays_below_mu_at_any_n():
    assert run.CONFIG.chi == 1
    assert "about one new difference" in slides_of(7)[-1].caption
    for n in (20, 2_000, 100_000):
        assert theory.equilibrium_diversity(Wait(n).config) * n < run.CONFIG.mu


def test_keeping_the_offspring_lowers_d_and_diversity_tie_breaking_would_reject_it():
    student = visit(8)
    before, (offspring, rival) = student.stop.slide.matrix_view.diversity, student.stop.slide.matrix_view.tie_distances
    student.press(f"Keep row {student.stop.slide.matrix_view.step.rival + 1}")
    assert student.stop.slide.matrix_view.diversity == before
    student.click_offspring()
    assert (student.stop.slide.matrix_view.diversity < before, offspring < rival) == (True, True)


def test_the_result_claims_nothing_while_its_runs_work_and_they_rest_when_it_is_left(empty_cache):
    student = visit(8)
    while student.do_next_action():
        pass
    result = student.stop
    for _ in range(2):  # it goes on after a pause
        slide = result.slide
        assert ("so far" in slide.progress, re.search(r"%|speed-up", slide.caption)) == (True, None)
        job = result._state.job()
        student.pause()
        assert job.state is JobState.CANCELLED


@pytest.mark.slow
def test_the_tour_ends_on_the_labs_finished_figure_which_bears_out_its_sentence():
    result, state = ResultStop(), LabState(OPENING_LAB)
    list(result.work())
    state.job().wait()
    report, slide = views.report(state.options, state.job().batch.results(), True), result.slide
    assert (slide.chart.description, slide.poll_interval) == (report.charts[0].description, None)
    saved = 1 - report.numbers.pivot(index="n", columns="tie_breaker", values="ratio")
    assert f"{saved.diversity.iloc[-1]:.0%} with diversity" in slide.caption
    assert "Cerf and Lengler" in slide.caption
    assert report.sentence.count("levelled off") == 1
    assert abs(saved.offspring.iloc[-1]) < 0.01 < saved.offspring.iloc[0]
    assert saved.diversity.iloc[-1] > 0.75 * saved.diversity.iloc[-3] > 0.05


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
