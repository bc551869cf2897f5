import io

import numpy as np
import pytest
from PIL import Image
from pixels import assert_shows, cell_colours, colour_names

from lo_viz import Config, Simulation
from lo_viz.formats.options import View
from lo_viz.pictures.matrix.cells import Role
from lo_viz.pictures.matrix.layout import Viewport
from lo_viz.pictures.matrix.picture import Picture
from lo_viz.pictures.matrix.roles import step_rows

VIEWPORTS = [Viewport(), Viewport(340, 330, 2, True), Viewport(1_580, 560)]


def image_of(picture):
    return Image.open(io.BytesIO(picture.canvas.png()))


@pytest.mark.parametrize("viewport", VIEWPORTS)
@pytest.mark.parametrize(("n", "mu"), [(20, 2), (100, 8), (300, 24), (2_000, 128)])
def test_the_picture_shows_the_population_and_its_column(n, mu, viewport):
    sim = Simulation(Config(n=n, mu=mu, tie_breaker="diversity"))
    for event in ("consolidation", "improvement", "donor", "extra_free_rider"):
        sim.run_until(event)
        layout = assert_shows(image_of(Picture(sim, viewport, View())), sim, viewport)
        for place in (0, mu - 1):
            clicked = layout.cell_at(layout.x(layout.first + 3) + 1, layout.y(place))
            assert clicked == (layout.order[place], layout.first + 3)


def test_only_differences():
    sim = Simulation()
    sim.advance(3)
    picture = Picture(sim, Viewport(), View(differences=True))
    cells, bits = (
        cell_colours(colour_names(image_of(picture)), picture.layout),
        sim.population[:, : picture.layout.columns],
    )
    assert (np.isin(cells, ["ink", "donor"]) == (bits != bits[sim.frontier.leaders[0]])).all()


def test_the_three_kinds_of_rider_look_different_and_each_bit_has_its_giver():
    sim, seen = Simulation(Config(n=40, mu=5, chi=2, tie_breaker="diversity")), set()
    while step := sim.run_until(["improvement", "near_miss"]):
        roles, bits = step_rows(step)
        special = {role for role in (Role.FREE, Role.EXTRA, Role.MISSED) if role in roles}
        expected = {Role.FREE: step.free_riders, Role.EXTRA: step.extra_free_riders, Role.MISSED: step.near_miss}
        assert special == {role for role, happened in expected.items() if happened}
        for parent, role in enumerate((Role.FROM_A, Role.FROM_B)):
            gave = roles[2] == role
            assert (bits[2, gave] == bits[parent, gave]).all()
            assert (bits[2, gave] != bits[1 - parent, gave]).all()
        assert set(step.flips) <= set(np.flatnonzero(roles[3] == Role.FLIPPED))
        seen |= special
    assert len(seen) == 3


@pytest.mark.parametrize("viewport", [Viewport(200, 100), Viewport(3_000, 900, 3)])
@pytest.mark.parametrize("config", [Config(2, 1, init="zeros"), Config(3, 128, init="zeros"), Config(12, 17, chi=3)])
def test_odd_sizes_are_painted_to_the_end(config, viewport):
    sim = Simulation(config)
    while not sim.done:
        sim.run_until("improvement")
        picture = Picture(sim, viewport, View(differences=sim.t % 2 == 0))
        assert image_of(picture).size == (picture.layout.width, picture.layout.height)
