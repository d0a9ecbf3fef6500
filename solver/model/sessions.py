"""Make half-day sessions and shuttles, and keep them and their students in step with the schools.

Each is an entry in `District.schools` with `main_school` set. After any change to bells, schools or
students, `with_sessions_settled` works out again whose trips each ride uses.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache

from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day, in_week_order
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.home_stops import with_roster
from solver.model.places import Period
from solver.model.school import DayBells, School, Times
from solver.model.session_bells import schools_on, stated_week
from solver.model.session_stops import folded, unfolded
from solver.model.student import Place, RideNeed, Student
from solver.model.wording import clock

SHUTTLE_LOADING_MINUTES = 3.0
"""How long students have to reach a shuttle after they are let out."""


def make_session(school: School, name: str, bells: Times | Sequence[DayBells]) -> School:
    """Make a session of a school, such as "Morning pre-K", to add to the district's schools.

    `bells` are the same every day, or are given by day. A bell that is left out is the school's.
    """
    rows = [DayBells(EVERY_DAY, bells)] if isinstance(bells, Times) else bells
    week = tuple(DayBells(day, _with_both_bells(times, school.on(day))) for day, times in rows)
    for _, (start, end, *_) in week:
        if start is not None and end is not None and end <= start:
            raise InputError(f'The session "{name}" of {school.name} must end after it starts.')
    session = School(f"{school.id}/{name}", "", 0, 0, week=week, main_school=school.id)
    return _with_details_of(school, session.on(EVERY_DAY))


def session_name(session: School) -> str:
    """Return a session's name without its school's, as it was given to `make_session`."""
    return session.id.removeprefix(f"{session.main_school}/")


def sessions_of(schools: Iterable[School], school_id: str) -> list[School]:
    """List a school's half-day sessions, without its shuttles."""
    return [entry for entry in schools if entry.main_school == school_id and not entry.shuttle_to]


def make_shuttle(origin: School, destination: School, let_out: float, due: float) -> School:
    """Make a shuttle between two schools, to add to the district's schools.

    Students are let out of `origin` at `let_out`, and must be at `destination` by `due`. Shuttles
    with the same schools and times have the same id.
    """
    if origin.id == destination.id:
        raise InputError(f"A shuttle from {origin.name} must go to another school.")
    if due - let_out <= 60 * SHUTTLE_LOADING_MINUTES:
        raise InputError(
            f"The shuttle from {origin.name} to {destination.name} has no time to drive. Students "
            f"must be due more than {SHUTTLE_LOADING_MINUTES:g} minutes after they are let out."
        )
    times = Times(end_time=let_out, pm_window=(let_out, let_out))
    shuttle = School(
        f"{origin.id}/to {destination.id} {clock(let_out)}-{clock(due)}",
        "",
        0,
        0,
        max_ride_minutes=(due - let_out) / 60,
        week=(DayBells(EVERY_DAY, times),),
        main_school=origin.id,
        shuttle_to=destination.id,
    )
    return _with_details_of(origin, shuttle.on(EVERY_DAY), destination)


def linked_schools(district: District) -> list[set[str]]:
    """Group the ids of the schools that have sessions or shuttles, as the shuttles join them."""
    groups: list[set[str]] = []
    for entry in district.schools:
        if entry.main_school:
            ids = {entry.main_school, entry.shuttle_to or entry.main_school}
            joined = ids.union(*(group for group in groups if group & ids))
            groups = [*(group for group in groups if not group & ids), joined]
    return groups


def in_session(student: Student, session: School | None) -> Student:
    """Return the student in this session, or in none. `with_sessions_settled` must follow."""
    if session and (session.main_school != student.school or session.shuttle_to):
        raise InputError(f"{session.name} is not a session of this student's school.")
    return replace(student, session=session.id if session else "")


def with_shuttle_ride(student: Student, shuttle: School, days: str = EVERY_WEEKDAY) -> Student:
    """Return the student with a ride on this shuttle. `with_sessions_settled` must follow."""
    end = Place(is_home=False, school=shuttle.shuttle_to)
    others = (need for need in student.needs if need.school != shuttle.id)
    return replace(student, needs=(*others, RideNeed("pm", end, in_week_order(days), shuttle.id)))


def with_entries(district: District, *entries: School) -> District:
    """Return the district with these sessions or shuttles, each replacing any with its id."""
    by_id = {school.id: school for school in (*district.schools, *entries)}
    return replace(district, schools=tuple(by_id.values()))


