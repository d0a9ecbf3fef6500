"""A planner's own changes to a plan. They may break rules, and the result lists those."""

from collections.abc import Callable
from dataclasses import replace
from itertools import permutations

from solver.evaluation.timetable import Timetable, leeway
from solver.evaluation.vehicles import retyped, spare_vehicle
from solver.evaluation.warnings import scenario_warnings
from solver.model.district import Period
from solver.model.errors import InputError
from solver.model.groups import groups_by_school
from solver.model.plan import Bus, Plan, SchoolCall, Trip, Visit
from solver.model.scenario import Scenario, Stage
from solver.scenarios.verification import faults_in
from solver.travel import Travel


def find_trip(plan: Plan, trip_id: str) -> tuple[Bus, Trip]:
    for bus, trip in plan.trips():
        if trip.id == trip_id:
            return bus, trip
    raise InputError(f"There is no trip {trip_id} in this plan.")


def move_stop(
    scenario: Scenario,
    travel: Travel,
    trip_id: str,
    stop: str,
    to_trip: str,
    position: int | None,
    school: str = "",
    *,
    whole_halt: bool = False,
) -> Scenario:
    """Move a stop to a position in a trip of its school or group, or to where it adds least.

    On a shared trip, `school` says whose stop it is, and `whole_halt` takes along the other
    schools' stops at its place.
    """
    (bus, source), (other, target) = (
        find_trip(scenario.plan, trip_id),
        find_trip(scenario.plan, to_trip),
    )
    if source.locked or target.locked:
        raise InputError("That trip is locked. Unlock it first.")
    groups = groups_by_school(scenario.district, scenario.rules)
    if (bus.period, groups[source.school]) != (other.period, groups[target.school]):
        raise InputError("A stop can move only to a trip of its own school or group, and period.")
    key, ours = (school or source.school, stop), _with_schools(source)
    halts = ([source.key(ours[at]) for at in halt] for halt in source.halts())
    if not (halt := next((own for own in halts if key in own), None)):
        raise InputError(f'Stop "{stop}" is not on trip {trip_id}.')
    keys, theirs = list(dict.fromkeys(halt)) if whole_halt else [key], _with_schools(target)
    both = ours if source is target else ours + theirs
    moved = [_merged([own for own in both if source.key(own) == each]) for each in keys]
    left, rest = ([own for own in t if source.key(own) not in keys] for t in (ours, theirs))
    timetable = Timetable(scenario.district, scenario.rules, travel)

    def timed(trip: Trip) -> Trip:
        return timetable.bus(replace(other, trips=(trip,))).trips[0]

    def inserted(trip: Trip, at: int) -> Trip:
        return _reordered(trip, [*rest[:at], *moved, *rest[at:]], bus.period)

    def cost(trip: Trip) -> tuple[float, float]:
        """How late it must be at any school, and then how long it takes."""
        own = timed(trip)
        later = leeway(scenario.district, scenario.rules, bus.period, own)[1]
        return round(max(0, -later), 2), own.end - own.start

    options = range(len(rest) + 1) if position is None else [max(0, position)]
    changed = min((inserted(target, at) for at in options), key=cost)
    if len(changed.schools) > len(target.schools):
        orders = permutations(changed.school_calls)
        turned = min((changed.calling_at(own, bus.period) for own in orders), key=cost)
        changed = min((inserted(turned, at) for at in options), key=cost)
    changes = {source.id: _reordered(source, left, bus.period), target.id: changed}
    return _edited(scenario, travel, _each_trip(scenario.plan, lambda t: changes.get(t.id, t)))


def _with_schools(trip: Trip) -> list[Visit]:
    return [replace(own, school=trip.key(own)[0]) for own in trip.visits]


def _merged(visits: list[Visit]) -> Visit:
    return replace(
        visits[0],
        students=sum(own.students for own in visits),
        wheelchairs=sum(own.wheelchairs for own in visits),
    )


def move_trip(scenario: Scenario, travel: Travel, trip_id: str, to_bus: str | None) -> Scenario:
    """Move a trip to another bus of its period, or with `to_bus` None to one that is free."""
    bus, trip = find_trip(scenario.plan, trip_id)
    ids = {own.id for own in scenario.plan.during(bus.period).buses}
    buses = list(scenario.plan.buses)
    if to_bus is None:
        alone = replace(bus, trips=(trip,))
        spare = spare_vehicle(scenario.district, scenario.rules, scenario.plan, alone)
        to_bus = spare.id
        buses.append(replace(spare, trips=()))
    elif to_bus not in ids:
        raise InputError(f"There is no bus {to_bus} in this period.")
    for number, own in enumerate(buses):
        trips = [other for other in own.trips if other is not trip]
        if (own.period, own.id) == (bus.period, to_bus):
            trips.insert(sum(other.arrive <= trip.arrive for other in trips), trip)
        buses[number] = replace(own, trips=tuple(trips))
    return _edited(scenario, travel, sorted(buses, key=lambda own: own.period))


def change_type(scenario: Scenario, travel: Travel, trip_id: str, name: str) -> Scenario:
    """Give the whole day of a trip's bus to a vehicle of another type."""
    bus, _ = find_trip(scenario.plan, trip_id)
    return _edited(
        scenario, travel, retyped(scenario.district, scenario.rules, scenario.plan, bus.id, name)
    )


def lock_trip(scenario: Scenario, travel: Travel, trip_id: str, locked: bool) -> Scenario:
    """Lock or unlock a trip. Later solves keep a locked trip's stops and their order."""
    _, trip = find_trip(scenario.plan, trip_id)
    return _edited(
        scenario,
        travel,
        _each_trip(scenario.plan, lambda t: replace(t, locked=locked) if t is trip else t),
    )


def _reordered(trip: Trip, visits: list[Visit], period: Period) -> Trip:
    """With these visits, whose times and headings are yet to be worked out, and their schools."""
    schools = dict.fromkeys([*trip.schools, *(own.school for own in visits)])
    calls = [SchoolCall(own) for own in schools if any(v.school == own for v in visits)]
    trip = replace(trip, visits=tuple(replace(own, heading=None) for own in visits)).untimed()
    return trip.calling_at(calls, period) if calls else trip


def _each_trip(plan: Plan, change: Callable[[Trip], Trip]) -> list[Bus]:
    return [
        replace(bus, trips=tuple(t for t in map(change, bus.trips) if t.visits))
        for bus in plan.buses
    ]


def _edited(scenario: Scenario, travel: Travel, buses: list[Bus]) -> Scenario:
    timetable, old = (
        Timetable(scenario.district, scenario.rules, travel),
        {(b.period, b.id): b for b in scenario.plan.buses},
    )
    plan = Plan(
        tuple(
            bus if old.get((bus.period, bus.id)) == bus else timetable.bus(bus)
            for bus in buses
            if bus.trips
        )
    )
    faults = faults_in(scenario, scenario.district, travel, plan)
    return replace(
        scenario,
        stages=(
            *(stage for stage in scenario.stages if stage.name != "edited"),
            Stage("edited", plan, 0, faults),
        ),
        warnings=scenario_warnings(scenario.district, scenario.rules, travel, plan),
    )
