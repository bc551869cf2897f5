"""Seeded sequences of random actions, after each of which the page must agree with its run and with its address."""

import math
import random
from itertools import product

import ipywidgets as widgets
import numpy as np
import pytest
from widget_tree import click_cell, matrix, named, settle, tick, visible_widgets

from lo_viz import Config, Dashboard
from lo_viz.formats.link import read_link
from lo_viz.formats.numbers import format_setting
from lo_viz.presenters.live.session import Session
from lo_viz.ui.parts.fields import LABELS

pytestmark = pytest.mark.slow

VALUES = {
    "n": [8, 12, 30, 60],
    "mu": [1, 2, 4, 20],
    "chi": [0.5, 1, 2],
    "p_c": [0, 0.6, 1, "adaptive"],
    "tie_breaker": ["offspring", "uniform", "diversity", "greedy"],
    "crossover": ["uniform", "one_point"],
    "mutation": ["standard", "one_bit", "heavy_tailed"],
}
MENUS = ("tie_breaker", "crossover", "mutation")
SITUATIONS = set(product(("change", "click"), ("finished", "race", "key moment")))


def use_any_input(page, rng):
    inputs = [w for w in visible_widgets(page) if not getattr(w, "disabled", True) and "Save" not in w.description]
    match widget := rng.choice(inputs):
        case widgets.Button() if widget.description not in ("Start", "Futures") or page.session.sim.config.n < 99:
            widget.click()
        case widgets.Checkbox():
            widget.value = not widget.value
        case widgets.Dropdown() if widget.options:
            widget.index = rng.randrange(len(widget.options))
        case widgets.IntSlider():
            widget.value = rng.randint(0, min(widget.max, 500 if widget.description == "Timeline" else 8))
        case widgets.Text() | widgets.Textarea():
            widget.value = rng.choice(["1", "2", "0,5", "1e1", "x", "", "-3", "<b>", "adaptive", "99999999"])


def setting_input(page, field, run):
    """The input for a setting, or None if there is none. Run B's follows run A's."""
    inputs = [w for w in visible_widgets(page) if getattr(w, "tooltip", None) == LABELS[field][1]]
    inputs = [w for w in inputs if not isinstance(w, widgets.IntSlider)]
    return inputs[run] if run < len(inputs) else None


def assert_shows_its_runs(page):
    """The address replays to the runs on the page, and the inputs show their settings."""
    assert "error" not in page.notice
    link = read_link(page.bridge.frame["query"])
    if link.view.scene == "tour":
        return
    for run, sim in enumerate(page.session.sims):
        replayed = link.moment.replay(run)
        assert (replayed.t, replayed.settings, replayed.account) == (sim.t, sim.settings, sim.account)
        assert (replayed.population == sim.population).all()
    if link.view.tab != "live":
        return
    assert any(f"t = {link.moment.t:,}<" in getattr(page.bridge, slot) for slot in page.bridge.slots)
    assert all(setting_input(page, field, 0) for field in ("n", "chi", "tie_breaker"))
    for run, sim in enumerate(page.session.sims):
        for field in VALUES:
            value = getattr(sim.settings, field)
            if field == "chi" and sim.settings.mutation != "standard":
                value = "not used"
            if widget := setting_input(page, field, run):
                assert widget.value == (value if field in MENUS else format_setting(value))


@pytest.mark.parametrize("seed", range(6))
def test_any_input_on_any_tab_leaves_the_page_the_engine_and_the_link_in_agreement(seed, closing, monkeypatch):
    rng, page = random.Random(seed), closing(Dashboard(Config(n=30, mu=4)))
    monkeypatch.setattr("lo_viz.presenters.lab.state._CONFIRM_ABOVE_SECONDS", 0.2)
    for _ in range(250):
        use_any_input(page, rng)
        tick(page)
        settle(page)
        assert_shows_its_runs(page)


