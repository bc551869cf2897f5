"""The layout of every screen on phones, a tablet and a projector. layout_probe.js defines what counts as a fault."""

from pathlib import Path

import pytest
from driver import RUNS_TIMEOUT, wait_for
from playwright.sync_api import expect

from lo_viz.formats.options import SLIDES
from lo_viz.presenters.lab.views import FOR_STUDENTS, FOR_TEACHERS
from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER, read_lessons
from lo_viz.presenters.live.scenes import SCENES
from lo_viz.presenters.live.tasks import TASKS
from lo_viz.presenters.tour.result import CONCLUSION

PHONES = [(375, 560), (390, 844), (667, 330), (844, 340)]  # what Safari's bars leave, upright and sideways
TABLET, PROJECTOR = (820, 1180), (1366, 768)
SIZES = [*PHONES, TABLET, PROJECTOR]
ZOOMED_PROJECTOR = (911, 430)  # at 150%
LONGEST_DELAY = 450  # ms; the page reports its size every 400 ms, and bqplot redraws 300 ms after a resize
BUTTON_PLACES = """() => [...document.querySelectorAll('.lo-actions button, .lo-nav button')].map(button => {
  const { x, y } = button.getBoundingClientRect();
  return [button.innerText, [Math.round(x), Math.round(y)]];
})"""


class Inspector:
    """Collects the layout faults of one open page, which it resizes."""

    def __init__(self, visitor, server):
        self.visitor, self.page, self._server = visitor, visitor.page, server
        self.faults = []
        self.page.add_init_script(path=Path(__file__).with_name("layout_probe.js"))
        self.page.clock.install()

    def open(self, address, ready):
        self.visitor.open(self._server.url + address, ready)
        expect(self.page.locator(".lo-server-screen")).to_have_count(0)
        self._fingerprint()  # the clock must not be advanced while widgets load, or they would time out

    def click(self, name):
        self.visitor.click(name)
        self.settle()

    def settle(self):
        """Wait until the kernel has answered, and letting the page's timers fire changes nothing any more."""
        seen = [self._fingerprint()]

        def is_at_rest():
            self.page.clock.run_for(LONGEST_DELAY)
            seen.append(self._fingerprint())
            return seen[-1] == seen[-2]

        if seen[0]["hasPlots"]:  # all other text is laid out by CSS alone
            wait_for(is_at_rest, pause=lambda _: None)

    def _fingerprint(self):
        """Wait until the page has its size and is not busy, and return a summary of its state."""
        size = self.page.viewport_size
        return wait_for(lambda: self.page.evaluate("size => layoutProbe.fingerprint(size)", size), pause=lambda _: None)

    def at_each_size(self, screen, sizes=SIZES):
        """Check the screen at each size, and yield that size while the page has it."""
        for width, height in sizes:
            self.page.set_viewport_size({"width": width, "height": height})
            self.settle()
            self.note(screen, (width, height), self.page.evaluate("layoutProbe.faults()"))
            yield width, height

    def note(self, screen, size, faults):
        self.faults += [f"{screen} at {size[0]}×{size[1]}: {fault}" for fault in faults]

    def check(self, screen):
        list(self.at_each_size(screen))

    def assert_no_faults(self):
        assert not self.faults, "\n".join(self.faults)
        # The test's clock can make Voila give up on a widget, which failed_outputs.js then draws.
        assert [error for error in self.visitor.errors if "widget model not found" not in error] == []
        assert self.visitor.external_requests(self._server) == []


@pytest.fixture
def inspector(visitors, server):
    return Inspector(visitors(reduced_motion="reduce", extra_http_headers={"Accept-Encoding": "identity"}), server)


def test_next_alone_leads_through_the_tour_whose_buttons_stay_put_and_on_to_the_tasks(inspector):
    inspector.open("", ".lo-matrix image")
    page, said, places = inspector.page, [], {}
    caption, status = page.locator(".lo-tour"), page.locator(".lo-nav .lo-status b")
    while True:
        said.append(caption.inner_text())
        stop = status.inner_text()
        for size in inspector.at_each_size(f"{stop}, screen {len(said)}", [ZOOMED_PROJECTOR, *SIZES]):
            for name, place in page.evaluate(BUTTON_PLACES):
                if places.setdefault((size, stop, name), place) != place:
                    inspector.note(stop, size, [f"“{name}” has moved"])
        if CONCLUSION in said[-1]:
            break
        assert len(said) <= 24
        inspector.visitor.click("Next")
        expect(caption).not_to_have_text(said[-1])
        expect(caption).not_to_contain_text("Watch the average")
        expect(caption).not_to_contain_text("not finished yet", timeout=RUNS_TIMEOUT)  # the first test does the runs
    for words in ("(μ+1) GA", "free rider", "takeover", "donor", "1 in 4", "Hamming distance", "equilibrium d*"):
        assert words in "".join(said)
    expect(page.locator(".lo-touring .lo-progress")).to_contain_text("95% interval")
    for number in range(1, len(TASKS) + 1):
        inspector.click("Next" if number == 1 else "Another task")
        expect(page.locator(".lo-note")).to_contain_text(f"Task {number} of {len(TASKS)}")
        inspector.check(f"Task {number}")
        if number == 1:
            inspector.click("Next extra free rider")
            expect(page.locator(".lo-note")).to_contain_text("parents that differ")
            inspector.check("Task 1, answered")
    inspector.assert_no_faults()


