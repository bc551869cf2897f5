"""The matrix picture: its cells, its labels and their placement."""

import io
import re
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from PIL import Image
from pixels import assert_shows, cell_colours, colour_names, displayed_state

from lo_viz import Config, Simulation
from lo_viz.pictures.matrix.cells import Origin, Role
from lo_viz.pictures.matrix.frame_encoder import FrameEncoder
from lo_viz.pictures.matrix.layout import Viewport
from lo_viz.pictures.matrix.painter import Painter
from lo_viz.pictures.matrix.picture import Picture
from lo_viz.pictures.matrix.roles import offspring_cells, population_cells
from lo_viz.pictures.matrix.row_labels import tag_x
from lo_viz.presenters.live import narration
from lo_viz.presenters.live.matrix_view import Cue, MatrixView, Stage

VIEWPORTS = [Viewport(), Viewport(340, 330, 2, True), Viewport(1_580, 560)]
BUSY = Config(n=40, mu=5, chi=2, tie_breaker="diversity")


def image_of(picture):
    return Image.open(io.BytesIO(picture.canvas.png()))


def labels(picture):
    return [text for text, *_ in picture.canvas.labels]


@pytest.mark.slow
@pytest.mark.parametrize("viewport", VIEWPORTS)
@pytest.mark.parametrize(("n", "mu"), [(20, 2), (100, 8), (300, 24), (2_000, 128)])
def test_the_picture_shows_the_population_and_its_column(n, mu, viewport):
    sim = Simulation(Config(n=n, mu=mu, tie_breaker="diversity"))
    for event in ("consolidation", "improvement", "donor", "extra_free_rider"):
        sim.run_until(event)
        layout = assert_shows(image_of(Picture(MatrixView.of(sim), viewport)), sim, viewport)
        for place in (0, mu - 1):
            assert layout.cell_at(layout.x(layout.columns[3]) + 1, layout.y(place)) == (
                layout.order[place],
                layout.columns[3],
            )


def test_the_differences_view_marks_the_bits_that_differ_from_the_leader():
    sim = Simulation(Config(p_c=0))
    sim.advance(3)
    picture = Picture(MatrixView.of(sim, with_step=False), Viewport(), differences=True)
    cells, bits = (
        cell_colours(colour_names(image_of(picture)), picture.layout),
        sim.population[:, picture.layout.columns],
    )
    assert (np.isin(cells, ["ink", "donor"]) == (bits != bits[sim.frontier.leaders[0]])).all()


@pytest.mark.parametrize("config", [BUSY, *(Config(seed=seed) for seed in range(1, 6))])
def test_a_key_moment_shows_the_population_before_the_step(config):
    sim, seen = Simulation(config), 0
    while step := sim.run_until(["extra_free_rider", "near_miss"]):
        seen += 1
        before, view = displayed_state(sim), MatrixView.of(sim)
        picture, name = Picture(view, Viewport()), f"k+{step.best_before + 1 - before.frontier.level}"
        assert_shows(image_of(picture), sim, Viewport())
        assert (view.bits[list(step.parents)] == step.parent_bits).all()
        (flag,) = (text for text in labels(picture) if text.split()[0] == name)
        assert flag == name or re.search("from the donor|extra free rider|win", flag)
        announced = bool(re.search(r"extra free rider|\bwin\b", " ".join(labels(picture))))
        assert announced == bool(step.extra_free_riders)
        assert (f"replaces row {step.replaced + 1}" if step.replaced is not None else "dropped") in labels(picture)
        for letter, row in zip("AB", step.parents, strict=True):
            assert [y for text, _, y in picture.canvas.labels if f"parent {letter}" in text] == [
                picture.layout.middle(row)
            ]
        status, alternative = (
            " ".join(part for part, _ in narration.status(sim, view)),
            narration.matrix_description(view, config),
        )
        assert f"k = {before.frontier.level} " in status
        assert f"d = {before.diversity:.3f}" in status or np.isnan(before.diversity)
        assert f"a 1 at {name}," in alternative
        for denial in ("stopping", "no row", "no individual", "all zeros", "no donor"):
            assert denial not in " ".join([*labels(picture), status, alternative]).lower()
    assert seen


