"""How a plan differs from an earlier one, and giving it that one's trip numbers."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import count, product
from typing import NamedTuple

from solver.model.district import Period
from solver.model.plan import Plan

SAME_TIME_SECONDS = 120
"""A stop's time that moves by no more than this needs no new notice."""


def _placements(plan: Plan) -> dict[tuple[str, str, str], set[tuple[str, str]]]:
    """The bus and trip of each stop in each period; several, for a shared stop."""
    seats: dict[tuple[str, str, str], set[tuple[str, str]]] = {}
    for bus, trip in plan.trips():
        for visit in trip.visits:
            seats.setdefault((bus.period, *trip.stop_of(visit)), set()).add((bus.id, trip.id))
    return seats


def moved_stops(old: Plan, new: Plan) -> int:
    """How many of the stops in both plans have changed trip or bus."""
    before, after = _placements(old), _placements(new)
    return len({key[1:] for key in before.keys() & after.keys() if not before[key] & after[key]})


def shared_stops(new: Plan, old: Plan) -> dict[tuple[str, str], float]:
    """For each bus of the new plan and each of the old, how many stops both have in a period.

    Of a stop that is shared between trips, each pair has the part that both carry.
    """
    before, shared = riders_by_bus(old), defaultdict[tuple[str, str], float](float)
    for key, ours in riders_by_bus(new).items() if before else ():
        for own, other in product(ours, before.get(key, ())):
            most = max(ours[own], before[key][other], 1)
            is_whole = len(ours) == len(before[key]) == 1
            shared[own, other] += 1 if is_whole else min(ours[own], before[key][other]) / most
    return shared


def riders_by_bus(plan: Plan) -> dict[tuple[str, str, str], Counter[str]]:
    """For each stop in each period, its students by bus."""
    riders = defaultdict[tuple[str, str, str], Counter[str]](Counter)
    for bus, trip in plan.trips():
        for visit in trip.visits:
            riders[bus.period, *trip.stop_of(visit)][bus.id] += visit.students
    return riders


def with_old_trip_ids(new: Plan, old: Plan) -> Plan:
    """Each trip takes the id of the old one with which it shares the most stops.

    A trip looks first on its own bus, or the stops that stayed there would seem to have moved.
    """
    pairs, matched, taken = _pairs(new, old), dict[str, str](), set()
    on_own_bus = Counter((a[1], b[1]) for a, b in pairs if a[0] == b[0])
    anywhere = Counter((a[1], b[1]) for a, b in pairs)
    for (ours, theirs), _ in on_own_bus.most_common() + anywhere.most_common():
        if ours not in matched and theirs not in taken:
            matched[ours] = theirs
            taken.add(theirs)
    ids = {trip.id for _, trip in old.trips()}
    fresh = (str(number) for number in count(1) if str(number) not in ids)
    renamed = (
        replace(
            bus, trips=tuple(replace(t, id=matched.get(t.id) or next(fresh)) for t in bus.trips)
        )
        for bus in new.buses
    )
    return Plan(tuple(renamed))


def _pairs(new: Plan, old: Plan) -> list[tuple[tuple[str, str], tuple[str, str]]]:
    """For each stop in both plans, its bus and trip in the new one and in the old."""
    if not old.buses:
        return []
    before, after = _placements(old), _placements(new)
    return [
        (ours, theirs)
        for key in after
        if key in before
        for ours in sorted(after[key])
        for theirs in sorted(before[key])
    ]


class StopChange(NamedTuple):
    """A stop whose bus or time differs in one period."""

    period: Period
    school: str
    stop: str
    students: int
    buses: tuple[str, str]
    times: tuple[float, float]
    """These two are as it was, and as it is."""


def changed_stops(old: Plan, new: Plan) -> list[StopChange]:
    """Of those in both plans, the largest change of time first."""
    before = defaultdict[tuple[str, str, str], list[tuple[str, float]]](list)
    for bus, trip in old.trips():
        for visit in trip.visits:
            before[bus.period, *trip.stop_of(visit)].append((bus.id, visit.arrive))
    changes = []
    for bus, trip in new.trips():
        for visit in trip.visits:
            if calls := before.get((bus.period, *trip.stop_of(visit))):
                number, time = min(
                    calls, key=lambda own: (own[0] != bus.id, abs(own[1] - visit.arrive))
                )
                if number != bus.id or abs(time - visit.arrive) > SAME_TIME_SECONDS:
                    pairs = (number, bus.id), (time, visit.arrive)
                    changes.append(
                        StopChange(bus.period, *trip.stop_of(visit), visit.students, *pairs)
                    )
    return sorted(changes, key=lambda own: -abs(own.times[1] - own.times[0]))
