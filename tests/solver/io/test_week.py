"""Bells and rides by weekday, half-day sessions and shuttles, as files give them."""

import pytest

from solver.evaluation.display import Display
from solver.io.district_tables import district_files
from solver.io.reading.summary import headline, schools_listing
from solver.io.reading.weekdays import parse_days
from solver.model.days import EVERY_DAY, Day
from solver.model.stop import StopRiders
from solver.scenarios.new_data import with_new_data
from tests.solver.io.clean import MEANT, SCHOOLS, STOPS, changed, content, warned, with_columns
from tests.weeks import random_week

HOUR = 3600
USUAL, WEDNESDAY = Day("MTRF"), Day("W")
SPLIT_WEEK = {"am 1 Elm St": "MT", "pm 1 Elm St": "MT", "am 9 Oak St": "WRF", "pm 9 Oak St": "WRF"}


def table(text):
    """Return the rows of a table whose cells are separated by bars."""
    return [[cell.strip() for cell in line.split("|")] for line in text.strip().splitlines()]


def bells(*rows, headings="Days|Start|End"):
    """Return `SCHOOLS` with these rows for school 007. The other has the same bells all week."""
    [heading, *cells] = table("\n".join([headings, *rows]))
    other = [*SCHOOLS[2][:4], *[""] * (len(heading) - 2), *SCHOOLS[2][4:]]
    return [[*SCHOOLS[0][:4], *heading], *([*SCHOOLS[1][:4], *row] for row in cells), other]


def students(headings, *rows):
    """Return a roster of school 007, in which each row starts with the student's id."""
    return table("\n".join([f"School|Student ID|{headings}", *(f"007|{row}" for row in rows)]))


def hours_on(district, day, school="007"):
    shown = district.on(day).school(school)
    return None if shown.is_closed else (shown.start_time / HOUR, shown.end_time / HOUR)


def rides(district, index=0):
    """Return the weekdays of each of a student's rides, by direction and address."""
    needs = district.roster.students[index].needs
    return {f"{need.period} {need.place.address}": need.days for need in needs}


SESSIONS = bells("|7:30|2:45", "AM|7:30|11:00", "PM|11:45|2:45", headings="Session|Start|End")


@pytest.mark.parametrize(
    ("weekdays", "texts"),
    [
        ("MTRF", "Mon, Tue, Thu, Fri|MTThF|mtrf|Mon-Tue, Thu-Fri|M-F except Wed|not Wed|MT-RF"),
        ("MTRF", "M/T/T/F|MTTF|MTTHF"),
        ("MTWR", "M-Th|Monday through Thursday|Mon–Thurs.|MTWTH|lun-jeu|Sun-Thu"),
        ("MTWRF", "MTWRF|MTWTF|M T W T F|MTWHF|Daily|All|Every day|Weekdays|M-F"),
        ("WRF", "W Th F|Wed - Fri|WThF|Wed, Thu & Fri"),
        ("TR", "TR|Tu/Th|TTh|TTH|T/Th|-T-R-|Tuesdays and Thursdays|TuTh|TT|T/T"),
        ("MWF", "MWF|M-W-F|Mon-Wed-Fri|M,W,F|MonWedFri"),
        ("MRF", "Thu-Mon|MThF"),
        ("MTWR", "MTWT|M,T,W,T|MTWH"),
        ("TW", "Wed, Tue|T-W"),
        ("W", "Wed|W|Wednesdays only|every Wednesday"),
    ],
)
def test_days_in_many_forms(weekdays, texts):
    assert {text: parse_days(text) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), weekdays
    )


@pytest.mark.parametrize(
    "text",
    [
        "T-Th",
        "T-T",
        "MTHF",
        "every other Fri",
        "1st Wed",
        "Sat",
        "A days",
        "Mon, Wde",
        "3",
        "Mon or Tue",
    ],
)
def test_unclear_days_are_refused_by_their_row(refusal, text):
    roster = students("Address|Days", "1|1 Elm St|MWF", f"2|2 Elm St|{text}")
    assert "b.csv, row 3: the days" in refusal(SCHOOLS, roster)


