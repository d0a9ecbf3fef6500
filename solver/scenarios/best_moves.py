"""Suggest where to move a stop or a trip. Only the buses that a move changes are scored."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple, TypeVar

from solver.evaluation.aides import vehicles_needing_aide
from solver.evaluation.changes import riders_by_bus
from solver.evaluation.check import faults_of_buses
from solver.evaluation.fault_changes import compare_faults
from solver.evaluation.fleet_check import same_bus_faults
from solver.evaluation.held_times import upset_by
from solver.evaluation.reliability import added_shortfalls, excused_misses, trip_reliabilities
from solver.evaluation.safety_check import trip_safety_faults
from solver.evaluation.timetable import leeway
from solver.model.aides import visit_needs_aide
from solver.model.district import Period
from solver.model.findings import Finding
from solver.model.fleet import SEAT_ROUNDING, is_extra
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.scenarios.moves import Mover, StopMove, TripMove, find_trip, with_buses

MOST_TRIED = 6
"""How many trips are always scored for a stop. Twice as many buses are scored for a trip.

More are scored only if all of those break a rule.
"""
MOST_SUGGESTED = 3
RIDER_SECOND_WEIGHT = 0.5
"""The seconds of driving that it is worth to keep one rider's time from moving by a second."""

Option = TypeVar("Option")


class MoveScore(NamedTuple):
    """How good a move is. Lower is better, and the fields are compared in order: safety first."""

    unsafe: int
    """How many of the rules that the move breaks, or breaks by more, put a child at risk."""
    extra_buses: int
    """How many more buses it needs that the fleet does not have."""
    broken: int
    """How many rules it breaks in all. Missing the on-time target counts even if excused."""
    added_seconds_short: float
    """How much further its trips fall short of the on-time target, added up."""
    negated_fixes: int
    """Minus the number of broken rules that it fixes."""
    differing_days: int
    """On how many kinds of day it cannot be made."""
    added_aides: int
    """How many more buses need an aide."""
    disturbed: int
    """How many more students' times move by enough to need a new notice."""
    switching_students: int
    """How many more students go home on a bus other than their morning bus."""
    cost_seconds: float
    """The added driving, and a share of every move of a rider's time, however small."""

    @property
    def is_sound(self) -> bool:
        """Tell whether the move keeps every rule, with buses that the fleet has."""
        return not (self.broken or self.extra_buses)

    @property
    def is_steady(self) -> bool:
        """Tell whether the move is sound, and changes no time by enough to notice."""
        return self.is_sound and not self.disturbed

    @property
    def harm(self) -> tuple[int, int, float]:
        """Return the part of the score that concerns broken rules and the on-time target."""
        return self.unsafe, self.broken, self.added_seconds_short


def score_move(mover: Mover, changed_buses: list[Bus]) -> MoveScore:
    """Score a proposed move of a stop or a trip, to rank suggestions. Lower is better.

    It compares `changed_buses` with the same buses in the plan that `mover` holds: by broken rules
    and the on-time target, then aides, then students whose times move, then those who change bus
    to go home, then driving time.
    """
    district, rules = mover.scenario.district, mover.scenario.rules
    bus_ids = {bus.id for bus in changed_buses}
    periods_and_ids = {(bus.period, bus.id) for bus in changed_buses}
    whole_days = Plan(tuple(bus for bus in mover.plan.buses if bus.id in bus_ids))
    old_buses = [bus for bus in whole_days.buses if (bus.period, bus.id) in periods_and_ids]
    new_buses = [bus for bus in changed_buses if bus.trips]

    old_days = Plan(tuple(old_buses)).vehicles().values()
    old_faults = [fault for day in old_days for fault in mover.faults_of(day)]
    new_faults = faults_of_buses(district, rules, mover.travel, new_buses)
    if unsafe := list(trip_safety_faults(district, rules, mover.travel, Plan(tuple(new_buses)))):
        new_faults += unsafe
        old_faults += trip_safety_faults(district, rules, mover.travel, Plan(tuple(old_buses)))
    if rules.same_bus:
        old_switches, new_switches = _same_bus_faults_around(mover, changed_buses)
        old_faults += old_switches
        new_faults += new_switches
    broken, fixed = compare_faults(old_faults, new_faults)
    shortfalls = added_shortfalls(
        trip_reliabilities(district, rules, old_buses),
        trip_reliabilities(district, rules, new_buses),
    )
    old_same_bus = _count_same_bus_students(whole_days)
    new_days = with_buses(whole_days, changed_buses)
    new_same_bus = _count_same_bus_students(new_days)
    old_upset, upset = upset_by(old_buses, mover.promises), upset_by(new_buses, mover.promises)
    added_driving_seconds = _driving_seconds(new_buses) - _driving_seconds(old_buses)
    moved_seconds = upset.rider_seconds - old_upset.rider_seconds
    extra_numbers = {bus.id for bus in new_buses if is_extra(bus.id)}
    return MoveScore(
        unsafe=sum(fault.severity == "unsafe" for fault in broken),
        extra_buses=len(extra_numbers - {bus.id for bus in mover.plan.week_buses}),
        broken=len(broken) + len(excused_misses(shortfalls, new_faults)),
        added_seconds_short=sum(shortfalls.values()),
        negated_fixes=-len(fixed),
        differing_days=0,
        added_aides=len(
            vehicles_needing_aide(district, new_days)
            - {bus.id for bus in whole_days.buses if bus.aide}
        ),
        disturbed=max(0, upset.riders - old_upset.riders),
        switching_students=max(0, old_same_bus - new_same_bus),
        cost_seconds=added_driving_seconds + RIDER_SECOND_WEIGHT * moved_seconds,
    )


