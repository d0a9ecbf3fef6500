"""One browser and one server serve all of a worker's tests. Each test starts with no district."""

import pytest
from playwright.sync_api import sync_playwright

from dashboard.storage import Workspace
from dashboard.storage.notes import READING_CHOICES_NOTE
from solver import Rules, Search
from solver.generate.uniform import uniform_district
from solver.model.scenario import Scenario
from tests.browser.driving import Planner, Server, launch_browser
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village
from tests.solver.reports.reading import town_plan


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch_browser(playwright)


@pytest.fixture(scope="package")
def shared_server(tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("workspace"))
    yield running
    running.kill()


@pytest.fixture
def workspace(shared_server):
    """An emptied workspace. Proving a bound takes a core for a minute, so it is turned off."""
    store = Workspace(shared_server.workspace)
    for district in store.districts.entries():
        store.districts.delete(district)
    store.notes.put(READING_CHOICES_NOTE, {})
    store.notes.put("preferences", {"bound_seconds": 0})
    if shared_server.process.poll() is not None:
        shared_server.start()
    yield store
    if run := store.runs.running():
        store.runs.finish(run.id, "stopped")


@pytest.fixture
def server(request, shared_server):
    """The shared server, with an emptied workspace. With no district, it opens the sample."""
    request.getfixturevalue("workspace")
    return shared_server


@pytest.fixture(scope="package")
def idle_tabs():
    """A tab that has shown the page before loads it twice as fast, so tests hand their tabs on."""
    return []


@pytest.fixture
def open_planner(browser, server, idle_tabs):
    """Opens tabs, and checks at the end that none had an error or called another machine."""
    tabs = []

    def open_tab(width=1366):
        if idle_tabs:
            tab = idle_tabs.pop()
            tab.server, tab.errors, tab.foreign = server, [], []
            tab.page.set_viewport_size({"width": width, "height": 768})
            tabs.append(tab)
            tab.visit()
        else:
            tabs.append(Planner(browser, server, width))
        return tabs[-1]

    yield open_tab
    problems = [problem for tab in tabs for problem in (*tab.errors, *tab.foreign)]
    for tab in reversed(tabs):
        tab.leave()
        idle_tabs.append(tab)
    assert problems == []


@pytest.fixture
def planner(open_planner):
    return open_planner()


@pytest.fixture
def devtools(planner):
    """A session for imitating a slow network or processor, which ends with the test."""
    session = planner.context.new_cdp_session(planner.page)
    yield session
    session.detach()


@pytest.fixture
def town(workspace):
    """A small town with two plans, of which the newer is opened."""
    district = workspace.districts.add(town_plan(seats=15)).district
    return Tab(workspace, workspace.scenarios.add(district, town_plan(), town_plan().name))


@pytest.fixture
def unplanned(workspace):
    """A village of eight children. It opens sooner than the sample, and its search is brief."""
    return Tab.of_new_district(workspace, village())


@pytest.fixture
def roster(unplanned):
    """The village with a plan."""
    return unplanned.solve()


@pytest.fixture
def open_plan(workspace, open_planner):
    """Plans a district briefly with no browser, and opens a tab on that plan."""

    def plan_and_open(district):
        Tab.of_new_district(workspace, district).solve()
        return open_planner()

    return plan_and_open


@pytest.fixture
def endless(workspace):
    """A district with no plan, whose search goes on until it is stopped."""
    search = Search(seconds=900, threads=1)
    return Tab.of_new_district(workspace, Scenario(uniform_district(12, 240, 1), Rules(), search))
