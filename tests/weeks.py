"""Districts whose days differ: small ones to work out by arithmetic, and random ones.

The small ones are on a plane, for `minute_rules`. Stops are not placed yet: see `with_stops`.
"""

from dataclasses import replace

import numpy as np

from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day
from solver.model.home_stops import with_roster
from solver.model.roster import Roster
from solver.model.school import DayBells, Times
from solver.model.sessions import (
    in_session,
    make_session,
    make_shuttle,
    with_entries,
    with_sessions_settled,
    with_shuttle_ride,
)
from solver.model.stop import StopRiders
from solver.model.student import Place, RideNeed
from tests.districts import AM, HOUR, PM, district, random_case, school
from tests.solver.students.rosters import random_roster, student_at

USUAL, WEDNESDAY = Day("MTRF"), Day("W")
DELAY = Day(special="Two-hour delay")
MORNING_CLASS, AFTERNOON_CLASS = "A/Morning", "A/Afternoon"


def with_bells_on(entry, day, am_seconds=0, pm_seconds=0):
    """Return a school whose bells are this much later on some weekdays, or on a special day."""
    rows = []
    for row in entry.week or [DayBells(EVERY_DAY, entry.times)]:
        rest = "".join(letter for letter in row.day.weekdays if letter not in day.weekdays)
        if day.special or row.day.special:
            rows.append(row)
        elif rest:
            rows.append(DayBells(Day(rest), row.times))
    week = *rows, DayBells(day, entry.times.shifted(am_seconds, pm_seconds))
    return replace(entry, week=week).on(EVERY_DAY)


def with_early_wednesday(town, hours=2):
    """Return the district with every school let out this much earlier on Wednesday."""
    return _with_bells_on(town, WEDNESDAY, 0, -hours * HOUR)


def with_delay(town):
    """Return the district with a special day, `DELAY`, on which every school starts late."""
    return _with_bells_on(town, DELAY, 2 * HOUR, 0)


def _with_bells_on(town, *change):
    schools = (
        entry if entry.main_school else with_bells_on(entry, *change) for entry in town.schools
    )
    return with_sessions_settled(replace(town, schools=tuple(schools)))


def with_second_home(student, point, days="RF", address=""):
    """Return a student who lives at this other point on these weekdays."""
    return _with_other_place(student, Place(address, point=point), days, ("am", "pm"))


def with_daycare(student, point, days="TR", address=""):
    """Return a student who goes to a daycare at this point after school on these weekdays."""
    return _with_other_place(student, Place(address, point=point, is_home=False), days, ("pm",))


def _with_other_place(student, place, days, periods):
    staying, moved = [], []
    for need in student.needs:
        taken = [letter for letter in need.days if letter in days and need.period in periods]
        if rest := "".join(letter for letter in need.days if letter not in taken):
            staying.append(replace(need, days=rest))
        if taken:
            moved.append(RideNeed(need.period, place, "".join(taken)))
    return replace(student, needs=(*staying, *moved))


def with_students(town, students, *entries, **details):
    """Return the district with this roster, and with these sessions or shuttles."""
    rostered = with_roster(with_entries(town, *entries), Roster(tuple(students), **details))
    return with_sessions_settled(rostered)


def two_schools():
    """Return a district with no stops: "A" from 8:00 to 3:00, and "B" an hour later."""
    first = school("A", 0, start_time=AM, end_time=PM)
    return district([first, school("B", 10, start_time=AM + HOUR, end_time=PM + HOUR)], [])


def _classmates():
    homes = [("A", (4, 0)), ("A", (6, 1)), ("B", (14, 0)), ("B", (12, 3))]
    return [
        student_at(number, home, school_id, name=f"Student {number}", grade=3)
        for number, (school_id, home) in enumerate(homes)
    ]


def early_wednesday():
    """Return three tiers with no roster, each of which ends two hours early on Wednesday."""
    schools = [
        school(name, 2 * tier, start_time=AM + tier * HOUR, end_time=PM + tier * HOUR)
        for tier, name in enumerate("ABC")
    ]
    stops = [(name, x, y, 20) for name in "ABC" for x, y in [(8, 0), (9, 2), (-6, 0), (-7, 3)]]
    return with_early_wednesday(district(schools, stops))


def two_homes():
    """Return a roster in which student 0 has a second home, and 1 a daycare, on some days."""
    first, second, *others = _classmates()
    students = with_second_home(first, (-5, 0), "RF"), with_daycare(second, (2, 4), "RF"), *others
    return with_students(two_schools(), students)


def half_days():
    """Return a roster with student 4 in class from 8:00 to 11:00, and 5 from noon to 3:00."""
    town = two_schools()
    morning = make_session(town.school("A"), "Morning", Times(AM, 11 * HOUR))
    afternoon = make_session(town.school("A"), "Afternoon", Times(12 * HOUR, PM))
    young = [
        in_session(student_at(4, (5, 0), name="Student 4", grade=0), morning),
        in_session(student_at(5, (3, 2), name="Student 5", grade=0), afternoon),
    ]
    return with_students(town, [*_classmates(), *young], morning, afternoon)


