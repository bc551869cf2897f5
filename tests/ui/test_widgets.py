"""The widgets in the kernel, with the test acting as the browser."""

import ipywidgets as widgets
import pytest
from ipywidgets.widgets.widget import _instances
from widget_tree import named, tick, visible_widgets

from lo_viz import Config, Dashboard, DriftMaps, Lab, Panels, Simulation
from lo_viz.formats.link import read_link
from lo_viz.formats.options import CONTROLS, PANELS
from lo_viz.presenters.chart import Axis, Chart
from lo_viz.ui.parts.plot import Plot


def test_an_axis_gets_the_names_of_its_ticks_in_a_message_before_the_ticks(closing, monkeypatch):
    """The order within one message is arbitrary, so a tick would sometimes read 0.1 instead of 10%."""
    plot, messages = Plot(closing(Panels()), "test"), []
    axis = plot.figure.axes[1]
    for widget in (axis, axis.scale):
        monkeypatch.setattr(widget, "_send", lambda message, buffers: messages.append(set(message["state"])))
    share = Axis("share", 0, 0.2, [0, 0.1, 0.2], ["0%", "10%", "20%"])
    plot.draw(Chart("Shares", share, share))
    names, scale, ticks = (
        next(place for place, keys in enumerate(messages) if key in keys)
        for key in ("tick_labels", "max", "tick_values")
    )
    assert names < min(scale, ticks)


@pytest.mark.parametrize("broken", ["lo_viz.model.simulation.Simulation.run_until", "lo_viz.ui.live.markup.status"])
def test_an_error_pauses_the_run_and_shows_as_text(broken, closing, monkeypatch):
    def fail(*_, **__):
        raise RuntimeError("<boom>")

    page = closing(Dashboard())
    named(page, "Play").click()
    monkeypatch.setattr(broken, fail)
    tick(page)
    assert (page.session.playing, page.bridge.frame["wait"]) == (False, None)
    assert named(page, "Play")
    assert any("RuntimeError: &lt;boom&gt;" in w.value for w in visible_widgets(page) if isinstance(w, widgets.HTML))


def test_nothing_moves_without_the_browser_and_ticks_behind_a_pause_are_ignored(closing):
    page = closing(Dashboard())
    named(page, "Play").click()
    assert page.session.t == 0
    tick(page)
    named(page, "Pause").click()
    t, frame = page.session.t, page.bridge.frame
    tick(page)
    assert (page.session.t, page.bridge.frame) == (t, frame)
    assert t > 0


def test_restarts_make_no_widgets_and_closing_frees_them_all():
    before, page = len(_instances), Dashboard()
    counts = []
    named(page, "More").click()
    for _ in range(30):
        for name in ("Next extra free rider", "Futures", "Restart"):
            named(page, name).click()
        counts.append(len(_instances))
    assert len(set(counts)) == 1
    for name in ("Share", "Export", "Theory", "Lessons", "Lab"):
        named(page, name).click()
    page.close()
    assert len(_instances) == before


def test_a_link_can_hide_controls_and_open_a_scene(closing):
    page = closing(Dashboard.from_link("?scene=quarter&hide=settings,header"))
    shown = {getattr(widget, "description", "") for widget in visible_widgets(page)}
    assert "Play" in shown
    assert not {"String length n", "Share", "Lab"} & shown
    assert page.session.sim.config.n == 8


@pytest.mark.parametrize("panel", PANELS)
def test_each_panel_works_alone(panel, closing):
    sim = Simulation()
    sim.advance(50)
    page = closing(Panels(sim, panel, CONTROLS))
    named(page, "Step").click()
    assert (page.session.t, sim.t, page.notice) == (51, 50, "")


@pytest.mark.parametrize("options", [{}, {"view": "levels"}, {"vary": "p_c", "measure": "donor_chance"}, {"claim": 1}])
def test_each_view_of_the_lab_works_alone(options, closing):
    lab = closing(Lab(Config(n=8, mu=2), runs=8, **options))
    assert lab.table().runs.min() >= 8
    assert not lab.notice


