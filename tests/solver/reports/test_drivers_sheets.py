"""What a driver's sheet says for a plan that was made on a street map."""

import re
from dataclasses import replace

from solver import Rules, add_streets, solve
from solver.evaluation.display import Display
from solver.model.district import District, School, Stop
from solver.reports.drivers_sheets import drivers_sheets
from solver.reports.report_data import ReportData
from tests.districts import AM, PM
from tests.solver.reports.reading import pdf_pages
from tests.solver.travel.streets.networks import QUICK, Network, needs_valhalla, point

pytestmark = needs_valhalla


def sheet(folder, period):
    """Return the sheets' text for a town with one west-east road, and a lane to Birch Ct."""
    network = Network()
    network.road((0, 0), (1000, 0), name="Main St")
    network.road((1000, 0), (2000, 0), (3000, 0), name="High St")
    network.road((1000, 0), (1000, -300), name="Side St")
    network.road((2000, 0), (2000, 600))
    network.road((2000, 600), (2000, 700))
    network.road((2000, 600), (2800, 600), name="Birch Ct")
    network.data.write(folder / "streets.osm.pbf")
    early = School("A", "Ash School", *point(200, -15), AM, PM)
    late = replace(early, id="B", name="Beech School", start_time=AM + 3600, end_time=PM + 3600)
    stops = (
        Stop("1", "The Green", *point(1500, 15), "A", 3),
        Stop("2", "Birch Corner", *point(2400, 585), "A", 4),
        Stop("3", "The Mill", *point(700, 15), "B", 5),
    )
    district = add_streets(District("Test", (early, late), stops, True), folder / "streets.osm.pbf")
    scenario = solve(district, Rules(period=period), QUICK)
    return " ".join(pdf_pages(drivers_sheets(ReportData(scenario, Display()))))


def assert_in_order(text, *phrases):
    assert re.search(".*".join(phrases), text), text


def test_an_afternoon_is_one_list_of_directions_stops_sides_and_waits(tmp_path):
    assert_in_order(
        sheet(tmp_path, "pm"),
        r"3:00 PM Ash School Be here by 3:00 PM\. Leave at 3:07 PM 7 on 7",
        r"Drive east on Main St\. 0\.8 mi",
        r"1 3:\d\d PM The Green · stop 1 On the left: students cross the street 3 4",
        r"Turn left onto an unnamed street, toward Birch Ct\. 0\.4 mi Turn right onto Birch Ct\.",
        r"2 3:1\d PM Birch Corner · stop 2 On the right 4 0",
        r"From Beech School",
        r"Turn around at the end of Birch Ct\.",
        r"Wait \d\d min at the school when you get there\. 4:00 PM Beech School",
        r"Turn around at the school\. Drive east on Main St\.",
        r"The Mill",
    )


def test_in_a_morning_the_bus_waits_at_the_school_and_never_at_a_stop(tmp_path):
    assert_in_order(
        sheet(tmp_path, "am"),
        r"Birch Corner",
        r"The Green · stop 1 On the right 3 7",
        r"Ash School 7 off 0",
        r"To Beech School",
        r"Wait \d+ min at the school, then leave at 8:\d\d AM\.",
        r"The Mill",
        r"Beech School 5 off 0",
    )
