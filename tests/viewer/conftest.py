import pytest

from page import Page, start_chromium
from rooms import ROOM


@pytest.fixture(scope="session")
def chromium():
    driver = start_chromium()
    yield driver
    driver.quit()


@pytest.fixture
def page(chromium):
    """A blank tab. A script error, or a load from elsewhere, fails the test."""
    tab = Page(chromium)
    yield tab
    faults = tab.faults()
    chromium.get("about:blank")
    assert faults == []


@pytest.fixture
def room(daemon, page):
    """The page, showing ROOM and the plan from "in" to "out"."""
    daemon.put("room", ROOM)
    page.open(daemon.url)
    assert page.plan()
    return page


@pytest.fixture
def editor(room):
    """The page, editing ROOM."""
    room["#tab-edit"].click()
    return room
