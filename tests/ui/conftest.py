import pytest


@pytest.fixture
def closing():
    """A function that returns its widget, and closes it after the test."""
    pages = []
    yield lambda page: pages.append(page) or page
    for page in pages:
        page.close()
