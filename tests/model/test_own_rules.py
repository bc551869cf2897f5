"""Rules as students write them: with plain arithmetic, as classes, partials and lambdas, and with mistakes."""

import multiprocessing
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pytest

import lo_viz
from lo_viz import Config, Dashboard, Lab, Panels, Simulation, compare, crossover_gain, export, run_many, sweep
from lo_viz.experiments.batch import Batch
from lo_viz.presenters.chart import Points
from lo_viz.presenters.lab import state
from lo_viz.presenters.naming import describe_difference

SMALL = Config(n=12, mu=3)


def noisy(offspring, rival, others, rng, p=0.5):
    return rng.random() < p


@dataclass
class Noisy:
    p: float

    def __call__(self, offspring, rival, others, rng):
        return rng.random() < self.p

    def decide(self, *arguments):
        return self(*arguments)


@dataclass
class Weighted:
    """Neither hashable nor comparable with its like."""

    weights: np.ndarray = field(default_factory=lambda: np.ones(3))

    def __call__(self, offspring, rival, others, rng):
        return rng.random() < self.weights.mean()


def made_with(p):
    def rule(offspring, rival, others, rng):
        return rng.random() < p

    return rule


def failing_once(at_call=7):
    calls = []

    def shaky(offspring, rival, others, rng):
        calls.append(1)
        if len(calls) == at_call:
            raise KeyError("only this once")
        return True

    return shaky


def with_ties(rule, config=SMALL):
    return replace(config, tie_breaker=rule)


def shrink_the_lab(monkeypatch, sizes=(8, 12), runs=40):
    """The growing views, on sizes that Python can run in a moment."""
    plan = state.gain_plan
    monkeypatch.setattr(state, "gain_plan", lambda config, _, ties, ledger: plan(config, sizes, ties, runs, ledger))


# Arithmetic


def by_sums(offspring, rival, others, rng):
    return sum(sum(x ^ offspring) for x in others) >= sum(sum(x ^ rival) for x in others)


def by_products(offspring, rival, others, rng):
    def distance(x):
        return (others @ (1 - x) + (1 - others) @ x).sum()

    return distance(offspring) >= distance(rival)


def by_differences(offspring, rival, others, rng):
    return sum(sum(abs(others - offspring))) >= sum(sum(abs(others - rival)))


@pytest.mark.parametrize("rule", [by_sums, by_products, by_differences])
def test_plain_arithmetic_gives_the_run_of_the_diversity_rule(rule):
    own, built_in = (Simulation(Config(400, tie_breaker=ties)) for ties in (rule, "diversity"))
    for sim in (own, built_in):
        sim.advance(500)
    assert (own.population == built_in.population).all()


def test_operators_can_count_and_the_api_still_returns_int8():
    counts = []

    def counting(y, rng):
        counts.append(y @ y == np.count_nonzero(y))
        return y ^ (rng.random(len(y)) < 0.01)

    sim = Simulation(Config(600, p_c=1, mutation=counting, crossover=lambda a, b, rng: a | b))
    step = sim.step()
    assert counts == [True]
    assert {bits.dtype.name for bits in (sim.population, step.offspring, step.crossed, step.parent_bits)} == {"int8"}


# Errors


def consolidated_futures(sim):
    rule = sim.settings.tie_breaker
    sim = Simulation(SMALL)
    sim.run_until("consolidation")
    sim.change(tie_breaker=rule)
    lo_viz.level_futures(sim, 20, steps=300)


def takeover_futures(sim):
    rows = np.zeros((8, 12))
    rows[0, 0] = 1
    lo_viz.takeover_futures(Simulation(replace(sim.config, mu=8), rows), 20)


@pytest.mark.parametrize(
    "use",
    [
        lambda sim: sim.run_until("optimum"),
        lambda sim: sim.advance(100),
        lambda sim: sim.seek(100),
        lambda sim: run_many(sim.config, 3),
        lambda sim: compare([SMALL, sim.config], 3),
        consolidated_futures,
        takeover_futures,
    ],
)
def test_an_error_that_comes_only_once_is_raised(use):
    with pytest.raises(ValueError, match=r"tie_breaker = shaky, .*only this once"):
        use(Simulation(with_ties(failing_once())))


