"""What a move would do, before it is made, and the best moves for a stop or a trip."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from solver.evaluation.changes import riders_by_bus
from solver.evaluation.check import faults_of_buses
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.scenarios.edits import with_buses
from solver.scenarios.moves import Mover, StopMove, TripMove, find_trip

MOST_TRIED, MOST_SUGGESTED = 6, 3


class Effect(NamedTuple):
    """Of a move, on the buses that it changes."""

    buses: list[Bus]
    broken: list[str]
    mended: int
    """The faults that it brings, and how many it does away with."""
    driving_seconds: float
    switching: int
    """How much more driving there is, and how many more students go home on another bus."""

    @property
    def rank(self) -> tuple[int, int, int, float]:
        return len(self.broken), -self.mended, max(0, self.switching), self.driving_seconds


def effect_of(mover: Mover, after: list[Bus]) -> Effect:
    district, rules = mover.scenario.district, mover.scenario.rules
    numbers, keys = {bus.id for bus in after}, {(bus.period, bus.id) for bus in after}
    days = Plan(tuple(bus for bus in mover.plan.buses if bus.id in numbers))
    before, kept = (
        [b for b in days.buses if (b.period, b.id) in keys],
        [b for b in after if b.trips],
    )
    was, now = (faults_of_buses(district, rules, mover.travel, own) for own in (before, kept))
    broken = [own for own in now if own not in was]
    return Effect(
        after,
        broken,
        len(was) - len(now) + len(broken),
        _driving(kept) - _driving(before),
        _on_one_bus(days) - _on_one_bus(with_buses(days, after)),
    )


def best_moves(mover: Mover, move: StopMove | TripMove) -> list[tuple[StopMove | TripMove, Effect]]:
    """The best few that differ from this one only in where they lead."""
    bus, trip = find_trip(mover.plan, move.trip)
    moves: Sequence[StopMove | TripMove]
    if isinstance(move, StopMove):
        school, stop = mover.keys_of(move)[0]
        call = next(v for v in trip.visits if trip.key(v) == (school, stop))
        visit = Visit(stop, call.students, 0, 0, None, call.wheelchairs, school)
        others = (
            other for _, other in likeliest_trips(mover, bus.period, visit) if other is not trip
        )
        moves = [move._replace(to=other.id) for other in others][:MOST_TRIED]
    else:
        buses = (own for own in mover.plan.during(bus.period).buses if own is not bus)
        free = sorted(buses, key=lambda own: _overlap(own, trip))[: 2 * MOST_TRIED]
        moves = [move._replace(to=own.id) for own in free]
    tried = [(own, effect_of(mover, mover.buses_after(own))) for own in moves]
    if isinstance(move, TripMove) and len(bus.trips) > 1 and all(own.broken for _, own in tried):
        alone = move._replace(to=None)
        tried.append((alone, effect_of(mover, mover.buses_after(alone))))
    for own, effect in tried[:]:  # where both ways would break a rule, one way may not
        if isinstance(own, StopMove) and effect.broken and len(effect.buses) > 2:
            one_way = own._replace(both_ways=False)
            if not (other := effect_of(mover, mover.buses_after(one_way))).broken:
                tried.append((one_way, other))
    return sorted(tried, key=lambda pair: pair[1].rank)[:MOST_SUGGESTED]


def likeliest_trips(mover: Mover, period: str, visit: Visit) -> list[tuple[Bus, Trip]]:
    """Those that a visit may join: first those with room, and of those the nearest."""
    district, group = mover.scenario.district, mover.groups[visit.school]
    need = district.school(visit.school).load(visit.students, visit.wheelchairs)

    def unlikeliness(pair: tuple[Bus, Trip]) -> tuple[bool, float]:
        (bus, trip), load = pair, pair[1].load(district)
        is_full = load.seats + need.seats > bus.seats
        is_full |= load.wheelchairs + need.wheelchairs > bus.wheelchairs
        return is_full, float(mover.detours(bus, trip, visit).min())

    trips = (pair for pair in mover.plan.trips() if pair[0].period == period)
    return sorted((p for p in trips if p[1].school in group and not p[1].locked), key=unlikeliness)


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