def test_cells_mark_extra_free_riders_parents_and_flips():
    sim, stars = Simulation(BUSY), 0
    while not sim.done:
        step = sim.step()
        roles, bits, origins = offspring_cells(step)
        assert (roles == Role.EXTRA).sum() == step.extra_free_riders
        assert (Role.FREE in roles) <= bool(step.free_riders)
        assert Role.EXTRA not in population_cells(MatrixView.of(sim), False).roles
        a, b = step.parent_bits[0], step.parent_bits[-1]
        assert ((origins[0] > 0) == (a != b)).all()
        for parent, origin in ((a, Origin.A), (b, Origin.B)):
            assert (bits == parent)[origins == origin].all()
        orange = np.flatnonzero(roles[1] == Role.FLIPPED)
        if 0 < len(step.flips) <= 2:
            noun = "bit" if len(step.flips) == 1 else "bits"
            numbers = " and ".join(str(column + 1) for column in step.flips)
            assert f"flipped {noun} {numbers}" in narration.step_sentence(step).text
        assert set(orange) <= set(step.flips)
        stars += step.extra_free_riders
    assert stars


def test_the_stages_show_the_offspring_and_then_insert_it():
    sim = Simulation()
    step = sim.run_until("extra_free_rider")
    chance, crossover, arrival = (MatrixView.of(sim, stage=stage) for stage in Stage)
    assert ["offspring" in labels(Picture(view, Viewport())) for view in (chance, crossover)] == [False, True]
    assert (population_cells(crossover, False).bits == displayed_state(sim).population).all()
    assert (population_cells(arrival, False).bits == sim.population).all()
    assert population_cells(arrival, False).roles[step.replaced, step.best_before] == Role.EXTRA


@pytest.mark.slow
@pytest.mark.parametrize("mu", [3, 8, 12, 16, 17, 40, 128])
def test_labels_stand_beside_their_rows_at_any_size_and_zoom(mu):
    sim, checked = Simulation(Config(mu=mu, tie_breaker="diversity")), 0
    for event in ("improvement", "donor", "extra_free_rider"):
        sim.run_until("consolidation")
        sim.run_until(event)
        state = displayed_state(sim).frontier
        for width, height, density in product((360, 660, 1_110), (130, 170, 205, 260, 420), (1, 1.25, 2)):
            picture = Picture(MatrixView.of(sim), Viewport(width, height, density))
            layout, painter = picture.layout, picture.canvas
            for role, rows, colour in (("leader", state.leaders, "ink"), ("donor", state.donors, "donor")):
                tag_ys = [y for text, x, y in painter.labels if text.startswith(role) and x > layout.right]
                assert bool(tag_ys) == bool(rows)
                for y in tag_ys:
                    tied = painter.pixels[:, tag_x(painter) - layout.px(3)] == painter.colour_table.index[colour]
                    reaches = [
                        tied[min(y, layout.middle(row)) : max(y, layout.middle(row)) + 1].mean() > 0.6 for row in rows
                    ]
                    assert any(reaches) if layout.thin else layout.cell_at(layout.left, y)[0] in rows
                    checked += 1
                if layout.row_height >= 3 and layout.thin:  # and a tick marks each such row
                    ticked = {
                        row
                        for row in range(mu)
                        if painter.pixels[layout.middle(row), layout.right] == painter.colour_table.index[colour]
                    }
                    assert ticked == set(rows)
    assert checked > 100


@pytest.mark.parametrize("viewport", VIEWPORTS)
def test_k_plus_1_and_2_are_marked_however_far_the_leader_is(viewport):
    for lead in (0, 1, 2, 9, 70):
        population = np.zeros((3, 100))
        population[:, :10] = population[0, : 10 + lead] = 1
        picture = Picture(MatrixView.of(Simulation(Config(mu=3), population)), viewport)
        assert {text.split()[0] for text in labels(picture) if text.startswith("k+")} == {
            "k+1",
            "k+2",
            f"k+{max(lead, 1) + 1}",
        }
        assert all(map(picture.layout.shows, (10, 11, 10 + lead)))


@pytest.mark.parametrize("mu", [5, 40])
def test_an_open_question_hides_everything_but_bits_and_fitness(mu):
    sim = Simulation(Config(n=60, mu=mu, tie_breaker="diversity"))
    for event in ("consolidation", "improvement", "donor", "extra_free_rider"):
        assert sim.run_until(event)
        asked = MatrixView.of(sim).asked()
        picture = Picture(asked, Viewport(), hint="Press Step")
        assert all(
            re.fullmatch(rf"(row )?\d+( of {mu})?|all {mu}|fitness|all 60 bits", text) for text in labels(picture)
        )
        assert set(population_cells(asked, False).roles.flat) <= {Role.PLAIN, Role.LEADING}
        bare = replace(MatrixView.of_population(asked.bits, Cue.NONE), settings=sim.settings)
        assert (picture.canvas.pixels == Picture(bare, Viewport()).canvas.pixels).all()


