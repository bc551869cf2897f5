"""Helpers that compare what the browser shows with the simulation."""

import io
from urllib.parse import urlsplit

from PIL import Image
from pixels import assert_shows

from lo_viz import Simulation
from lo_viz.formats.link import read_link
from lo_viz.pictures.matrix.layout import Viewport


def run_at(t, config=None, **options):
    sim = Simulation(config, **options)
    sim.seek(t)
    return sim


def screenshot(part):
    return Image.open(io.BytesIO(part.screenshot())).convert("RGB")


def assert_painted(visitor, sim, index=0, dark=False):
    """Wait until a screenshot of the matrix matches the simulation, and return the matrix's layout."""
    matrix = visitor.page.locator(".lo-matrix").filter(visible=True).nth(index)

    def painted():
        matrix.locator(".lo-motion").wait_for(state="detached")
        width, height = matrix.evaluate("e => [e.clientWidth, e.clientHeight]")
        image = screenshot(matrix)
        box = matrix.bounding_box()
        # A screenshot includes every pixel that the box touches, but the picture starts at the nearest whole pixel.
        left, top = (round(box[side] % 1) for side in "xy")
        return assert_shows(image.crop((left, top, left + width, top + height)), sim, Viewport(width, height, 1, dark))

    return visitor.eventually(painted)


def click_cell(visitor, layout, row, column, index=0):
    place = layout.order.tolist().index(row)
    position = {"x": layout.x(column) + layout.cell_width / 2, "y": (layout.y(place) + layout.y(place + 1)) / 2}
    visitor.page.locator(".lo-matrix").nth(index).click(position=position)


def linked(visitor, holds=lambda link: True):
    """Wait until the link in the address bar satisfies `holds`, and return it."""
    return visitor.until(lambda: holds(link := read_link("?" + urlsplit(visitor.page.url).query)) and link)
