"""A week's tables, figures and comparisons, on a straight road where a mile is a minute's drive."""

import csv
import io
import json
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pypdfium2
import pytest

from solver import Rules, check, import_plan, read_plan, summarise, to_frames, write_plan
from solver.evaluation.costs import Costs
from solver.evaluation.measures import by_school, measure
from solver.evaluation.rider_effects import rider_effects
from solver.io.tables import Source
from solver.model.days import Day
from solver.model.errors import InputError
from solver.model.school import DayBells
from solver.model.stop import StopRiders
from solver.scenarios.saving import saving_of
from solver.scenarios.saving_basis import why_not_comparable
from solver.scenarios.todays_routes import import_routes_for
from solver.students.stage import with_stops
from tests import weeks
from tests.districts import AM, HOUR, PM, district, minute_rules, run_command, school
from tests.solver.students import rosters
from tests.solver.travel.streets.networks import point

RULES = minute_rules(stop_seconds=0, stop_seconds_per_student=0, far_stop_minutes=0)
HEADINGS = "period,bus,trip,school,stop"
TODAY = f"{HEADINGS}\nam,7,1,A,1\nam,7,1,A,0\npm,7,2,A,0\npm,7,2,A,1\n"
OTHER_WAY_ON_WEDNESDAY = f"""{HEADINGS},days
am,7,1,A,1,
am,7,1,A,0,
pm,7,2,A,0,MTRF
pm,7,2,A,1,MTWRF
pm,7,2,A,0,W
"""


def road(far_days="MTWRF"):
    """Return ten riders at mile 2, and five at mile 8 on some days. Wednesday ends early."""
    town = district([school("A", 0, start_time=AM, end_time=PM)], [("A", 2, 0, 10), ("A", 8, 0, 5)])
    near, far = town.stops
    far = replace(far, week=(StopRiders(far_days, 5, 5),))
    return weeks.with_early_wednesday(replace(town, stops=(near, far)))


def imported(text, town, rules=RULES):
    return import_plan(Source("today.csv", text.encode()), town, rules)


def rows_of(path, *columns):
    rows = csv.DictReader(path.read_text().splitlines())
    return [tuple(row[column] for column in columns) for row in rows]


def one_bus_for_each_stop(town):
    """Return a table with no days or sessions, in which each stop has a bus of its own."""
    rows = [HEADINGS]
    for number, stop in enumerate(town.stops):
        periods = filter(stop.riders, ("am", "pm"))
        rows += [
            f"{period},{number},,{stop.school.partition('/')[0]},{stop.id}" for period in periods
        ]
    return "\n".join(rows)


def test_routes_with_no_days_run_at_each_days_bells_without_absent_riders(tmp_path):
    scenario = imported(TODAY, road("MT"))
    assert not scenario.faults
    write_plan(scenario, tmp_path)
    rows = rows_of(tmp_path / "visits.csv", "period", "stop", "students", "arrive", "days")
    assert [row[1:] for row in rows if row[0] == "pm"] == [
        ("", "15", "15:00:00", "MT"),
        ("0", "10", "15:02:50", "MT"),
        ("1", "5", "15:08:50", "MT"),
        ("", "10", "15:00:00", "RF"),
        ("0", "10", "15:02:40", "RF"),
        ("", "10", "13:00:00", "W"),
        ("0", "10", "13:02:40", "W"),
    ]
    assert [row[4] for row in rows if row[:2] == ("am", "1")] == ["MT"]
    assert check(road("MT"), tmp_path / "visits.csv", RULES) == []


def test_counts_in_routes_with_no_days_follow_each_days_riders_unless_they_are_wrong():
    town = road()
    near = replace(town.stops[0], week=(StopRiders("MTWR", 10, 10), StopRiders("F", 3, 3)))
    town = replace(town, stops=(near,))
    table = f"{HEADINGS},students\nam,7,1,A,0,6\nam,8,2,A,0,4\npm,7,3,A,0,10\n"
    scenario = imported(table, town)
    friday = scenario.plan.only(Day("F"))
    assert not scenario.faults
    assert [(bus.id, trip.students) for bus, trip in friday.trips()] == [("7", 3), ("7", 3)]
    assert "trips carry 9" in imported(table.replace(",10", ",9"), town).faults[0]


def test_the_check_finds_a_stop_that_is_missed_on_one_of_several_like_days(tmp_path):
    table = tmp_path / "today.csv"
    table.write_text(OTHER_WAY_ON_WEDNESDAY.replace("MTRF", "MTF"))
    [fault] = check(road(), table, RULES)
    assert "afternoon trips carry 0" in fault
    assert "Thursday" in fault
    assert import_plan(table, road(), RULES).faults == (fault,)


