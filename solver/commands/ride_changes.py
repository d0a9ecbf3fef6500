"""Find each student whose stop, bus or time differs between two versions.

In a district with no roster, each stop stands for its students.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from solver.commands.command import FindTravel
from solver.evaluation.assignments import Journey, journeys
from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.model.district import Period, Point
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.plan import Bus, Visit
from solver.model.roster import Status, Student
from solver.model.scenario import Scenario
from solver.students.changes import has_moved
from solver.travel import Travel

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
    crosses_street: bool = False
    """Whether the bus stops on the far side of the street. It is left out if only times change."""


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
    def starts_crossing(self) -> bool:
        """Whether a student who had a bus must now cross the street for it, and did not before."""
        did_not_cross = {
            ride.period for ride in self.before if ride.bus and not ride.crosses_street
        }
        return any(ride.crosses_street and ride.period in did_not_cross for ride in self.after)

    @property
    def needs_notice(self) -> bool:
        return self.kind != "new time" or self.largest_shift_seconds > SAME_TIME_SECONDS


class _Rides(NamedTuple):
    """A student or a stop in one version."""

    name: str
    students: int
    facts: tuple[RideFacts, ...]
    student: Student | None = None


@dataclass
class _Sides:
    """Finds the rides of one version for which students cross the street."""

    scenario: Scenario
    find_travel: FindTravel

    def added_to(self, rides: tuple[RideFacts, ...]) -> tuple[RideFacts, ...]:
        return tuple(ride._replace(crosses_street=self._crosses(ride)) for ride in rides)

    def _crosses(self, ride: RideFacts) -> bool:
        if not (ride.bus and self.scenario.district.streets) or self._travel is None:
            return False
        approach = self._travel.approach(self._places[ride.stop_key], ride.heading)
        return approach is not None and self._travel.must_cross(approach)

    @cached_property
    def _travel(self) -> Travel | None:
        try:
            return self.find_travel(self.scenario.district, self.scenario.rules)
        except InputError:  # no bus can drive this version, and its broken rules say so
            return None

    @cached_property
    def _places(self) -> dict[Key, int]:
        district = self.scenario.district
        return {stop.key: district.stop_places[stop.school, stop.id] for stop in district.stops}


def ride_changes(before: Scenario, after: Scenario, find_travel: FindTravel) -> list[RideChange]:
    """List the changes, with the weightiest first."""
    touched = _touched_students(before, after)
    old, new = _rides_in(before, touched), _rides_in(after, touched)
    old_sides, new_sides = _Sides(before, find_travel), _Sides(after, find_travel)
    changes = []
    for key in new | old:
        was, now = old.get(key), new.get(key)
        if (named := now or was) and (kind := _kind_of(was, now)):
            old_facts, new_facts = was.facts if was else (), now.facts if now else ()
            if kind not in ("new time", "removed"):
                old_facts, new_facts = old_sides.added_to(old_facts), new_sides.added_to(new_facts)
            changes.append(RideChange(key, named.name, named.students, kind, old_facts, new_facts))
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
