"""What a page shows, and keeps, while another tab or another server is at work."""

import re

import pytest
from playwright.sync_api import expect

from solver.commands.students import RemoveStudent
from tests.browser.driving import Server
from tests.browser.test_runs import start_long_solve

pytestmark = pytest.mark.usefixtures("roster")


def test_a_solve_opens_its_plan_only_in_the_tab_that_asked(planner, open_planner):
    other = open_planner()
    planner.solve()
    expect(planner.field("Scenario")).to_have_value(re.compile("^Plan 2"))
    other.field("Scenario").click()
    expect(other.page.get_by_role("option", name="Plan 2")).to_be_visible()
    other.settle()
    expect(other.field("Scenario")).to_have_value(re.compile("^Plan 1"))


def test_another_tabs_change_is_shown_and_what_is_being_typed_stays(planner, roster):
    planner.find("eve", "Eve Marsh")
    planner.page.get_by_text("Edit this student").click()
    address = planner["#details"].get_by_label("Address", exact=True)
    address.fill("92 Ash")
    roster.do(RemoveStudent(roster.student("Hal Roe").key))
    expect(planner["#district-counts"]).to_contain_text("7 students")
    expect(address).to_have_value("92 Ash")


def test_a_tab_is_covered_when_its_scenario_or_district_is_deleted(planner, roster, workspace):
    district = roster.copy().entry.district
    workspace.scenarios.delete(roster.number)
    expect(planner["#gone"]).to_contain_text("This scenario has been deleted")
    planner.button("Restore it").click()
    expect(planner["#gone"]).to_have_count(0)
    workspace.districts.delete(district)
    planner.button("Open another district").click()
    expect(planner.field("District")).to_have_value(re.compile("sample"))
    planner.forgive("404")


@pytest.mark.usefixtures("roster", "endless")
def test_ending_a_second_server_leaves_the_first_ones_solve_running(planner, workspace):
    start_long_solve(planner)
    second = Server(workspace.folder)
    second.session().get(second.url + "_dash-layout", timeout=60).raise_for_status()
    second.process.terminate()
    second.process.communicate()
    assert not workspace.runs.running().stop