def test_an_import_keeps_routes_that_differ_between_like_days(tmp_path):
    table = f"{HEADINGS},days\nam,7,1,A,1,\nam,7,1,A,0,M-Th\nam,8,2,A,0,F\n"
    write_plan(imported(table, road()), tmp_path)
    scenario = read_plan(tmp_path)
    buses = {day.day.weekdays: [bus.id for bus in day.buses] for day in scenario.plan.each_day()}
    assert (buses, scenario.faults) == ({"MTR": ["7"], "W": ["7"], "F": ["7", "8"]}, ())


def test_a_plan_for_one_chosen_day_says_nothing_of_the_others(tmp_path):
    schools, roster, plan = tmp_path / "schools.csv", tmp_path / "roster.csv", tmp_path / "plan"
    schools.write_text("id,lat,lon,start_time,end_time\nA,40,-89,8:00,3:00 (Wed 1:00)\n")
    roster.write_text("Student ID,School,Lat,Lon,Days\n1,A,40.02,-89,MT\n1,A,40.03,-89,WRF\n")
    files = schools, roster, "--place-stops"
    for folder, answer in (plan, "day=wed"), (tmp_path / "week", "day=week"):
        run_command("solve", *files, "--answer", answer, "--iterations", 100, "--out", folder)
    assert rows_of(plan / "assignments.csv", "stop_latitude", "days") == [("40.03", "W")]
    run_command("report", plan, "--for", "families", "--out", tmp_path / "notice.pdf")
    [page] = pypdfium2.PdfDocument(tmp_path / "notice.pdf")
    notice = page.get_textpage().get_text_range()
    assert "Wednesday" in notice
    assert "Monday" not in notice
    whole_week = tmp_path / "week" / "visits.csv"
    assert run_command("check", *files, "--answer", "day=wed", "--plan", whole_week).exit_code == 0


@pytest.mark.parametrize(
    ("cells", "problem"),
    [("Someday,", "row 2: the days are not clear"), (",Snow day", 'no special day "Snow day"')],
)
def test_days_that_cannot_be_read_are_refused(cells, problem):
    with pytest.raises(InputError, match=problem):
        imported(f"{HEADINGS},days,special_day\nam,7,1,A,1,{cells}\n", road())


def test_an_import_that_puts_a_bus_in_two_places_on_wednesday_is_broken():
    late = school("B", 0, start_time=13 * HOUR + 900, end_time=17 * HOUR)
    town = district([road().schools[0], late], [("A", 30, 0, 10), ("B", -30, 0, 10)])
    table = f"{HEADINGS}\nam,7,1,A,0\nam,7,2,B,1\npm,7,3,A,0\npm,7,4,B,1\n"
    faults = imported(table, town).broken_rules
    assert {fault.subject.day for fault in faults} == {Day("W")}


def test_a_special_day_has_files_of_its_own_which_are_checked_and_later_removed(tmp_path):
    town = weeks.with_delay(road())
    write_plan(imported(TODAY, town), tmp_path)
    special = tmp_path / "special_visits.csv"
    assert "special_day" not in (tmp_path / "visits.csv").read_text()
    assert {name for (name,) in rows_of(special, "special_day")} == {"Two-hour delay"}
    assert check(town, tmp_path / "visits.csv", RULES) == []
    special.write_text(special.read_text().replace(",A,1,5,", ",A,1,4,"))
    assert all("Two-hour delay" in fault for fault in check(town, tmp_path / "visits.csv", RULES))
    assert check(town, tmp_path / "visits.csv", RULES)
    write_plan(imported(TODAY, road()), tmp_path)
    assert not special.exists()


def test_the_years_miles_add_up_the_weekdays_and_leave_out_special_days():
    scenario = imported(TODAY, weeks.with_delay(road("MT")))
    summary, average_miles = summarise(scenario), (2 * 16 + 3 * 4) / 5
    assert {day["days"]: day["miles"] for day in summary["days"]} == {"MT": 16, "RF": 4, "W": 4}
    assert (summary["miles"], summary["periods"]["am"]["miles"]) == (8.8, 4.4)
    assert (summary["students"], summary["longest_ride_minutes"]) == (15, 8)
    assert summary["average_ride_minutes"] == round((5 * 10 * 2 + 2 * 5 * 8) / 60, 2)
    yearly = Costs().yearly(measure(RULES, scenario.plan))
    assert yearly == pytest.approx(70_000 + 180 * average_miles)


def test_todays_routes_run_on_the_filed_wednesday_unless_their_times_follow_a_new_one(tmp_path):
    proposal = imported(
        TODAY, replace(weeks.with_early_wednesday(road(), hours=1), as_loaded=road())
    )
    write_plan(proposal, tmp_path)
    for table, dismissal in (
        (Source("today.csv", TODAY.encode()), 13),
        (tmp_path / "visits.csv", 14),
    ):
        baseline = import_routes_for(proposal, table, RULES)
        [(_, trip)] = baseline.plan.only(Day("W")).during("pm").trips()
        assert trip.arrive == dismissal * HOUR
        assert rider_effects(proposal, baseline).total.new_bell.students == 15 * (14 - dismissal)