@pytest.mark.parametrize(
    "schools",
    [
        bells("Mon, Tue, Thu, Fri|7:30|2:45", "Wed|7:30|1:15"),
        bells("Wed||1:15", "|7:30|2:45"),
        bells("Regular|7:30|2:45", "Early release Wednesday|7:30|1:15"),
        bells("M-T|7:30|2:45", "W|7:30|1:15", "R|7:30|2:45", "F|7:30|2:45"),
        changed(SCHOOLS, 1, 5, "2:45 PM (Wed 1:15 PM)"),
        changed(SCHOOLS, 1, 5, "M, T, Th, F 2:45; W 1:15"),
        changed(SCHOOLS, 1, 5, "2:45 Mon-Tue, 1:15 Wed, 2:45 Thu-Fri"),
        with_columns(SCHOOLS, **{"Wednesday dismissal": ["1:15", ""]}),
        with_columns(SCHOOLS, **{"End time (Wed)": ["1:15 PM", "3:00 PM"]}),
        with_columns(SCHOOLS, Wed=["7:30-1:15", "-"]),
        with_columns(SCHOOLS, **{"Early Release Day": ["Wed", ""], "Early Release": ["1:15", ""]}),
        bells(
            "Regular|M,T,Th,F|7:30|2:45",
            "Early Release|W|7:30|1:15",
            headings="Schedule|Days|Start|End",
        ),
    ],
)
def test_an_early_wednesday_plans_the_week_unless_one_day_is_chosen(read, schools):
    district = read(schools, STOPS)
    assert (district.days, district.warnings) == ((USUAL, WEDNESDAY), ())
    assert [hours_on(district, day) for day in district.days] == [(7.5, 14.75), (7.5, 13.25)]
    one_day = read(schools, STOPS, answers={"day": "wed"})
    assert (one_day.days, hours_on(one_day, WEDNESDAY)) == ((WEDNESDAY,), (7.5, 13.25))


def test_a_special_day_changes_only_the_bells_that_it_gives(read):
    schools = bells("Regular|7:30|2:45", "Wed||1:15", "Two-hour delay|9:30|")
    district = read(schools, STOPS)
    assert {day.short_title: hours_on(district, day) for day in district.days} == {
        "Mon, Tue, Thu, Fri": (7.5, 14.75),
        "Wed": (7.5, 13.25),
        "Two-hour delay (Mon, Tue, Thu, Fri)": (9.5, 14.75),
        "Two-hour delay (Wed)": (9.5, 13.25),
    }
    assert warned(district, 'No bells are given for "École Peña" on "Two-hour delay"')
    regular = read(schools, STOPS, answers={"day": "regular"})
    assert (regular.days, hours_on(regular, USUAL)) == ((USUAL,), (7.5, 14.75))
    delayed = read(schools, STOPS, answers={"day": "two-hour-delay"})
    assert {day: hours_on(delayed, day) for day in delayed.days} == {
        USUAL: (9.5, 14.75),
        WEDNESDAY: (9.5, 13.25),
    }


def test_a_column_of_delayed_bells_is_a_special_day(read):
    district = read(with_columns(SCHOOLS, **{"2-Hour Delay Start": ["9:30", "10:00"]}), STOPS)
    assert district.days == (EVERY_DAY, Day(special="2-Hour Delay"))
    assert hours_on(district, district.days[1]) == (9.5, 14.75)


def test_a_chosen_special_day_keeps_each_weekdays_home(read):
    roster = students("Address|Days", "1|1 Elm St|MT", "1|9 Oak St|WRF")
    district = read(bells("|7:30|2:45", "Delay|9:30|"), roster, answers={"day": "delay"})
    assert (rides(district), hours_on(district, Day("M"))) == (SPLIT_WEEK, (9.5, 14.75))


