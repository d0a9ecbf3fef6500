"""What the planner does on the map so that a plan can be driven."""

import pytest
from playwright.sync_api import expect

from solver import read_plan
from solver.io.directions import directions_csv
from tests.dashboard.tabs import QUICK, Tab
from tests.solver.travel.streets.networks import needs_valhalla, point
from tests.test_releases import FIRST_ON_STREETS

pytestmark = needs_valhalla


@pytest.fixture(autouse=True)
def square(workspace):
    """A square of streets with the school and its two stops on the south side, as 0.1.0 left it."""
    return Tab.of_new_district(workspace, read_plan(FIRST_ON_STREETS))


def click_at(planner, east, north):
    longitude, latitude = point(east, north)
    planner.page.evaluate(
        "(at) => void bellroute.map.setView(at, 15, { animate: false })", [latitude, longitude]
    )
    planner["#map"].click()


def test_a_plan_whose_times_cannot_be_driven_says_so_until_it_is_solved_again(planner):
    expect(planner["#stale"]).to_contain_text("This plan breaks")
    planner.solve()
    expect(planner["#stale"]).to_be_hidden()
    assert b"Turn around at the end of Short Ct." in directions_csv(planner.scenario)


def test_a_street_and_an_area_are_closed_on_the_map_and_opened_again(planner, square):
    planner["#close-menu"].click()
    planner["#close-street"].click()
    planner.change(lambda: click_at(planner, 2000, 1000))
    expect(planner["#closures"]).to_have_text("Closed: East St. Reopen")

    planner["#close-menu"].click()
    planner["#close-area"].click()
    for corner in (-100, 900), (100, 900), (0, 1100):
        click_at(planner, *corner)
    planner.change(planner.button("Close this area").click)
    expect(planner["#closures"]).to_contain_text("An area around West St")
    planner.change(planner.button("Reopen").first.click)
    expect(planner["#closures"]).to_have_text("Closed: An area around West St. Reopen")

    solved = square.solve(**dict(QUICK)).scenario
    assert [closure.shape for closure in solved.district.closures] == ["area"]
    assert b"West St" not in directions_csv(solved)


def test_forbidding_a_stops_students_to_cross_puts_the_door_on_their_side(square, open_planner):
    square.solve(**dict(QUICK))
    planner = open_planner()
    planner.wait_for_drawn("trip")
    planner.settle()
    planner.mark_drawn()
    planner["#switches"].get_by_text("Afternoon", exact=True).click()
    planner.wait_for_redrawn()
    planner.settle()
    stops = [stop for stop in planner.wait_for_drawn("stop") if stop.get("x")]
    stop = max(stops, key=lambda stop: stop["x"])
    planner.page.mouse.click(stop["x"], stop["y"])
    expect(planner["#details"]).to_contain_text("students cross")
    scenario = planner.change(planner.button("Forbid crossing").click)
    expect(planner["#stale"]).to_be_hidden()
    visits = [
        visit for _, trip in scenario.plan.trips() for visit in trip.visits if visit.stop == "2"
    ]
    assert [visit.heading for visit in visits] == [270, 270]