def with_sessions_settled(district: District, earlier: District | None = None) -> District:
    """Return the district with its sessions, shuttles and rides in step with its schools.

    If a school's bells were edited since `earlier`, the sessions and shuttles that follow them move
    too. If a ride now belongs to other trips, it keeps its corner, but the roster's stops are out
    of date. A district that is already in step is returned as it is.
    """
    students = district.roster.students if district.roster else ()
    has_entries = any(school.main_school for school in district.schools)
    if not has_entries and not any(map(_uses_entries, students)):
        return district
    schools = _settled_schools(district.schools, earlier.schools if earlier else ())
    settled = replace(district, schools=schools_on(schools, district.day))
    if district.roster and (routed := settled_students(students, schools)) != students:
        roster = replace(district.roster, students=routed)
        settled = replace(settled, roster=roster)
        if roster.digest != district.roster.digest:
            settled = _with_same_corners(with_roster(settled, roster), district)
    settled = settled.recounted()
    return district if settled == district else settled


def _with_same_corners(district: District, earlier: District) -> District:
    """Give the `earlier` stops to a district whose rides have only moved to other trips."""
    old, new = folded(earlier), folded(district)
    if not (district.has_week and old.roster and old.roster.placement and new.roster):
        return district
    old_riders, new_riders = (
        {(rider.student.key, rider.place, rider.school) for rider in roster.riders}
        for roster in (old.roster, new.roster)
    )
    # The stops may be from before a student changed school.
    has_every_stop = all(
        (rider.school, assignment.stop) in old.stop_places
        for rider, assignment in old.roster.assigned()
        if assignment.stop
    )
    if old_riders == new_riders and has_every_stop:
        return unfolded(old, district, earlier)
    return district


def settled_students(students: Iterable[Student], schools: Sequence[School]) -> tuple[Student, ...]:
    """Return the students with each ride given to the school, session or shuttle that serves it."""
    by_id = {school.id: school for school in schools}
    specials = dict.fromkeys(row.day.special for school in schools for row in school.week)

    @cache
    def bell_owner(session: School, period: Period) -> str:
        """Return the id of a session's school if their bells always agree, or else its own."""
        for day in (Day(letter, name) for letter in EVERY_WEEKDAY for name in {"", *specials}):
            main, shown = schools_on([by_id[session.main_school], session], day)
            has_own_window = shown.own_window(period) not in (None, main.own_window(period))
            is_same = shown.shown_bell(period) == main.shown_bell(period) and not has_own_window
            if not is_same and not shown.is_closed:
                return session.id
        return session.main_school

    def settle(student: Student) -> Student:
        session = by_id.get(student.session)
        if session and session.main_school != student.school:
            session = None
        owners: dict[Period, str] = {
            period: bell_owner(session, period) if session else student.school
            for period in ("am", "pm")
        }
        needs = _routed_needs(student, by_id, owners)
        return replace(student, needs=needs, session=session.id if session else "")

    return tuple(settle(student) if _uses_entries(student) else student for student in students)


def _uses_entries(student: Student) -> bool:
    return bool(student.session) or any(need.school for need in student.needs)


def _routed_needs(
    student: Student, schools: dict[str, School], owners: dict[Period, str]
) -> tuple[RideNeed, ...]:
    """Return a student's rides, with shuttles last and in the order of the day.

    `owners` has the school or session whose bell they keep in each direction. A student whose
    shuttle leaves them at another school rides home from there, and likewise in the morning.
    """
    shuttles = sorted(
        (
            replace(need, place=_shuttle_end(schools[schools[need.school].shuttle_to]))
            for need in student.shuttle_rides
            if need.school in schools
        ),
        key=lambda need: stated_week(schools[need.school])[0].times.end_time or 0,
    )
    days_by_ride: dict[tuple[Period, Place, str], str] = {}
    for need in student.home_rides:
        for letter in need.days:
            owner = owners[need.period]
            if taken := [schools[ride.school] for ride in shuttles if letter in ride.days]:
                end = taken[0].main_school if need.period == "am" else taken[-1].shuttle_to
                if end != student.school and schools[end].on(Day(letter)).has_times(need.period):
                    owner = end
            ride = need.period, need.place, "" if owner == student.school else owner
            days_by_ride[ride] = days_by_ride.get(ride, "") + letter
    rides = (
        RideNeed(period, place, in_week_order(days), school)
        for (period, place, school), days in days_by_ride.items()
    )
    return *rides, *shuttles


