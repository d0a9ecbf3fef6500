"""A planner fills in the forms for second homes, bells by weekday, special days and stops."""

from playwright.sync_api import expect

from solver.model.days import Day
from solver.model.scenario import Scenario
from solver.model.stop import StopRiders
from tests.dashboard.tabs import QUICK, Tab
from tests.dashboard.week_town import week_town
from tests.districts import HOUR, minute_rules
from tests.weeks import early_wednesday


def test_a_day_given_to_a_second_home_is_taken_from_the_first(workspace, open_planner):
    tab = Tab.of_new_district(workspace, week_town()).solve()
    planner = open_planner()
    planner.find("Ada", "Thu, Fri: 40 Larch Dr")
    planner.page.get_by_text("Edit this student").click()
    planner["[name=second_pm_days] [value=W]"].check()
    expect(planner["[name=pm_days] [value=W]"]).not_to_be_checked()
    planner.change(planner.button("Save student").click)
    rides_home = [need for need in tab.student("Ada Quill").needs if need.period == "pm"]
    days = {need.place.address: need.days for need in rides_home}
    assert days == {"12 Ash St": "MT", "40 Larch Dr": "WRF"}


def test_a_schools_week_and_the_special_days_are_edited(workspace, open_planner):
    Tab.of_new_district(workspace, week_town())
    planner = open_planner()
    planner.open_tab("Bells")
    planner.choose("School whose weekdays and sessions to set", "Alder School")
    planner.field("Friday: Ends").first.fill("2:30 PM")
    saved = planner.change(planner.button("Save bells").first.click)
    assert saved.district.on(Day("F")).school("A").end_time == 14.5 * HOUR

    planner.button("Special days…").click()
    expect(planner.button("Remove")).to_be_visible()
    saved = planner.change(planner.button("Remove").click)
    assert not any(day.special for day in saved.district.days)
    expect(planner["#week-forms [name=name]"]).to_have_value("Two-hour delay")
    saved = planner.change(planner.button("Add to every school").click)
    assert saved.district.on(Day("M", "Two-hour delay")).school("A").start_time == 10 * HOUR


def test_a_stops_count_is_changed_for_one_weekday(workspace, open_planner):
    tab = Tab.of_new_district(workspace, Scenario(early_wednesday(), minute_rules(), QUICK)).solve()
    planner, key = open_planner(), tab.district.stops[0].key
    planner.page.evaluate("(stop) => bellroute.select({ stop })", key)
    planner.page.get_by_text("Edit this stop").click()
    planner.page.get_by_text("Students by day").click()
    planner.page.get_by_label("Fri: Afternoon").fill("12")
    saved = planner.change(planner.button("Save these days").click)
    week = StopRiders("MTWR", 20, 20), StopRiders("F", 20, 12)
    assert saved.district.stops_by_key[key].week == week