@pytest.mark.parametrize(
    "roster",
    [
        students("Address|M|T|W|T|F", "1|1 Elm St|Y|Y|N|N|N", "1|9 Oak St|N|N|Y|Y|Y"),
        students("Address|When", "1|1 Elm St|Mon-Tue", "1|9 Oak St|Wed-Fri"),
        students(
            "Address|"
            + "|".join(f"{day} AM|{day} PM" for day in ("Mon", "Tue", "Wed", "Thu", "Fri")),
            "1|1 Elm St|X|X|X|X||||||",
            "1|9 Oak St|||||X|X|X|X|X|X",
        ),
    ],
)
def test_two_homes_days_under_other_headings(read, roster):
    assert rides(read(SCHOOLS, roster)) == SPLIT_WEEK


@pytest.mark.parametrize(
    "roster",
    [
        students("Address|Days", "1|1 Elm St|Week A", "1|9 Oak St|Week B"),
        students("Address|Address type", "1|1 Elm St|Home", "1|9 Oak St|Daycare"),
        students("Lat|Lon|AddressType", "1|42.35|-71.07|Home", "1|42.36|-71.05|Daycare"),
    ],
)
def test_two_places_in_use_with_no_weekdays_are_a_question(refusal, roster):
    assert "listed at two locations, with no days for each" in refusal(SCHOOLS, roster)


def test_a_daycare_with_days_and_no_direction_is_a_doubt(read):
    roster = students("Address|Address type|Days", "1|1 Elm St|Home|MWF", "1|9 Oak St|Daycare|TR")
    assert warned(read(SCHOOLS, roster), "row 3: the daycare was read as the morning pickup too")


def test_a_school_day_at_neither_home_is_a_doubt(read):
    roster = students("Address|Days", "1|1 Elm St|Mon-Tue", "1|9 Oak St|Thu-Fri")
    assert warned(read(SCHOOLS, roster), "row 2: the student has two addresses, and no ride")
    closed = bells("MTRF|7:30|2:45", "Wed|Closed|Closed")
    assert not warned(read(closed, roster), "two addresses")


def test_shuttle_rides_are_not_counted_as_more_students(read):
    stops = with_columns(
        [*STOPS, [*STOPS[1][:5], 40]],
        **{
            "Shuttle to": ["", "", "", SCHOOLS[2][0]],
            "Shuttle leaves": ["", "", "", "11:00"],
            "Shuttle due": ["", "", "", "11:30"],
        },
    )
    district = read(SCHOOLS, stops)
    assert (district.students, district.riders("pm")) == (22, 62)
    assert not warned(district, "very different")


@pytest.mark.parametrize("labels", [["Block", "Traditional"], ["1", "2"], ["Half day", "Full day"]])
def test_the_name_of_a_schools_only_schedule_is_no_special_day(read, labels):
    assert content(read(with_columns(SCHOOLS, Schedule=labels), STOPS)) == MEANT


def test_a_window_does_not_go_with_another_days_bell(read):
    headings = "Days|Earliest loading|Latest loading|Start|End"
    district = read(bells("|2:50|3:00|7:30|2:45", "Wed||||1:15", headings=headings), STOPS)
    windows = [district.on(day).school("007").pm_window for day in district.days]
    assert windows == [(14 * HOUR + 50 * 60, 15 * HOUR), None]


@pytest.mark.parametrize(
    ("schools", "cause"),
    [
        (
            bells("Fri|7:30|2:00", "M-Th|7:30|2:45", "Wed|7:30|1:15"),
            "different afternoon bell on Wednesday in a.csv, row 3",
        ),
        (bells("|7:30|2:45", "Fri|closed|", "Fri|7:30|1:15"), "bell on Friday"),
        (bells("MTRF|7:30|2:45", "W||1:15"), "has no morning bell on Wednesday"),
        (bells("|7:30|2:45", "W|11:00|10:30"), "ends at 10:30 AM on Wednesday"),
        (bells("|7:30|2:45", "Wendsday|7:30|1:15"), "is not a weekday"),
        (bells("|7:30|2:45", "PLC Wednesday|7:30|1:15"), "how often"),
        (bells("Exam day|7:30|1:15", "Delay|9:30|2:45"), "special days only"),
        (bells("|7:30|2:45", "3|7:30|1:15"), 'Write it like "Wed"'),
        (bells("MTRF|7:30|2:45"), 'gives no bells on Wednesday for "Lincoln High"'),
        (changed(SCHOOLS, 1, 5, "2:45 (1st Wed 1:15)"), "is not a time"),
        (changed(SCHOOLS, 1, 5, "Mon-Wed 2:45; Wed-Fri 1:15"), "is not a time"),
        (changed(SCHOOLS, 1, 5, "Mon-Thu 2:45"), "has no afternoon bell on Friday"),
    ],
)
def test_bells_that_clash_or_are_unclear_are_refused(refusal, schools, cause):
    assert cause in refusal(schools, STOPS)


