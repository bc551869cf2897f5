"""Follows the demo in docs/teaching.md: opens its links, presses the bold buttons, and looks for the quoted text."""

import re

from driver import ROOT, RUNS_TIMEOUT
from playwright.sync_api import expect


def test_the_demo_can_be_followed_literally(visit):
    demo = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8").split("## A 10-minute demo")[1].split("\n## ")[0]
    rows = re.findall(r"^\| \d.*", demo, re.MULTILINE)
    moves = re.findall(r"\(http://localhost:8866/(\S*)\)|\*\*(.+?)\*\*(?: from \*(\w+)\*)?|“(.+?)”", " ".join(rows))
    assert len(moves) > 20
    visitor = None
    for address, name, menu, quote in moves:
        if quote:
            expect(visitor.page.get_by_text(quote).filter(visible=True).first).to_be_visible(timeout=RUNS_TIMEOUT)
        elif menu:
            visitor.choose(menu, name)
        elif name:
            visitor.click(name)
        else:
            visitor = visit(address)
