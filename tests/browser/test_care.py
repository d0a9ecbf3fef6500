"""A planner records what a student needs, and gets it on paper."""

from playwright.sync_api import expect

from solver.model.student import KINDERGARTEN
from tests.browser.driving import SOLVE_MS
from tests.solver.reports.reading import pdf_pages


def test_a_students_needs_are_typed_shown_and_listed_for_calling(roster, planner, tmp_path):
    planner.find("Ada Quill", "Ada Quill")
    planner.page.get_by_text("Edit this student").click()
    form = planner["#details .edit-form:has([name=grade])"]
    form.locator("[name=grade]").select_option("K")
    form.locator("[name=must_be_met]").check()
    form.locator("[name=medical_alert]").fill("Peanuts <b>and</b>\nbees")
    form.locator("[name=note]").fill("Sits up front, by the window")
    form.locator("[name=guardian]").fill("Dana Quill")
    form.locator("[name=phone]").fill("555-0101")
    planner.change(planner.button("Save student").click)

    ada = roster.student("1")
    assert (ada.grade, ada.must_be_met, ada.aide) == (KINDERGARTEN, True, False)
    alert = planner["#details .medical-alert"]
    expect(alert).to_have_text("Medical alert: Peanuts <b>and</b> bees")
    expect(form.locator("[name=grade]")).to_have_value("K")
    calls = planner.export("Call list (.csv)", tmp_path)
    assert "Ada Quill,1,Alder School,K,Dana Quill,555-0101,yes" in calls.read_text("utf-8-sig")


def test_a_daycare_is_added_and_one_bus_is_printed_with_its_alerts(roster, planner, tmp_path):
    planner.find("Ada Quill", "Ada Quill")
    planner.page.get_by_text("Edit this student").click()
    form = planner["#details .edit-form:has([name=grade])"]
    form.get_by_text("Days and other addresses").click()
    form.locator("[name=second_address]").fill("31 Birch St")
    for day in form.locator("[name=second_am_days] input").all():
        day.check()
    form.locator("[name=medical_alert]").fill("Peanuts")
    planner.change(planner.button("Save student").click)

    assert roster.student("1").addresses == ("31 Birch St", "12 Ash St")
    expect(form.locator("[name=address]")).to_have_value("12 Ash St")
    with planner.page.expect_download(timeout=SOLVE_MS) as download:
        planner.button("Print with riders").click()
    download.value.save_as(tmp_path / "bus.pdf")
    assert "MEDICAL ALERT: Peanuts" in " ".join(pdf_pages(tmp_path / "bus.pdf"))
