"""Double clicks, reloads and things left half done lose no work and change nothing else."""

import re
from functools import partial

import pytest
from playwright.sync_api import expect

from solver.commands.students import ChangeStudent
from tests.browser.driving import SOLVE_MS
from tests.browser.test_runs import start_long_solve
from tests.dashboard.tabs import Tab, sample_plan
from tests.dashboard.village import SCHOOLS, STUDENTS, roster_text, village
from tests.solver.students.rosters import FAMILIES, write_town
from tests.solver.travel.streets.networks import needs_valhalla, point

pytestmark = pytest.mark.usefixtures("roster")


def names_in(tab):
    return [student.name for student in tab.district.roster.students]


def written(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    return [folder / f"{name}.csv" for name in texts]


def test_a_double_click_deletes_only_the_district_that_the_dialog_names(open_planner, workspace):
    for _ in range(3):
        Tab.of_new_district(workspace, village())
    workspace.notes.put("opened", {})
    planner = open_planner()
    for gap_ms, name, left in (200, "Test (4)", 3), (330, "Test (3)", 2):
        expect(planner.field("District")).to_have_value(name)
        planner.button("Delete this district").click()
        expect(planner.page.get_by_role("dialog")).to_contain_text(f"Delete {name}?")
        delete = planner.button("Delete permanently").element_handle()
        # A script's clicks pass the page's own guard, so this shows that the server is safe too.
        delete.evaluate("(b, gap) => { b.click(); setTimeout(() => b.click(), gap) }", gap_ms)
        expect(planner.field("District")).not_to_have_value(name)
        expect(planner.page.get_by_role("dialog")).to_have_count(0)
        planner.settle()
        assert len(workspace.districts.entries()) == left
    planner.forgive("404")


def test_typed_rules_outlive_an_instant_reload(planner, roster):
    planner.field("Seats per bus").fill("50")
    planner.page.goto("about:blank")
    planner.visit()
    expect(planner.field("Seats per bus")).to_have_value("50")
    expect(planner["#stale"]).to_contain_text("The settings have changed")
    assert roster.scenario.rules.capacity == 66

    planner.change(planner.button("Undo").click)
    expect(planner.field("Seats per bus")).to_have_value("66")
    retyped = planner.change(lambda: planner.field("Seats per bus").fill("50"))
    assert retyped.next_settings[0].capacity == 50


def test_what_is_typed_outlives_a_cancel_and_the_saving_of_another_form(planner, roster):
    details = planner["#details"]
    planner.button("Add a student").click()
    details.get_by_label("Name", exact=True).fill("Ada Quill")
    planner.button("Add student").click()
    expect(planner["#closure-prompt"]).to_contain_text("Click the home")
    planner.click_map(point(300, 200))
    planner["#confirm"].get_by_role("button", name="Cancel").click()
    expect(planner["#confirm, html.saving"]).to_have_count(0)
    expect(details.get_by_label("Name", exact=True)).to_have_value("Ada Quill")

    planner.find("eve", "Eve Marsh")
    planner.page.get_by_text("Edit this student").click()
    planner.page.get_by_text("Edit this stop").click()
    details.get_by_label("Wheelchair").check()
    planner.page.keyboard.press("Control+z")
    details.get_by_label("Stop name").fill("The old oak")
    assert planner.change(planner.button("Save stop").click).has_plan
    expect(details.get_by_label("Wheelchair")).to_be_checked()

    eve = roster.look().student("Eve Marsh").key
    roster.do(ChangeStudent(eve, address="5 Far St", point=point(300, 15)))
    planner.page.wait_for_function("(v) => bellroute.page().newest === v", arg=roster.version)
    planner.change(planner.button("Save student").click)
    eve = roster.student("Eve Marsh")
    assert (eve.wheelchair, list(eve.addresses)) == (True, ["5 Far St"])


def test_a_typed_bell_still_waits_for_its_answer_after_a_click_on_its_lock(planner, roster):
    planner.open_tab("Bells")
    row = planner[f"#bells-table [row-id='{roster.school('A')}']"]
    row.locator("[col-id=am]").click()
    row.locator("[col-id=am] input").fill("7:20")
    row.locator("[col-id=locked] input").click()
    expect(planner["#confirm"]).to_be_visible()
    expect(planner["#result"]).to_contain_text("Lock the bell times")
    school = planner.change(planner["#confirm .primary"].click).district.school("A")
    assert (school.start_time, school.earlier_minutes) == (7 * 3600 + 20 * 60, 0)


def test_the_card_shows_the_same_child_after_an_undo_and_after_her_stop_changes(planner, roster):
    card = planner["#details .subtitle"].first
    planner.find("ada", "Ada Quill")
    planner.page.get_by_text("Edit this student").click()
    planner.change(planner.button("Remove student").click)
    expect(planner["#result"]).to_contain_text("Removed: 1 student")
    planner.find("eve", "Eve Marsh")
    expect(card).to_contain_text("Eve Marsh")
    planner.change(planner.button("Undo").click)
    assert "Ada Quill" in names_in(roster)
    expect(card).to_contain_text("Eve Marsh")

    planner.page.get_by_text("Edit this stop").click()
    planner["#details"].get_by_label("Stop name").fill("The old oak")
    planner.change(planner.button("Save stop").click)
    expect(planner["#details"]).to_contain_text("The old oak")
    expect(card).to_contain_text("Eve Marsh")
    planner.page.get_by_text("Edit this stop").click()
    planner.button("Move on the map").click()
    expect(planner["#closure-prompt"]).to_contain_text("Click")
    planner.change(lambda: planner.click_map(point(500, 15)))
    expect(card).to_contain_text("Eve Marsh")

    planner.button("History").click()
    expect(planner["#changes .past.undone"]).to_have_count(0)
    planner["#changes summary"].first.click()
    expect(planner["#changes details[open]"].first).to_contain_text("the stop moves")


def test_a_prompt_that_was_left_adds_nobody_at_a_later_click(planner, roster):
    planner.button("Add a student").click()
    planner["#details"].get_by_label("Name", exact=True).fill("Nell Newcomer")
    planner.button("Add student").click()
    expect(planner["#closure-prompt"]).to_contain_text("Click the home")
    planner.open_tab("Trips")
    expect(planner["#closure-prompt"]).to_be_empty()
    planner.click_map(point(300, 200))
    planner.settle()
    assert len(names_in(roster)) == len(STUDENTS)


def test_new_data_is_shown_before_it_is_saved_and_cancel_saves_nothing(planner, roster, tmp_path):
    [file] = written(tmp_path, roster=roster_text([*STUDENTS[1:], ("9", "Ivy New", "1 Oak", 9, 9)]))
    planner.page.get_by_text("Use the files to update this scenario").click()
    planner.drop(file)
    planner.button("See what would change").click()
    expect(planner["#confirm"]).to_contain_text(re.compile("Removed: 1 student.*Ada Quill"))
    expect(planner["#confirm"]).to_contain_text(re.compile("Added: 1 student.*Ivy New"))
    planner.page.keyboard.press("Escape")
    expect(planner["#confirm"]).to_have_count(0)
    assert "Ada Quill" in names_in(roster)
    not_a_double_click = partial(planner.button("See what would change").click, delay=500)
    planner.change(not_a_double_click)
    expect(planner["#save-district"]).to_be_hidden()
    assert names_in(roster)[-1] == "Ivy New"
    planner.change(lambda: planner.page.keyboard.press("Control+z"))
    assert names_in(roster) == [student[1] for student in STUDENTS]


def test_a_waiting_roster_is_replaced_and_a_refused_street_file_is_not_kept(planner, tmp_path):
    first, schools, second = written(
        tmp_path, first=roster_text(STUDENTS[:5]), schools=SCHOOLS, second=roster_text(STUDENTS[5:])
    )
    planner.drop(write_town(tmp_path / "town")[2])
    expect(planner["#upload-result"]).to_contain_text("has only streets")
    planner.drop(first)
    expect(planner["#upload-result"]).to_contain_text("Received so far: first.csv.")
    planner.upload(schools, second)
    expect(planner["#district-counts"]).to_contain_text("3 students")
    planner.settle()
    assert planner.workspace.runs.latest_of_kind(planner.view["district"], "streets") is None


@needs_valhalla
@pytest.mark.usefixtures("roster", "endless")
def test_streets_dropped_during_a_solve_wait_for_it(planner, tmp_path):
    start_long_solve(planner)
    planner.upload(*write_town(tmp_path / "town"))
    waiting = planner.button("Use streets.osm.pbf")
    expect(waiting).to_be_visible()
    planner.workspace.runs.ask_to_stop(planner.workspace.runs.running().id)
    expect(planner["#stop"]).to_be_disabled()
    waiting.click()
    expect(planner["#streets-status"]).to_contain_text("streets.osm", timeout=SOLVE_MS)


@needs_valhalla
def test_skipping_a_bad_row_does_not_skip_a_student_who_is_not_located(open_planner, tmp_path):
    planner = open_planner(width=1280)
    files = write_town(tmp_path / "town", [*FAMILIES, ("QX9", "Una", "Lost", "7 Nowhere Rd")])
    files[1].write_text(files[1].read_text() + "\nQX10,Bad,Row,12 Ash St,No Such School")
    planner.drop(*files)
    planner.button("Continue without 1 row").click()
    planner.save_district()
    expect(planner["#roster-summary"]).to_have_text("1 student not located", timeout=SOLVE_MS)
    expect(planner.button("Plan without them")).to_be_visible()
    expect(planner.button("Place on the map")).to_be_in_viewport(ratio=1)


@needs_valhalla
def test_the_students_buttons_are_on_a_small_screen(workspace, open_planner):
    Tab.of_new_district(workspace, sample_plan("tamarack_county"))
    planner = open_planner(width=1280)
    planner.open_tab("Students")
    for name in "Print notice", "Correct on the map":
        expect(planner.button(name).first).to_be_in_viewport(ratio=1)


def test_an_earlier_stage_says_so_and_can_be_saved_as_its_own_scenario(planner, roster):
    final = roster.scenario
    planner["#switches"].get_by_text("Matching").click()
    expect(planner["#earlier-stage"]).to_be_visible()
    planner["#export"].click()
    planner.page.get_by_role("menuitem", name="Board report").click()
    expect(planner.page.get_by_text("which cannot be edited or printed")).to_be_visible()
    planner.button("Save it as a scenario").click()
    expect(planner.field("Scenario")).to_have_value(re.compile("matching", re.IGNORECASE))
    expect(planner["#earlier-stage"]).to_be_hidden()
    assert (planner.scenario.plan, roster.scenario) == (final.stages[0].plan, final)