def four_days(town):
    [entry] = town.schools
    week = tuple(DayBells(Day(day.weekdays.strip("F")), times) for day, times in entry.week)
    return replace(town, schools=(replace(entry, week=week),))


def test_a_four_day_week_has_its_school_days_on_four_weekdays_and_is_not_compared_with_five():
    short, full = imported(TODAY, four_days(road("M"))), imported(TODAY, road("M"))
    assert measure(RULES, short.plan).miles == (16 + 3 * 4) / 4
    assert why_not_comparable(short, full).startswith(
        "The baseline covers Monday to Friday, but this plan covers Monday to Thursday"
    )
    assert "on Wednesday" in why_not_comparable(
        imported(TODAY, road("MTRF")), imported(TODAY, road())
    )


def test_a_child_who_loses_only_on_wednesday_is_counted_once():
    today, other = imported(TODAY, road()), imported(OTHER_WAY_ON_WEDNESDAY, road())
    effects = rider_effects(other, today).total
    assert (effects.students, effects.worse_off, effects.different_bus) == (15, 10, 0)
    assert effects.longer_rides.amounts == (12,) * 10
    assert saving_of(today, other).dollars == round(180 * 6 / 5, -2)


@pytest.mark.parametrize("make", [weeks.two_homes, weeks.half_days, weeks.shuttles])
def test_each_child_counts_once_at_their_real_school_and_joins_to_their_visits(make, tmp_path):
    rules = RULES.replace(max_walk_miles=0)
    town = with_stops(make(), rules)
    scenario = imported(one_bus_for_each_stop(town.whole_week), town, rules)
    students = town.roster.students
    at_schools = {name: sum(student.school == name for student in students) for name in "AB"}
    effects = rider_effects(scenario, scenario)
    assert measure(rules, scenario.plan).students == effects.total.students == len(students)
    assert {name: each.students for name, each in effects.by_school.items()} == at_schools
    assert by_school(rules, scenario.plan, town).keys() == {"A", "B"}
    write_plan(scenario, tmp_path)
    assert check(town, tmp_path / "visits.csv", rules) == []
    assert {name for (name,) in rows_of(tmp_path / "visits.csv", "school")} == {"A", "B"}


def test_every_export_says_on_which_days_a_trip_runs(tmp_path):
    on_globe = weeks.with_delay(road())
    stops = (replace(stop, x=stop.x / 100) for stop in on_globe.stops)
    on_globe = replace(on_globe, stops=tuple(stops), geographic=True)
    scenario = imported(TODAY, on_globe, RULES.replace(distance="euclidean"))
    write_plan(scenario, tmp_path)

    def export(name, *flags):
        result = run_command("report", tmp_path, "--out", tmp_path / name, *flags)
        assert result.exit_code == 0, result.stderr
        return (tmp_path / name).read_bytes()

    expected = ["MTWRF", "MTRF", "W"]
    assert list(to_frames(scenario).trips["days"]) == expected
    assert set(to_frames(scenario, "two-hour delay").trips["special_day"]) == {"Two-hour delay"}
    features = [each["properties"] for each in json.loads(export("a.geojson"))["features"]]
    assert [each["days"] for each in features if each["kind"] == "trip"] == expected
    routes = ElementTree.fromstring(export("a.gpx")).findall("{*}rte/{*}type")
    assert [route.text for route in routes] == expected
    assert b"(Two-hour delay)" in export("b.gpx", "--special-day", "Two-hour delay")
    book = openpyxl.load_workbook(io.BytesIO(export("a.xlsx")))
    assert [row[-1] for row in book["Trips"].values] == ["Days", *expected]
    assert next(book["Summary"].values)[4:6] == ("Mon, Tue, Thu, Fri", "Wed")
    assert next(book["Special day visits"].values)[-2:] == ("Special day", "Days")


def test_directions_and_the_safety_review_give_the_days_of_a_second_home(tmp_path):
    network = rosters.grid()
    network.road((600, 600), (900, 600), name="Stub Ln")
    child = weeks.with_second_home(rosters.student(1, (100, 190)), point(800, 590), "RF")
    town = rosters.roster_district((0, 0), child, places_stops=False)
    town = with_stops(rosters.on_streets(weeks.with_delay(town), network, tmp_path), Rules())
    write_plan(imported(one_bus_for_each_stop(town.whole_week), town, Rules()), tmp_path / "plan")
    for prefix in "", "special_":
        directions = rows_of(tmp_path / "plan" / f"{prefix}directions.csv", "instruction", "days")
        assert {days for _, days in directions} == {"MTW", "RF"}
        assert {days for text, days in directions if "Stub Ln" in text} == {"RF"}
        review = rows_of(
            tmp_path / "plan" / f"{prefix}safety_review.csv", "kind", "other_kinds", "days"
        )
        assert {days for *kinds, days in review if "turnaround" in "".join(kinds)} == {"RF"}
