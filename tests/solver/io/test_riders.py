"""Who rides, when and in what: the layouts that would give wrong counts if read plainly."""

from itertools import pairwise

import pytest

from solver import Rules, Search, solve
from tests.solver.io.clean import (
    MEANT,
    RIDERS,
    SCHOOLS,
    STOPS,
    changed,
    content,
    riders,
    roster,
    warned,
    with_columns,
    without,
)
from tests.solver.io.forms import xlsx

PLACES = without(STOPS, 5)


@pytest.mark.parametrize(
    ("identity", "name"),
    [
        ("Student ID", str),
        ("Matrícula", "A{}".format),
        ("Pupil", "Robin {}son".format),
        ("stu.ID", str),
    ],
)
def test_a_student_with_a_row_for_each_guardian_counts_once(read, identity, name):
    heading, *rows = roster("Guardian", more=lambda _: ["Mom"])
    rows = [[name(row[0]), *row[1:]] for row in rows]
    district = read(
        SCHOOLS, [[identity, *heading[1:]], *rows, *([*row[:-1], "Dad"] for row in rows[::2])]
    )
    assert riders(district) == RIDERS
    assert warned(district, "11 extra rows")
    assert "Robin" not in repr(district)


def test_a_guardians_name_does_not_make_another_student(read):
    heading, *rows = roster("contact.firstName", more=lambda _: ["Dana"])
    assert riders(read(SCHOOLS, [heading, *rows, [*rows[0][:-1], "Vic"]])) == RIDERS


def test_two_columns_that_disagree_on_who_rides_are_a_doubt(read):
    rows = roster(
        "Transport 1", "Transport 2", more=lambda number: ["Bus", "Bus" if number else "Walk"]
    )
    assert warned(read(SCHOOLS, rows), "whether one column is for the morning")


def test_a_schools_shortened_name_is_a_doubt_and_another_level_is_refused(read, refusal):
    district = read(SCHOOLS, changed(STOPS, 1, 4, "Lincoln HS"))
    assert (content(district), warned(district, "Assumed: Lincoln High")) == (MEANT, True)
    assert "there is no school" in refusal(SCHOOLS, changed(STOPS, 1, 4, "Lincoln MS"))


