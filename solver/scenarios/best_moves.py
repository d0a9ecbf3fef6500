"""Suggest where to move a stop or a trip. Only the buses that a move changes are scored."""

from collections import Counter
from typing import NamedTuple

from solver.evaluation.changes import riders_by_bus
from solver.evaluation.check import faults_of_buses
from solver.model.district import Period
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.scenarios.edits import with_buses
from solver.scenarios.moves import Mover, StopMove, TripMove, find_trip

MOST_TRIED = 6
"""How many trips are scored in full for a stop. Twice as many buses are scored for a trip."""
MOST_SUGGESTED = 3


class MoveScore(NamedTuple):
    """How good a move is. Lower is better, and the fields are compared in order: safety first."""

    unsafe: int
    """How many of the rules that the move newly breaks put a child at risk."""
    broken: int
    """How many rules it newly breaks in all."""
    negated_fixes: int
    """Minus the number of broken rules that it fixes."""
    switching_students: int
    """How many more students go home on a bus other than their morning bus."""
    added_driving_seconds: float


def score_move(mover: Mover, changed_buses: list[Bus]) -> MoveScore:
    """Score a proposed move of a stop or a trip, to rank suggestions. Lower is better.

    It compares `changed_buses` with the same buses in the plan that `mover` holds: by broken rules,
    then students who change bus to go home, then driving time.
    """
    district, rules = mover.scenario.district, mover.scenario.rules
    bus_ids = {bus.id for bus in changed_buses}
    periods_and_ids = {(bus.period, bus.id) for bus in changed_buses}
    whole_days = Plan(tuple(bus for bus in mover.plan.buses if bus.id in bus_ids))
    old_buses = [bus for bus in whole_days.buses if (bus.period, bus.id) in periods_and_ids]
    new_buses = [bus for bus in changed_buses if bus.trips]

    old_faults = faults_of_buses(district, rules, mover.travel, old_buses)
    new_faults = faults_of_buses(district, rules, mover.travel, new_buses)
    added_faults = [fault for fault in new_faults if fault not in old_faults]
    old_same_bus = _count_same_bus_students(whole_days)
    new_same_bus = _count_same_bus_students(with_buses(whole_days, changed_buses))
    return MoveScore(
        unsafe=sum(fault.severity == "unsafe" for fault in added_faults),
        broken=len(added_faults),
        negated_fixes=len(new_faults) - len(added_faults) - len(old_faults),
        switching_students=max(0, old_same_bus - new_same_bus),
        added_driving_seconds=_driving_seconds(new_buses) - _driving_seconds(old_buses),
    )


def best_stop_moves(mover: Mover, move: StopMove) -> list[StopMove]:
    """Suggest the best few other trips to move a stop to, as copies of `move`, best first.

    `mover` holds the plan. No suggested trip is short of room for the stop's wheelchairs.
    """
    bus, trip = find_trip(mover.plan, move.trip)
    stops = mover.stops_moved_by(move)
    visits = [visit for visit in trip.visits if trip.stop_of(visit) in stops]
    students = sum(visit.students for visit in visits)
    wheelchairs = sum(visit.wheelchairs for visit in visits)
    school_id, stop_id = stops[0]
    combined_visit = Visit(stop_id, students, 0, 0, wheelchairs=wheelchairs, school=school_id)
    likeliest = likeliest_trips(mover, bus.period, combined_visit)
    targets = [target for _, target in likeliest if target is not trip]

    scores = {}
    for target in targets[:MOST_TRIED]:
        option = move._replace(to=target.id)
        buses = mover.buses_after(option)
        scores[option] = score_move(mover, buses)
        changes_both_periods = len(buses) > 2
        if scores[option].broken and changes_both_periods:
            one_way = option._replace(both_ways=False)
            one_way_score = score_move(mover, mover.buses_after(one_way))
            if not one_way_score.broken:
                scores[one_way] = one_way_score
    return sorted(scores, key=scores.__getitem__)[:MOST_SUGGESTED]


def best_trip_moves(mover: Mover, trip_id: str) -> list[TripMove]:
    """Return the best few moves of a trip to another bus, with the best first.

    Giving the trip a bus of its own is considered only if every other move breaks a rule.
    """
    bus, trip = find_trip(mover.plan, trip_id)
    candidates = [
        other_bus
        for other_bus in mover.plan.during(bus.period).buses
        if other_bus is not bus and other_bus.wheelchairs >= trip.wheelchairs
    ]
    candidates.sort(key=lambda candidate: _overlap_seconds(candidate, trip))
    moves = [TripMove(trip_id, candidate.id) for candidate in candidates[: 2 * MOST_TRIED]]
    scores = {move: score_move(mover, mover.buses_after(move)) for move in moves}
    if len(bus.trips) > 1 and all(score.broken for score in scores.values()):
        to_free_bus = TripMove(trip_id, None)
        scores[to_free_bus] = score_move(mover, mover.buses_after(to_free_bus))
    return sorted(scores, key=scores.__getitem__)[:MOST_SUGGESTED]


def likeliest_trips(mover: Mover, period: Period, visit: Visit) -> list[tuple[Bus, Trip]]:
    """List the trips that could take on a stop's students (`visit`), each with its bus, best first.

    Those with enough seats come first, then by least detour. A trip must serve their school or one
    that may share trips with it, have room for their wheelchairs, and not be locked against
    changes.
    """
    district, group = mover.scenario.district, mover.groups[visit.school]
    added_load = district.school(visit.school).load(visit.students, visit.wheelchairs)

    def rank(bus_and_trip: tuple[Bus, Trip]) -> tuple[bool, float]:
        """Return a trip's sort key: whether it lacks the seats, then its least detour."""
        bus, trip = bus_and_trip
        is_full = trip.load(district).seats + added_load.seats > bus.seats
        return is_full, float(mover.detour_seconds(bus, trip, visit).min())

    trips = (
        (bus, trip)
        for bus, trip in mover.plan.during(period).trips()
        if trip.school in group and not trip.locked
        if not visit.wheelchairs or trip.wheelchairs + visit.wheelchairs <= bus.wheelchairs
    )
    return sorted(trips, key=rank)


def _overlap_seconds(bus: Bus, trip: Trip) -> float:
    """Return the longest overlap of `trip` with a trip of the bus. It is negative if none does."""
    return max(min(other.end, trip.end) - max(other.start, trip.start) for other in bus.trips)


def _driving_seconds(buses: list[Bus]) -> float:
    """Add up the time that these buses spend on trips, on deadheads and returning to the yard."""
    trips = (trip for bus in buses for trip in bus.trips)
    trip_seconds = sum(trip.end - trip.start + trip.deadhead.seconds for trip in trips)
    return trip_seconds + sum(bus.to_yard.seconds for bus in buses)


def _count_same_bus_students(plan: Plan) -> int:
    """Count the students who ride the same bus in the morning and in the afternoon."""
    riders = riders_by_bus(plan)
    return sum(
        (morning_riders & riders.get(("pm", school, stop), Counter())).total()
        for (period, school, stop), morning_riders in riders.items()
        if period == "am"
    )
