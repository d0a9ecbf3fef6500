"""The state report's miles are those of the drawn routes, and its riders are counted once."""

import json
import math
from collections import Counter
from dataclasses import replace
from datetime import date
from itertools import pairwise

import openpyxl
import pytest

from solver import Rules, Search, solve, write_plan
from solver.evaluation.count_date import CountDate
from solver.evaluation.display import Display
from solver.model.district import District, School
from solver.model.school import Times
from solver.model.sessions import in_session, make_session
from solver.reports.report_data import ReportData
from solver.reports.state_report import state_report
from solver.travel.road_distances import RoadDistances
from tests import weeks
from tests.districts import AM, HOUR, PM, minute_rules, run_command
from tests.solver.reports.reading import STOP_NAMES, pdf_pages
from tests.solver.students.rosters import grid, on_streets, roster_district, student
from tests.solver.travel.streets.networks import needs_valhalla, point

QUICK = Search(iterations=200, threads=1)
MONDAY, THURSDAY = date(2026, 10, 5), date(2026, 10, 8)
SCHOOL_DAYS = 175


def varied_week():
    """Two tiers and a yard, with an early Wednesday, a delay, a half day and a second home."""
    first = School("A", "Alder", *point(1500, 1212), AM, PM)
    second = School("B", "Birch", *point(12, 300), AM + HOUR, PM + HOUR)
    town = District("Test", (first, second), (), True, yard=point(900, -12))
    session = make_session(first, "Morning", Times(AM, 11 * HOUR))
    students = [
        student(number, (150 + 130 * number, 600 * (number % 4) + 12), school="AB"[number % 2])
        for number in range(12)
    ]
    students[0] = in_session(students[0], session)
    students[1] = weeks.with_second_home(students[1], point(1750, 1788), "RF")
    town = weeks.with_delay(weeks.with_early_wednesday(town))
    return weeks.with_students(town, students, session, places_stops=False)


def great_circle_miles(start, end):
    (x1, y1), (x2, y2) = (map(math.radians, each) for each in (start, end))
    half = math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
    return 2 * 3958.76 * math.asin(math.sqrt(half))


def check_miles_against_lines(scenario, folder, miles_between, tolerance):
    """Make both files with the command, and measure every line of the map for each bus."""
    write_plan(scenario, folder / "plan")
    flags = "--for", "state", "--count-date", MONDAY, "--school-days", SCHOOL_DAYS
    for name, options in ("map.geojson", ()), ("state.xlsx", flags):
        result = run_command("report", folder / "plan", "--out", folder / name, *options)
        assert result.exit_code == 0, result.stderr
    drawn, kinds = Counter(), set()
    features = json.loads((folder / "map.geojson").read_text())["features"]
    weekdays = {letter for each in features for letter in each["properties"].get("days", "")}
    for feature in features:
        if feature["geometry"]["type"] == "LineString":
            line, facts = feature["geometry"]["coordinates"], feature["properties"]
            miles = sum(miles_between(*pair) for pair in pairwise(line))
            drawn[facts["bus"], facts["kind"]] += (
                miles * SCHOOL_DAYS * len(facts["days"]) / len(weekdays)
            )
            kinds.add(facts["name"])
    sheet = openpyxl.load_workbook(folder / "state.xlsx")["Miles by vehicle"]
    *rows, totals = [row for row in sheet.iter_rows(min_row=2, values_only=True) if row[-1]]
    stated = Counter()
    for bus, _, _, loaded, empty, total in rows:
        stated[bus, "trip"], stated[bus, "deadhead"] = loaded, empty
        assert total == pytest.approx(loaded + empty)
    assert +stated == pytest.approx(+drawn, rel=tolerance, abs=0.06)
    assert totals[-1] == pytest.approx(stated.total())
    summary = json.loads((folder / "plan" / "summary.json").read_text())
    assert totals[-1] / SCHOOL_DAYS == pytest.approx(summary["miles"], abs=0.01)
    return kinds


