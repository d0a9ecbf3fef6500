"""A planner names a driver, notes a stop, and prints for drivers and for the state."""

from datetime import date

import openpyxl
from playwright.sync_api import expect

from dashboard.service import Service
from dashboard.storage import Workspace
from solver.commands.students import RemoveStudent
from tests.browser.driving import SOLVE_MS
from tests.solver.reports.reading import pdf_pages


def test_a_typed_driver_and_note_are_on_the_short_sheet(roster, planner, tmp_path):
    planner.find("Ada Quill", "Ada Quill")
    planner.page.get_by_text("Name the driver and aide").click()
    planner["#details [name=driver]"].fill("Pat <b>Ruiz")
    planner.change(planner.button("Save names").click)
    expect(planner["#details"]).to_contain_text("Driver: Pat <b>Ruiz")
    planner.page.get_by_text("Edit this stop").click()
    planner.field("Note for drivers").fill("Loose dog")
    planner.change(planner.button("Save note").click)
    expect(planner["#details"]).to_contain_text("Note for drivers: Loose dog")
    pages = pdf_pages(planner.export("Drivers' short sheets", tmp_path))
    assert any("Driver Pat <b>Ruiz" in page and "Note: Loose dog" in page for page in pages)
    assert len(roster.scenario.district.sheet_details.items) == 2


def test_the_state_report_counts_the_plan_in_service(server, roster, open_planner, tmp_path):
    starts = date(2025, 9, 2)
    service = Service(Workspace(server.workspace, lambda: starts))
    objections = service.preview(roster.request(), starts).objections
    service.issue(roster.request(), starts, [objection.key for objection in objections])
    riders = roster.scenario.district.students
    roster.do(RemoveStudent(roster.student("1").key))
    planner = open_planner()
    planner["#export"].click()
    planner.page.get_by_role("menuitem", name="State report").click()
    expect(planner["#count-date"]).not_to_have_value("")
    planner["#count-date"].fill("2025-09-01")
    planner.button("Report (.pdf)").click()
    expect(planner["#count-problem"]).to_contain_text("No plan is in service on Monday, September")
    planner["#count-date"].fill("2025-10-01")
    with planner.page.expect_download(timeout=SOLVE_MS) as download:
        planner.button("Workbook (.xlsx)").click()
    download.value.save_as(tmp_path / "state.xlsx")
    summary = dict(openpyxl.load_workbook(tmp_path / "state.xlsx")["Summary"].values)
    assert (summary["Riders"], summary["Status"]) == (riders, "In service from September 2, 2025")
