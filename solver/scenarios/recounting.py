"""Share a changed stop's students among the visits that a plan already makes to it."""

from dataclasses import replace
from typing import NamedTuple

from solver.model.district import District, Period, Stop
from solver.model.plan import Bus, Trip, Visit
from solver.model.student import Student


class PlannedVisit(NamedTuple):
    """A plan's visit to a stop, with the bus and the trip that make it."""

    bus: Bus
    trip: Trip
    visit: Visit


def students_at(stop: Stop | None, period: Period, district: District) -> list[Student]:
    """List the roster's students who ride from one of the district's stops in a period."""
    if not (stop and district.roster):
        return []
    assigned = district.roster.assigned_by_stop.get((stop.school, stop.id), ())
    return [rider.student for rider, _ in assigned if rider.rides_in(period)]


def changed_stops(old: District, district: District) -> list[Stop]:
    """List the district's stops that are new, or differ from the old in data or students."""
    old_assigned = old.roster.assigned_by_stop if old.roster else {}
    assigned = district.roster.assigned_by_stop if district.roster else {}
    return [
        stop
        for stop in district.stops
        if (stop, assigned.get((stop.school, stop.id)))
        != (old.stops_by_key.get(stop.key), old_assigned.get((stop.school, stop.id)))
    ]


def share_head_count(stop: Stop, period: Period, planned: list[PlannedVisit]) -> list[Visit]:
    """Divide a stop's new student count among its buses, in a district with no roster.

    `planned` has the plan's visits to the stop. Each takes at most what it had, except the last,
    which takes all who are left. Returns the recounted visits, followed by one more for any
    students whom none of them takes.
    """
    students_left, wheelchairs_left = stop.riders(period), stop.wheelchairs_in(period)
    empty_visit = Visit(stop.id, 0, 0, 0, school=stop.school)
    if not planned:
        return [replace(empty_visit, students=students_left, wheelchairs=wheelchairs_left)]
    visits = []
    for _, _, visit in planned[:-1]:
        wheelchairs = min(wheelchairs_left, visit.wheelchairs)
        seated = min(students_left - wheelchairs_left, visit.students - visit.wheelchairs)
        visits.append(replace(visit, students=wheelchairs + seated, wheelchairs=wheelchairs))
        students_left -= wheelchairs + seated
        wheelchairs_left -= wheelchairs
    last_visit = replace(planned[-1].visit, students=students_left, wheelchairs=wheelchairs_left)
    return [*visits, last_visit, empty_visit]


def share_roster_students(
    stop: Stop,
    period: Period,
    planned: list[PlannedVisit],
    students: list[Student],
    earlier: District,
) -> list[Visit]:
    """Divide a stop's named `students` among the buses that stop there, after the data changes.

    `planned` has the plan's visits to the stop, each with its bus and trip. Whoever rode from this
    stop in the `earlier` district stays on their bus, unless they newly use a wheelchair. The rest
    join the bus with the most room, and a wheelchair needs a free position. Returns the visits with
    their new riders, followed by one more for any students whom no bus takes.
    """
    aboard, waiting = _keep_old_rides(planned, students, earlier)
    free_seats = [bus.seats - trip.load(earlier).seats for bus, trip, _ in planned]
    free_positions: list[float] = [bus.wheelchairs - trip.wheelchairs for bus, trip, _ in planned]
    left_over = []
    for student in waiting:
        room = free_positions if student.wheelchair else free_seats
        roomiest = max(range(len(planned)), key=room.__getitem__, default=None)
        if roomiest is None or (student.wheelchair and room[roomiest] < 1):
            left_over.append(student)
        else:
            aboard[roomiest].append(student)
            room[roomiest] -= 1
    visits = [
        _with_riders(visit, riders) for (_, _, visit), riders in zip(planned, aboard, strict=True)
    ]
    visits.append(_with_riders(Visit(stop.id, 0, 0, 0, school=stop.school), left_over))
    return _reserve_wheelchair_positions(visits, stop.wheelchairs_in(period))


def newcomers(
    old_visit: Visit, visit: Visit, earlier: District, district: District
) -> Visit | None:
    """Return the part of a visit that carries its new riders, or None if it has none.

    `old_visit` is the same visit in the `earlier` district's plan. A student who newly uses a
    wheelchair counts as a new rider.
    """
    if not district.roster:
        wheelchairs = max(0, visit.wheelchairs - old_visit.wheelchairs)
        seated = visit.students - visit.wheelchairs - (old_visit.students - old_visit.wheelchairs)
        count = wheelchairs + max(0, seated)
        return replace(visit, students=count, wheelchairs=wheelchairs) if count else None
    students = [district.students_by_key[key] for key in visit.riders]
    new_students = [
        student
        for student in students
        if student.key not in old_visit.riders
        or (student.wheelchair and not earlier.students_by_key[student.key].wheelchair)
    ]
    if not new_students:
        return None
    part = _with_riders(replace(visit, heading=None), new_students)
    # The riders who stay cannot hold more reserved wheelchair positions than there are of them.
    staying = visit.students - part.students
    return replace(part, wheelchairs=max(part.wheelchairs, visit.wheelchairs - staying))


def _keep_old_rides(
    planned: list[PlannedVisit], students: list[Student], earlier: District
) -> tuple[list[list[Student]], list[Student]]:
    """Keep a stop's `students` on the buses that they rode before the district's data changed.

    Returns those who stay on each of the `planned` visits to the stop, and those who still need a
    ride. One who did not use a wheelchair in the `earlier` district and does now needs a new ride.
    """
    assert earlier.roster is not None
    waiting = list(students)
    aboard = []
    for _, _, visit in planned:
        riders = []
        for key in visit.riders:
            student = next((student for student in waiting if student.key == key), None)
            if student and (earlier.roster.by_key[key].wheelchair or not student.wheelchair):
                waiting.remove(student)
                riders.append(student)
        aboard.append(riders)
    return aboard, waiting


def _with_riders(visit: Visit, students: list[Student]) -> Visit:
    """Return the visit with exactly these students as its riders, and with counts to match."""
    wheelchairs = sum(student.wheelchair for student in students)
    riders = tuple(student.key for student in students)
    return replace(visit, students=len(students), wheelchairs=wheelchairs, riders=riders)


def _reserve_wheelchair_positions(visits: list[Visit], positions: int) -> list[Visit]:
    """Raise the wheelchair counts of the buses' `visits` to one stop until they total `positions`.

    A stop has one wheelchair count for both morning and afternoon, so room is reserved even in a
    period when that student does not ride. No visit gets more wheelchairs than it has students.
    """
    unreserved = positions - sum(visit.wheelchairs for visit in visits)
    reserved_visits = []
    for visit in visits:
        added = min(unreserved, visit.students - visit.wheelchairs)
        reserved_visits.append(replace(visit, wheelchairs=visit.wheelchairs + added))
        unreserved -= added
    return reserved_visits
