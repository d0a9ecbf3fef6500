"""A planner walks through a week whose days differ."""

import csv

from playwright.sync_api import expect

from solver.commands.school_days import BellCell, SetDayBells
from solver.commands.students import RemoveStudent
from tests.dashboard.tabs import Tab
from tests.dashboard.week_town import week_town


def test_a_week_is_read_solved_and_shown_day_by_day(workspace, open_planner):
    tab = Tab.of_new_district(workspace, week_town())
    planner = open_planner(width=1024)
    chooser = planner.field("Day shown")
    expect(planner["#district-counts"]).to_have_text("2 schools · 6 students")
    expect(planner[".school-marker:not(.yard)"]).to_have_count(2)
    expect(chooser).to_be_hidden()
    planner.button("See the week").click()
    expect(planner["#week-days"]).to_contain_text("Every school ends 2 h earlier.")
    planner.page.keyboard.press("Escape")

    tab.solve()
    expect(chooser).to_have_value("Mon, Tue")
    expect(planner["#figures"]).to_contain_text("Buses all week")
    planner.choose("Day shown", "Wed")
    expect(planner["#day-note"]).to_contain_text("Every school ends 2 h earlier.")
    assert planner.page.evaluate("document.documentElement.scrollWidth") == 1024
    planner.page.wait_for_url("**/*day=W*")
    planner.page.reload()
    expect(chooser).to_have_value("Wed")

    planner.find("Ada", "Thu, Fri: 40 Larch Dr")
    planner["#details .days:has-text('Thursday and Friday') ~ button.fact"].first.click()
    expect(chooser).to_have_value("Thu, Fri")
    expect(planner["#details .visit[aria-current]"]).to_contain_text("40 Larch Dr")
    expect(planner["#map-note"]).to_contain_text("1 stop skipped on this day")

    # Without these two, Thursday is like Monday. An undo brings the chosen day back.
    tab.do(RemoveStudent(tab.student("Ada Quill").key))
    tab.do(RemoveStudent(tab.student("Ben Reed").key))
    expect(chooser).to_have_value("Mon, Tue, Thu, Fri")
    planner.button("Undo").click()
    expect(chooser).to_have_value("Thu, Fri")

    solved = planner.view["scenario"]
    planner.solve()
    planner.page.wait_for_function("(old) => bellroute.view().scenario !== old", arg=solved)
    expect(chooser).to_have_value("Thu, Fri")


def test_a_special_day_is_exported_and_new_bells_that_add_a_bus_call_for_a_solve(
    workspace, open_planner, tmp_path
):
    tab = Tab.of_new_district(workspace, week_town()).solve()
    planner = open_planner(width=1024)
    with planner.export("Assignments for Two-hour delay", tmp_path).open(
        encoding="utf-8-sig"
    ) as file:
        rows = list(csv.DictReader(file))
    assert {row["special_day"] for row in rows} == {"Two-hour delay"}
    assert min(row["am_time"] for row in rows if row["am_time"]) > "09:00"

    tab.do(SetDayBells(tab.school("B"), (BellCell("W", "pm", "1:00 PM"),)))
    expect(planner["#stale"]).to_contain_text("New bells took this plan from 1 to 2 buses")
    expect(planner["#update-plan"]).to_be_hidden()
    planner.open_tab("Bells")
    expect(planner["#bells-table .ag-row [col-id=locked]"].first).to_be_in_viewport(ratio=0.9)
