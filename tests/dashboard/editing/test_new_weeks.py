"""New files keep the planner's edits to a week, and bring in their own changes day by day."""

from dataclasses import replace

import pytest

from solver.commands.data import LoadData
from solver.commands.school_days import AddSpecialDay, BellCell, SetDayBells
from solver.commands.students import AddStudent
from solver.evaluation.filed_bells import with_filed_bells
from solver.model.days import Day
from solver.model.school import Times
from solver.model.sessions import (
    in_session,
    make_session,
    make_shuttle,
    with_entries,
    with_sessions_settled,
    with_shuttle_ride,
)
from solver.scenarios.new_data import district_as_filed, with_new_data
from solver.scenarios.ride_places import places_by_ride
from tests.dashboard.tabs import Tab, read_tables
from tests.weeks import random_week

HOUR = 3600


def files(end="3:00", rides=("1 Elm St,",), stops=""):
    """Read a district with these bells at school A, and one student's rows of address and days."""
    schools = (
        f"id,latitude,longitude,start_time,end_time\nA,40,-89,8:00,{end}\nB,40,-89.02,8:00,3:00"
    )
    if stops:
        return read_tables(
            schools=schools, stops=f"id,latitude,longitude,school,students,days{stops}"
        )
    rows = [f"7,A,{row}" for row in rides]
    return read_tables(schools=schools, roster="\n".join(["Student ID,School,Address,Days", *rows]))


def merged(filed, edited, loaded):
    """Merge with each default answer, and return the district and the questions' texts."""
    asked = {}

    def ask(question):
        asked[question.key] = question.text
        return question.answer

    if filed.roster:  # An edit keeps the student's key.
        student = replace(edited.roster.students[0], key=filed.roster.students[0].key)
        students = student, *edited.roster.students[1:]
        edited = replace(edited, roster=replace(edited.roster, students=students))
    current = replace(edited.on(edited.days[0]), as_loaded=district_as_filed(filed))
    return with_new_data(current, loaded, ask), list(asked.values())


def dismissals(district):
    return [district.on(Day(day)).school("A").end_time / HOUR for day in "MTWRF"]


def pickups(district):
    """Return the house number of the student's pickup on each weekday, or a dash."""
    places = places_by_ride(district.roster.students[0])
    return "".join(
        places["am", day].address[0] if ("am", day) in places else "-" for day in "MTWRF"
    )


@pytest.mark.parametrize(
    ("filed", "edited", "loaded", "hours", "questions"),
    [
        ("3:00", "3:00 (Wed 1:00)", "3:00 (Fri 2:00)", [15, 15, 13, 15, 14], 0),
        (
            "3:00 (Wed 1:00)",
            "3:00 (Wed 1:30)",
            "3:30 (Wed 1:00)",
            [15.5, 15.5, 13.5, 15.5, 15.5],
            0,
        ),
        ("3:00 (Wed 1:00)", "3:00 (Wed 1:30)", "3:00 (Wed 2:00)", [15, 15, 13.5, 15, 15], 1),
        ("3:00", "3:30", "3:00 (Wed 1:00)", [15.5, 15.5, 13, 15.5, 15.5], 1),
        ("3:00 (Wed 1:00)", "3:00 (Wed 1:00)", "3:30", [15.5, 15.5, 13, 15.5, 15.5], 1),
        ("3:00 (Wed 1:00)", "3:00", "3:00 (Wed 1:00)", [15] * 5, 0),
    ],
)
def test_bells_merge_day_by_day(filed, edited, loaded, hours, questions):
    district, asked = merged(files(filed), files(edited), files(loaded))
    assert (dismissals(district), len(asked)) == (hours, questions)


HOMES = "1 Elm St,MT", "9 Oak St,WRF"


@pytest.mark.parametrize(
    ("filed", "edited", "loaded", "houses", "questions"),
    [
        (HOMES, HOMES, ["1 Elm St,MTW", "9 Oak St,RF"], "11199", 0),
        (HOMES, ["1 Elm St,MTW", "9 Oak St,RF"], HOMES, "11199", 0),
        (HOMES, ["2 Elm St,MT", HOMES[1]], ["1 Elm St,MTW", "9 Oak St,RF"], "22299", 0),
        (HOMES, [HOMES[0], "9 Oak St,WR"], [HOMES[0], "8 Oak St,WRF"], "1188-", 0),
        (["1 Elm St,"], HOMES, ["1 Elm St,"], "11999", 0),
        (["1 Elm St,"], ["2 Elm St,"], HOMES, "22999", 0),
        (["1 Elm St,MT"], ["1 Elm St,MTF"], ["1 Elm St,M"], "1---1", 0),
        (HOMES, HOMES, ["1 Elm St,"], "11999", 1),
        (HOMES, HOMES, ["3 Elm St,"], "33999", 1),
    ],
)
def test_rides_merge_day_by_day(filed, edited, loaded, houses, questions):
    district, asked = merged(*(files(rides=rides) for rides in (filed, edited, loaded)))
    assert (pickups(district), len(asked)) == (houses, questions)


