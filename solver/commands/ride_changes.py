"""Find each student whose stop, bus or time differs between two versions of a scenario.

In a district with no roster, each stop stands for its students.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Literal, NamedTuple, get_args

from solver.commands.command import FindTravel
from solver.commands.compared_days import ComparedDay, compared_days
from solver.evaluation.assignments import Journey, journeys
from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.evaluation.displaced_stops import Displaced, displaced_stops
from solver.evaluation.held_times import Promise
from solver.evaluation.printed_times import with_printed_times
from solver.model.days import Day
from solver.model.district import District, Period, Point, Stop
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.plan import Bus, Visit
from solver.model.roster import Status
from solver.model.scenario import Scenario
from solver.model.student import Student
from solver.students.changes import has_moved
from solver.travel import Travel

Kind = Literal[
    "removed",
    "added",
    "new school",
    "moved",
    "new rides",
    "new stop",
    "new bus",
    "new side",
    "new time",
]
KINDS: tuple[Kind, ...] = get_args(Kind)
"""The kinds of change to a ride, most important first. A change is of the first that fits it."""


class RideFacts(NamedTuple):
    """What a family is told about a student's morning or afternoon ride."""

    period: Period
    status: Status
    stop_key: Key = ""
    stop_name: str = ""
    point: Point | None = None
    bus: str = ""
    """The bus's number. It is empty if no bus comes to the stop yet."""
    heading: float | None = None
    seconds: int | None = None
    """When the bus comes, in seconds after midnight, rounded down to the minute as on paper."""
    crosses_street: bool = False
    """Whether the bus stops across the street. It is not looked up for a removal or a new time."""
    elsewhere: str = ""
    """Where the bus stops if it cannot get to the stop. It is looked up only if that may change."""


class DayChange(NamedTuple):
    """One student's or one stop's rides on some days, before and after a change."""

    day: Day
    before: tuple[RideFacts, ...]
    after: tuple[RideFacts, ...]
    is_retimed: bool = False
    """Whether a time is now too far from the one that the family was told. `before` has that."""

    @property
    def largest_shift_seconds(self) -> int:
        pairs = zip(self.before, self.after, strict=False)
        return max((abs((new.seconds or 0) - (old.seconds or 0)) for old, new in pairs), default=0)

    @property
    def starts_crossing(self) -> bool:
        did_not_cross = {
            ride.period for ride in self.before if ride.bus and not ride.crosses_street
        }
        return any(ride.crosses_street and ride.period in did_not_cross for ride in self.after)


class RideChange(NamedTuple):
    """How the rides of one student, or of one stop's students, differ between two versions."""

    key: Key
    """The student's key, or the stop's in a district with no roster."""
    name: str
    students: int
    kind: Kind
    days: tuple[DayChange, ...]
    """Each part of the week on which they differ, with ordinary days before special ones."""

    @property
    def before(self) -> tuple[RideFacts, ...]:
        """Return the old rides of all those days."""
        return tuple(ride for day in self.days for ride in day.before)

    @property
    def after(self) -> tuple[RideFacts, ...]:
        """Return the new rides of all those days."""
        return tuple(ride for day in self.days for ride in day.after)

    @property
    def largest_shift_seconds(self) -> int:
        """Return the most that the bus's time at the stop moves, earlier or later."""
        return max(day.largest_shift_seconds for day in self.days)

    @property
    def starts_crossing(self) -> bool:
        """Tell whether a student who had a bus must now cross the street, and did not before."""
        return any(day.starts_crossing for day in self.days)

    @property
    def needs_notice(self) -> bool:
        """Tell whether the student's family must be told of this change to their ride.

        They must, unless only the time has changed, and it is still within `SAME_TIME_SECONDS` of
        the one that they were last told.
        """
        return self.kind != "new time" or any(day.is_retimed for day in self.days)


_TimedRide = tuple[RideFacts, Promise | None]


class _Rides(NamedTuple):
    """The rides of one student, or of one stop, in one version."""

    name: str
    students: int
    facts: tuple[RideFacts, ...]
    times: tuple[Promise | None, ...]
    """The exact time of each ride in `facts` that has a bus."""
    student: Student | None = None


@dataclass
class _CrossingFinder:
    """Finds the rides of one version for which students must cross the street to the bus."""

    scenario: Scenario
    find_travel: FindTravel

    def mark_crossings(self, rides: tuple[RideFacts, ...]) -> tuple[RideFacts, ...]:
        """Mark each ride with whether the student must cross the street to the bus."""
        return tuple(ride._replace(crosses_street=self._must_cross(ride)) for ride in rides)

    def _must_cross(self, ride: RideFacts) -> bool:
        """Tell whether the bus stops across the street from the student. It is False if unknown."""
        if not (ride.bus and self.scenario.district.streets) or self._travel is None:
            return False
        approach = self._travel.approach(self._place_by_stop_key[ride.stop_key], ride.heading)
        return approach is not None and self._travel.must_cross(approach)

    @cached_property
    def _travel(self) -> Travel | None:
        """Find the scenario's driving times, or None if its data or rules make that impossible."""
        try:
            return self.find_travel(self.scenario.district, self.scenario.rules)
        except InputError:  # The version's broken rules already say so.
            return None

    @cached_property
    def _place_by_stop_key(self) -> dict[Key, int]:
        """Map each stop's permanent key to its index in the table of travel times."""
        district = self.scenario.district
        return {stop.key: district.stop_places[stop.school, stop.id] for stop in district.stops}


