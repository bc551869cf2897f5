"""The animation of a step, and the labels and sentence that describe the finished step."""

import io
import re
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from PIL import Image

from lo_viz import Config, Panels, Simulation, theory
from lo_viz.pictures.matrix.canvas import TRANSPARENT, colour_table
from lo_viz.pictures.matrix.cell_layout import CellLayout
from lo_viz.pictures.matrix.cells import Origin, Role
from lo_viz.pictures.matrix.layout import Viewport
from lo_viz.pictures.matrix.motion import build_motion
from lo_viz.pictures.matrix.picture import Picture
from lo_viz.pictures.matrix.roles import offspring_cells, population_cells
from lo_viz.pictures.palette import DARK, LIGHT, contrast, text_colour_on
from lo_viz.presenters.live import narration
from lo_viz.presenters.live.matrix_view import MatrixView, Stage

BUSY = Config(n=40, mu=5, chi=2, tie_breaker="diversity")
PHONE = Viewport(374, 300)


def steps(config, max_steps=400):
    """Yield each step, with the population before it and the simulation after it."""
    sim = Simulation(config)
    while not sim.done and sim.t < max_steps:
        before = sim.population
        yield sim.step(), before, sim


def labels(picture):
    return [text for text, *_ in picture.canvas.labels]


def named(motion, name):
    return [sprite for sprite in motion.sprites if sprite.name == name]


def cell_under(layout, box):
    return layout.cell_at(box.x + box.width / 2, box.y + box.height / 2)


@pytest.mark.slow
def test_the_animation_shows_inheritance_mutation_and_selection():
    seen = set()
    for step, _, sim in steps(BUSY):
        picture = Picture(MatrixView.of(sim), Viewport())
        layout, motion = picture.layout, build_motion(picture)
        assert motion.seconds < 1
        assert all(
            0 <= keyframe.time <= motion.fade_at + 0.001 for sprite in motion.sprites for keyframe in sprite.keyframes
        )
        assert {cell_under(layout, sprite.keyframes[0].box)[0] for sprite in named(motion, "parent")} == set(
            step.parents
        )
        given = [cell_under(layout, sprite.keyframes[0].box) for sprite in named(motion, "deciding bit")]
        assert [column for _, column in given] == [c for c in layout.columns if len(set(step.parent_bits[:, c])) == 2]
        for row, column in given:
            assert step.parent_bits[step.parents.index(row), column] == step.crossed[column]
        flashes = [sprite.keyframes[0].box.x for sprite in named(motion, "flip")]
        assert flashes == [layout.x(column) for column in step.flips if layout.shows(column)]
        landed = [cell_under(layout, sprite.keyframes[-1].box)[0] for sprite in named(motion, "placed offspring")]
        assert landed == ([] if step.replaced is None or picture.view.is_key_moment else [step.replaced])
        assert bool(named(motion, "dropped offspring")) == (step.replaced is None)
        seen |= {sprite.name for sprite in motion.sprites}
    assert {"deciding bit", "flip", "star", "placed offspring", "dropped offspring"} <= seen


def test_an_animation_starts_from_the_previous_population_and_its_sheet_holds_all_sprites():
    for _, before, sim in steps(BUSY, 60):
        view = MatrixView.of(sim)
        assert (population_cells(view.opening(), False).bits == before).all()
        motion = build_motion(Picture(view, Viewport()))
        sheet, script = motion.packed()
        pixels = np.asarray(Image.open(io.BytesIO(sheet.png())))
        for sprite, entry in zip(motion.sprites, script["sprites"], strict=True):
            x, y, width, height = entry["source"]
            assert (pixels[y : y + height, x : x + width] == sprite.pixels).all()


def test_each_stage_animates_only_its_part_of_the_step():
    sim = Simulation()
    step = sim.run_until("extra_free_rider")
    chance, crossover, arrival = (Picture(MatrixView.of(sim, stage=stage), Viewport()) for stage in Stage)
    assert build_motion(chance) is None
    assert len(named(build_motion(crossover), "star")) == step.gain
    *before, offspring = build_motion(arrival).sprites
    assert [sprite.name for sprite in before] == ["old labels", "old rows"]
    assert cell_under(arrival.layout, offspring.keyframes[-1].box)[0] == step.replaced


def test_no_old_label_lies_over_a_new_one_and_nothing_shows_through_a_moving_row():
    for _, _, sim in steps(BUSY, 40):
        picture = Picture(MatrixView.of(sim), Viewport())
        layout, motion = picture.layout, build_motion(picture)
        (old_labels,), (rows,) = named(motion, "old labels"), named(motion, "old rows")
        assert (old_labels.leaves, old_labels.keyframes[-1].time) == (True, pytest.approx(motion.fade_at, abs=0.001))
        assert rows.clip == (layout.left, layout.top, layout.right - layout.left, layout.rows_bottom - layout.top)
        assert all(TRANSPARENT not in sprite.pixels for sprite in named(motion, "parent"))


