"""A planner issues a plan, changes it in the draft, looks up a date and withdraws an issue."""

from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.solver.reports.reading import pdf_pages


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
