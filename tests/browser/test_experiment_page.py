"""Lesson 6's experiments and their reports in a browser, and lesson 3 on a phone."""

import re

import nbformat
import pytest
from driver import as_on_binder, run_in_jupyterlab
from looking import click_cell
from playwright.sync_api import expect

from lo_viz.pictures.matrix.layout import Layout, Viewport
from lo_viz.presenters.live.matrix_view import MatrixView
from lo_viz.presenters.live.scenes import scene_moment

READY = ".lo-quiz button"
LESSON = "6_your_experiment.ipynb"
REPORT = "4. In your own words"
# The elements of a widget that reach beyond its sides.
OVERHANGING = """(root) => {
  const { left, right } = root.getBoundingClientRect();
  const overhangs = (box) => box.width > 0 && (box.left < left || box.right > right);
  const parts = [...root.querySelectorAll(".lo-tally *, .lo-coins *, .lo-trials *")];
  return parts.filter((part) => overhangs(part.getBoundingClientRect())).map((part) => part.outerHTML);
}"""


def run(visitor, question, guess, n=20):
    visitor.choose("1. Question", question)
    visitor.type("String length n", str(n))
    expect(visitor.page.locator(".lo-experiment")).to_contain_text(f"Both have n = {n:,}")
    for name in (guess, "Run"):
        visitor.click(name)
    expect(visitor.page.locator(".lo-record")).to_contain_text(f"{question} At n = {n},")


def blocks(visitor):
    """The blocks of the answer file that belong to experiments, each as a list of lines."""
    text = visitor.download("Download my answers").decode("utf-8-sig")
    return [block.splitlines() for block in text.split("\n\n") if block.startswith("Question: (lesson 6, experiment")]


def test_each_experiment_keeps_its_own_report_through_reloads_and_in_a_second_tab(visit):
    visitor = visit(LESSON, READY, width=390, height=844)
    page, record, field = visitor.page, visitor.page.locator(".lo-record"), visitor.field(REPORT)
    visitor.click("Skip")
    run(visitor, "Does the mutation rate matter?", "B is slower")
    expect(record.locator(".lo-verdict")).to_contain_text("The prediction was")
    expect(record.get_by_text("What did you find, and what does it not show?")).to_be_visible()
    size = field.bounding_box()
    assert (size["width"] > 280, size["height"] > 120) == (True, True)
    first = "word " * 600 + "end.\nA second paragraph."
    field.fill(first)

    run(visitor, "Does the crossover probability matter?", "B is faster")
    expect(field).to_have_value("")
    field.press_sequentially("Typed just now")
    page.reload()  # without leaving the field, or waiting for the runs
    visitor.click("Skip")
    expect(field).to_have_value("Typed just now")
    expect(record).to_contain_text("Your prediction: B is faster")
    record.get_by_role("button", name=" the runs").click()
    expect(record.locator(".lo-verdict")).to_contain_text("The prediction was that B is faster")
    visitor.click("Experiment 1")
    expect(field).to_have_value(first)
    expect(record).to_contain_text("The prediction was that B is slower")

    other = visitor.context.new_page()
    other.goto(page.url)
    for name in ("Skip", "Experiment 1"):
        other.get_by_role("button", name=name).click()
    expect(other.get_by_label(REPORT)).to_have_value(first)
    other.get_by_label(REPORT).fill(f"{first} From the other tab.")
    expect(field).to_have_value(f"{first} From the other tab.")
    other.close(run_before_unload=True)

    one, words_one, two, words_two = blocks(visitor)
    assert one[0].startswith("Question: (lesson 6, experiment) Does the mutation rate matter?")
    assert two[0].startswith("Question: (lesson 6, experiment 2) Does the crossover probability matter?")
    assert ("lab_guess=slower" in one[0], one[1]) == (True, "Answer: B is slower")
    assert ("lab_guess=faster" in two[0], two[1]) == (True, "Answer: B is faster")
    assert words_one[1:] == [f"Answer: {'word ' * 600}end.", "More: A second paragraph. From the other tab."]
    assert words_two[1:] == ["Answer: Typed just now"]

    field.fill("")
    page.keyboard.insert_text("x" * 50_001)
    expect(record).to_contain_text("has reached the limit of 50,000 characters")
    assert blocks(visitor)[1][1] == f"Answer: {field.input_value()}"


def test_in_jupyterlab_every_key_goes_into_the_report(visitors, tmp_path):
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    cell = nbformat.v4.new_code_cell("from lo_viz import Experiment\nExperiment()")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=metadata), tmp_path / "one.ipynb")
    typed = "a b dd\nm x"  # each of these is also a shortcut of JupyterLab
    with as_on_binder(tmp_path, "--LabApp.expose_app_in_browser=True") as server:
        visitor = visitors(height=1_400)
        visitor.page.route(re.compile("^https:"), lambda route: route.fulfill(body=""))
        page = run_in_jupyterlab(server, visitor, "one.ipynb")
        run(visitor, "Does the mutation rate matter?", "B is slower")
        expect(page.get_by_text("Your text is saved as you type")).to_be_visible()
        visitor.field(REPORT).press_sequentially(typed)
        expect(visitor.field(REPORT)).to_have_value(typed)
        stored = page.evaluate("JSON.parse(localStorage.getItem('lo_viz answers'))")
        assert [record["report"] for record in stored.values()] == [typed]
        expect(page.locator(".jp-Cell")).to_have_count(1)


@pytest.mark.parametrize(("width", "height"), [(375, 560), (390, 844)])
def test_the_tally_and_the_table_of_lesson_3_fit_on_a_phone(visit, width, height):
    visitor = visit("3_position_k2.ipynb", READY, width=width, height=height)
    page = visitor.page
    for name in ("Skip", "Cross 100 times"):
        visitor.click(name)
    expect(page.locator(".lo-tally")).to_contain_text("of 100")
    assert page.locator(".lo-crossing").evaluate(OVERHANGING) == []

    panel = page.locator(".lo-root", has=page.locator(".lo-trials"))
    shares, matrix = panel.locator(".lo-trials tr").last.locator("td"), panel.locator(".lo-matrix")
    sim = scene_moment("stopping").replay()
    layout = Layout(Viewport(*matrix.evaluate("e => [e.clientWidth, e.clientHeight]")), MatrixView.of(sim), False)
    others = [row for row in range(sim.config.mu) if row not in sim.frontier.leaders]
    for donors, row in enumerate(others[:6]):
        visitor.click("Futures")
        expect(shares.nth(donors)).to_contain_text("%")
        click_cell(visitor, layout, row, sim.frontier.best, index=1)
        expect(shares).to_have_count(donors + 2)
    assert panel.evaluate(OVERHANGING) == []
