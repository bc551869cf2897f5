"""Links and saved runs. Users have stored the pinned ones, so those must always replay identically."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lo_viz import Change, Config, Flip, Simulation, load_run, run_many, save_run
from lo_viz.formats import binder
from lo_viz.formats.link import MAX_QUERY_LENGTH, Link, read_link, shareable_query, with_question, write_query
from lo_viz.formats.moment import Moment, RunSpec
from lo_viz.formats.numbers import parse_real, parse_whole
from lo_viz.formats.options import LabOptions, View
from lo_viz.formats.saved import bit_strings, read_moment, write_moment
from lo_viz.formats.script import python_lines
from lo_viz.model.config import FIELDS, INITS, MAX_SEED
from lo_viz.model.rules import CROSSOVERS, MUTATIONS, TIE_BREAKERS

DATA = Path(__file__).parents[1] / "data"


@pytest.mark.parametrize(("query", "digests"), json.loads((DATA / "links_v1.json").read_text(encoding="utf-8")).items())
def test_pinned_links_replay_to_their_populations(query, digests):
    link = read_link(f"http://localhost:8866/?{query}")
    assert not link.notices
    populations = [link.moment.replay(run).population for run in range(len(link.moment.runs))]
    assert [hashlib.sha256(bits.tobytes()).hexdigest()[:16] for bits in populations] == digests


def test_the_pinned_file_replays_to_its_populations():
    assert bit_strings(load_run(DATA / "run_v1.json").population) == ["11111110111101111100", "11111110000000001111"]
    assert bit_strings(load_run(DATA / "run_v1.json", run=1).population)[2] == "11111100101010010011"


def test_a_batch_keeps_its_seeds():
    rows = run_many(Config(), 2)[["seed", "evaluations"]].to_numpy().tolist()
    assert rows == [[880862935109192, 9306], [880862935109193, 9766]]
    older = "n mu chi p_c tie_breaker init seed evaluations essential_levels free_riders extra_free_riders"
    assert " ".join(run_many(Config(), 1).columns).startswith(older)


P_C = st.floats(0, 1) | st.just("adaptive")


@st.composite
def moments(draw):
    n, specs = draw(st.integers(4, 70)), []
    for _ in range(draw(st.integers(1, 2))):
        mu, times = draw(st.integers(1, 5)), st.integers(0, 60)
        config = Config(
            n,
            mu,
            draw(st.floats(0.01, 2)),
            draw(P_C),
            draw(st.sampled_from(list(TIE_BREAKERS))),
            draw(st.sampled_from(INITS)),
            draw(st.integers(0, MAX_SEED)),
            draw(st.sampled_from(list(CROSSOVERS))),
            draw(st.sampled_from(list(MUTATIONS))),
        )
        population = np.random.default_rng(n).integers(0, 2, (mu, n)) if draw(st.booleans()) else None
        flips = st.builds(Flip, times, st.integers(0, mu - 1), st.integers(0, n - 1))
        mutations = st.builds(Change, times, st.just("mutation"), st.sampled_from(list(MUTATIONS)))
        edits = draw(st.lists(flips | st.builds(Change, times, st.just("p_c"), P_C) | mutations, max_size=4))
        specs += Moment.of(Simulation(config, population, edits)).runs
    return Moment(tuple(specs), draw(st.integers(0, 80)))


@given(moments())
def test_a_moment_round_trips_through_links_files_and_scripts(moment):
    link = read_link(write_query(Link(moment)))
    assert not link.notices
    assert write_moment(link.moment) == write_moment(read_moment(write_moment(moment))) == write_moment(moment)
    names = {}
    exec(python_lines(moment), names)
    for run, name in enumerate(["sim", "rival"][: len(moment.runs)]):
        assert (names[name].population == link.moment.replay(run).population).all()


def test_view_and_lab_options_round_trip_through_a_link():
    view = View("lab", "3s", True, True, "pair", ("settings", "fitness"))
    settings = (Config(300, 4, seed=5), Config(300, 2, 0.5, "adaptive", "greedy", seed=5, mutation="one_bit"))
    lab = LabOptions("sweep", settings, 70, "chi", (0.5, 2.0), "donor_chance", ("uniform",), 8, Config(mu=4, seed=9))
    link = read_link(write_query(Link(view=view, lab=lab)))
    assert (link.view, link.lab, link.notices) == (view, lab, ())


@pytest.mark.parametrize(
    "bad",
    [
        "n=2001",
        "n=x",
        "mu=129",
        "chi=nan",
        "p_c=2",
        "seed=-1",
        "t=1e99",
        "pop=AAAA",
        "do=1:flip:9:0",
        "do=x",
        "v=2",
        "hide=all",
        "b_n=50",
        "lab_set=1",
        "lab_runs=0",
        "colour=red",
        "answer=So",
        pytest.param("ask=" + "x" * 301 + "&answer=So", id="a long question"),
    ],
)
def test_a_bad_value_is_named_and_the_rest_is_kept(bad):
    link = read_link(f"?tie_breaker=greedy&{bad}")
    (notice,) = link.notices
    assert bad.split("=")[0] in notice
    assert link.moment.runs[0].config == Config(tie_breaker="greedy")


@given(st.text(max_size=40), st.text(max_size=40))
def test_a_teachers_question_round_trips_through_every_kind_of_link(ask, answer):
    link = with_question(Link(), f"Why? #1 & 2+2 = 100% urlpath=/{ask}", answer)
    query = write_query(link)
    for text in (query, f"http://localhost:8866/?{query}", binder.binder_link(binder.launch_address("a/b"), query)):
        assert (read_link(text).view, read_link(text).notices) == (link.view, ())
    assert link.view.ask.startswith("Why? #1 & 2+2 = 100% urlpath=/")


def test_a_token_is_neither_reported_nor_passed_on():
    link = read_link("?mu=3&token=SECRET&theme=dark")
    assert not link.notices
    assert "SECRET" not in write_query(link)


def test_a_run_too_big_for_a_link_gives_a_notice():
    big = Link(Moment((RunSpec(Config(n=2_000, mu=20), np.zeros((20, 2_000), np.int8)),), 5))
    query, whole = shareable_query(big)
    assert not whole
    assert len(query) < MAX_QUERY_LENGTH
    assert "too big" in read_link(query).notices[0]


KEYS = [
    *FIELDS,
    "t",
    "v",
    "pop",
    "do",
    "b_mu",
    "b_do",
    "b_pop",
    "hide",
    "lab_set",
    "lab_n",
    "lab_values",
    "ask",
    "answer",
]
VALUES = st.text(max_size=12) | st.text("0123456789.,:-eflip", max_size=14) | st.integers(-3, 3_000).map(str)


@pytest.mark.slow
@given(st.dictionaries(st.sampled_from(KEYS), VALUES).map(urlencode) | st.text())
def test_any_text_gives_a_link_that_can_be_opened_and_shared(text):
    link = read_link(text)
    for spec in link.moment.runs:
        assert spec.start().config.n <= 2_000
    again = read_link(write_query(link))
    assert not again.notices
    assert write_query(again) == write_query(link)


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=3),
    max_leaves=5,
)


@given(st.data())
def test_a_damaged_file_is_read_or_refused_with_a_message(data):
    saved = node = json.loads((DATA / "run_v1.json").read_text(encoding="utf-8"))
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (isinstance(node[key], dict | list) and node[key] and data.draw(st.integers(0, 4))):
            break
        node = node[key]
    node[key] = data.draw(JSON)
    try:
        outcome = read_moment(json.dumps(saved)).runs[0].start().config.n
    except ValueError as error:
        outcome = len(str(error))
    assert 2 <= outcome < 200


def test_saving_and_loading(tmp_path):
    sim, path = Simulation(), tmp_path / "run.json"
    sim.advance(70)
    sim.flip(0, 50)
    save_run(sim, path)
    path.write_text(path.read_text(encoding="utf-8"), encoding="utf-16")
    assert (load_run(path).population == sim.population).all()
    path.write_text(json.dumps({"format": "lo_viz run", "version": 2, "future": 1}), encoding="utf-8")
    with pytest.raises(ValueError, match="newer format"):
        load_run(path)


def test_binder_links_encode_the_query_once_more():
    link = Link(Moment((RunSpec(replace(Config(), mu=3), None, (Flip(1, 2, 3),)),), 9))
    url = binder.binder_link(binder.launch_address("OWNER/NAME", "a/b"), write_query(link))
    assert urlsplit(url).path == "/v2/gh/OWNER/NAME/a%2Fb"
    assert parse_qs(urlsplit(url).query) == {"urlpath": [f"voila/render/notebooks/dashboard.ipynb?{write_query(link)}"]}
    assert write_query(read_link(url)) == write_query(link)


@pytest.mark.parametrize(
    ("parse", "typed", "meant"),
    [
        (parse_real, "0,5", 0.5),
        (parse_real, "0,05", 0.05),
        (parse_real, " .5 ", 0.5),
        (parse_real, "1e-1", 0.1),
        (parse_whole, "1e3", 1_000),
        (parse_whole, "1,000", 1_000),
        (parse_whole, "1 000", 1_000),
        (parse_whole, "8.0", 8),
        (parse_whole, str(MAX_SEED), MAX_SEED),
    ],
)
def test_common_number_notations_are_parsed(parse, typed, meant):
    assert parse("x", typed) == meant


@pytest.mark.parametrize("typed", ["", "1.000", "0,5", "1,00,0", "12abc", "1/2", "50%", "inf", "0x10", "1e9999"])
def test_ambiguous_or_invalid_integers_are_rejected(typed):
    with pytest.raises(ValueError, match=r"^x "):
        parse_whole("x", typed)