def test_a_long_seek_is_kept_while_another_tab_is_open(closing, monkeypatch):
    monkeypatch.setattr("lo_viz.presenters.live.session.Session.frame_seconds", 0)
    page = closing(Dashboard.from_link("?n=1000&t=50000&tab=theory"))
    assert page.session.t < read_link(page.bridge.frame["query"]).moment.t == 50_000
    named(page, "Live").click()
    while page.bridge.frame["wait"] is not None:
        tick(page)
    assert page.session.t == 50_000


def test_an_input_error_stays_after_the_next_click_and_goes_when_corrected(closing):
    page = closing(Dashboard())
    named(page, "String length n").value = "5000"
    named(page, "Play").click()
    assert "2,000" in page.notice
    named(page, "String length n").value = "500"
    assert not page.notice


def test_the_tour_by_name_leads_to_a_wait_before_a_win_and_three_tasks(closing):
    page = closing(Dashboard("tour"))
    for _ in range(3):
        named(page, "Next").click()
    assert page.bridge.frame["query"] == "scene=tour&stop=2&v=1"
    named(page, "Explore").click()
    sim, note = page.session.sim, page._note._text
    assert (sim.config, sim.frontier.consolidated, "Task 1 of 3" in note.value) == (Config(), True, True)
    assert "parents that differ" not in note.value  # an earlier win of this run does not count
    opened_at = sim.t
    named(page, "Next extra free rider").click()
    win = sim.last_step
    assert (sim.t - opened_at < 100, win.gain, win.best_before - win.worst_before) == (True, 1, 1)
    assert f"At t = {win.t:,} one had a 1 at position {win.best_before + 1}," in note.value
    named(page, "Another task").click()
    named(page, "String length n").value = "400"
    assert f"to {8 / 414:.2g} at n = 400" in note.value
    named(page, "Another task").click()
    named(page, "Tie-breaking").value = "diversity"
    assert "d was" not in note.value
    named(page, "Timeline").value = 50_000  # a seek, so no frame shows a win
    assert f"against d* = {8 / 414:.2g}" in note.value
    named(page, "Hide the tasks").click()
    assert page._note.widget not in list(visible_widgets(page))


def test_explore_returns_to_the_run_from_before_the_tour(closing):
    page = closing(Dashboard.from_link("mu=3&t=40"))
    named(page, "Scene").value = "tour"
    named(page, "Explore").click()
    assert (page.session.t, page.session.sim.config) == (40, Config(mu=3))


def test_a_planted_donor_is_counted_in_its_column_and_its_futures_stay_beside_the_others(closing):
    page = closing(Panels("stopping", "matrix", "futures flip"))
    session, sim = page.session, page.session.sim
    for plant in (False, True):
        if plant:
            session.flip(int(sim.fitness.argmin()), sim.frontier.best)
        named(page, "Futures").click()
        session.finish()
        page.refresh()
    donors, wins = (row[1:] for row in page.page._trials.rows(session))
    assert donors == ["0", "1"]
    assert int(wins[0][:-1]) < int(wins[1][:-1])


def test_an_internal_error_is_logged_even_if_it_is_a_value_error(closing, monkeypatch, caplog):
    page = closing(Dashboard())
    named(page, "String length n").value = "5000"
    assert ("2,000" in page.notice, caplog.records) == (True, [])
    monkeypatch.setattr("lo_viz.model.simulation.Simulation.run_until", lambda *_, **__: int("boom"))
    named(page, "Step").click()
    assert ("Paused after an error" in page.notice, len(caplog.records)) == (True, 1)


@pytest.mark.parametrize(("setting", "value", "heading"), [("n", 800, "n = 800"), ("mu", 16, "μ = 16")])
def test_the_menu_of_the_drift_maps_changes_only_the_second_map(setting, value, heading):
    maps = DriftMaps(vary=setting)
    first = maps.bridge.figures["drift-first"]
    maps.page._menu.value = value
    assert (maps.bridge.figures["drift-first"], heading in maps.bridge.figures["drift-second"]) == (first, True)
    assert heading in maps.page._table.value
    maps.close()
