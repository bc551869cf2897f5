"""The placement of labels and ticks, measured in matplotlib's output."""

from itertools import combinations, pairwise

import pytest

from lo_viz import Config, Panels
from lo_viz.pictures.figure import blank_figure, draw_charts
from lo_viz.presenters.chart import Axis, Chart, Line, Note, Points
from lo_viz.presenters.chart_layout import PlotSize, move_labels_if_narrow

X, Y = Axis("x", 0, 10_000, range(0, 10_001, 1_000)), Axis("y", 0, 1, [0, 0.5, 1])
# Two curves end on a horizontal line, as in the Lab while a job is running.
CROWDED = Chart(
    "Crowded",
    X,
    Y,
    [
        Line("level", [0, 10_000], [0.5, 0.5], "theory", style="dashed"),
        Line("up", [0, 5_000], [0.1, 0.5], "ink"),
        Line("down", [0, 5_000], [0.9, 0.51], "rival"),
        Points("dots", [0, 5_000], [0.9, 0.51], "rival", "■"),
    ],
    [Note("level", 10_000, 0.5, "theory"), Note("rising", 5_000, 0.5, "ink"), Note("falling", 5_000, 0.51, "rival")],
    margin=120,
)


def drawn(chart, width, height):
    figure = blank_figure(width, height)
    draw_charts(figure, [chart], height)
    figure.draw_without_rendering()
    return figure.axes[0]


@pytest.mark.parametrize(("width", "height"), [(520, 260), (900, 420), (1_500, 800)])
def test_labels_are_near_their_points_and_clear_of_lines_and_each_other(width, height):
    axes = drawn(CROWDED, width, height)
    boxes = {text.get_text(): text.get_window_extent() for text in axes.texts}
    for note in CROWDED.notes:
        box = boxes[note.text]
        assert box.padded(25).contains(*axes.transData.transform((note.x, note.y)))
        for line in axes.lines:
            assert not axes.transData.transform_path(line.get_path()).intersects_bbox(box, filled=False)
    assert not any(one.overlaps(other) for one, other in combinations(boxes.values(), 2))


@pytest.mark.parametrize(("width", "fewest"), [(390, 3), (1_500, 11)])
def test_ticks_are_thinned_only_where_they_would_collide(width, fewest):
    boxes = [text.get_window_extent() for text in drawn(CROWDED, width, 300).get_xticklabels()]
    assert len(boxes) >= fewest
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_a_narrow_plot_has_its_labels_in_the_legend():
    narrow = move_labels_if_narrow(CROWDED, PlotSize(width=370))
    assert (narrow.notes, narrow.margin) == ([], 0)
    assert {key.name: key.glyph for key in narrow.keys} == {"level": "dashed", "rising": "solid", "falling": "■"}
    assert move_labels_if_narrow(CROWDED, PlotSize(width=700)) is CROWDED


def test_a_single_individual_has_no_plot_of_d():
    page = Panels(Config(mu=1), "diversity fitness", "mu")
    assert set(page.bridge.figures) == {"fitness"}
    page.session.set("mu", 2)
    page.refresh()
    assert set(page.bridge.figures) == {"diversity", "fitness"}
    page.close()