class Lecturer:
    """Acts on the Live page, with a preference for finished runs, races and key moments. Each action checks itself."""

    def __init__(self, page, rng):
        self.page, self.session, self.rng = page, page.session, rng
        self.situations = set()  # those in which a run was changed

    def pick_run(self, action):
        run = self.rng.randrange(len(self.session.sims))
        sim, shown = self.session.sims[run], matrix(self.page, run).view
        facts = {"finished": sim.done, "race": self.session.racing, "key moment": shown.is_key_moment}
        self.situations |= {(action, name) for name, holds in facts.items() if holds}
        return run, shown

    def go_to_the_end(self):
        self.session.seek(10**9)

    def go_to_a_win(self):
        named(self.page, self.rng.choice(["Next extra free rider", "Previous extra free rider"])).click()

    def press_a_button(self):
        names = ["Step", "Back", "Play", "Undo", "Restart", "Next improvement", "Another task", "Hide the tasks"]
        visible = {getattr(widget, "description", "") for widget in visible_widgets(self.page)}
        named(self.page, self.rng.choice([name for name in names if name in visible])).click()

    def switch_the_race(self):
        named(self.page, "Side by side").value = not self.session.racing

    def open_a_population(self):
        rows = ["".join(self.rng.choices("01", k=12)) for _ in range(4)]
        self.page._drawers["export"]._open("\n".join(rows).encode(), "rows.txt")

    def change_a_setting(self):
        run, shown = self.pick_run("change")
        field = self.rng.choice(list(VALUES))
        old, widget = self.session.sims[run], setting_input(self.page, field, run)
        if widget is None or widget.disabled:
            return
        value = self.rng.choice([value for value in VALUES[field] if value != getattr(old.settings, field)])
        was_paused = not self.session.playing
        widget.value = value if field in MENUS else format_setting(value)
        sim = self.session.sims[run]
        assert getattr(sim.settings, field) == value
        assert sim.t == 0 or not sim.done  # so the next step uses the new value
        if sim is old and was_paused:
            assert (matrix(self.page, run).view.bits == shown.bits).all()

    def click_a_cell(self):
        self.session.pause()
        self.page.refresh()
        run, shown = self.pick_run("click")
        row = self.rng.randrange(len(shown.bits))
        column = int(self.rng.choice(matrix(self.page, run).layout.columns))
        click_cell(self.page, row, column, run)
        assert np.argwhere(matrix(self.page, run).view.bits != shown.bits).tolist() == [[row, column]]


def shows_a_value(widget):
    is_unused_slider = isinstance(widget, widgets.IntSlider) and widget.disabled
    return hasattr(widget, "value") and not is_unused_slider


def content(page):
    """What a viewer sees of the Live page."""
    live = page.page
    values = [(w.description, w.value) for w in visible_widgets(live.widget) if shows_a_value(w)]
    runs = live._runs[: len(page.session.sims)]
    texts = [(run._heading.value, run._sentence.value, run._account.value) for run in runs]
    pictures = [run.matrix.encoder.whole for run in runs]
    task = page._note._text.value.partition(".")[0]  # the rest depends on what the student did
    return [*values, live._status.value, *texts, *pictures, task]


@pytest.mark.parametrize("seed", range(4))
def test_changes_apply_to_what_is_shown_and_a_reload_gives_the_same_page(seed, closing, monkeypatch):
    monkeypatch.setattr(Session, "frame_seconds", math.inf)  # so that the sequence does not depend on the machine
    rng, page = random.Random(seed), closing(Dashboard.from_link("n=30&mu=4&tie_breaker=diversity&t=0&task=1"))
    for drawer in ("Export", "More"):
        named(page, drawer).click()
    lecturer = Lecturer(page, rng)
    moves = {lecturer.go_to_the_end: 3, lecturer.go_to_a_win: 6, lecturer.press_a_button: 2}
    changes = {
        lecturer.change_a_setting: 8,
        lecturer.click_a_cell: 6,
        lecturer.switch_the_race: 2,
        lecturer.open_a_population: 1,
    }
    for rounds in range(300):
        if rounds >= 50 and lecturer.situations == SITUATIONS:
            break
        for actions in (moves, changes):
            rng.choices(list(actions), list(actions.values()))[0]()
            page.session.tick(seconds=0.05)
            settle(page)
            assert_shows_its_runs(page)
        page.session.pause()
        page.refresh()
        starts = [sim.given_population is None for sim in page.session.sims]
        assert len(set(starts)) == 1
        reloaded = Dashboard.from_link(page.bridge.frame["query"])
        settle(reloaded)
        assert content(reloaded) == content(page)
        reloaded.close()
    assert lecturer.situations == SITUATIONS
