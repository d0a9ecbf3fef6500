"""Find each student whose stop, bus or time differs between two versions.

In a district with no roster, each stop stands for its students.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from solver.evaluation.assignments import Journey, journeys
from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.model.district import Period, Point
from solver.model.keys import Key
from solver.model.plan import Bus, Visit
from solver.model.roster import Status, Student
from solver.model.scenario import Scenario
from solver.students.changes import has_moved

Kind = Literal[
    "removed", "added", "new school", "moved", "new stop", "new bus", "new side", "new time"
]
KINDS: tuple[Kind, ...] = (
    *("removed", "added", "new school", "moved"),
    *("new stop", "new bus", "new side", "new time"),
)
"""The weightiest first. A change is of the first kind that fits it."""


class RideFacts(NamedTuple):
    """What a family is told about one period."""

    period: Period
    status: Status
    stop_key: Key = ""
    stop_name: str = ""
    point: Point | None = None
    bus: str = ""
    """Empty where no bus calls yet."""
    heading: float | None = None
    seconds: int | None = None
    """When the bus comes, cut to the minute as it is printed."""


class RideChange(NamedTuple):
    key: Key
    """The student's, or the stop's in a district with no roster."""
    name: str
    students: int
    kind: Kind
    before: tuple[RideFacts, ...]
    after: tuple[RideFacts, ...]

    @property
    def largest_shift_seconds(self) -> int:
        pairs = zip(self.before, self.after, strict=False)
        return max((abs((new.seconds or 0) - (old.seconds or 0)) for old, new in pairs), default=0)

    @property
    def needs_notice(self) -> bool:
        return self.kind != "new time" or self.largest_shift_seconds > SAME_TIME_SECONDS


class _Rides(NamedTuple):
    """A student or a stop in one version."""

    name: str
    students: int
    facts: tuple[RideFacts, ...]
    student: Student | None = None


def ride_changes(before: Scenario, after: Scenario) -> list[RideChange]:
    """List the changes, with the weightiest first."""
    touched = _touched_students(before, after)
    old, new = _rides_in(before, touched), _rides_in(after, touched)
    changes = []
    for key in new | old:
        was, now = old.get(key), new.get(key)
        if (named := now or was) and (kind := _kind_of(was, now)):
            facts = (rides.facts if rides else () for rides in (was, now))
            changes.append(RideChange(key, named.name, named.students, kind, *facts))
    return sorted(changes, key=lambda c: (KINDS.index(c.kind), -c.largest_shift_seconds, c.name))


def _touched_students(before: Scenario, after: Scenario) -> set[Key] | None:
    """Where only the plan has changed, the riders of its changed buses. None means everyone."""
    if before.district is not after.district or not (before.has_plan and after.has_plan):
        return None
    old, new = ({id(bus): bus for bus in version.plan.buses} for version in (before, after))
    changed = ((old | new)[identity] for identity in old.keys() ^ new.keys())
    return {key for bus in changed for t in bus.trips for visit in t.visits for key in visit.riders}


def _rides_in(scenario: Scenario, students: set[Key] | None) -> dict[Key, _Rides]:
    roster = scenario.district.roster
    if roster is None:
        return dict(_rides_by_stop(scenario))
    facts = defaultdict[Key, list[RideFacts]](list)
    for journey in journeys(scenario, students):
        facts[journey.student.key] += _journey_facts(journey)
    return {
        key: _Rides(student.title, 1, tuple(sorted(facts[key], key=_period)), student)
        for key, student in roster.by_key.items()
        if students is None or key in students
    }


def _period(facts: RideFacts) -> Period:
    return facts.period


def _journey_facts(journey: Journey) -> Iterator[RideFacts]:
    stop = journey.stop
    where = (stop.key, stop.name, (stop.x, stop.y)) if stop else ("", "", None)
    for period in journey.periods:
        ride = journey.rides.get(period)
        call = _call_facts(ride.bus, ride.visit) if ride else ("", None, None)
        yield RideFacts(period, journey.assignment.status, *where, *call)


def _rides_by_stop(scenario: Scenario) -> Iterator[tuple[Key, _Rides]]:
    calls = defaultdict[tuple[str, str], list[tuple[Bus, Visit]]](list)
    for bus, trip in scenario.plan.trips() if scenario.has_plan else ():
        for visit in trip.visits:
            calls[trip.stop_of(visit)].append((bus, visit))
    for stop in scenario.district.stops:
        where = stop.key, stop.name, (stop.x, stop.y)
        facts = tuple(
            RideFacts(bus.period, "rides", *where, *_call_facts(bus, visit))
            for bus, visit in calls[stop.school, stop.id]
        )
        yield stop.key, _Rides(stop.name, stop.students, facts)


def _call_facts(bus: Bus, visit: Visit) -> tuple[str, float | None, int]:
    return bus.id, visit.heading, round(visit.arrive) // 60 * 60


def _kind_of(was: _Rides | None, now: _Rides | None) -> Kind | None:
    if was is None or now is None:
        return "removed" if was else "added"
    if was.student and now.student and was.student is not now.student:
        if was.student.school != now.student.school:
            return "new school"
        if has_moved(now.student, was.student):
            return "moved"
    if was.facts == now.facts:
        return None

    def differ(*names: str) -> bool:
        old, new = ([[getattr(f, name) for name in names] for f in r.facts] for r in (was, now))
        return old != new

    if len(was.facts) == len(now.facts) and differ("status", "stop_key", "point"):
        return "new stop"
    if differ("period", "bus"):
        return "new bus"
    if differ("heading"):
        return "new side"
    return "new time" if differ("seconds") else None
