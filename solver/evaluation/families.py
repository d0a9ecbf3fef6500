"""Find the brothers and sisters who should ride together, and those whom a plan parts."""

from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from solver.model.days import EVERY_DAY
from solver.model.district import PERIOD_NAMES, District, Period, Point
from solver.model.groups import groups_by_school
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.remembering import ForEach
from solver.model.roster import Roster
from solver.model.rules import Rules
from solver.model.student import Place, Rider, Student

MOST_CHILDREN = 6
"""A home with more students than this is a building, where family names tell the families apart."""


class Siblings(NamedTuple):
    """Children of one family who travel from one place, to one school or group, in one period."""

    period: Period
    students: tuple[Student, ...]
    stops: tuple[tuple[str, str], ...]
    """Each student's stop, as (school id, stop id)."""


def _homes_of(student: Student) -> set[Point | None]:
    return {place.point for place in student.places if place.is_home} or {student.home.point}


_homes_of_each = ForEach[Student, set[Point | None]](_homes_of)


class Families:
    """Tells who are brothers and sisters. A child with two homes has a family at each."""

    def __init__(self, roster: Roster) -> None:
        self._children_by_home = Counter(chain.from_iterable(_homes_of_each(roster.students)))

    def key_of(self, rider: Rider) -> Hashable:
        """Return a value that is equal for the children of one family at a rider's place."""
        student, place = rider.student, rider.place
        return self.key_at(student, place if place.is_home else student.home)

    def key_at(self, student: Student, home: Place) -> Hashable:
        if home.point is None:
            return student.key
        if self._children_by_home[home.point] > MOST_CHILDREN:
            return home.point, home.address.casefold(), student.family.casefold()
        return home.point


def family_keys(roster: Roster) -> dict[Key, Hashable]:
    """Return a value for each student's key that is equal for brothers and sisters.

    A child with two homes goes by the one that they use on the roster's day.
    """
    families = Families(roster)
    keys = {student.key: families.key_at(student, student.home) for student in roster.students}
    for rider in reversed(roster.riders) if roster.day != EVERY_DAY else ():
        if rider.place.is_home and (rider.am or rider.pm):
            keys[rider.student.key] = families.key_of(rider)
    return keys


def family_sizes(district: District, period: Period) -> dict[tuple[str, str], list[int]]:
    """Count the children of each family at each stop, by (school id, stop id), largest first."""
    if district.roster is None:
        return {}
    families = Families(district.roster)
    counts = defaultdict[tuple[str, str], Counter[Hashable]](Counter)
    for rider, assignment in district.roster.assigned():
        if assignment.stop and rider.rides_in(period):
            counts[rider.school, assignment.stop][families.key_of(rider)] += 1
    return {stop: sorted(sizes.values(), reverse=True) for stop, sizes in counts.items()}


def siblings_of(
    district: District, rules: Rules, homes: Container[Point | None] | None = None
) -> list[Siblings]:
    """List each set of two or more children who should be on the same trip.

    `homes` limits them to those who travel from these points.
    """
    roster = district.roster
    if roster is None:
        return []
    families, groups = Families(roster), groups_by_school(district, rules)
    assigned = [pair for pair in roster.assigned() if homes is None or pair[0].place.point in homes]
    found = []
    for period in PERIOD_NAMES:
        stops_by_family = defaultdict[Hashable, dict[Key, tuple[str, str]]](dict)
        for rider, assignment in assigned:
            student = rider.student
            if assignment.stop and rider.rides_in(period):
                family = families.key_of(rider), rider.place.point, groups[rider.school]
                stops_by_family[family][student.key] = rider.school, assignment.stop
        found += [
            Siblings(period, tuple(roster.by_key[key] for key in stops), tuple(stops.values()))
            for stops in stops_by_family.values()
            if len(stops) > 1
        ]
    return found


def parted_families(
    district: District, rules: Rules, plan: Plan, stops: Iterable[tuple[str, str]]
) -> Iterator[Siblings]:
    """Yield the brothers and sisters whom a plan puts on different trips, or at different stops.

    It looks only at the homes of those who use one of the `stops`, by school id and stop id.
    """
    assigned = district.roster.assigned_by_stop if district.roster else {}
    homes = {rider.place.point for ids in stops for rider, _ in assigned.get(ids, ())}
    all_siblings = siblings_of(district, rules, homes)
    keys = {student.key for siblings in all_siblings for student in siblings.students}
    trip_ids = {
        (bus.period, key, *trip.stop_of(visit)): trip.id
        for bus, trip in plan.trips()
        for visit in trip.visits
        if not keys.isdisjoint(visit.riders)
        for key in visit.riders
    }
    for siblings in all_siblings:
        rides = set()
        for student, (school_id, stop_id) in zip(siblings.students, siblings.stops, strict=True):
            if trip_id := trip_ids.get((siblings.period, student.key, school_id, stop_id)):
                stop = district.stop(school_id, stop_id)
                rides.add((trip_id, stop.x, stop.y))
        if len(rides) > 1:
            yield siblings
