"""Tell the planner what Bellroute has worked out about sessions and shuttles on its own."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from solver.model.days import EVERY_WEEKDAY, Day
from solver.model.district import District, School
from solver.model.findings import Finding, Subject, about_students
from solver.model.session_bells import schools_on
from solver.model.student import Student

SESSIONS = "sessions"


def session_warnings(district: District) -> Iterator[Finding]:
    """Warn of the classes and shuttles that some days' bells cancel, and of one-way shuttles."""
    if not district.roster or district.real_schools == district.schools:
        return
    for entry in district.schools:
        if entry.main_school:
            for day in _canceled_days(district, entry):
                yield Finding(
                    SESSIONS, _canceled_text(entry, day), subject=Subject(school=entry.id)
                )
    yield from _one_way_warnings(district)


def _canceled_days(district: District, entry: School) -> list[Day]:
    """List the days on which students would use a session or a shuttle, but for other bells."""
    assert district.roster is not None
    used = {
        letter
        for student in district.roster.students
        for need in student.needs
        if entry.id in (student.session, need.school)
        for letter in need.days
    }
    specials = ["", *(row.day.special for school in district.schools for row in school.week)]
    weekdays = defaultdict[str, str](str)
    for special, letter in product(dict.fromkeys(specials), EVERY_WEEKDAY):
        day = Day(letter, special)
        is_expected = not (
            entry.on(day).is_closed or district.real_school(entry.id).on(day).is_closed
        )
        shown = schools_on(district.schools, day)[district.school_places[entry.id]]
        if letter in used and is_expected and shown.is_closed:
            weekdays[special] += letter
    usual = set(weekdays.get("", ""))
    return [Day(days, name) for name, days in weekdays.items() if not name or set(days) - usual]


def _canceled_text(entry: School, day: Day) -> str:
    if entry.shuttle_to:
        return (
            f"{day.title}: {entry.name} does not run, because one of the two schools is not open "
            "at that time. Its students stay at their own school."
        )
    return (
        f"{day.title}: {entry.name} gets no buses, because the school's hours leave less than half "
        "of the class. If it does meet, give the session its own bells for that day."
    )


def _one_way_warnings(district: District) -> Iterator[Finding]:
    """Warn of the students whom a shuttle leaves at another school for the rest of some day."""
    assert district.roster is not None
    students_by_end = defaultdict[tuple[str, bool], dict[str, Student]](dict)
    for student in district.roster.students:
        for letter in EVERY_WEEKDAY if student.shuttle_rides else "":
            ends = [ride.place.school for ride in student.shuttle_rides if letter in ride.days]
            if ends and ends[-1] != student.school:
                for ride in student.home_rides:
                    if ride.period == "pm" and letter in ride.days:
                        students_by_end[ends[-1], ride.school == ends[-1]][student.key] = student
    for (school_id, leaves_from_there), students in students_by_end.items():
        name = district.school(school_id).name
        template = f"No shuttle brings {{who}} back from {name}, "
        if leaves_from_there:
            template += "so the ride home leaves from there. If they do return, add a shuttle back."
        else:
            template += (
                "but the ride home leaves from their own school. Add a shuttle back, or give "
                f"{name} an afternoon bell."
            )
        yield about_students(SESSIONS, template, list(students.values()), "warning")