def test_a_weekday_with_no_bells_is_shut_only_if_someone_is_told(read):
    schools = bells("M-Th|7:30|2:45")
    assert hours_on(read(schools, STOPS, answers={"no-bells.fri": "closed"}), Day("F")) is None
    assert content(read(schools, STOPS, answers={"no-bells.fri": "usual"})) == MEANT
    four_days = read(with_columns(SCHOOLS, Days=["M-Th", "M-Th"]), STOPS)
    assert (four_days.days, warned(four_days, "no bells on Friday")) == ((Day("MTWR"),), True)
    stated = read(bells("|7:30|2:45", "Fri|no school|"), STOPS)
    assert (stated.on(Day("F")).students, stated.warnings) == (7, ())


TWO_HOMES = {"am 1 Elm St": "MT", "pm 1 Elm St": "MT", "am 9 Oak St": "WRF", "pm 9 Oak St": "WRF"}


@pytest.mark.parametrize(
    "roster",
    [
        students("Address|Days", "1|1 Elm St|Mon-Tue", "1|9 Oak St|W Th F"),
        students("Address|Ride days", "1|1 Elm St|", "1|9 Oak St|W Th F"),
        students("Address|AM days|PM days", "1|1 Elm St|MT|same", "1|9 Oak St|WRF|WRF"),
        students("Address|Mon|Tue|Wed|Thu|Fri", "1|1 Elm St|X|X|||", "1|9 Oak St|||X|X|X"),
        students("Address|Days", "1|1 Elm St|M", "1|9 Oak St|W-F", "1|1 Elm St|T"),
        students("Name|Address|Days", "|Ada Ng|1 Elm St|MT", "|Ada Ng|9 Oak St|WRF"),
        students(
            "Address|AM/PM|Days",
            *(
                f"1|{place}|{half}|{days}"
                for half in ("AM", "PM")
                for place, days in [("1 Elm St", "MT"), ("9 Oak St", "WRF")]
            ),
        ),
    ],
)
def test_a_child_with_two_homes_counts_once_and_has_one_seat_a_day(read, roster):
    district = read(SCHOOLS, roster)
    [student] = district.roster.students
    assert rides(district) == TWO_HOMES
    assert [place.is_home for place in student.places] == [True, True]


@pytest.mark.parametrize(
    ("roster", "answers"),
    [
        (students("Address|AM days|PM days", "1|1 Elm St|M-F|MWF", "1|9 Oak St||TR"), {}),
        (students("Address|AM days|PM days", "1|9 Oak St||TR", "1|1 Elm St||"), {}),
        (students("Address|PM address|Days", "1|1 Elm St||MWF", "1|1 Elm St|9 Oak St|TR"), {}),
        (
            students("Address|PM address|PM days", "1|1 Elm St|9 Oak St|TR"),
            {"other-days.pm": "home"},
        ),
        (
            students("Address|Daycare address|Daycare days", "1|1 Elm St|9 Oak St|TR"),
            {"other-days.pm": "home"},
        ),
    ],
)
def test_a_daycare_on_some_days_is_served_at_its_door(read, roster, answers):
    district = read(SCHOOLS, roster, answers=answers)
    [student] = district.roster.students
    for letter in "MTWRF":
        needs = [need for need in student.needs if letter in need.days]
        assert sorted((need.period, need.place.address, need.place.is_home) for need in needs) == [
            ("am", "1 Elm St", True),
            ("pm", "9 Oak St", False) if letter in "TR" else ("pm", "1 Elm St", True),
        ]


def test_the_days_that_a_second_address_leaves_out_are_a_question(refusal):
    roster = students("Address|PM address|PM days", "1|1 Elm St|9 Oak St|TR")
    assert "What do they do on the other days?" in refusal(SCHOOLS, roster)


