"""A dispatcher covers for a bus, prints the papers, and cancels the cover."""

from playwright.sync_api import expect

from dashboard.service import Service
from solver import Rules
from solver.model.scenario import Scenario
from tests.dashboard.tabs import QUICK, Tab
from tests.dashboard.village import village
from tests.solver.reports.reading import pdf_pages


def test_a_bus_is_covered_for_a_day(workspace, open_planner):
    first = Scenario(village(), Rules(capacity=4, max_stop_students=3), QUICK)
    tab = Tab.of_new_district(workspace, first).solve()
    Service(workspace).issue(tab.request(), workspace.today())
    planner = open_planner()
    planner.open_tab("Cover")
    expect(planner["#covers"]).to_have_text("No bus is out.")
    planner.choose("Buses that are out", "Bus 1")
    planner["#make-cover"].click()
    expect(planner["#covers"]).to_contain_text("Every student is carried, by bus 2.")

    with planner.page.expect_download() as download:
        planner["#covers"].get_by_role("button", name="Drivers' sheets").click()
    assert "Bus 2: covering for bus 1" in pdf_pages(download.value.path())[1]

    planner.button("Show on the map").click()
    planner.page.wait_for_function("bellroute.view().cover")
    planner.open_tab("Cover")
    planner.button("Cancel this cover").click()
    expect(planner["#covers"]).to_have_text("No bus is out.")