def _shuttle_end(school: School) -> Place:
    return Place(school.name, point=(school.x, school.y), is_home=False, school=school.id)


def _with_both_bells(times: Times, school: School) -> Times:
    if times == Times():
        return times
    start, end = times.start_time, times.end_time
    return times._replace(
        start_time=school.shown_bell("am") if start is None else start,
        end_time=school.shown_bell("pm") if end is None else end,
    )


def _settled_schools(schools: Sequence[School], earlier: Sequence[School]) -> tuple[School, ...]:
    """Bring each session and shuttle up to date, and drop those whose school is gone."""
    by_id = {school.id: school for school in schools}
    earlier_by_id = {school.id: school for school in earlier}
    settled = []
    for entry in schools:
        if not entry.main_school:
            settled.append(entry)
        elif entry.main_school in by_id and (not entry.shuttle_to or entry.shuttle_to in by_id):
            main, week = by_id[entry.main_school], stated_week(entry)
            if entry.id in earlier_by_id and stated_week(earlier_by_id[entry.id]) == week:
                week = tuple(_moved_row(entry, row, earlier_by_id, by_id) for row in week)
            moved = replace(entry, week=week)
            settled.append(_with_details_of(main, moved, by_id.get(entry.shuttle_to)))
    return tuple(settled)


def _moved_row(
    entry: School, row: DayBells, old: Mapping[str, School], new: Mapping[str, School]
) -> DayBells:
    """Move a row of a session's or a shuttle's times with the one bell that it follows.

    A shuttle that brings students for the start of the other school's day follows that bell, unless
    it waits for its own school to end. It keeps its time to drive.
    """
    if entry.shuttle_to in old:
        shuttle = replace(entry, **row.times._asdict())
        dismissal = old[entry.main_school].on(row.day).shown_bell("pm") or math.inf
        old_start, new_start = (
            schools[entry.shuttle_to].on(row.day).shown_bell("am") for schools in (old, new)
        )
        let_out, due = shuttle.end_time or math.inf, shuttle.due_time or math.inf
        if old_start and new_start and due <= old_start and let_out < dismissal:
            return DayBells(row.day, row.times.shifted(0, new_start - old_start))
    return _moved_with(row, old[entry.main_school], new[entry.main_school])


def _moved_with(row: DayBells, old_school: School, new_school: School) -> DayBells:
    """Move a session's or a shuttle's times as its school's bells have moved.

    One that ends with the school, or after it, follows its afternoon bell, and any other its
    morning bell. A bell that was the school's own stays so.
    """
    old, new = old_school.on(row.day), new_school.on(row.day)
    shifts = {}
    for period in "am", "pm":
        old_bell, new_bell = old.shown_bell(period), new.shown_bell(period)
        shifts[period] = 0 if old_bell is None or new_bell is None else new_bell - old_bell
    starts_with_school = row.times.start_time == old.shown_bell("am")
    ends_with_school = (row.times.end_time or 0) >= (old.shown_bell("pm") or math.inf)
    am_seconds = shifts["pm" if ends_with_school and not starts_with_school else "am"]
    pm_seconds = shifts["pm" if ends_with_school else "am"]
    return DayBells(row.day, row.times.shifted(am_seconds, pm_seconds))


def _with_details_of(school: School, entry: School, destination: School | None = None) -> School:
    """Give a session or a shuttle its school's place, limits and seats, and its own name."""
    entry = replace(
        school,
        id=entry.id,
        name=f"{school.name} ({session_name(entry)})",
        **entry.times._asdict(),
        max_ride_minutes=entry.max_ride_minutes if destination else school.max_ride_minutes,
        group="",
        week=entry.week,
        main_school=school.id,
        shuttle_to=entry.shuttle_to,
        key=entry.key,
    )
    if destination is None:
        return entry
    name = f"{school.name} (shuttle to {destination.name})"
    return replace(entry, name=name, loading_minutes=SHUTTLE_LOADING_MINUTES)


def stop_count(district: District) -> int:
    """Count the stops. A shuttle's end is none, and a session's adds one only at a new place."""
    stops = [stop for stop in district.stops if not district.school(stop.school).main_school]
    places = {
        (school.real_id, stop.x, stop.y)
        for stop in district.stops
        if not (school := district.school(stop.school)).shuttle_to
    }
    return len(stops) + len(places - {(stop.school, stop.x, stop.y) for stop in stops})