def ride_changes(before: Scenario, after: Scenario, find_travel: FindTravel) -> list[RideChange]:
    """List each student or stop whose rides differ on any day, once, most important first.

    Times are compared as they are printed, so a change on one day can move another day's.
    """
    changes: dict[Key, RideChange] = {}
    for day in compared_days(with_printed_times(before), with_printed_times(after)):
        for change in _changes_on(day, find_travel):
            if earlier := changes.get(change.key):
                change = change._replace(
                    students=max(earlier.students, change.students),
                    kind=min(earlier.kind, change.kind, key=KINDS.index),
                    days=(*earlier.days, *change.days),
                )
            changes[change.key] = change
    return sorted(
        changes.values(),
        key=lambda change: (KINDS.index(change.kind), -change.largest_shift_seconds, change.name),
    )


def _changes_on(compared: ComparedDay, find_travel: FindTravel) -> Iterator[RideChange]:
    """Yield each student or stop whose rides differ on one part of the week."""
    day, before, after, has_same_data = compared
    old_displaced, new_displaced = displaced_stops(before, after, find_travel)
    student_keys = (
        None if old_displaced or new_displaced else _riders_of_changed_buses(before, after)
    )
    if student_keys is not None and not has_same_data:
        student_keys |= _students_with_new_data(before.district, after.district)
    old_rides = _with_displaced(_rides_in(before, student_keys), before, old_displaced)
    new_rides = _with_displaced(_rides_in(after, student_keys), after, new_displaced)
    old_crossings = _CrossingFinder(before, find_travel)
    new_crossings = _CrossingFinder(after, find_travel)
    for key in new_rides | old_rides:
        old, new = old_rides.get(key), new_rides.get(key)
        is_retimed = bool(old and new and _is_retimed(old, new))
        kind = _kind_of_change(old, new) or ("new time" if is_retimed else None)
        if kind is None:
            continue
        latest = new or old_rides[key]
        old_facts = old.facts if old else ()
        if old and is_retimed:
            old_facts = tuple(map(_as_told, old.facts, old.times))
        new_facts = new.facts if new else ()
        if kind not in ("new time", "removed"):
            old_facts = old_crossings.mark_crossings(old_facts)
            new_facts = new_crossings.mark_crossings(new_facts)
        day_change = DayChange(day, old_facts, new_facts, is_retimed)
        yield RideChange(key, latest.name, latest.students, kind, (day_change,))


def _is_retimed(old: _Rides, new: _Rides) -> bool:
    """Tell whether a time has moved enough for a new notice, counting earlier small moves."""
    return len(old.times) == len(new.times) and any(
        abs(told.shift_to(time.seconds)) > SAME_TIME_SECONDS
        for told, time in zip(old.times, new.times, strict=True)
        if told and time
    )


def _as_told(ride: RideFacts, time: Promise | None) -> RideFacts:
    """Return a ride with the time that its family was last told."""
    return (
        ride._replace(seconds=_printed(time.seconds - time.unannounced_seconds)) if time else ride
    )


def _riders_of_changed_buses(before: Scenario, after: Scenario) -> set[Key] | None:
    """Find whose rides may differ between two plans because their bus does. None means anyone's."""
    if not (before.has_plan and after.has_plan):
        return None
    changed_buses: list[Bus] = []
    for plan, other in (before.plan, after.plan), (after.plan, before.plan):
        others = {(bus.period, bus.id): bus for bus in other.buses}
        changed_buses += (bus for bus in plan.buses if bus != others.get((bus.period, bus.id)))
    visits = (visit for bus in changed_buses for trip in bus.trips for visit in trip.visits)
    return {key for visit in visits for key in visit.riders}


def _students_with_new_data(old: District, new: District) -> set[Key]:
    """Find the students whose record, assignment or stop differs between two versions."""
    keys = set()
    for district, other in (old, new), (new, old):
        students = other.students_by_key
        keys |= {
            key for key, each in district.students_by_key.items() if each is not students.get(key)
        }
        assigned = district.roster.assigned_by_stop if district.roster else {}
        other_assigned = other.roster.assigned_by_stop if other.roster else {}
        changed = [ids for ids, pairs in assigned.items() if pairs != other_assigned.get(ids)]
        other_stops = set(map(id, other.stops))
        changed += [
            (stop.school, stop.id) for stop in district.stops if id(stop) not in other_stops
        ]
        keys |= {rider.student.key for ids in changed for rider, _ in assigned.get(ids, ())}
    return keys


