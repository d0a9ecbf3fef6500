"""Share a changed stop's students among the visits that a plan already makes to it."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from solver.model.district import PERIOD_NAMES, District, Period, Stop
from solver.model.keys import Key
from solver.model.plan import Bus, Trip, Visit
from solver.model.roster import Student


class Call(NamedTuple):
    """A plan's visit to a stop."""

    bus: Bus
    trip: Trip
    visit: Visit


def students_by_stop(district: District) -> dict[tuple[Key, Period], list[Student]]:
    """List who is due at each stop in each period, by the stop's key."""
    due = defaultdict[tuple[Key, Period], list[Student]](list)
    for rider, assignment in district.roster.assigned() if district.roster else ():
        if assignment.stop:
            stop = district.stop(rider.student.school, assignment.stop)
            for period in filter(rider.rides_in, PERIOD_NAMES):
                due[stop.key, period].append(rider.student)
    return due


def recounted(stop: Stop, period: Period, calls: list[Call]) -> list[Visit]:
    """Return a visit for each call, and then one for the students whom no call takes.

    This is for a district with no roster. Of several calls, the last takes whoever is left.
    """
    students, chairs, visits = stop.riders(period), stop.wheelchairs_in(period), []
    for _, _, visit in calls[:-1]:
        lifted = min(chairs, visit.wheelchairs)
        taken = lifted + min(students - chairs, visit.students - visit.wheelchairs)
        visits.append(replace(visit, students=taken, wheelchairs=lifted))
        students, chairs = students - taken, chairs - lifted
    nobody = Visit(stop.id, 0, 0, 0, school=stop.school)
    last = replace(calls[-1].visit if calls else nobody, students=students, wheelchairs=chairs)
    return [*visits, last, nobody] if calls else [last]


def reseated(
    stop: Stop, period: Period, calls: list[Call], due: list[Student], earlier: District
) -> list[Visit]:
    """Like `recounted`, for a roster. Each student who had a ride from this stop keeps it.

    The exception is one who now has a wheelchair, on a bus with no position free for it.
    """
    assert earlier.roster is not None
    waiting, aboard = list(due), [list[Student]() for _ in calls]
    seats = [bus.seats - trip.load(earlier).seats for bus, trip, _ in calls]
    positions: list[float] = [bus.wheelchairs - trip.wheelchairs for bus, trip, _ in calls]
    for number, call in enumerate(calls):
        for key in call.visit.riders:
            student = next((s for s in waiting if s.key == key), None)
            if student and (earlier.roster.by_key[key].wheelchair or not student.wheelchair):
                waiting.remove(student)
                aboard[number].append(student)
    unseated = []
    for student in waiting:
        room = positions if student.wheelchair else seats
        best = max(range(len(calls)), key=room.__getitem__, default=None)
        if best is None or (student.wheelchair and room[best] < 1):
            unseated.append(student)
        else:
            aboard[best].append(student)
            room[best] -= 1
    visits = [*(call.visit for call in calls), Visit(stop.id, 0, 0, 0, school=stop.school)]
    named = [_naming(*pair) for pair in zip(visits, [*aboard, unseated], strict=True)]
    return _with_positions_kept(named, stop.wheelchairs_in(period))


def _naming(visit: Visit, students: list[Student]) -> Visit:
    chairs = sum(student.wheelchair for student in students)
    riders = tuple(student.key for student in students)
    return replace(visit, students=len(students), wheelchairs=chairs, riders=riders)


def _with_positions_kept(visits: list[Visit], positions: int) -> list[Visit]:
    """A stop keeps a wheelchair's position in both periods, even if it is used in only one."""
    spare, kept = positions - sum(visit.wheelchairs for visit in visits), []
    for visit in visits:
        more = min(spare, visit.students - visit.wheelchairs)
        kept.append(replace(visit, wheelchairs=visit.wheelchairs + more))
        spare -= more
    return kept