def test_the_planners_session_and_shuttle_outlast_new_files():
    filed = files()
    session = make_session(filed.school("A"), "Morning", Times(8 * HOUR, 13 * HOUR))
    shuttle = make_shuttle(*filed.schools, 10 * HOUR, 11 * HOUR)
    student = with_shuttle_ride(in_session(filed.roster.students[0], session), shuttle, "F")
    edited = replace(
        with_entries(filed, session, shuttle), roster=replace(filed.roster, students=(student,))
    )
    district, asked = merged(filed, with_sessions_settled(edited), files(rides=["3 Elm St,"]))
    assert asked == []
    assert {
        (need.period, need.place.address, need.school, need.days)
        for need in district.roster.students[0].needs
    } == {
        ("am", "3 Elm St", "", "MTWRF"),
        ("pm", "3 Elm St", session.id, "MTWR"),
        ("pm", "3 Elm St", "B", "F"),
        ("pm", "B", shuttle.id, "F"),
    }


def test_a_stops_days_are_kept_or_replaced_with_its_counts():
    filed, edited = (
        files(stops=f"\n1,40.01,-89,A,{count},MT\n2,40.02,-89,A,5,") for count in (4, 6)
    )
    district, asked = merged(filed, edited, files(stops="\n1,40.01,-89,A,4,MT\n2,40.02,-89,A,5,F"))
    assert ([district.on(Day(day)).students for day in "MWF"], asked) == ([6, 0, 5], [])


@pytest.mark.parametrize("seed", range(12))
def test_the_same_week_again_changes_nothing(seed):
    week, _ = random_week(seed)
    district, asked = merged(week, week, week)
    assert (district.schools, district.stops, district.roster, asked) == (
        week.schools,
        week.stops,
        week.roster,
        [],
    )


def test_a_solved_district_takes_new_files_with_an_early_wednesday(workspace):
    stops = "\n1,40.01,-89,A,4,\n2,40.02,-89,B,5,"
    tab = Tab.of_new_district(workspace, files(stops=stops)).solve()
    tab.do(LoadData(files("3:00 (Wed 1:00)", stops=stops)))
    assert dismissals(tab.district) == [15, 15, 13, 15, 15]
    assert [plan.day for plan in tab.scenario.plan.each_day()] == [Day("MTRF"), Day("W")]


def delay_hours(district, school_id, weekday="M"):
    school = district.on(Day(weekday, "Two-hour delay")).school(school_id)
    return school.start_time / HOUR, school.end_time / HOUR


def test_an_added_special_day_follows_the_bells_of_new_files(workspace):
    tab = Tab.of_new_district(workspace, files("3:00"))
    tab.do(AddSpecialDay())
    tab.do(LoadData(files("3:30 (Wed 1:00)")))
    assert [delay_hours(tab.district, "A", day) for day in "MW"] == [(10, 15.5), (10, 13)]
    assert delay_hours(tab.district, "B") == (10, 15)


def test_todays_bells_on_an_added_special_day_follow_the_files_and_no_later_edit(workspace):
    tab = Tab.of_new_district(workspace, files("3:00 (Wed 1:00)"))
    tab.do(AddSpecialDay())
    tab.do(SetDayBells(tab.school("A"), (BellCell("F", "pm", "2:00 PM"),)))
    assert delay_hours(tab.district, "A", "F") == (10, 14)
    assert delay_hours(with_filed_bells(tab.scenario), "A", "F") == (10, 15)


@pytest.mark.parametrize(("answer", "start"), [(None, 10.5), ("usual", 8.5)])
def test_a_new_school_joins_an_added_special_day_unless_told_not_to(workspace, answer, start):
    tab = Tab.of_new_district(workspace, files())
    tab.do(AddSpecialDay())
    loaded = files()
    new = replace(loaded.school("B"), id="C", name="Cedar", start_time=8.5 * HOUR, key="")
    command = LoadData(replace(loaded, schools=(*loaded.schools, new)))
    [question] = tab.preview(command).questions
    tab.do(command, {question.key: answer} if answer else None)
    assert delay_hours(tab.district, "C") == (start, 15)


def test_a_student_whose_only_day_has_no_classes_is_pointed_out(workspace):
    tab = Tab.of_new_district(workspace, files())
    tab.do(SetDayBells(tab.school("A"), (BellCell("F", "am", ""), BellCell("F", "pm", ""))))
    added = AddStudent(tab.school("A"), "Fay", point=(-89.01, 40), am_days="F", pm_days="F")
    assert tab.preview(added).remarks == ("Fay gets no bus, because A has no classes on Friday.",)
    assert tab.preview(replace(added, am_days="RF", pm_days="RF")).remarks == ()


@pytest.mark.parametrize(("wednesday", "shifts"), [("1:00", {"A": 10}), ("1:30", {})])
def test_the_searchs_shift_lasts_until_the_files_change_any_weekday(workspace, wednesday, shifts):
    stops = "\n1,40.01,-89,A,5,\n2,40.01,-89.02,B,5,"
    solved = Tab.of_new_district(workspace, files("3:00 (Wed 1:00)", stops=stops)).solve().scenario
    given = solved.district.with_bells_moved({"A": 10})
    tab = Tab.of_new_district(workspace, replace(solved, district=given, bell_shifts={"A": 10}))
    tab.do(LoadData(files(f"3:00 (Wed {wednesday})", stops=stops)))
    assert tab.scenario.bell_shifts == shifts