def test_after_such_an_error_the_run_goes_on_as_if_nothing_had_happened():
    sim, sound = Simulation(with_ties(failing_once())), Simulation(SMALL)
    with pytest.raises(ValueError, match="shaky"):
        sim.run_until("optimum")
    assert sim.last_step.t == sim.t > 0
    for run in (sim, sound):
        run.run_until("optimum")
    assert sim.trace().equals(sound.trace())


def test_an_export_raises_it_and_leaves_no_file(tmp_path):
    with pytest.raises(ValueError, match="shaky"):
        export(Simulation(with_ties(failing_once())), tmp_path / "run.html", progress=False)
    assert not list(tmp_path.iterdir())


def test_the_page_shows_it():
    panels = Panels(with_ties(failing_once()))
    panels.guarded(panels.session.seek)(100)
    panels.guarded(panels.session.finish)()
    assert "only this once" in panels.notice
    panels.close()


@pytest.mark.parametrize("failure", [KeyError, SystemExit])
def test_a_failed_lab_is_never_done_and_gives_no_table(failure):
    def broken(offspring, rival, others, rng):
        raise failure("no good")

    lab = Lab(with_ties(broken), runs=3)
    for _ in range(2):
        with pytest.raises(ValueError, match=r"broken.*no good"):
            lab.table()
        lab.refresh()
        assert not lab.page.finished
        assert "no good" in lab.page.draw()["say"]
    lab.close()


def test_the_lab_reports_the_error_of_a_job_that_it_has_dropped():
    lab = Lab(with_ties(failing_once()), runs=3)
    job = lab.page.state.job()
    job._thread.join()
    lab.page.state.set(settings=(SMALL,))
    lab.refresh()
    assert "only this once" in lab.notice
    lab.close()


@pytest.mark.parametrize("interrupted", [False, True])
def test_a_batch_that_is_cut_short_reports_the_error_of_a_later_chunk(interrupted):
    class FirstNeverEnds(Executor):
        submitted = 0

        def submit(self, function, *arguments):
            future = Future()
            self.submitted += 1
            if self.submitted == 3 and interrupted:
                raise KeyboardInterrupt
            if self.submitted == 2:
                with pytest.raises(ValueError, match="shaky") as caught:
                    function(*arguments)
                future.set_exception(caught.value)
                batch.cancel()
            return future

    batch = Batch([SMALL, with_ties(failing_once()), SMALL], 1, executor=FirstNeverEnds())
    if interrupted:
        with pytest.warns(UserWarning, match="shaky"), pytest.raises(KeyboardInterrupt):
            batch.run()
    else:
        with pytest.raises(ValueError, match="shaky"):
            batch.run()


# Rules that cannot be hashed

UNHASHABLE = [(Noisy(0.2), Noisy(1)), (Weighted(), Weighted(np.full(3, 0.5)))]


@pytest.mark.parametrize("rules", UNHASHABLE)
def test_unhashable_rules_run_in_every_experiment(rules, tmp_path):
    first, second = map(with_ties, rules)
    assert len({first, second, replace(first)}) == 2
    tables = [
        compare([first, second], 3),
        sweep(SMALL, "mu", [2, 3], rules, runs=2),
        crossover_gain(SMALL, [8, 10], rules, runs=3),
        crossover_gain(SMALL, [8, 10], rules, runs=3, ledger=True),
    ]
    assert [table.tie_breaker.nunique() for table in tables] == [2, 2, 2, 2]
    sim = Simulation(first)
    sim.run_until("consolidation")
    sim.change(tie_breaker=rules[1])
    assert sim.settings == second
    assert len(lo_viz.level_futures(sim, 3, steps=4)) == 5
    export(sim, tmp_path / "run.svg", progress=False)
    assert (tmp_path / "run.svg").stat().st_size > 0


@pytest.mark.parametrize("rules", UNHASHABLE)
def test_unhashable_rules_show_on_the_page(rules):
    first, second = map(with_ties, rules)
    for widget in (Dashboard(first), Dashboard((first, second)), Panels(first, "status matrix diversity sentence")):
        for _ in range(5):
            widget.guarded(widget.session.step)()
        assert (widget.notice, widget.session.t) == ("", 5)
        widget.close()


