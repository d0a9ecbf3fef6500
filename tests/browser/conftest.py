import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import Planner, Server, launch_browser


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch_browser(playwright)


@pytest.fixture
def server(tmp_path):
    running = Server(tmp_path / "workspace")
    yield running
    running.kill()


@pytest.fixture
def planner(browser, server):
    tab = Planner(browser, server)
    yield tab
    tab.context.close()
    assert tab.errors == []
    assert tab.foreign == []