@pytest.mark.slow
@pytest.mark.parametrize("viewport", [Viewport(), Viewport(550, 310), Viewport(374, 300, 2)])
@pytest.mark.parametrize(("n", "mu"), [(20, 1), (20, 4), (100, 8), (1_200, 40)])
def test_labels_stay_inside_the_picture_and_do_not_overlap(n, mu, viewport, monkeypatch):
    boxes, draw_text = [], Painter.text

    def record_box(painter, *args, **options):
        right = draw_text(painter, *args, **options)
        boxes.append((*painter.labels[-1], right))
        return right

    monkeypatch.setattr(Painter, "text", record_box)
    sim = Simulation(Config(n=n, mu=mu, tie_breaker="diversity"))
    while sim.run_until(["extra_free_rider", "consolidation"] if mu > 1 else "improvement"):
        for _ in range(2):
            boxes.clear()
            layout = Picture(MatrixView.of(sim), viewport).layout
            worded = [box for box in boxes if re.search("offspring|individual|rider|istance|tied| of ", box[0])]
            for text, left, y, right in worded:
                assert left >= 0, text
                assert right <= layout.width + layout.px(1), text  # a text's mask ends in a blank column
                overlapping = [box[0] for box in boxes if box[2] == y and box[1] < right and left < box[3]]
                assert overlapping == [text]
            if not sim.done:
                sim.step()


def test_a_new_best_is_not_called_an_extra_free_rider_before_leaders_are_introduced():
    sim = Simulation()
    sim.run_until("extra_free_rider")
    view = MatrixView.of(sim)
    assert "extra free rider" in labels(Picture(view, Viewport()))
    early = " ".join(labels(Picture(replace(view, cues=Cue.STEP), Viewport())))
    assert not re.search("leader|donor|rider|win", early)


def test_a_question_keeps_the_cues_that_it_names_without_their_notes():
    sim = Simulation()
    sim.run_until("consolidation")
    drawn = labels(Picture(MatrixView.of(sim).asked(Cue.K1), Viewport()))
    assert [text for text in drawn if text.startswith(("k+", "d ="))] == ["k+1"]


def test_d_can_be_counted_inside_the_bracket():
    sim = Simulation(Config(n=16, mu=3))
    sim.run_until("consolidation")
    picture = Picture(MatrixView.of(sim), Viewport())
    layout, names = picture.layout, colour_names(image_of(picture))
    start = np.flatnonzero(
        names[layout.rows_bottom + layout.bracket_height // 2 - layout.px(5), layout.left :] == "ink"
    )[0]
    x, y, z = np.isin(cell_colours(names, layout), ["one", "leading"])[:, start // layout.cell_width :]
    differences = sum((u != v).sum() for u, v in ((x, y), (x, z), (y, z)))
    assert 0 < differences / (3 * len(x)) == pytest.approx(sim.diversity)
    formula = rf"d = {sim.diversity:.3f} = .*distance {differences} / \(3 pairs x {len(x)} bits\)"
    assert any(re.fullmatch(formula, text) for text in labels(picture))


@pytest.mark.parametrize("viewport", [Viewport(200, 100), Viewport(3_000, 900, 3)])
@pytest.mark.parametrize("config", [Config(2, 1, init="zeros"), Config(3, 128, init="zeros"), Config(12, 17, chi=3)])
def test_extreme_sizes_render_throughout_a_run(config, viewport):
    sim = Simulation(config)
    while not sim.done:
        sim.run_until("improvement")
        picture = Picture(MatrixView.of(sim), viewport, differences=sim.t % 2 == 0)
        assert image_of(picture).size == (picture.layout.width, picture.layout.height)


def test_a_patch_over_its_full_image_reproduces_the_frame():
    sim, encoder, patches = Simulation(Config(n=200)), FrameEncoder(), 0
    for _ in range(150):
        sim.advance(7)
        picture = Picture(MatrixView.of(sim, with_step=False), Viewport())
        encoder.add(picture.canvas)
        seen = Image.open(io.BytesIO(encoder.whole)).convert("RGBA")
        if encoder.patch:
            seen.alpha_composite(Image.open(io.BytesIO(encoder.patch)).convert("RGBA"))
            patches += 1
        assert seen.tobytes() == image_of(picture).convert("RGBA").tobytes()
    assert 75 < patches < 149


@pytest.mark.parametrize("width", [300, 1_100])
def test_the_placeholder_for_the_offspring_is_labelled_at_any_width(width):
    view = MatrixView.of(Simulation(Config(n=30, mu=1)))
    picture = Picture(view, Viewport(width, 300), hint="Each step's offspring is shown here.")
    assert any("offspring" in text for text, *_ in picture.canvas.labels)