def total_score(scores: Iterable[MoveScore]) -> MoveScore:
    """Add up the scores of one move on several days."""
    return MoveScore(*map(sum, zip(*scores, strict=True)))


def rank_options(
    likeliest: Iterable[Option], others: Iterable[Option], score: Callable[[Option], MoveScore]
) -> list[tuple[MoveScore, Option]]:
    """Score the `likeliest` ways to make a move, and return them with their scores, best first.

    If all of those break a rule, the first of the `others` that breaks none is added.
    """
    scored = [(score(option), option) for option in likeliest]
    if all(move_score.broken for move_score, _ in scored):
        for option in others:
            if not (move_score := score(option)).broken:
                scored.append((move_score, option))
                break
    return sorted(scored, key=lambda pair: pair[0])


def best_stop_moves(
    mover: Mover, move: StopMove, score_all_week: Callable[[StopMove], MoveScore]
) -> list[StopMove]:
    """Suggest the best few other trips to move a stop to, as copies of `move`, best first.

    `mover` holds the plan. No suggested trip is short of room for the stop's wheelchairs. If a move
    in both periods breaks a rule, the same move in one period is considered too.
    """
    bus, trip = find_trip(mover.plan, move.trip)
    stops = mover.stops_moved_by(move)
    visits = [visit for visit in trip.visits if trip.stop_of(visit) in stops]
    students = sum(visit.students for visit in visits)
    wheelchairs = sum(visit.wheelchairs for visit in visits)
    riders = tuple(key for visit in visits for key in visit.riders)
    school_id, stop_id = stops[0]
    combined_visit = Visit(
        stop_id, students, 0, 0, wheelchairs=wheelchairs, school=school_id, riders=riders
    )
    likeliest = likeliest_trips(mover, bus.period, combined_visit)
    targets = [(other_bus, other) for other_bus, other in likeliest if other is not trip]

    score = cache(score_all_week)

    def in_best_periods(option: StopMove) -> StopMove:
        """Limit a move to one period, if that is what keeps it from breaking a rule."""
        one_way = option._replace(both_ways=False)
        return one_way if score(option).broken and not score(one_way).broken else option

    first_choices = (move._replace(to=target.id) for _, target in targets[:MOST_TRIED])
    other_choices = (
        move._replace(to=target.id, position=position, both_ways=False)
        for _, target, position in possible_positions(mover, targets, combined_visit)
    )
    sound_choices = (
        in_best_periods(option._replace(both_ways=move.both_ways))
        for option in other_choices
        if not score(option).broken
    )
    return _suggestions(rank_options(map(in_best_periods, first_choices), sound_choices, score))


def best_trip_moves(
    mover: Mover, trip_id: str, score: Callable[[TripMove], MoveScore]
) -> list[TripMove]:
    """Return the best few moves of a trip to another bus, with the best first.

    Giving the trip a bus of its own is considered only if every other move breaks a rule.
    """
    bus, trip = find_trip(mover.plan, trip_id)
    candidates = [other for other in likeliest_buses(mover, bus.period, trip) if other is not bus]

    ranked = rank_options(
        (TripMove(trip_id, candidate.id) for candidate in candidates[: 2 * MOST_TRIED]),
        (
            TripMove(trip_id, candidate.id)
            for candidate in candidates[2 * MOST_TRIED :]
            if may_have_time(mover, candidate, trip)
        ),
        score,
    )
    has_other_work = len(bus.trips) > 1 or trip.midday or mover.plan.other_days
    if has_other_work and all(move_score.broken for move_score, _ in ranked):
        to_free_bus = TripMove(trip_id, None)
        ranked = sorted([*ranked, (score(to_free_bus), to_free_bus)], key=lambda pair: pair[0])
    return _suggestions(ranked)


def _suggestions(ranked: list[tuple[MoveScore, Option]]) -> list[Option]:
    """Pick the best few of some ranked moves. One that breaks a rule is kept only if all do."""
    sound_moves = [move for score, move in ranked if score.is_sound]
    return (sound_moves or [move for _, move in ranked])[:MOST_SUGGESTED]


