"""Give each child of a roster the stop that they have today, and make those the district's."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from solver.io.call_students import StudentFinder
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.route_calls import Call, StopKey
from solver.model.days import in_week_order
from solver.model.district import PERIOD_NAMES, District, Point
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.roster import Roster
from solver.model.rules import Rules
from solver.model.session_stops import folded
from solver.model.sessions import with_sessions_settled
from solver.model.student import Place, RideNeed, Rider, Student
from solver.scenarios.today.stop_matching import StopFinder
from solver.students.listed_stops import label_of, listed_stop_of
from solver.students.own_stops import OwnStop, projection_for, with_own_stops
from solver.travel.flat import LocalProjection

Rides = dict[Key, list[Call]]
"""The calls at which each student gets on or off."""


def rides_by_student(calls: Sequence[Call], roster: Roster) -> Rides:
    """Match rows to students by id, or else by name. Raises `InputError` if one fits nobody."""
    finder = StudentFinder(roster)
    rides: Rides = defaultdict(list)
    problems = []
    for call in calls:
        if student := finder.find(call):
            rides[student.key].append(replace(call, schools=call.schools or (student.school,)))
        else:
            problems.append(
                f"{call.where}: this student cannot be found in the roster, by ID or by name. Add "
                "them to the roster, or correct this row."
            )
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return dict(rides)


def with_stopless_rides(rides: Rides, calls: Sequence[Call], roster: Roster) -> Rides:
    """Add the rows that give a bus but no stop, for students who have a stop in another row."""
    finder = StudentFinder(roster)
    rides = dict(rides)
    for call in calls:
        is_stopless = call.is_for_student and call.has_bus and not call.has_stop
        if is_stopless and (student := finder.find(call)) and student.key in rides:
            rides[student.key] = [*rides[student.key], call]
    return rides


def with_todays_stops(
    placed: District, rules: Rules, calls: Sequence[Call], rides: Rides, report: ReadingReport
) -> tuple[District, dict[StopKey, OwnStop]]:
    """Return the district with today's stops in place of those that were `placed` for it.

    The second result has the stop that each call is at. `calls` are those at stops, all located.
    """
    assert placed.roster is not None
    flat = projection_for(placed, rules)
    stops = {
        call.stop_key: OwnStop(call.stop, call.stop_name, call.point)
        for call in calls
        if call.point
    }
    chosen: dict[tuple[Key, Place], OwnStop] = {}
    periods = {
        call.period for student_rides in rides.values() for call in student_rides if call.point
    }
    students, stopless_rows = [], []
    for student in placed.roster.students:
        needs = list(_needs_today(student, rides.get(student.key, []), periods, flat))
        students.append(_with_place_for_each_stop(student, needs, stops, chosen))
        if any(key for _, key in needs) and not all(
            key or need.place.school for need, key in needs
        ):
            stopless_rows.append(student.row)
    _warn_of_no_stop(stopless_rows, report)
    _warn_of_fewer_rides(placed.roster.students, students, report)
    chosen |= _stops_of_others(placed, rules, calls, rides, stops, report)
    roster = replace(placed.roster, students=tuple(students), placement=None)
    district = with_sessions_settled(replace(placed, roster=roster))
    district, final = with_own_stops(district, placed, rules, chosen, list(stops.values()))
    return district, {key: final[stop] for key, stop in stops.items()}


def _meters_to(flat: LocalProjection, home: Point | None, call: Call) -> float:
    if not (home and call.point):
        return 0.0
    return float(np.hypot(*(flat.meters(home) - flat.meters(call.point))[0]))


def _needs_today(
    student: Student, rides: list[Call], periods: set[str], flat: LocalProjection
) -> Iterator[tuple[RideNeed, StopKey | None]]:
    """Yield the rides that a student takes today, each with its stop if that is known.

    `periods` are those that the rows of students cover. A shuttle's ride has no stop of its own.
    """
    stopless = [ride for ride in rides if not ride.point]
    rides = sorted((ride for ride in rides if ride.point), key=lambda ride: ride.special_day)
    found: list[tuple[RideNeed, StopKey | None]] = []
    for need in student.needs:
        nearness = partial(_meters_to, flat, need.place.point)
        if need.place.school or not rides:
            found.append((need, None))
        elif not periods & {"", need.period}:
            found.append((need, min(rides, key=nearness).stop_key))
        else:
            days_by_stop = defaultdict[StopKey | None, str](str)
            for day in need.days:
                options = [r for r in rides if r.period in ("", need.period) and day in r.weekdays]
                if options:
                    days_by_stop[min(options, key=nearness).stop_key] += day
                elif any(r.period in ("", need.period) and day in r.weekdays for r in stopless):
                    days_by_stop[None] += day
            for stop, days in days_by_stop.items():
                found.append((replace(need, days=in_week_order(days)), stop))
    yield from found or ((need, None) for need in student.needs)


def _with_place_for_each_stop(
    student: Student,
    needs: list[tuple[RideNeed, StopKey | None]],
    stops: dict[StopKey, OwnStop],
    chosen: dict[tuple[Key, Place], OwnStop],
) -> Student:
    """Return a student with these rides, and add the stop for each of their places to `chosen`."""
    stops_by_place = defaultdict[Place, set[StopKey | None]](set)
    for need, key in needs:
        stops_by_place[replace(need.place, stop="")].add(key)
    new_needs = []
    for need, key in needs:
        place = need.place
        if key:
            place = replace(place, stop="")
            if len(stops_by_place[place]) > 1:
                place = replace(place, stop=stops[key].id or stops[key].name or str(key[2]))
            chosen[student.key, place] = stops[key]
        new_needs.append(replace(need, place=place))
    return replace(student, needs=tuple(new_needs))


def _warn_of_fewer_rides(
    listed: Sequence[Student], today: Sequence[Student], report: ReadingReport
) -> None:
    """Warn of the students who ride less often today than the roster says."""

    def days(student: Student, period: str) -> set[str]:
        return {day for need in student.needs if need.period == period for day in need.days}

    for period, name in PERIOD_NAMES.items():
        pairs = zip(listed, today, strict=True)
        if rows := [old.row for old, new in pairs if days(old, period) != days(new, period)]:
            report.warn(
                "doubt",
                f"The roster, {rows_text(rows)}: today's routes give the student no {name} bus, on "
                "some days or on any, so none is planned. Add the ride if it is needed.",
            )


def _stops_of_others(
    placed: District,
    rules: Rules,
    calls: Sequence[Call],
    rides: Rides,
    stops: dict[StopKey, OwnStop],
    report: ReadingReport,
) -> dict[tuple[Key, Place], OwnStop]:
    """Choose stops for the riders whose own is not given, if no child's is.

    A rider keeps the stop that an earlier roster listed, or the placed one if the routes serve just
    those. Otherwise they get their school's nearest. One whom a list of riders omits gets none.
    """
    week = folded(placed)
    assert week.roster is not None
    listed = {key for key, own_rides in rides.items() if any(ride.point for ride in own_rides)}
    others = [
        (rider, assignment.stop)
        for rider, assignment in week.roster.assigned()
        if assignment.status == "rides" and rider.student.key not in listed
    ]
    if listed:
        _warn_of_no_stop([rider.student.row for rider, _ in others], report)
        return {}
    distinct = list({(call.stop_key, call.schools): call for call in calls}.values())
    same_stops = _same_stops(placed, rules, distinct)
    flat = projection_for(placed, rules)
    meters = flat.meters([stops[call.stop_key].point for call in distinct])
    serves = {
        school.id: np.array([school.id in (call.schools or [school.id]) for call in distinct])
        for school in week.schools
    }
    by_label = defaultdict[str, list[StopKey]](list)
    for stop_key, stop in stops.items():
        by_label[label_of(stop)].append(stop_key)
    chosen, guessed = {}, []
    for rider, stop_id in others:
        in_roster = listed_stop_of(rider)
        labeled = by_label[label_of(in_roster)] if in_roster else []
        key = labeled[0] if len(labeled) == 1 else same_stops.get((rider.school, stop_id))
        if key is None and serves[rider.school].any():
            distances = np.hypot(*(meters - flat.meters(rider.place.point or (0, 0))).T)
            key = distinct[np.where(serves[rider.school], distances, np.inf).argmin()].stop_key
            guessed.append(rider)
        if key:
            chosen[rider.student.key, rider.place] = stops[key]
    if guessed:
        report.warn(
            "doubt",
            f"The roster, {_rows_of(guessed)}: the files do not give the student's stop, so the "
            "nearest stop of their school was assumed. For true loads, add a table with each "
            "student's stop.",
        )
    return chosen


def _warn_of_no_stop(rows: Sequence[int], report: ReadingReport) -> None:
    if rows:
        report.warn(
            "doubt",
            f"The roster, {rows_text(dict.fromkeys(rows))}: today's routes give the student no "
            "stop, so they have a home stop that no bus serves.",
        )


def _rows_of(riders: Sequence[Rider]) -> str:
    return rows_text(dict.fromkeys(rider.student.row for rider in riders))


def _same_stops(
    placed: District, rules: Rules, calls: Sequence[Call]
) -> dict[tuple[str, str], StopKey]:
    """Pair each placed stop with today's, or none of them unless all of today's have a match."""
    finder = StopFinder(placed, rules)
    matches = [(call, finder.find(call)) for call in calls]
    if not all(found for _, found in matches):
        return {}
    return {
        (placed.school(stop.school).real_id, stop.id): call.stop_key
        for call, found in sorted(matches, key=lambda match: -len(match[1]))
        for stop in found
    }
