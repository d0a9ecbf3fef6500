"""A planner's own changes to a plan. They may break rules, and the result lists those."""

from collections.abc import Callable
from dataclasses import replace

from solver.evaluation.timetable import Timetable
from solver.evaluation.vehicles import retyped, spare_vehicle
from solver.evaluation.warnings import scenario_warnings
from solver.model.errors import InputError
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.scenario import Scenario, Stage
from solver.scenarios.verification import faults_in
from solver.travel import Travel


def find_trip(plan: Plan, trip_id: str) -> tuple[Bus, Trip]:
    for bus, trip in plan.trips():
        if trip.id == trip_id:
            return bus, trip
    raise InputError(f"There is no trip {trip_id} in this plan.")


def move_stop(
    scenario: Scenario, travel: Travel, trip_id: str, stop: str, to_trip: str, position: int | None
) -> Scenario:
    """Move a stop to a position in a trip of its school, or to where it adds least."""
    (bus, source), (other, target) = (
        find_trip(scenario.plan, trip_id),
        find_trip(scenario.plan, to_trip),
    )
    if source.locked or target.locked:
        raise InputError("That trip is locked. Unlock it first.")
    if (bus.period, source.school) != (other.period, target.school):
        raise InputError("A stop can move only to a trip of its own school and period.")
    moved = [
        v for v in (*source.visits, *(() if source is target else target.visits)) if v.stop == stop
    ]
    if not any(visit.stop == stop for visit in source.visits):
        raise InputError(f'Stop "{stop}" is not on trip {trip_id}.')
    visit = replace(
        moved[0],
        students=sum(own.students for own in moved),
        wheelchairs=sum(own.wheelchairs for own in moved),
    )
    rest = [own for own in target.visits if own.stop != stop]

    def visits_with(at: int) -> tuple[Visit, ...]:
        return (*rest[:at], visit, *rest[at:])

    def seconds(at: int) -> float:
        alone = replace(other, trips=(_reordered(target, visits_with(at)),))
        [timed] = Timetable(scenario.district, scenario.rules, travel).bus(alone).trips
        return timed.end - timed.start

    at = min(range(len(rest) + 1), key=seconds) if position is None else max(0, position)
    changes = {
        source.id: tuple(v for v in source.visits if v.stop != stop),
        target.id: visits_with(at),
    }
    return _edited(
        scenario,
        travel,
        _each_trip(scenario.plan, lambda t: _reordered(t, changes[t.id]) if t.id in changes else t),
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


def _reordered(trip: Trip, visits: tuple[Visit, ...]) -> Trip:
    """With these visits, whose times and headings are yet to be worked out."""
    return replace(trip, visits=tuple(replace(own, heading=None) for own in visits)).untimed()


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
