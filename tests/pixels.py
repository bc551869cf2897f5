"""Test helpers that decode a picture of the matrix into bits, using its colours."""

import numpy as np
from PIL import ImageColor

from lo_viz.formats.moment import Moment
from lo_viz.pictures.matrix.layout import Layout
from lo_viz.pictures.palette import DARK, LIGHT
from lo_viz.presenters.live.matrix_view import MatrixView

ONES = ("one", "leading", "faded_one", "faded_leading", "donor", "mutation", "free", "extra")


def colour_names(image, dark=False):
    """The name of the nearest cell or frame colour for each pixel."""
    palette, names = DARK if dark else LIGHT, np.array([*ONES, "zero", "mutation_wash", "ink", "page"])
    colours = np.array([ImageColor.getrgb(palette[name]) for name in names], np.int16)
    found, index = np.unique(np.asarray(image.convert("RGBA")).view("<u4")[..., 0], return_inverse=True)
    rgb = found.view(np.uint8).reshape(-1, 4)[:, None, :3].astype(np.int16)
    return names[np.abs(rgb - colours).sum(axis=2).argmin(axis=1)][index.reshape(image.height, image.width)]


def cell_colours(names, layout):
    """The most common colour of each cell, indexed by row and visible column."""
    cells = np.empty((len(layout.order), len(layout.columns)), object)
    for place, row in enumerate(layout.order):
        top, bottom = layout.y(place), layout.y(place + 1)
        rim = (bottom - top) // 6
        for i, x in enumerate(range(layout.left, layout.right, layout.cell_width)):
            inside = names[top + rim : bottom - rim, x + 3 : x + layout.cell_width - 3]
            found, counts = np.unique(inside[inside != "page"], return_counts=True)
            cells[row, i] = found[counts.argmax()] if len(found) else "page"
    return cells


def displayed_state(sim):
    """The simulation in the state that the picture should show.

    That is one step back if the last step's crossover beat the leader.
    """
    step = None if sim.interventions_now else sim.last_step
    if step and (step.extra_free_riders or step.near_miss):
        sim = Moment.of(sim).replay()
        sim.seek(sim.t - 1)
    return sim


def assert_shows(image, sim, viewport):
    """Assert that the cells match the population and that the right column is framed. Return the layout."""
    layout, names, sim = (
        Layout(viewport, MatrixView.of(sim), True),
        colour_names(image, viewport.dark),
        displayed_state(sim),
    )
    bits, best, worst = sim.population, sim.fitness.max(), sim.fitness.min()
    cells = cell_colours(names, layout)
    drawn, true = np.isin(cells, ONES), bits[:, layout.columns]
    rows = layout.order[:-1] if layout.row_height < 4 else layout.order  # the frame covers a thin last row
    assert (drawn[rows] == true[rows]).all()
    column = worst + 1 if best == worst else best
    if best < sim.config.n and column < sim.config.n:
        donors, place = bits[:, column].astype(bool) & (best > worst), layout.columns.tolist().index(column)
        colour = "donor" if best == worst or donors.any() else "ink"
        framed = np.flatnonzero(names[layout.top - 1, layout.left : layout.right] == colour)
        assert int(np.median(framed)) // layout.cell_width == place
        assert ((cells[rows, place] == "donor") == donors[rows])[bits[rows, column] == 1].all()
    return layout
