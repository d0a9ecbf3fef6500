"""A planner sets the office's details and a family's language, and finds them on a notice."""

from datetime import date

from PIL import Image
from playwright.sync_api import expect

from tests.solver.reports.reading import pdf_pages


def test_the_offices_details_and_a_familys_language_reach_its_notice(roster, planner, tmp_path):
    page, logo = planner.page, tmp_path / "logo.jpg"
    Image.new("RGB", (300, 200), "navy").save(logo)
    planner["#export"].click()
    planner["#open-office"].click()
    planner["#office-phone"].fill("the office")
    planner["#office-spanish-message"].fill("Buen <b>viaje</b>")
    planner["#office-logo-file input"].set_input_files(logo)
    expect(planner["#office-logo-preview"]).to_be_visible()
    planner.button("Save details").click()
    expect(planner["#office-problem"]).to_contain_text("has no digits")
    planner["#office-phone"].fill("555-0100")
    planner.button("Save details").click()
    expect(planner["#office-phone"]).to_be_hidden()

    planner.find("Ada Quill", "Ada Quill")
    page.get_by_text("Edit this student").click()
    form = planner["#details .edit-form:has([name=grade])"]
    form.locator("[name=language]").select_option("es")
    form.locator("[name=ends]").fill("2099-06-05")
    planner.change(planner.button("Save student").click)
    assert roster.student("1").ends == date(2099, 6, 5)

    notices = pdf_pages(planner.export("Families' notices (.pdf)", tmp_path))
    [spanish] = [notice for notice in notices if "Ada Quill" in notice]
    assert "Buen <b>viaje</b> ¿Tiene preguntas? Llame a la oficina de transporte al" in spanish
    assert all("555-0100" in notice for notice in notices)