def likeliest_trips(mover: Mover, period: Period, visit: Visit) -> list[tuple[Bus, Trip]]:
    """List the trips that could take on a stop's students (`visit`), each with its bus, best first.

    Those with enough seats come first, then those with any aide that is needed, then by least
    detour. A trip must serve their school or one that may share trips with it, have room for their
    wheelchairs, and not be locked against changes.
    """
    group = mover.groups[visit.school]
    needs_aide = visit_needs_aide(mover.scenario.district, visit.school, visit)

    def rank(bus_and_trip: tuple[Bus, Trip]) -> tuple[bool, bool, float]:
        """Return a trip's sort key: whether it lacks seats, then an aide, then its least detour."""
        bus, trip = bus_and_trip
        is_full = not has_seats(mover, bus, trip, visit)
        return (
            is_full,
            needs_aide and not bus.aide,
            float(mover.detour_seconds(bus, trip, visit).min()),
        )

    trips = (
        (bus, trip)
        for bus, trip in mover.plan.during(period).trips()
        if trip.school in group and not trip.locked
        if not visit.wheelchairs or trip.wheelchairs + visit.wheelchairs <= bus.wheelchairs
    )
    return sorted(trips, key=rank)


def possible_positions(
    mover: Mover, trips: list[tuple[Bus, Trip]], visit: Visit
) -> Iterator[tuple[Bus, Trip, int]]:
    """Yield each position for a stop on the trips that have seats for it, least detour first."""
    positions = [
        (detour, bus, trip, position)
        for bus, trip in trips
        if has_seats(mover, bus, trip, visit)
        for position, detour in enumerate(mover.detour_seconds(bus, trip, visit).tolist())
    ]
    for _, bus, trip, position in sorted(positions, key=lambda entry: entry[0]):
        yield bus, trip, position


def likeliest_buses(mover: Mover, period: Period, trip: Trip) -> list[Bus]:
    """List the buses with room for a timed trip's wheelchairs, the least busy at its time first."""
    buses = (bus for bus in mover.plan.during(period).buses if bus.wheelchairs >= trip.wheelchairs)
    return sorted(buses, key=lambda bus: _overlap_seconds(bus, trip))


def may_have_time(mover: Mover, bus: Bus, trip: Trip) -> bool:
    """Tell whether a timed trip could come before or after each of a bus's trips.

    It leaves out the drives between them, so it rules out only the buses that are surely too busy.
    """

    def latest_start_and_earliest_end(timed: Trip) -> tuple[float, float]:
        sooner, later = leeway(mover.scenario.district, mover.scenario.rules, bus.period, timed)
        return timed.start + max(0, later), timed.end - max(0, sooner)

    start, end = latest_start_and_earliest_end(trip)
    limits = map(latest_start_and_earliest_end, bus.trips)
    return all(end <= other_start or other_end <= start for other_start, other_end in limits)


def has_seats(mover: Mover, bus: Bus, trip: Trip, *visits: Visit) -> bool:
    """Tell whether a trip has enough free seats for the students of these visits."""
    district = mover.scenario.district
    added_seats = sum(
        district.school(visit.school).load(visit.students, visit.wheelchairs).seats
        for visit in visits
    )
    return trip.load(district).seats + added_seats <= bus.seats + SEAT_ROUNDING


def _same_bus_faults_around(
    mover: Mover, changed_buses: list[Bus]
) -> tuple[list[Finding], list[Finding]]:
    """Check the rule of the same bus both ways before and after a move, on the buses it concerns.

    Those are the buses that serve any of the changed buses' schools.
    """
    schools = {school for bus in changed_buses for trip in bus.trips for school in trip.schools}
    bus_ids = {bus.id for bus, trip in mover.plan.trips() if not schools.isdisjoint(trip.schools)}
    before = Plan(tuple(bus for bus in mover.plan.buses if bus.id in bus_ids))
    old_faults, new_faults = (
        [
            fault
            for fault in same_bus_faults(mover.scenario.district, plan)
            if fault.subject.school in schools
        ]
        for plan in (before, with_buses(before, changed_buses))
    )
    return old_faults, new_faults


def _overlap_seconds(bus: Bus, trip: Trip) -> float:
    """Return the longest overlap of `trip` with a trip of the bus. It is negative if none does."""
    return max(min(other.end, trip.end) - max(other.start, trip.start) for other in bus.trips)


def _driving_seconds(buses: list[Bus]) -> float:
    """Add up the time that these buses spend on trips, on deadheads and returning to the yard."""
    trips = (trip for bus in buses for trip in bus.trips)
    trip_seconds = sum(
        trip.end - trip.start + trip.deadhead.seconds - _waiting_seconds(trip) for trip in trips
    )
    return trip_seconds + sum(bus.to_yard.seconds for bus in buses)


def _waiting_seconds(trip: Trip) -> float:
    """Add up the time that a trip waits only to keep promised times."""
    return trip.wait + sum(visit.wait for visit in trip.visits)


def _count_same_bus_students(plan: Plan) -> int:
    """Count the students who ride the same bus in the morning and in the afternoon."""
    riders = riders_by_bus(plan)
    return sum(
        (morning_riders & riders.get(("pm", school, stop), Counter())).total()
        for (period, school, stop), morning_riders in riders.items()
        if period == "am"
    )