@pytest.mark.parametrize("has_streets", [False, pytest.param(True, marks=needs_valhalla)])
def test_each_vehicles_miles_are_those_of_its_drawn_lines(tmp_path, has_streets):
    town, rules = varied_week(), Rules(capacity=4)
    town = on_streets(town, grid(block=600), tmp_path) if has_streets else town
    scenario = solve(town, rules, QUICK)
    assert scenario.plan.fleet > 1
    factor = 1 if has_streets else rules.detour_factor
    kinds = check_miles_against_lines(
        scenario, tmp_path, lambda *ends: factor * great_circle_miles(*ends), tolerance=0.002
    )
    assert {"from the yard", "between trips", "to the yard"} <= kinds


@pytest.mark.parametrize("seed", [0, 1, 2, 17])
def test_the_miles_of_random_weeks_on_a_plane_are_those_drawn(tmp_path, seed):
    town, rules = weeks.random_week(seed)
    rules = rules.replace(distance="manhattan", plane_unit="miles")

    def along_the_grid(start, end):
        return abs(start[0] - end[0]) + abs(start[1] - end[1])

    check_miles_against_lines(solve(town, rules, QUICK), tmp_path, along_the_grid, 1e-9)


def riders(town, day, distances=(5,)):
    scenario = solve(town, minute_rules(), QUICK)
    data = ReportData(scenario, Display(), count_date=CountDate(day, distances))
    return state_report(data).tables[0].rows


def test_a_child_counts_once_and_from_the_home_of_that_weekday():
    # A's students live 4 and 7 miles away, and the first is 5 miles away from Thursday on.
    assert riders(weeks.two_homes(), MONDAY) == [
        ["A", 1, 1, 2, 0],
        ["B", 1, 1, 2, 0],
        ["Total", 2, 2, 4, 0],
    ]
    assert riders(weeks.two_homes(), THURSDAY)[0] == ["A", 0, 2, 2, 0]
    assert riders(weeks.shuttles(), THURSDAY)[-1] == ["Total", 2, 2, 4, 0]
    assert riders(weeks.half_days(), MONDAY)[0] == ["A", 1, 3, 4, 0]


def test_a_child_who_does_not_ride_or_is_not_enrolled_that_day_is_not_counted():
    first, second, *others = weeks.two_homes().roster.students
    first = replace(first, ends=MONDAY)
    second = replace(second, needs=tuple(replace(need, days="M") for need in second.needs[:2]))
    town = weeks.with_students(weeks.two_schools(), [first, second, *others])
    assert [riders(town, day)[-1][-2] for day in (MONDAY, THURSDAY)] == [4, 2]


def test_without_a_roster_each_stop_counts_once():
    assert riders(weeks.early_wednesday(), MONDAY, (8,))[0] == ["A", 20, 60, 80, 0]


def test_distance_from_school_follows_the_roads(tmp_path):
    town = on_streets(roster_district((300, 10), (0, 0)), grid(), tmp_path)
    homes = [point(300, 190), point(350, -20), point(600, 600)]
    meters = RoadDistances(town).meters(point(300, 10), homes)
    assert meters == pytest.approx([10 + 400 + 10, 10 + 50 + 20, 10 + 900], rel=0.005)


def test_the_report_names_no_stop_and_refuses_a_day_without_school(report, folder):
    flags = "--for", "state", "--count-date"
    text = " ".join(pdf_pages(report("state.pdf", *flags, MONDAY, "--distances", "0.5;3")))
    assert "Count date: Monday, October 5, 2026" in text
    assert "Under 0.5 mi 0.5 to under 3 mi 3 mi or more" in text
    assert "The plan has no yard" in text
    assert not any(name in text for name in (*STOP_NAMES, "Hidden Lane"))
    for options, reason in [
        (flags[:2], "Add --count-date"),
        ((*flags, "2026-10-10"), "is Saturday, October 10, 2026"),
        ((*flags, MONDAY, "--distances", "1,nan"), "numbers above 0"),
        ((flags[2], MONDAY), "Add --for state"),
    ]:
        result = run_command("report", folder, "--out", folder / "x.pdf", *options)
        assert (result.exit_code, reason in result.stderr) == (2, True)
