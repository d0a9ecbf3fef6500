"""Columns and values that only look as if they said who rides, or how many."""

import pytest

from solver.io.reading.choices import Choices
from solver.io.reading.inputs import read_paths
from solver.io.reading.memory import to_document, with_choices_saved
from solver.io.reading.suggest.verdicts import worded_verdict
from tests.solver.io.clean import (
    MEANT,
    RIDERS,
    SCHOOLS,
    STOPS,
    content,
    riders,
    roster,
    warned,
    with_columns,
    without,
)
from tests.solver.io.forms import delimited

ONE_STAYS_LATE = [(12, 11), (3, 3), (7, 7)]
NAMES = [f"Robin {letter}ash" for letter in "ABCDEFGHIJKLMNOPQRSTUV"]


@pytest.fixture
def reading(tmp_path):
    def read_tables(**tables):
        for name, rows in {"schools": SCHOOLS, **tables}.items():
            (tmp_path / f"{name}.csv").write_bytes(delimited(rows))
        return read_paths(sorted(tmp_path.iterdir()), Choices(), [])

    return read_tables


def outcome(reading):
    """Return each stop's riders, and whether the user is asked to check anything."""
    return riders(reading.district), bool(reading.report.remarks_under("doubt"))


def all_that_is_kept(reading):
    """Return as text everything from a reading that is shown or saved."""
    headings = [sheet.headings for sheet in reading.sheets]
    return repr(
        [
            reading.outcome,
            reading.report.remarks,
            headings,
            to_document(with_choices_saved(reading, [])),
        ]
    )


@pytest.mark.parametrize(
    ("heading", "usual", "other", "is_doubt"),
    [
        ("Bus Aide", "N", "Y", False),
        ("PM Bus Monitor", "N", "Y", False),
        ("IEP Status", "N", "Y", False),
        ("Lunch Eligible", "N", "Y", False),
        ("Medicaid Status", "Inactive", "Active", False),
        ("Athletic Eligibility", "Ineligible", "Eligible", True),
        ("Special Transportation", "N", "Y", True),
        ("Bus Pass Paid", "N", "Y", True),
        ("Transportation Needs", "None", "Wheelchair", True),
        ("Transportation", "None", "Harness", True),
        ("Transportation", "Bus", "Bus - car seat", False),
        ("Transportation", "Bus", "Bus - no crossing", False),
        ("Transportation", "Bus", "Bus or car", True),
        ("Status", "Active", "Transferred In", False),
        ("Status", "Active", "No change", False),
        ("AM Stop Name", "Elm St", "Maple Drive", False),
        ("Morning Stop Description", "Public Library", "Private Drive", False),
        ("PM Stop", "Elm St", "Morning Glory Ln", False),
        ("AM", 12, 14, False),
        ("PM #", 12, 14, False),
        ("Grades", 9, 10, False),
        ("Special Ed", 0, 1, False),
    ],
)
def test_every_student_rides_whatever_else_a_roster_says(reading, heading, usual, other, is_doubt):
    rows = roster(heading, more=lambda number: [usual if number % 5 else other])
    assert outcome(reading(a=rows)) == (RIDERS, is_doubt)


@pytest.mark.parametrize(("heading", "is_doubt"), [("Bus Shelter", False), ("Walk Zone", True)])
def test_yes_and_no_about_a_stop_leave_it_served(reading, heading, is_doubt):
    assert outcome(reading(a=with_columns(STOPS, **{heading: "NNY"}))) == (RIDERS, is_doubt)


@pytest.mark.parametrize("heading", ["Needs transportation", "Bus required (Y/N)", "Rides bus"])
def test_a_heading_that_speaks_only_of_riding_decides(reading, heading):
    rows = roster(heading, more=lambda number: ["Y" if number else "N"])
    assert outcome(reading(a=rows)) == ([(11, 11), *RIDERS[1:]], False)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        *(
            (text, "no")
            for text in ("No bus", "Bus declined", "Car rider", "Eligible - not riding")
        ),
        *(
            (text, "both")
            for text in ("Not walking", "Car/Bus", "Bus No. 12", "Bus, no lift", "Daycare")
        ),
    ],
)
def test_a_ride_is_ruled_out_only_by_words_that_agree(text, verdict):
    assert worded_verdict(text).rides == verdict


@pytest.mark.parametrize(
    "headings",
    [
        ("AM Stop Name", "PM Stop Name"),
        ("transport.inType", "transport.outType"),
        ("AM Bus", "PM Bus Details"),
    ],
)
def test_a_row_that_loses_one_period_is_named(read, headings):
    district = read(
        SCHOOLS, roster(*headings, more=lambda number: ["Bus 4", "Bus 4" if number else "Walks"])
    )
    assert riders(district) == ONE_STAYS_LATE
    assert warned(district, "1 row that does not ride in the afternoon")


@pytest.mark.parametrize("same", ["Same", "SAME", "same as AM", "Same bus"])
def test_same_in_the_afternoon_is_that_rows_morning(reading, same):
    rows = roster("AM Bus", "PM Bus", more=lambda number: ["AM run", same if number else "Car"])
    assert outcome(reading(a=rows)) == (ONE_STAYS_LATE, False)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Special Ed", lambda number: number % 2),
        ("Special Ed", lambda _: ""),
        ("AM", lambda _: 1),
        ("PM", lambda number: 20 + number % 2),
    ],
)
def test_names_and_grades_make_a_roster_and_are_not_kept(reading, heading, cell):
    rows = without(
        roster("Name", "Grade", heading, more=lambda number: [NAMES[number], 9, cell(number)]), 0
    )
    assert outcome(found := reading(a=rows)) == (RIDERS, False)
    assert "Robin" not in all_that_is_kept(found)