def test_twins_and_children_who_share_a_family_number_each_count(read):
    heading, *rows = roster("Surname", "First name", more=lambda number: ["Ash", f"Kim {number}"])
    shared = [[5000 + index // 2, *row[1:]] for index, row in enumerate(rows)]
    assert riders(read(SCHOOLS, [heading, *shared])) == RIDERS
    assert riders(read(SCHOOLS, without([heading, *rows], 0))) == RIDERS


def test_a_student_at_two_homes_is_a_doubt_with_two_answers(read):
    rows = [*roster(), [5000, *STOPS[2][2:5]]]
    assert riders(district := read(SCHOOLS, rows)) == RIDERS
    assert warned(district, "listed at two locations")
    assert riders(read(SCHOOLS, rows, answers={"two-homes": "each"}))[1] == (4, 4)


def test_guardians_with_nothing_to_tell_students_apart_are_a_doubt(read):
    rows = without(roster("Grade", "Contact", more=lambda _: [3, "Mother"]), 0)
    assert warned(read(SCHOOLS, rows), "counted twice")


@pytest.mark.parametrize(
    ("heading", "rides", "does_not"),
    [
        ("Mode of travel", "School Bus", ["Walks", "Car/Van", "Parent pick-up"]),
        ("Bus rider?", "Y", ["N", "no", "FALSE"]),
        ("Walker", "", ["X", "yes", "1"]),
        ("Enroll_Status", "0", ["2", "3", "2"]),
        ("Status", "Active", ["Withdrawn", "Inactive", "Transferred out"]),
        ("Exit date", "", ["10/02/2026", "2026-09-30", "1/5/2026"]),
        ("Transporte", "Ônibus", ["A pé", "Carro", "Não"]),
        ("Gets home by", "Bus", ["Walk", "Car", "Bike"]),
        ("Route", "14", ["WALK", "Walker", "Parent"]),
    ],
)
def test_students_who_do_not_ride_are_left_out_and_named_by_row(read, heading, rides, does_not):
    others = [[9000 + number, "", "", "007", text] for number, text in enumerate(does_not)]
    district = read(SCHOOLS, [*roster(heading, more=lambda _: [rides]), *others])
    assert riders(district) == RIDERS
    assert warned(district, "rows 24, 25 and 26")
    assert not warned(district, "9001")


def test_a_value_that_is_not_known_rides_until_the_planner_says_otherwise(read):
    rows = roster("Transport", more=lambda number: ["T9" if number == 0 else "Bus"])
    assert riders(district := read(SCHOOLS, rows)) == RIDERS
    assert warned(district, '1 row has "T9" under "Transport"')
    settled = read(SCHOOLS, rows, answers={"rides.transport.t9": "pm"})
    assert (riders(settled)[0], warned(settled, "T9")) == ((11, 12), False)


def test_a_note_that_someone_no_longer_rides_is_a_doubt_that_quotes_nothing(read):
    rows = roster("Comments", more=lambda number: ["Robin moved in May" if number == 1 else ""])
    assert riders(district := read(SCHOOLS, rows)) == RIDERS
    assert warned(district, 'row 3: the column "Comments" suggests that these students do not ride')
    assert "Robin" not in repr(district)


@pytest.mark.parametrize(
    "columns",
    [
        {"students": [12, 3, 7], "wheelchairs": [2, 0, ""]},
        {"Ambulatory": [10, 3, 7], "W/C": [2, 0, 0]},
        {"Pupils": [10, 3, 7], "Wheelchair pupils": [2, "", ""]},
        {"Reg": [10, 3, 7], "Lift": [2, 0, 0], "Total": [12, 3, 7]},
        {"Riders": [10, 3, 7], "WC": [2, 0, 0], "Total": [12, 3, 7]},
        {"Élèves": [12, 3, 7], "dont UFR": [2, 0, 0]},
        {"Students (incl. wheelchairs)": [12, 3, 7], "Wheelchair riders": [2, 0, 0]},
        {"Students": [12, 3, 7], "Notes": ["2 wheelchairs", "no wheelchair", "dog"]},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_wheelchair_riders_are_among_the_students_once(read, columns):
    district = read(SCHOOLS, with_columns(PLACES, **columns))
    assert (riders(district), [stop.wheelchairs for stop in district.stops]) == (RIDERS, [2, 0, 0])


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [("Wheelchair", "Y", "N"), ("Equipment", "WC", "Booster"), ("Transport", "Lift bus", "Bus")],
)
def test_a_rosters_wheelchairs_reach_the_plans_warnings(read, heading, yes, no):
    district = read(
        SCHOOLS, roster(heading, more=lambda number: [yes if number in (0, 21) else no])
    )
    assert (riders(district), district.wheelchairs) == (RIDERS, 2)
    plan = solve(district, search=Search(until="matching"))
    assert "2 students ride in a wheelchair" in plan.warnings[0]


@pytest.mark.parametrize(
    "columns",
    [
        {"Boys": [5, 3, ""], "Girls": [7, 0, 7]},
        {"K-5 students": [2, 1, 7], "Grades 6-8": [10, 2, 0], "Total": [12, 3, 7]},
        {"Regular riders": [11, 3, 4], "SpEd riders": [1, 0, 3]},
    ],
)
def test_riders_in_several_columns_are_added_up(read, columns):
    assert riders(read(SCHOOLS, with_columns(PLACES, **columns))) == RIDERS


def test_an_unread_column_of_counts_is_a_doubt_and_can_be_added(read):
    stops = with_columns(STOPS, Choice=[1, 0, 2])
    assert warned(read(SCHOOLS, stops), '"Choice" looks like counts')
    added = read(SCHOOLS, stops, answers={"column.choice": "more_students"})
    assert riders(added) == [(13, 13), (3, 3), (9, 9)]


@pytest.mark.parametrize(
    "columns",
    [
        {"Boardings": [12, 3, 7], "Load": [12, 15, 7]},
        {"Riders": [12, 15, 22], "Added": [12, 3, 7]},
        {"Cumulative": [12, 15, 7], "Students": [12, 3, 7]},
        {"On board": [12, 15, 7]},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_the_load_so_far_is_not_a_stops_count(read, columns):
    assert riders(read(SCHOOLS, with_columns(PLACES, **columns))) == RIDERS


def test_a_stated_total_that_the_rows_do_not_make_is_a_doubt(read):
    assert not read(SCHOOLS, [*STOPS, ["Total", "", "", "", "", 22]]).warnings
    assert warned(read(SCHOOLS, [*STOPS, ["Total", "", "", "", "", 30]]), "add up to 22")


UNEVEN = [(12, 9), (3, 0), (7, 7)]


@pytest.mark.parametrize(
    ("heading", "am", "pm"),
    [
        ("Direction", "To School", "From School"),
        ("Run", "12-AM", "12-PM"),
        ("Service", "Pick-up", "Drop-off"),
        ("Sentido", "Ida", "Volta"),
        ("At", "7:05 AM", "3:10 PM"),
    ],
)
@pytest.mark.parametrize("left_out", [(), (0,)])
def test_a_row_for_each_period_makes_one_stop(read, heading, am, pm, left_out):
    rows = [*with_columns(STOPS, **{heading: [am] * 3}), [*STOPS[1][:5], 9, pm], [*STOPS[3], pm]]
    assert riders(read(SCHOOLS, without(rows, *left_out))) == UNEVEN


@pytest.mark.parametrize(
    "columns",
    [
        {"students": [12, 3, 7], "am_students": ["", "", ""], "pm_students": [9, 0, ""]},
        {"Pax In (AM)": [12, 3, 7], "Pax Out (PM)": [9, 0, 7]},
        {"AM": [12, 3, 7], "PM": [9, "", 7]},
        {"Morning riders": [12, 3, 7], "Afternoon riders": [9, 0, 7], "Total": [21, 3, 14]},
        {"Schüler morgens": [12, 3, 7], "Schüler nachmittags": [9, "-", 7]},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_a_column_for_each_period_reaches_the_plan(read, columns):
    district = read(SCHOOLS, with_columns(PLACES, **columns))
    assert riders(district) == UNEVEN
    plan = solve(district, Rules(), Search(until="matching")).plan
    assert [
        sum(trip.students for _, trip in plan.during(period).trips()) for period in ("am", "pm")
    ] == [22, 16]


def test_periods_under_a_shared_heading_or_on_sheets_of_their_own(read):
    above = ["", "", "", "", "", "Students", ""]
    two_rows = [above, *with_columns(PLACES, AM=[12, 3, 7], PM=[9, 0, 7])]
    assert riders(read(SCHOOLS, two_rows)) == UNEVEN
    evening = [["PM stops, printed 9:15 AM"], STOPS[0], [*STOPS[1][:5], 9], STOPS[3]]
    assert riders(read(SCHOOLS, xlsx([["Morning stops"], *STOPS], evening))) == UNEVEN


@pytest.mark.parametrize(
    ("headings", "both_ways", "morning"),
    [
        (["AM Bus", "PM Bus"], [4, 7], [4, "Walks"]),
        (["trans.inBus", "trans.outBus"], ["Bus 4", "Bus 7"], ["Bus 4", "Parent"]),
        (["Rides AM", "Rides PM"], ["Y", "Y"], ["Y", "N"]),
        (["AM", "PM"], [1, 1], [1, 0]),
        (["Transportation"], ["AM & PM"], ["AM only"]),
    ],
)
def test_a_roster_may_say_in_which_periods_each_student_rides(read, headings, both_ways, morning):
    rows = roster(*headings, more=lambda number: morning if 9 <= number < 15 else both_ways)
    assert riders(read(SCHOOLS, rows)) == UNEVEN


def test_a_student_may_be_dropped_off_elsewhere(read):
    rows = roster(
        "PM Latitude", "PM Longitude", more=lambda number: STOPS[2][2:4] if number < 2 else ["", ""]
    )
    assert riders(read(SCHOOLS, rows)) == [(12, 10), (3, 5), (7, 7)]


def test_a_school_with_no_riders_in_the_afternoon_needs_no_bell_then(read):
    district = read(changed(SCHOOLS, 2, 5, ""), with_columns(STOPS, pm_students=["", "", 0]))
    assert solve(district, search=Search(until="matching")).plan.periods == ("am", "pm")


@pytest.mark.parametrize(
    "headings",
    [("Lincoln High", "École Peña"), ("Lincoln HS riders", "# B"), ("LH", "Peña"), ("007", "B")],
)
def test_a_column_of_counts_for_each_school(read, headings):
    first, second = headings
    stops = with_columns(without(STOPS, 4, 5), **{first: [12, 3, ""], second: [0, "", 7]})
    district = read(SCHOOLS, with_columns(stops, Total=[12, 3, 7]))
    assert content(district) == MEANT


@pytest.mark.parametrize("heading", ["Goes to", "Zielort", ""])
def test_an_unread_column_that_names_schools_is_the_school(read, refusal, heading):
    stops = changed(STOPS, 0, 4, heading)
    assert content(read(SCHOOLS, stops)) == MEANT
    assert 'row 4: there is no school "B"' in refusal(SCHOOLS[:2], stops)


def test_a_title_or_the_first_of_its_rows_may_name_the_school(read):
    heading, *rows = without(STOPS, 4)
    banded = [heading, ["Route 4 - Lincoln High"], *rows[:2], ["École Peña"], rows[2]]
    assert content(read(SCHOOLS, banded)) == MEANT
    sheets = xlsx([["Lincoln High stops"], heading, *rows[:2]], [["École Peña"], heading, rows[2]])
    assert content(read(SCHOOLS, sheets)) == MEANT
    assert (
        content(read(SCHOOLS[:2], changed(changed(STOPS, 2, 4, ""), 3, 4, "")))[1][2].school
        == "007"
    )


def test_a_school_under_another_name_is_refused_until_the_planner_says_which(read, refusal):
    stops = changed(STOPS, 3, 4, "The annex")
    assert 'there is no school "The annex"' in refusal(SCHOOLS, stops)
    assert content(read(SCHOOLS, stops, answers={"school.the-annex": "B"})) == MEANT


def test_dittos_and_students_listed_under_their_stop(read):
    assert content(read(SCHOOLS, changed(STOPS, 2, 4, '"'))) == MEANT
    rows = roster()
    listed = [row if row[1:] != above[1:] else row[:1] for above, row in pairwise(rows)]
    assert riders(district := read(SCHOOLS, [rows[0], *listed])) == RIDERS
    assert warned(district, "19 rows have riders, but no stop or location")


def test_of_counts_for_several_years_the_latest_is_read_with_a_doubt(read):
    stops = with_columns(PLACES, **{"Riders 2026-27": [12, 3, 7], "Riders 2025-26": [1, 9, 2]})
    assert (riders(district := read(SCHOOLS, stops)), warned(district, "several years")) == (
        RIDERS,
        True,
    )


@pytest.mark.parametrize(
    ("columns", "meant"),
    [
        ({"K": [5, "-", "-"], "1st": [7, 3, "-"], "Gr 6": ["-", "-", 7]}, RIDERS),
        ({"Child 1": ["Al", "Bo", "Cy"], "Child 2": ["Di", "", ""]}, [(2, 2), (1, 1), (1, 1)]),
        ({"Riders AM/PM": ["12/9", "3 / 0", 7]}, UNEVEN),
        ({"BUS_AM": [12, 3, 7], "BUS_PM": [9, 0, 7]}, UNEVEN),
        ({"Seq": [1, 2, 1], "On board (progressive)": [12, 15, 7]}, RIDERS),
    ],
)
def test_counts_that_no_heading_calls_counts(read, columns, meant):
    assert riders(read(SCHOOLS, with_columns(without(PLACES, 0, 1), **columns))) == meant


def test_a_roster_with_no_sign_of_a_student_is_a_doubt(read):
    assert warned(read(SCHOOLS, without(roster(), 0)), "because no column counts them")


def test_a_load_that_falls_to_nothing_at_each_school_is_not_its_own_running_total(read):
    at_school = ["", "Arrive", *SCHOOLS[1][2:4], "007", 0]
    rows = [[*STOPS[0][:5], "On board"], STOPS[1], at_school, STOPS[2], at_school, STOPS[3]]
    district = read(SCHOOLS, rows)
    assert (riders(district), warned(district, "a running total")) == (RIDERS, True)
