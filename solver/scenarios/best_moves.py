"""Find the best places for a stop or a trip, by weighing only the buses that a move changes."""

from collections import Counter
from typing import NamedTuple

from solver.evaluation.changes import riders_by_bus
from solver.evaluation.check import faults_of_buses
from solver.model.district import Period
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.scenarios.edits import with_buses
from solver.scenarios.moves import Mover, StopMove, TripMove, find_trip

MOST_TRIED, MOST_SUGGESTED = 6, 3


class Merit(NamedTuple):
    """How good a move is. The smallest is the best, so safety counts before everything else."""

    unsafe: int
    broken: int
    """How many rules it breaks that put a child at risk, and how many in all."""
    unfixed: int
    """Minus the number of broken rules that it fixes."""
    switching: int
    """How many more students go home on another bus."""
    driving_seconds: float


def merit_of(mover: Mover, after: list[Bus]) -> Merit:
    district, rules = mover.scenario.district, mover.scenario.rules
    numbers, keys = {bus.id for bus in after}, {(bus.period, bus.id) for bus in after}
    days = Plan(tuple(bus for bus in mover.plan.buses if bus.id in numbers))
    before, kept = (
        [b for b in days.buses if (b.period, b.id) in keys],
        [b for b in after if b.trips],
    )
    was, now = (faults_of_buses(district, rules, mover.travel, own) for own in (before, kept))
    broken = [own for own in now if own not in was]
    return Merit(
        sum(fault.severity == "unsafe" for fault in broken),
        len(broken),
        len(now) - len(broken) - len(was),
        max(0, _on_one_bus(days) - _on_one_bus(with_buses(days, after))),
        _driving(kept) - _driving(before),
    )


def best_stop_moves(mover: Mover, move: StopMove) -> list[StopMove]:
    """Find the best few trips for a stop. None lacks a position for a wheelchair that it has."""
    bus, trip = find_trip(mover.plan, move.trip)
    stops = mover.keys_of(move)
    visits = [visit for visit in trip.visits if trip.stop_of(visit) in stops]
    students, chairs = sum(v.students for v in visits), sum(v.wheelchairs for v in visits)
    visit = Visit(stops[0][1], students, 0, 0, None, chairs, stops[0][0])
    others = [other for _, other in likeliest_trips(mover, bus.period, visit) if other is not trip]
    merits = {}
    for other in others[:MOST_TRIED]:
        option = move._replace(to=other.id)
        buses = mover.buses_after(option)
        merits[option] = merit_of(mover, buses)
        if merits[option].broken and len(buses) > 2:  # one way may break no rule
            one_way = option._replace(both_ways=False)
            if not (merit := merit_of(mover, mover.buses_after(one_way))).broken:
                merits[one_way] = merit
    return sorted(merits, key=merits.__getitem__)[:MOST_SUGGESTED]


def best_trip_moves(mover: Mover, trip_id: str) -> list[TripMove]:
    """Find the best few buses for a trip. One more bus is among them if all others break rules."""
    bus, trip = find_trip(mover.plan, trip_id)
    others = mover.plan.during(bus.period).buses
    able = (other for other in others if other is not bus and other.wheelchairs >= trip.wheelchairs)
    free = sorted(able, key=lambda other: _overlap(other, trip))[: 2 * MOST_TRIED]
    moves = [TripMove(trip_id, other.id) for other in free]
    merits = {move: merit_of(mover, mover.buses_after(move)) for move in moves}
    if len(bus.trips) > 1 and all(merit.broken for merit in merits.values()):
        alone = TripMove(trip_id, None)
        merits[alone] = merit_of(mover, mover.buses_after(alone))
    return sorted(merits, key=merits.__getitem__)[:MOST_SUGGESTED]


def likeliest_trips(mover: Mover, period: Period, visit: Visit) -> list[tuple[Bus, Trip]]:
    """List the trips that a visit may join: first those with seats, and of those the nearest.

    A trip with no position for the visit's wheelchairs is not among them.
    """
    district, group = mover.scenario.district, mover.groups[visit.school]
    need = district.school(visit.school).load(visit.students, visit.wheelchairs)

    def unlikeliness(pair: tuple[Bus, Trip]) -> tuple[bool, float]:
        (bus, trip), load = pair, pair[1].load(district)
        is_full = load.seats + need.seats > bus.seats
        return is_full, float(mover.detours(bus, trip, visit).min())

    trips = (
        (bus, trip)
        for bus, trip in mover.plan.during(period).trips()
        if trip.school in group and not trip.locked
        if not visit.wheelchairs or trip.wheelchairs + visit.wheelchairs <= bus.wheelchairs
    )
    return sorted(trips, key=unlikeliness)


def _overlap(bus: Bus, trip: Trip) -> float:
    """Negative where the bus is idle all the while."""
    return max(min(own.end, trip.end) - max(own.start, trip.start) for own in bus.trips)


def _driving(buses: list[Bus]) -> float:
    trips = (own.end - own.start + own.deadhead.seconds for bus in buses for own in bus.trips)
    return sum(trips) + sum(bus.to_yard.seconds for bus in buses)


def _on_one_bus(plan: Plan) -> int:
    """How many students have one of these buses both ways."""
    riders = riders_by_bus(plan)
    return sum(
        (am & riders.get(("pm", school, stop), Counter())).total()
        for (period, school, stop), am in riders.items()
        if period == "am"
    )
