"""Reads a picture of the matrix back into bits, by its colours."""

import numpy as np
from PIL import ImageColor

from lo_viz.pictures.matrix.layout import Layout
from lo_viz.pictures.palette import DARK, LIGHT

ONES = ("one", "leading", "donor", "mutation", "free", "extra")


def colour_names(image, dark=False):
    """For each pixel, the nearest of the cells' and frames' colours."""
    palette, names = DARK if dark else LIGHT, np.array([*ONES, "zero", "ink"])
    colours = np.array([ImageColor.getrgb(palette[name]) for name in names], np.int16)
    pixels = np.asarray(image.convert("RGB"), np.int16)
    return names[np.abs(pixels[:, :, None] - colours).sum(axis=3).argmin(axis=2)]


def cell_colours(names, layout):
    """[row, column in the window]: each cell's commonest colour."""
    cells = np.empty((len(layout.order), layout.columns), object)
    for place, row in enumerate(layout.order):
        for i in range(layout.columns):
            x = layout.x(layout.first + i)
            found, counts = np.unique(
                names[layout.y(place) : layout.y(place + 1), x + 2 : x + layout.cell_width - 3], return_counts=True
            )
            cells[row, i] = found[counts.argmax()]
    return cells


def assert_shows(image, sim, viewport):
    """The cells match the population, and the frame is on the column that the model names."""
    layout, names = Layout(viewport, sim.fitness, sim.frontier, True), colour_names(image, viewport.dark)
    bits, best, worst = sim.population, sim.fitness.max(), sim.fitness.min()
    cells = cell_colours(names, layout)
    drawn, true = np.isin(cells, ONES), bits[:, layout.first : layout.first + layout.columns]
    rows = layout.order[:-1] if layout.row_height < 4 else layout.order  # the frame covers a thin last row
    assert (drawn[rows] == true[rows]).all()
    column = worst + 1 if best == worst else best
    if best < sim.config.n and column < sim.config.n:
        donors = bits[:, column].astype(bool) & (best > worst)
        colour = "donor" if best == worst or donors.any() else "ink"
        framed = np.flatnonzero(names[layout.top - 1, layout.left : layout.right] == colour)
        assert layout.first + int(np.median(framed)) // layout.cell_width == column
        assert ((cells[rows, column - layout.first] == "donor") == donors[rows])[bits[rows, column] == 1].all()
    return layout
