"""How a plan differs from an earlier one, and giving it that one's bus and trip numbers."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count
from typing import TypeVar

from solver.model.plan import Plan

Key = TypeVar("Key", str, tuple[str, str])


def _placements(plan: Plan) -> dict[tuple[str, str, str], set[tuple[str, str]]]:
    """The bus and trip of each stop in each period; several, for a shared stop."""
    seats: dict[tuple[str, str, str], set[tuple[str, str]]] = {}
    for bus, trip in plan.trips():
        for visit in trip.visits:
            seats.setdefault((bus.period, trip.school, visit.stop), set()).add((bus.id, trip.id))
    return seats


def moved_stops(old: Plan, new: Plan) -> int:
    """How many of the stops in both plans have changed trip or bus."""
    before, after = _placements(old), _placements(new)
    return len({key[1:] for key in before.keys() & after.keys() if not before[key] & after[key]})


def with_old_ids(new: Plan, old: Plan) -> Plan:
    """Each bus and trip takes the id of the old one with which it shares the most stops.

    A trip looks first on its own bus, or the stops that stayed there would seem to have moved.
    """
    before, after = _placements(old), _placements(new)
    pairs = [
        (key[0], a, b)
        for key in after
        if key in before
        for a in sorted(after[key])
        for b in sorted(before[key])
    ]
    buses = _match(Counter(((period, a[0]), (period, b[0])) for period, a, b in pairs))
    trips = _match(
        Counter((a[1], b[1]) for p, a, b in pairs if buses.get((p, a[0])) == (p, b[0])),
        Counter((a[1], b[1]) for _, a, b in pairs),
    )
    fresh_trips = _unused({trip.id for _, trip in old.trips()})
    fresh_buses = {
        period: _unused({bus.id for bus in old.during(period).buses}) for period in new.periods
    }
    renamed = (
        replace(
            bus,
            id=buses[bus.period, bus.id][1]
            if (bus.period, bus.id) in buses
            else next(fresh_buses[bus.period]),
            trips=tuple(
                replace(trip, id=trips.get(trip.id) or next(fresh_trips)) for trip in bus.trips
            ),
        )
        for bus in new.buses
    )
    return Plan(tuple(sorted(renamed, key=lambda bus: (bus.period, len(bus.id), bus.id))))


def _match(*tiers: Counter[tuple[Key, Key]]) -> dict[Key, Key]:
    matched: dict[Key, Key] = {}
    taken = set()
    for (new, old), _ in chain.from_iterable(shared.most_common() for shared in tiers):
        if new not in matched and old not in taken:
            matched[new] = old
            taken.add(old)
    return matched


def _unused(ids: set[str]) -> Iterator[str]:
    return (str(number) for number in count(1) if str(number) not in ids)