def test_the_scenes(inspector):
    inspector.open("?t=4494", ".lo-matrix image")
    inspector.click("More")
    inspector.visitor.field("The algorithm").check()
    inspector.click("Futures")
    expect(inspector.page.locator(".lo-kind-futures.lo-said")).to_contain_text("%")
    inspector.check("More, with the algorithm and futures")
    inspector.visitor.field("The algorithm").uncheck()
    inspector.click("More")
    for scene in (scene for scene in SCENES.values() if scene.in_menu):
        inspector.visitor.choose("Scene", scene.title)
        expect(inspector.page.locator(".lo-note")).to_contain_text(scene.question)
        inspector.check(scene.title)
        inspector.click("Show the answer")
        inspector.check(f"{scene.title}, answered")
    inspector.assert_no_faults()


def test_a_race_and_the_drawers(inspector):
    inspector.open("?b_do=4000:tie_breaker:diversity&t=4495&account=1", ".lo-matrix image")
    inspector.check("A race")
    for drawer in ("Share", "Export", "More"):
        inspector.click(drawer)
        inspector.check(f"A race with {drawer}")
    inspector.visitor.choose("Scene", SCENES["usual_race"].title)
    inspector.click("Show the answer")
    inspector.page.locator(".lo-timeline .noUi-handle").press("End")
    inspector.visitor.click("100 more races")
    expect(inspector.visitor.button("Cancel")).to_be_hidden()
    expect(inspector.page.locator(".lo-tally")).to_contain_text("100")
    inspector.check("A finished race with More")
    inspector.click("More")
    inspector.check("A finished race")
    inspector.assert_no_faults()


def test_the_lab(inspector):
    inspector.open("?tab=lab&lab_runs=50&lab_scaling_max_n=200", ".lo-lab .lo-progress")
    for title in (FOR_STUDENTS | FOR_TEACHERS).values():
        inspector.visitor.click(title)
        expect(inspector.visitor.button(title)).to_have_attribute("aria-pressed", "true")
        expect(inspector.visitor.button("Run afresh")).to_be_visible(timeout=RUNS_TIMEOUT)
        inspector.check(title)
    inspector.assert_no_faults()


def test_the_question_before_a_long_job_is_in_view(inspector):
    inspector.open("?tab=lab&lab_n=2000&lab_runs=100000", ".lo-lab .lo-progress")
    for _ in inspector.at_each_size("A long job"):
        expect(inspector.visitor.button("Start")).to_be_in_viewport(ratio=0.99)
    inspector.assert_no_faults()


def test_the_theory_slides_and_the_list_of_lessons(inspector):
    inspector.open("?tab=theory&n=2000&chi=10", ".lo-current")
    for name in SLIDES:
        expect(inspector.page.locator(".lo-current")).to_have_attribute("data-slide", name)
        inspector.check(f"Slide {name}")
        inspector.page.keyboard.press("PageDown")
    inspector.click("Lessons")
    expect(inspector.page.locator(".lo-lessons")).to_be_visible()
    inspector.check("Lessons")
    inspector.assert_no_faults()


@pytest.mark.parametrize("lesson", read_lessons(BUILT_IN_FOLDER), ids=lambda lesson: lesson.file)
def test_a_lesson(inspector, lesson):
    inspector.open(lesson.file, ".lo-unanswered button")
    inspector.page.locator(".lo-unanswered button").first.click()
    inspector.click("Check my prediction")
    expect(inspector.page.get_by_role("heading", name="Check yourself")).to_be_visible()
    for name in ("Cross 100 times", "Futures"):  # they add a tally and a table
        for button in inspector.visitor.button(name).all():
            button.click()
    expect(inspector.visitor.button("Cancel")).to_have_count(0, timeout=RUNS_TIMEOUT)
    inspector.check(lesson.title)
    inspector.assert_no_faults()
