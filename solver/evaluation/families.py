"""Find the brothers and sisters who should ride together, and those whom a plan parts."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.groups import groups_by_school
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.roster import Roster, Student
from solver.model.rules import Rules

MOST_CHILDREN = 6
"""A home with more students than this is a building, where family names tell the families apart."""


class Siblings(NamedTuple):
    """Children of one family who travel from one place, to one school or group, in one period."""

    period: Period
    students: tuple[Student, ...]
    stops: tuple[tuple[str, str], ...]
    """Each student's stop, as (school id, stop id)."""


def family_keys(roster: Roster) -> dict[Key, Hashable]:
    """Return a value for each student's key that is equal for brothers and sisters."""
    students_by_home = defaultdict[Hashable, list[Student]](list)
    for student in roster.students:
        students_by_home[student.home.point or student.key].append(student)
    keys: dict[Key, Hashable] = {}
    for point, students in students_by_home.items():
        for student in students:
            keys[student.key] = point
            if len(students) > MOST_CHILDREN:
                address = student.home.address.casefold()
                keys[student.key] = point, address, student.family.casefold()
    return keys


def family_sizes(district: District, period: Period) -> dict[tuple[str, str], list[int]]:
    """Count the children of each family at each stop, by (school id, stop id), largest first."""
    if district.roster is None:
        return {}
    families = family_keys(district.roster)
    counts = defaultdict[tuple[str, str], Counter[Hashable]](Counter)
    for rider, assignment in district.roster.assigned():
        if assignment.stop and rider.rides_in(period):
            counts[rider.school, assignment.stop][families[rider.student.key]] += 1
    return {stop: sorted(sizes.values(), reverse=True) for stop, sizes in counts.items()}


def siblings_of(district: District, rules: Rules) -> list[Siblings]:
    """List each set of two or more children who should be on the same trip."""
    roster = district.roster
    if roster is None:
        return []
    families, groups = family_keys(roster), groups_by_school(district, rules)
    found = []
    for period in PERIOD_NAMES:
        stops_by_family = defaultdict[Hashable, dict[Key, tuple[str, str]]](dict)
        for rider, assignment in roster.assigned():
            student = rider.student
            if assignment.stop and rider.rides_in(period):
                family = families[student.key], rider.place.point, groups[student.school]
                stops_by_family[family][student.key] = student.school, assignment.stop
        found += [
            Siblings(period, tuple(roster.by_key[key] for key in stops), tuple(stops.values()))
            for stops in stops_by_family.values()
            if len(stops) > 1
        ]
    return found


def parted_families(district: District, rules: Rules, plan: Plan) -> Iterator[Siblings]:
    """Yield the brothers and sisters whom a plan puts on different trips, or at different stops."""
    trip_ids = {
        (bus.period, key, visit.stop): trip.id
        for bus, trip in plan.trips()
        for visit in trip.visits
        for key in visit.riders
    }
    for siblings in siblings_of(district, rules):
        rides = set()
        for student, (school_id, stop_id) in zip(siblings.students, siblings.stops, strict=True):
            if trip_id := trip_ids.get((siblings.period, student.key, stop_id)):
                stop = district.stop(school_id, stop_id)
                rides.add((trip_id, stop.x, stop.y))
        if len(rides) > 1:
            yield siblings
