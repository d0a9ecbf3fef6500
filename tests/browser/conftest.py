import pytest
from playwright.sync_api import sync_playwright

from dashboard.storage import Workspace
from tests.browser.driving import Planner, Server, launch_browser
from tests.solver.reports.reading import town_plan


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


@pytest.fixture
def town_server(tmp_path):
    """Its workspace has two plans of a small town. A module may make it its `server`."""
    workspace = Workspace(tmp_path / "workspace")
    district = workspace.districts.add(town_plan().district)
    for plan in town_plan(seats=15), town_plan():
        workspace.scenarios.add(district, plan, plan.name)
    running = Server(workspace.folder)
    yield running
    running.kill()