def test_two_pickups_on_one_day_are_refused(refusal):
    roster = students("Address|Days", "1|1 Elm St|Mon-Wed", "1|9 Oak St|Wed-Fri")
    assert "row 3: the student already has another pickup on Wednesday, in row 2" in refusal(
        SCHOOLS, roster
    )


def test_a_day_with_no_ride_home_is_a_doubt(read):
    district = read(SCHOOLS, students("Address|AM days|PM days", "1|1 Elm St|M-F|M-Th"))
    assert warned(district, "row 2: on some days the student rides to school, and has no ride home")


def test_a_contacts_row_adds_no_days_and_a_student_with_none_is_reported(read):
    roster = students("Address|Days|Guardian", "1|1 Elm St|MT|Al", "1|||Jo", "2|2 Elm St|none|")
    district = read(SCHOOLS, roster)
    assert rides(district) == {"am 1 Elm St": "MT", "pm 1 Elm St": "MT"}
    assert warned(district, "row 4: the student rides on no day")


def test_one_chosen_day_has_only_its_riders(read):
    roster = students("Address|Days", "1|1 Elm St|MT", "1|9 Oak St|WRF", "2|5 Ash St|F")
    district = read(SCHOOLS, roster, answers={"day": "wed"})
    assert (district.days, len(district.roster.students)) == ((WEDNESDAY,), 1)
    assert rides(district) == {"am 9 Oak St": "MTWRF", "pm 9 Oak St": "MTWRF"}


def test_new_files_for_other_weekdays_keep_none_of_the_old_days(read):
    def merged(current, loaded):
        return with_new_data(current, loaded, lambda question: question.default)

    old = students("Address|Days", "1|1 Elm St|MF", "2|5 Ash St|W")
    new = students("Address|Days", "1|1 Elm St|MWF", "2|5 Ash St|W")
    wednesday = read(SCHOOLS, new, answers={"day": "wed"})
    assert "W" in rides(merged(read(SCHOOLS, old), wednesday))["am 1 Elm St"]
    every_day = read(SCHOOLS, students("Address", "1|1 Elm St", "2|5 Ash St"))
    assert merged(wednesday, every_day).days == (EVERY_DAY,)


def test_a_stop_has_a_row_for_each_set_of_days(read):
    stops = with_columns([*STOPS, [*STOPS[1][:5], 4]], Days=["MTRF", "", "Fri", "Wed"])
    district = read(SCHOOLS, stops)
    assert [stop.week for stop in district.stops] == [
        (StopRiders("MTRF", 12, 12), StopRiders("W", 4, 4)),
        (),
        (StopRiders("F", 7, 7),),
    ]
    assert [district.on(Day(letter)).students for letter in "MWF"] == [15, 7, 22]
    assert district.warnings == ()


def test_a_roster_that_is_only_counted_has_each_child_once_a_day(read):
    roster = students("Lat|Lon|Days", "1|42.35|-71.07|MT", "1|42.36|-71.05|WRF")
    district = read(SCHOOLS, roster)
    assert [district.on(day).students for day in district.days] == [1, 1]
    assert "2 stops and 1 student." in headline(district, Display(), "feet")


HALF_DAYS = [
    ("AM or PM", ["AM", "PM", ""]),
    ("AM/PM", ["Morning", "Afternoon", "Both"]),
    ("Program", ["Pre-K AM", "Pre-K PM", "Full day"]),
    ("Schedule", ["Half day AM", "Half day PM", "Full day"]),
    ("Time of day", ["Morning class", "Afternoon class", "All day"]),
    ("Homeroom", ["Smith AM", "Smith PM", "Jones"]),
    ("K class", ["A.M.", "P.M.", ""]),
]


def half_day_roster(heading, cells, grades=("PK", "PK", "3")):
    rows = zip(grades, cells, strict=True)
    return students(
        f"Address|Grade|{heading}",
        *(f"{n}|{n} Elm St|{grade}|{cell}" for n, (grade, cell) in enumerate(rows, start=1)),
    )