def _rides_in(scenario: Scenario, student_keys: set[Key] | None) -> dict[Key, _Rides]:
    """Collect each student's stops, buses and times, by student key, to compare two versions.

    `student_keys` limits the students, and None means everyone. A district with no roster gets an
    entry for each stop instead.
    """
    roster = scenario.district.roster
    if roster is None:
        return dict(_rides_by_stop(scenario))
    rides = defaultdict[Key, list[_TimedRide]](list)
    for journey in journeys(scenario, student_keys):
        rides[journey.student.key] += _journey_rides(journey)
    return {
        key: _rides_of(student.title, 1, rides[key], student)
        for key, student in roster.by_key.items()
        if student_keys is None or key in student_keys
    }


def _rides_of(
    name: str, students: int, rides: list[_TimedRide], student: Student | None = None
) -> _Rides:
    """Gather one student's or one stop's rides, with the morning's first."""
    rides = sorted(rides, key=lambda ride: ride[0].period)
    facts, times = tuple(ride[0] for ride in rides), tuple(ride[1] for ride in rides)
    return _Rides(name, students, facts, times, student)


def _with_displaced(
    rides: dict[Key, _Rides], scenario: Scenario, displaced: Displaced
) -> dict[Key, _Rides]:
    """Add to the rides where the bus stops instead, at each stop that it cannot get to."""
    if not displaced:
        return rides
    places = {scenario.district.stop(*ids).key: place for ids, place in displaced.items()}

    def marked(facts: tuple[RideFacts, ...]) -> tuple[RideFacts, ...]:
        return tuple(ride._replace(elsewhere=places.get(ride.stop_key, "")) for ride in facts)

    return {key: each._replace(facts=marked(each.facts)) for key, each in rides.items()}


def _journey_rides(journey: Journey) -> Iterator[_TimedRide]:
    """Yield the stop, bus and time of a student's morning and afternoon rides for one address.

    `journey` is the student's travel between school and that address.
    """
    stop_facts = _stop_facts(journey.stop) if journey.stop else ("", "", None)
    for period in journey.periods:
        ride = journey.rides.get(period)
        visit_facts = _visit_facts(ride.bus, ride.visit) if ride else ("", None, None)
        time = Promise(ride.stop_time, ride.visit.unannounced_seconds) if ride else None
        yield RideFacts(period, journey.assignment.status, *stop_facts, *visit_facts), time


def _rides_by_stop(scenario: Scenario) -> Iterator[tuple[Key, _Rides]]:
    """Yield each stop's key with its buses and times, for a district with no roster."""
    visits = defaultdict[tuple[str, str], list[tuple[Bus, Visit]]](list)
    if scenario.has_plan:
        for bus, trip in scenario.plan.trips():
            for visit in trip.visits:
                visits[trip.stop_of(visit)].append((bus, visit))
    for stop in scenario.district.stops:
        rides: list[_TimedRide] = [
            (
                RideFacts(bus.period, "rides", *_stop_facts(stop), *_visit_facts(bus, visit)),
                Promise(visit.arrive, visit.unannounced_seconds),
            )
            for bus, visit in visits[stop.school, stop.id]
        ]
        yield stop.key, _rides_of(stop.name, stop.students, rides)


def _stop_facts(stop: Stop) -> tuple[Key, str, Point]:
    """Return a stop's key, name and coordinates, for the record of a ride (`RideFacts`)."""
    return stop.key, stop.name, (stop.x, stop.y)


def _visit_facts(bus: Bus, visit: Visit) -> tuple[str, float | None, int]:
    """Return the bus's number, the direction it faces, and its arrival time at one stop.

    The time is in seconds after midnight, rounded down to the minute.
    """
    return bus.id, visit.heading, _printed(visit.arrive)


def _printed(seconds: float) -> int:
    return round(seconds) // 60 * 60


def _kind_of_change(old: _Rides | None, new: _Rides | None) -> Kind | None:
    """Name the most important way in which a student's or stop's rides differ, or return None."""
    if old is None or new is None:
        return "removed" if old else "added"
    if old.student and new.student and old.student is not new.student:
        if old.student.school != new.student.school:
            return "new school"
        if has_moved(new.student, old.student):
            return "moved"
    if old.facts == new.facts:
        return None

    def differ(*names: str) -> bool:
        """Tell whether the old and new rides differ in any of the named fields."""
        values_of = attrgetter(*names)
        return list(map(values_of, old.facts)) != list(map(values_of, new.facts))

    if {ride.period for ride in old.facts} != {ride.period for ride in new.facts} and old.student:
        return "new rides"
    if len(old.facts) == len(new.facts) and differ("status", "stop_key", "point", "elsewhere"):
        return "new stop"
    if differ("period", "bus"):
        return "new bus"
    if differ("heading"):
        return "new side"
    return "new time" if differ("seconds") else None