@pytest.mark.parametrize("letters", ["AB", ""])
def test_in_a_narrow_picture_no_letter_stands_alone_and_the_colours_of_a_step_are_named(letters):
    named_flips = 0
    for step, _, sim in steps(BUSY, 100):
        picture = Picture(replace(MatrixView.of(sim), parent_letters=letters), Viewport(550, 310))
        assert not {"A", "B"} & set(labels(picture))
        assert ("A or B" in labels(picture)) == (len(letters) == len(step.parents) == 2 and not step.near_miss)
        has_key = any(text.startswith("flip") for text in labels(picture))
        assert has_key == any(map(picture.layout.shows, step.flips))
        named_flips += has_key
    assert named_flips


def test_the_window_slides_by_as_far_as_it_has_moved():
    sim, previous, slides = Simulation(), None, 0
    while sim.run_until("consolidation"):
        picture = Picture(MatrixView.of(sim), Viewport())
        layout, sprites = picture.layout, named(build_motion(picture, previous), "window")
        moved = layout.columns[0] - previous.columns[0] if previous else 0
        travelled = {sprite.keyframes[0].box.x - sprite.keyframes[-1].box.x for sprite in sprites}
        assert travelled == ({moved * layout.cell_width} if moved else set())
        previous, slides = layout, slides + bool(moved)
    assert slides > 3


@pytest.mark.slow
@pytest.mark.parametrize("viewport", [Viewport(200, 100), PHONE, Viewport(900, 400, 2, True)])
@pytest.mark.parametrize("config", [Config(2, 1), Config(20, 4, 2, crossover="one_point"), Config(300, 128, 9)])
@pytest.mark.parametrize("anatomy", [True, False])
def test_any_picture_can_be_animated(config, viewport, anatomy):
    previous = None
    for _, _, sim in steps(replace(config, init="zeros", tie_breaker="greedy"), 25):
        picture = Picture(MatrixView.of(sim), viewport, differences=sim.t % 2 == 0, anatomy=anatomy)
        sheet, script = build_motion(picture, previous).packed()
        assert Image.open(io.BytesIO(sheet.png())).size == sheet.pixels.shape[::-1]
        assert all(min(sprite["source"][2:]) > 0 for sprite in script["sprites"])
        previous = picture.layout
    assert len(colour_table(viewport.dark).colours) < TRANSPARENT


def test_the_page_sends_a_motion_for_a_new_step_only():
    page = Panels(Config(), speed="100")

    def motion_after(action):
        page.guarded(action)()
        return page.bridge.motions.get("matrix")

    def send(**message):
        page.bridge._handle_custom_msg(message, [])

    screen = {"type": "screen", "width": 800, "height": 300, "density": 1, "dark": False}
    first = motion_after(page.session.step)
    assert motion_after(lambda: None) == first
    send(**screen, reduced_motion=False)
    resized = page.bridge.motions["matrix"]
    assert (resized["id"], resized["size"]) == (first["id"], [800, 300])
    assert motion_after(page.session.step)["id"] != first["id"]
    assert motion_after(page.session.back) is None
    assert motion_after(page.session.play) is None
    assert motion_after(lambda: page.session.tick(0.3)) is None
    assert motion_after(page.session.pause) is None
    page.session.show(speed="1")
    page.session.play()
    assert motion_after(lambda: page.session.tick(0.1))["seconds"] < 1
    send(**screen, reduced_motion=True)
    assert motion_after(page.session.step) is None
    page.close()


def test_no_letter_refers_to_a_replaced_parent():
    checked = 0
    for step, _, sim in steps(BUSY):
        if len(step.parents) == 2 and step.replaced in step.parents:
            view, letter = MatrixView.of(sim, stage=Stage.ARRIVAL), "AB"[step.parents.index(step.replaced)]
            assert Origin[letter] not in offspring_cells(step, replaced_row=view.offspring_row).origins
            assert Origin[letter] not in population_cells(view, False).origins
            assert not any(f"parent {letter}" in text for text in labels(Picture(view, Viewport())))
            checked += Origin[letter] in offspring_cells(step).origins
    assert checked


def test_rows_without_numbers_are_never_named_by_one():
    page = Panels(Config(n=40, mu=40, chi=2, tie_breaker="diversity"))
    for event in [None, "donor", "extra_free_rider", "improvement", "consolidation"] * 6:
        for action in (lambda event=event: page.session.next(event), page.session.step):
            page.guarded(action)()
            page.session.finish()
            page.refresh()
            picture = page.page._runs[0].matrix.picture
            said = " | ".join([page.bridge.frame["say"], page.bridge.figures["matrix"], *labels(picture)])
            assert picture.layout.thin
            assert not re.search(r"(?<!other )[Rr]ows? \d", said), said
    page.close()