@pytest.mark.parametrize(
    "roster",
    [
        *(half_day_roster(*form) for form in HALF_DAYS),
        half_day_roster("Session", ["AM", "PM", ""]),
        half_day_roster("Room", ["", "", ""], ["PK-AM", "KP", "3"]),
    ],
)
def test_a_half_day_child_rides_both_ways_at_the_sessions_bells(read, refusal, roster):
    assert "half-day session" in refusal(SCHOOLS, roster)
    district = read(SESSIONS, roster)
    assert [[need.school for need in student.needs] for student in district.roster.students] == [
        ["", "007/AM"],
        ["007/PM", ""],
        ["", ""],
    ]
    assert hours_on(district, EVERY_DAY, "007/AM") == (7.5, 11)


def test_am_or_pm_is_a_session_or_one_way_as_the_user_says(read, refusal):
    roster = half_day_roster(*HALF_DAYS[0])
    needs_bells = refusal(SCHOOLS, roster, answers={"column.am-or-pm": "session"})
    assert 'add a column "session", and a row for each session' in needs_bells
    one_way = read(SCHOOLS, roster, answers={"column.am-or-pm": "period"})
    assert rides(one_way) == {"am 1 Elm St": "MTWRF"}


def test_an_unknown_session_is_refused_and_a_schools_only_one_is_the_school(read, refusal):
    assert 'Write "AM" or "PM"' in refusal(SESSIONS, half_day_roster("Session", ["AM", "2", ""]))
    assert content(read(with_columns(SCHOOLS, Session=["Fall", "Fall"]), STOPS)) == MEANT


SHUTTLE = "Address|Shuttle from|Shuttle to|Shuttle leaves|Shuttle due|Shuttle days"


def test_a_shuttle_there_and_back_takes_a_row_each_way(read):
    roster = students(
        SHUTTLE,
        "1|1 Elm St||B|11:00|11:30|TR",
        "1||B||1:30|2:00|TR",
        "2|||B|11:00|11:30|",
    )
    district = read(SCHOOLS, roster)
    there, back = "007/to B 11:00-11:30", "B/to 007 13:30-14:00"
    assert [
        [(need.period, need.school, need.days) for need in student.needs]
        for student in district.roster.students
    ] == [
        [("am", "", "MTWRF"), ("pm", "", "MTWRF"), ("pm", there, "TR"), ("pm", back, "TR")],
        [("pm", there, "MTWRF")],
    ]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("|Nowhere|11:00|11:30|", "there is no school"),
        ("|B|11:00||", "a shuttle needs a time"),
        ("|B|11:30|11:00|", "has no time to drive"),
        ("|007|11:00|11:30|", "must go to another school"),
    ],
)
def test_a_shuttle_that_cannot_run_is_refused(refusal, cells, cause):
    assert cause in refusal(SCHOOLS, students(SHUTTLE, f"1|1 Elm St|{cells}"))


def test_the_report_lists_each_schools_week(read):
    listing = schools_listing(read(changed(SCHOOLS, 1, 5, "2:45 (Wed 1:15)"), STOPS), Display())
    assert [row[:4] for row in listing.rows] == [
        ["Lincoln High", "Mon, Tue, Thu, Fri", "7:30 AM", "2:45 PM"],
        ["Lincoln High", "Wed", "7:30 AM", "1:15 PM"],
        ["École Peña", "Mon–Fri", "8:15 AM", "3:00 PM"],
    ]


@pytest.mark.parametrize("seed", range(20))
def test_any_week_reads_back_from_its_tables(read, seed):
    district, _ = random_week(seed)
    again = read(*district_files(district).values())

    def on_each_day(town):
        return [
            (
                {school.id: school.times for school in shown.served_schools},
                {
                    (stop.school, stop.id): (stop.riders("am"), stop.riders("pm"), stop.wheelchairs)
                    for stop in shown.stops
                    if stop.students
                },
            )
            for shown in (town.on(Day(letter)) for letter in "MTWRF")
        ]

    assert on_each_day(again) == on_each_day(district)
    for day in district.days:
        assert [school.times for school in again.on(day).real_schools] == [
            school.times for school in district.on(day).real_schools
        ]
