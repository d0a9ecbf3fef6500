"""The schools of one period's problem: their order, their windows and their groups."""

from typing import NamedTuple

import numpy as np

from solver.evaluation.timetable import leeway
from solver.model.arrays import Array
from solver.model.district import District, Period, School
from solver.model.dwell import dwell_seconds
from solver.model.groups import groups_by_school
from solver.model.plan import Trip
from solver.model.rules import Rules
from solver.model.search import SHIFT_MINUTES
from solver.problem.arrays import SCHOOL


class Site(NamedTuple):
    """A school of a problem, with its window. In a morning, time is reversed."""

    school: School
    early_bell: float
    """That end of its window which comes first in real time."""
    opens: float
    closes: float
    lock: int = -1
    """The shared locked trip that has this to itself, if one does."""


def sites_of(
    district: District, rules: Rules, period: Period, served: set[str], locks: list[Trip]
) -> list[Site]:
    """The `served` schools and one for each shared one of these timed trips, by their bells."""
    sign = -1 if period == "am" else 1
    windows = [(own, rules.window(own, period), -1) for own in district.schools if own.id in served]
    for lock, trip in enumerate(locks):
        if trip.shared_calls:
            sooner, later = leeway(district, rules, period, trip)
            due = trip.arrive - (period == "am") * time_of_others(rules, period, trip)
            windows.append(
                (district.school(trip.school), (due - sooner, due + max(later, -sooner)), lock)
            )
    sites = (
        Site(school, sign * opens, *((-closes, -opens) if sign < 0 else (opens, closes)), lock)
        for school, (opens, closes), lock in windows
    )
    return sorted(sites, key=lambda own: own.early_bell)


def time_of_others(rules: Rules, period: Period, trip: Trip) -> float:
    """What the students of a trip's other schools would add to its time at its own."""
    own = trip.parts()[-1 if period == "am" else 0]
    times = [dwell_seconds(rules.school_dwell, t.students, t.wheelchairs) for t in (trip, own)]
    return float(times[0] - times[1])


def school_records(
    district: District,
    rules: Rules,
    period: Period,
    sites: list[Site],
    shift_minutes: int,
    fixed: set[str],
) -> Array:
    """All but where their stops are, and their drives. The bells of `fixed` schools cannot move."""
    records, groups = np.zeros(len(sites), SCHOOL), groups_by_school(district, rules)
    numbers = {own.school.id: number for number, own in enumerate(sites) if own.lock < 0}
    records["morning"], records["twin"] = period == "am", -1
    for number, ((school, _, opens, closes, lock), record) in enumerate(
        zip(sites, records, strict=True)
    ):
        record["opens"], record["closes"] = opens, closes
        record["max_ride"] = rules.ride_limit_seconds(school)
        record["place"] = district.school_places[school.id]
        for name, sign, own in (
            ("least_shift", -1, school.earlier_minutes),
            ("most_shift", 1, school.later_minutes),
        ):
            steps = (shift_minutes if own is None else own) // SHIFT_MINUTES
            record[name] = sign * steps * (school.id not in fixed)
        members = [numbers[own] for own in groups[school.id] if own in numbers]
        members = members if lock < 0 else [number]
        record["members"], record["leader"] = number, min(members)
        record["members"][: len(members)], record["is_grouped"] = members, len(members) > 1
    return records
