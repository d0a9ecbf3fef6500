"""Choosing on screen among the ways to fit a new rider."""

from playwright.sync_api import expect

from solver.commands.data import LoadData
from tests.dashboard.editing.test_choices import open_plan, rides
from tests.districts import PM, district, school


def test_the_planner_picks_another_way_than_the_update_took(workspace, open_planner):
    stops = [(4, 0, 2), (10, 0, 7), (0, 1, 4), (0, 10, 5)]
    tab = open_plan(workspace, [stops[:2], stops[2:]])
    new_stops = [("A", *stop) for stop in (*stops, (2, 2, 1))]
    tab.do(LoadData(district([school("A", 0, end_time=PM)], new_stops)))
    tab.update()
    planner = open_planner()
    planner.button("History").click()
    planner["details.past summary"].first.click()
    planner.button("See other ways…").click()

    ways = planner["#confirm .way"]
    expect(ways.first).to_contain_text("Changes the time of 5 students, by up to 4 minutes")
    expect(ways.first.get_by_role("radio")).to_be_checked()
    ways.last.click()
    expect(planner["html:not(.saving) #confirm .way"].last.get_by_role("radio")).to_be_checked()
    assert rides(planner.change(planner["#confirm .primary"].click))["4"][0] == "1"
