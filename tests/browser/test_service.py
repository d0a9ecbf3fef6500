"""A planner issues a plan, changes it in the draft, looks up a date and withdraws an issue."""

import re
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from solver.commands.data import LoadData, SetSettings
from tests.dashboard.tabs import Tab
from tests.dashboard.village import STUDENTS, roster_text
from tests.solver.reports.reading import pdf_pages
from tests.solver.scenarios.test_standing_faults import NEWCOMER, STOPS, todays_routes, town


def issue_from(planner, starts):
    planner.button("Issue…").click()
    expect(planner["#service-dialog .primary"]).to_be_enabled()
    planner.page.get_by_label("Takes effect on").fill(str(starts))
    planner["#service-dialog .primary"].dblclick()
    expect(planner["#service-dialog h2"]).to_contain_text("Issued from")


@pytest.mark.usefixtures("roster")
def test_a_change_waits_in_the_draft_until_its_date(planner):
    label, later = planner["#service-bar .label"], date.today() + timedelta(30)
    expect(label).to_have_text("What-if")
    issue_from(planner, date.today())
    planner.page.goto("about:blank")
    planner.visit()
    expect(label).to_have_text("In service today")

    planner.find("eve", "Eve Marsh")
    planner.page.get_by_text("Edit this student").click()
    planner["#details textarea[name=note]"].fill("Uses the side gate")
    planner.change(planner["#details form:has(textarea[name=note]) > button"].click)
    expect(planner["#result"]).to_contain_text("Saved in the draft")
    expect(planner["#service-bar"]).to_contain_text("Draft1 change not yet issued")

    issue_from(planner, later)
    with planner.page.expect_download() as download:
        planner.button("Print drivers' sheets with riders").click()
    sheets = " ".join(pdf_pages(download.value.path()))
    assert "side gate" in sheets
    assert f"Takes effect {later:%A, %B} {later.day}, {later.year}" in sheets
    planner.button("Close").last.click()

    planner.button("Plan in service").click()
    expect(planner["#details"]).not_to_contain_text("side gate")
    planner.page.get_by_label("Date to look up").fill(str(later))
    planner.button("Look up").click()
    expect(planner["#details"]).to_contain_text("side gate")
    expect(planner.page.get_by_text("Edit this student")).to_be_hidden()

    planner.button("Issues").click()
    planner.button("Withdraw").click()
    planner.button("Withdraw it").click()
    expect(planner["#details"]).not_to_contain_text("side gate")
    expect(planner.button("Draft: 1 change")).to_be_attached()


def test_two_tabs_issue_once_through_a_new_roster_a_restart_and_an_undo(
    roster, open_planner, server, tmp_path
):
    planner, other = open_planner(), open_planner()
    other.button("Issue…").dblclick()
    expect(other["#service-dialog .primary"]).to_be_enabled()
    issue_from(planner, date.today())
    other["#service-dialog .primary"].click()
    expect(other["#service-dialog"]).to_contain_text("has not changed since")
    for tab in planner, other:
        tab.page.keyboard.press("Escape")
        tab.button("Plan in service").click()

    file = tmp_path / "roster.csv"
    file.write_text(roster_text([*STUDENTS, ("9", "Ivy New", "12 Ash St", 60, 15)]), "utf-8")
    planner.page.get_by_text("Use the files to update this scenario").click()
    planner.drop(file)
    planner.change(planner.button("See what would change").click)
    expect(other.button("Draft: 1 change")).to_be_visible()
    expect(other["#district-counts"]).to_contain_text("8 students")
    planner.button("Issue…").click()
    planner.page.get_by_label("Takes effect on").fill(str(date.today()))
    expect(planner.button("Issue from today")).to_be_enabled()
    server.restart()
    planner.button("Issue from today").dblclick()
    expect(planner["#service-dialog"]).to_contain_text("1 family: Ivy New")
    expect(other["#district-counts"]).to_contain_text("9 students")

    planner.page.keyboard.press("Escape")
    planner.change(lambda: planner.page.keyboard.press("Control+z"))
    planner.button("Issue…").click()
    expect(planner["#service-dialog .objections"]).to_contain_text("Ivy New")
    expect(planner["#service-dialog .primary"]).to_be_disabled()
    assert len(roster.workspace.issues.of_district(roster.entry.district)) == 2

    expect(other["#rules-step"]).to_be_visible()
    roster.look().do(SetSettings({"max_ride_minutes": 33}))
    expect(other["#draft-note"]).to_contain_text(re.compile("Ride limit: .* 33 .*in the draft"))
    expect(other["#rules-step"]).to_be_hidden()
    other.button("Open the draft to see all settings").click()
    expect(other["#rules-step"]).to_be_visible()
    for tab in planner, other:
        tab.forgive("net::ERR_")


def test_a_banner_offers_an_update_while_students_on_imported_routes_have_no_bus(
    workspace, open_planner
):
    tab = Tab.of_new_district(workspace, todays_routes())
    tab.do(LoadData(town([*STOPS, NEWCOMER])))
    planner = open_planner()
    expect(planner["#stale"]).to_contain_text("Some students have no bus.")
    planner.run(planner["#update-plan"].click)
    expect(planner["#stale"]).not_to_contain_text("no bus")
