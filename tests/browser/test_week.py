"""A planner walks through a week whose days differ."""

from playwright.sync_api import expect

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