@pytest.mark.slow
@pytest.mark.parametrize("view", ["gain", "why", "compare", "sweep", "levels"])
def test_unhashable_rules_show_in_every_view_of_the_lab(view, monkeypatch):
    shrink_the_lab(monkeypatch, runs=10)
    rules = UNHASHABLE[1]
    lab = Lab(*map(with_ties, rules), view=view, values=[2], ties=rules, runs=3, controls="ties tie_breaker settings")
    table = lab.table(ledger=True)
    lab.guarded(lab.page.state.select)(1)
    assert lab.notice == ""
    assert table.tie_breaker.nunique() == (1 if view == "levels" else 2)
    lab.close()


def test_ticking_a_built_in_rule_keeps_the_custom_one():
    lab = Lab(SMALL, vary="mu", values=[2], ties=[Noisy(1)], runs=2, controls="ties")
    lab.page._controls._ties["greedy"].value = True
    assert lab.table().tie_breaker.unique().tolist() == ["greedy", "Noisy(p=1)"]
    lab.close()


# Names


def greedy(offspring, rival, others, rng):
    return True


@pytest.mark.parametrize(
    ("rules", "names"),
    [
        ([noisy, "diversity", noisy], ["noisy", "diversity", "noisy"]),
        ([partial(noisy, p=0.05), partial(noisy, p=1)], ["noisy(p=0.05)", "noisy(p=1)"]),
        ([Noisy(0.05), Noisy(1)], ["Noisy(p=0.05)", "Noisy(p=1)"]),
        ([Noisy(0.05).decide, Noisy(1).decide], ["Noisy(p=0.05).decide", "Noisy(p=1).decide"]),
        ([made_with(0.05), made_with(1)], ["rule(p=0.05)", "rule(p=1)"]),
        ([lambda *_: True, lambda *_: False], ["<lambda> #1", "<lambda> #2"]),
        (["greedy", greedy], ["greedy", f"greedy on line {greedy.__code__.co_firstlineno}"]),
    ],
)
def test_different_rules_get_different_names(rules, names):
    configs = [with_ties(rule) for rule in rules]
    assert compare(configs, 2).tie_breaker.tolist() == names
    assert describe_difference(*configs[:2]) != describe_difference(*configs[1::-1])


@pytest.mark.slow
@pytest.mark.parametrize("view", ["sweep", "gain", "why"])
def test_rules_of_the_same_name_get_a_curve_and_a_sentence_each(view, monkeypatch):
    if view == "why":  # it counts only flips with 20 bits of tail
        shrink_the_lab(monkeypatch, sizes=(30,), runs=5)
    else:
        shrink_the_lab(monkeypatch)
    lab = Lab(SMALL, view=view, values=[2, 3], ties=[partial(noisy, p=0.05), partial(noisy, p=1)], runs=5)
    lab.table(ledger=True)
    report = lab.page.report
    dots = [mark for mark in report.charts[0].marks if isinstance(mark, Points) and mark.name.startswith("dots")]
    assert len(dots) == len({mark.colour for mark in dots}) == len({mark.glyph for mark in dots}) == 2
    assert "tie-breaker noisy(p=0.05)," in report.sentence
    assert "tie-breaker noisy(p=1)," in report.sentence
    lab.close()


# Other processes


@pytest.mark.slow
def test_a_process_pool_names_the_rule_that_it_cannot_take_and_stays_usable(monkeypatch):
    def in_a_notebook(offspring, rival, others, rng):
        return True

    in_a_notebook.__module__, in_a_notebook.__qualname__ = "__main__", "in_a_notebook"
    monkeypatch.setattr(sys.modules["__main__"], "in_a_notebook", in_a_notebook, raising=False)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        with pytest.raises(ValueError, match=r"mutation = <lambda> cannot be sent.*\.py file"):
            run_many(replace(SMALL, mutation=lambda y, rng: y), 2, executor=pool)
        with pytest.raises(ValueError, match=r"tie_breaker = in_a_notebook cannot be loaded.*\.py file"):
            run_many(with_ties(in_a_notebook), 2, executor=pool)
        config = with_ties(partial(noisy, p=0.3))
        assert run_many(config, 3, executor=pool).equals(run_many(config, 3))


@pytest.mark.slow
def test_dask_still_takes_a_lambda():
    from distributed import Client, LocalCluster

    config = with_ties(lambda offspring, rival, others, rng: rng.random() < 0.3)
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    options["worker_dashboard_address"] = options["dashboard_address"]
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        table = run_many(config, 3, executor=client.get_executor())
    assert table.equals(run_many(config, 3))