@pytest.mark.parametrize("rule", ["diversity", "greedy"])
def test_a_tie_shows_the_distances_that_decided_it(rule):
    outcomes = set()
    for step, before, sim in steps(replace(BUSY, tie_breaker=rule)):
        view = MatrixView.of(sim)
        assert (view.tie_distances is not None) == (step.offspring_fitness == step.worst_before)
        if view.tie_distances:
            others = np.delete(before, step.rival, axis=0)
            offspring, rival = (others != step.offspring).sum(), (others != before[step.rival]).sum()
            assert step.replaced == (step.rival if offspring >= rival else None)
            place = f"row {step.rival + 1}" if view.offspring_row is None else f"old row {step.rival + 1}"
            assert {f"{offspring} (offspring)", f"{rival} ({place})"} <= set(labels(Picture(view, PHONE)))
            said = narration.view_sentence(view, sim.settings).text
            quoted = re.sub(r"row \d+", "", said.partition("Hamming distance")[2])
            assert list(map(int, re.findall(r"\d+", quoted))) == list(dict.fromkeys([offspring, rival]))
            outcomes.add(np.sign(offspring - rival))
    assert outcomes == {-1, 0, 1}


@pytest.mark.slow
def test_a_trial_shows_its_offspring_without_selection():
    wins = set()
    for step, before, _ in steps(replace(BUSY, p_c=1)):
        trial = replace(step, offspring=step.crossed, replaced=None, evicted=None, rival=None)
        picture = Picture(MatrixView.of_trial(before, trial), Viewport())
        drawn = " ".join(labels(picture))
        assert all(part in drawn for part in ("offspring", "parent A", "parent B"))
        assert not re.search("dropped|replaces|crossed|tied|win|free rider", drawn)
        assert ("beats the leader" in drawn) == ("from the donor" in drawn) == bool(trial.gain)
        assert not any(sprite.name.endswith(" offspring") for sprite in build_motion(picture).sprites)
        wins.add(bool(trial.gain))
    assert wins == {True, False}


def test_a_manual_step_is_drawn_like_a_simulated_one():
    for step, before, sim in steps(replace(BUSY, tie_breaker="offspring"), 80):
        own, by_hand = (Picture(view, Viewport()) for view in (MatrixView.of(sim), MatrixView.of_step(before, step)))
        assert (own.canvas.pixels == by_hand.canvas.pixels).all()


@pytest.mark.parametrize(("shape", "letter"), [("star", "A"), ("diamond", ""), ("", "B"), ("corner", ""), ("dot", "B")])
def test_marks_keep_clear_of_the_digit_and_of_each_other(shape, letter):
    for width, height, border, bit in product(range(10, 66, 3), range(10, 56, 3), (0, 2), (0, 1)):
        masks = CellLayout(width, height, border, 1).arrange(bit, shape, letter)
        boxes = [(left, top, left + mask.shape[1], top + mask.shape[0]) for left, top, mask in masks]
        assert all(min(box[:2]) >= border and box[2] <= width - border and box[3] <= height - border for box in boxes)
        for a, b in combinations(boxes, 2):
            assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1]
        if not border and ((width >= 21 and height >= 15) or (width >= 13 and height >= 34)):
            assert len(masks) == 1 + bool(shape) + bool(letter), (width, height)


@pytest.mark.parametrize("palette", [LIGHT, DARK], ids=["light", "dark"])
def test_every_flag_has_enough_contrast(palette):
    assert contrast("#000000", "#ffffff") == pytest.approx(21)
    for colour in ("leading", "mutation", "donor", "muted", "ink"):
        assert contrast(palette[text_colour_on(colour, palette is DARK)], palette[colour]) >= 4.5


def test_a_phone_shows_every_star_of_a_win_and_large_digits_on_a_short_string():
    sim, gains = Simulation(Config(tie_breaker="diversity")), []
    while step := sim.run_until("extra_free_rider"):
        layout = Picture(MatrixView.of(sim), PHONE).layout
        assert (offspring_cells(step).roles[1, layout.columns] == Role.EXTRA).sum() == step.gain
        gains.append(step.gain)
    assert max(gains) >= 5
    layout = Picture(MatrixView.of(Simulation(Config(20, 4))), PHONE).layout
    (digit,) = CellLayout(layout.cell_width - 1, layout.row_height - 1, 0, 1).arrange(0, "", "")
    assert (len(layout.columns), len(digit.mask) >= 13) == (20, True)


def test_a_win_reports_the_skipped_wait_and_is_counted():
    sim, wins = Simulation(Config(tie_breaker="diversity")), 0
    while step := sim.run_until("extra_free_rider"):
        wins += 1
        view = MatrixView.of(sim)
        about = re.search(r"skips a wait of about ([\d,]+) steps", narration.view_sentence(view, sim.settings).text)[1]
        assert int(about.replace(",", "")) == round(theory.level_wait(sim.config, step.best_before), -1)
        assert re.search(rf"\b{wins} wins?\b", narration.account(sim, view)[3][2])
        assert "skips" not in narration.view_sentence(view, replace(sim.settings, crossover=lambda a, b, rng: a)).text
    assert sim.account.extra_free_riders > sim.account.wins == wins
    sim.seek(0)
    assert sim.account.wins == 0