def shuttles(days="TR", *, returns=True):
    """Return a roster in which student 0 goes from A to B at 11:00, and back at 1:30."""
    town, (first, *others) = two_schools(), _classmates()
    rides = [make_shuttle(*town.schools, 11 * HOUR, 11.5 * HOUR)]
    if returns:
        rides.append(make_shuttle(*reversed(town.schools), 13.5 * HOUR, 14 * HOUR))
    for shuttle in rides:
        first = with_shuttle_ride(first, shuttle, days)
    return with_students(town, [first, *others], *rides)


def random_week(seed, most_schools=3, most_stops=8, *, roster=None, **options):
    """Return a random district and rules. Over many seeds, they mix all that a week can have.

    `roster` says whether it lists its students, as three in four do. Its stops are then not placed
    yet. Other keywords go to `random_case`.
    """
    options = {"real_fleet": True, "aides": True, **options}
    town, rules, _ = random_case(seed, most_schools, most_stops, **options)
    rng = np.random.default_rng([seed, 4])
    town = replace(town, schools=_with_random_bells(town.schools, rng))
    if roster is None:
        roster = rng.random() < 0.75
    if roster:
        return _with_random_students(town, rng), rules
    stops = (_with_random_riders(stop, rng) for stop in town.stops)
    return replace(town, stops=tuple(stops)).on(EVERY_DAY), rules


def _pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def _with_random_bells(schools, rng):
    has_early_day, has_delay = rng.random() < 0.7, rng.random() < 0.25
    changed = []
    for entry in schools:
        if has_early_day and rng.random() < 0.85:
            am_minutes, pm_minutes = _pick(rng, (0, -120), (0, -120), (0, -130), (60, 0))
            entry = with_bells_on(entry, WEDNESDAY, 60 * am_minutes, 60 * pm_minutes)
        if has_delay:
            entry = with_bells_on(entry, DELAY, 2 * HOUR)
        if changed and rng.random() < 0.1:
            entry = with_bells_on(entry, Day("F"))
            entry = replace(entry, week=entry.week[:-1])
        changed.append(entry)
    return tuple(changed)


def _with_random_riders(stop, rng):
    if rng.random() < 0.7:
        return stop
    am, pm = stop.riders("am"), stop.riders("pm")
    week = [StopRiders("MTW", am, pm, stop.wheelchairs)]
    if rng.random() < 0.5 and stop.students > 1:
        week.append(StopRiders("RF", am // 2, pm // 2))
    return replace(stop, week=tuple(week))


def _with_random_students(town, rng):
    few_riders = (
        stop.with_counts(min(stop.riders("am"), 5), min(stop.riders("pm"), 5), stop.wheelchairs)
        for stop in town.stops
    )
    roster = random_roster(replace(town, stops=tuple(few_riders)), rng).roster
    first = town.school(roster.students[0].school)
    sessions = _random_sessions(first, rng)
    rides = _random_shuttles(town, first, rng)
    has_aides = any(stop.aide for stop in town.stops)
    other_days = _pick(rng, "RF", "W", "MT")
    students = []
    for student in roster.students:
        nearby = _pick(rng, *town.stops)
        if rng.random() < 0.15:
            move = _pick(rng, with_second_home, with_daycare)
            student = move(student, (nearby.x + 0.2, nearby.y), other_days)
        if student.school == first.id and sessions and rng.random() < 0.4:
            student = in_session(student, _pick(rng, *sessions))
        elif student.school == first.id and rng.random() < 0.3:
            days = _pick(rng, EVERY_WEEKDAY, other_days)
            for shuttle in rides:
                student = with_shuttle_ride(student, shuttle, days)
        students.append(replace(student, aide=bool(has_aides and rng.random() < 0.1)))
    used = {need.school for student in students for need in student.needs}
    entries = *sessions, *(shuttle for shuttle in rides if shuttle.id in used)
    return with_students(town, students, *entries, places_stops=bool(roster.places_stops))


def _random_sessions(entry, rng):
    if entry.end_time is None or rng.random() < 0.4:
        return []
    morning = Times(entry.start_time, entry.start_time + _pick(rng, 2.5, 3.5) * HOUR)
    afternoon = Times(entry.end_time - _pick(rng, 2.5, 3.5) * HOUR, entry.end_time)
    days = _pick(rng, EVERY_DAY, EVERY_DAY, Day("MTWR"))
    return [
        make_session(entry, "Morning", [DayBells(days, morning)]),
        make_session(entry, "Afternoon", afternoon),
    ][: rng.integers(1, 3)]


def _random_shuttles(town, origin, rng):
    """Return no shuttle, one to another school, or one each way. Each has ample time."""
    others = [entry for entry in town.schools if entry.id != origin.id]
    if not others or rng.random() < 0.5:
        return []
    destination = _pick(rng, *others)
    seconds = 60 * (abs(origin.x - destination.x) + abs(origin.y - destination.y) + 30)
    there = make_shuttle(origin, destination, 10.5 * HOUR, 10.5 * HOUR + seconds)
    back = make_shuttle(destination, origin, 13 * HOUR, 13 * HOUR + seconds)
    return _pick(rng, [there], [there, back], [there, back])