@pytest.mark.parametrize(("am", "pm"), [([21, 21, 22], [23, 22, 22]), ([1, 1, 2], [2, 1, 1])])
def test_numbers_of_buses_do_not_override_the_students(reading, am, pm):
    assert outcome(reading(a=with_columns(STOPS, **{"AM #": am, "PM #": pm}))) == (RIDERS, True)


def test_periods_that_agree_with_the_students_are_counts(reading):
    stops = with_columns(STOPS, **{"AM #": [12, 3, 7], "PM #": [11, 3, 7]})
    assert outcome(reading(a=stops)) == (ONE_STAYS_LATE, False)


@pytest.mark.parametrize(
    ("students", "north", "is_doubt"), [(22, 0, False), (22, 0.0005, False), (1, 0, True)]
)
def test_a_drop_off_at_the_school_ends_the_morning(reading, students, north, is_doubt):
    def drop_off(number):
        latitude, longitude = SCHOOLS[1 if number < 15 else 2][2:4]
        return [latitude + north, longitude] if number < students else ["", ""]

    rows = roster("Dropoff Latitude", "Dropoff Longitude", more=drop_off)
    assert outcome(reading(a=rows)) == (RIDERS, is_doubt)


@pytest.mark.parametrize(
    ("more", "is_doubt"),
    [
        (lambda _: ["Elm & 4th", 9], True),
        (lambda number: [NAMES[number // 2], 9], True),
        (lambda number: ["Lee", number % 12], False),
    ],
)
def test_rows_that_share_a_bare_name_each_count(reading, more, is_doubt):
    assert outcome(reading(a=without(roster("Name", "Grade", more=more), 0))) == (RIDERS, is_doubt)


def test_a_bare_name_with_a_row_for_each_guardian_counts_once(read):
    rows = without(
        roster("Name", "Grade", "Guardian", more=lambda number: [NAMES[number], 9, "Mum"]), 0
    )
    assert riders(read(SCHOOLS, [*rows, [*rows[1][:-1], "Dad"]])) == RIDERS


@pytest.mark.parametrize(
    ("roster_heading", "places_heading"), [("ID", "ID"), ("Student ID", "ID"), ("Address", "")]
)
def test_places_joined_by_student_keep_no_id_or_address(reading, roster_heading, places_heading):
    rows = [[row[0], f"{row[0]} Secret Lane", *row[1:]] for row in roster()[1:]]
    places = [[places_heading, "Address", "lat", "lon"], *(row[:4] for row in rows)]
    students = [
        [roster_heading, "Name", "Grade", "School"],
        *(
            [row[0 if places_heading else 1], name, 9, row[4]]
            for row, name in zip(rows, NAMES, strict=True)
        ),
    ]
    found = reading(students=students, geocodes=places if places_heading else without(places, 0))
    assert riders(found.district) == RIDERS
    assert not any(secret in all_that_is_kept(found) for secret in ("Secret", "5001", "Robin"))


@pytest.mark.parametrize("heading", ["Transportation", "AM Bus", "Direction"])
@pytest.mark.parametrize("text", ["Aunt Rosa", "Parent Rosa", "Bus Rosa", "Rosa AM", "Rosa"])
def test_a_one_off_value_is_not_quoted(reading, heading, text):
    usual = "AM & PM" if heading == "Direction" else "Bus"
    found = reading(a=roster(heading, more=lambda number: [usual if number else text]))
    assert found.district.riders("am") == 22
    assert "rosa" not in all_that_is_kept(found).lower()


@pytest.mark.parametrize("more", [[], [9, "Active"]])
def test_a_first_student_is_not_taken_for_headings(reading, more):
    rows = [
        [88001 + number, NAMES[number], f"{number + 1} Secret Lane", "B", *more]
        for number in range(3)
    ]
    alone = reading(students=rows)
    assert "no row of headings" in str(alone.outcome)
    beside = reading(students=rows, stops=STOPS)
    assert outcome(beside) == (RIDERS, True)
    assert "Robin" not in all_that_is_kept(alone) + all_that_is_kept(beside)


@pytest.mark.parametrize("heading", ["Last year", "Previous"])
def test_counts_that_add_up_by_chance_are_no_running_total(read, heading):
    stops = with_columns(without(STOPS, 5), Students=[4, 9, 6], **{heading: [4, 5, 6]})
    assert riders(read(SCHOOLS, stops)) == [(4, 4), (9, 9), (6, 6)]


def test_stops_sorted_by_their_counts_keep_them(read):
    rows = [[42.35 + students / 500, -71.07, "B", students] for students in (2, 3, 5, 8, 9, 12)]
    district = read(SCHOOLS, [["lat", "lon", "school", "Total Students"], *rows])
    assert (district.riders("am"), warned(district, "rises from stop to stop")) == (39, True)


@pytest.mark.parametrize(("second", "wheelchairs"), [("", 2), ("1 wheelchair", 3)])
def test_a_note_does_not_count_a_wheelchair_again(read, second, wheelchairs):
    stops = with_columns(STOPS, wheelchairs=[2, 0, 0], Notes=["lift bus", second, ""])
    assert read(SCHOOLS, stops).wheelchairs == wheelchairs


@pytest.mark.parametrize(("upper", "lower"), [(SCHOOLS, STOPS), (STOPS, SCHOOLS)])
def test_schools_and_stops_one_above_the_other(read, upper, lower):
    assert content(read([["Transport"], *upper, [], ["Continued"], *lower])) == MEANT
