"""Draws the Lab's result figure for the README. Run with `make pictures`."""

from pathlib import Path

from lo_viz.experiments.cache import RunCache
from lo_viz.formats.options import OPENING_LAB
from lo_viz.pictures.figure import figure_bytes
from lo_viz.presenters.lab import views
from lo_viz.presenters.lab.state import batch_for

batch = batch_for(OPENING_LAB, RunCache())
batch.run()
report = views.report(OPENING_LAB, batch.results(), finished=True)
Path(__file__).with_name("result.svg").write_bytes(figure_bytes(report.charts, "svg", width=760, height=380))
print(report.sentence)
