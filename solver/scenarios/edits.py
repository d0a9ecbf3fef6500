"""A planner's own changes to a plan. They may break rules, and the result lists those."""

from collections.abc import Iterable
from dataclasses import replace

from solver.evaluation.check import find_faults
from solver.evaluation.rechecking import known_faults
from solver.evaluation.timetable import Timetable
from solver.evaluation.vehicles import retyped
from solver.evaluation.warnings import scenario_warnings
from solver.model.plan import Bus, Plan
from solver.model.scenario import Scenario, Stage
from solver.scenarios.moves import Mover, StopMove, TripMove, find_trip
from solver.travel import Travel


def make_move(scenario: Scenario, travel: Travel, move: StopMove | TripMove) -> Scenario:
    changed = Mover(scenario, travel).buses_after(move)
    return edited(scenario, travel, with_buses(scenario.plan, changed))


def change_type(scenario: Scenario, travel: Travel, trip_id: str, name: str) -> Scenario:
    """Give the whole day of a trip's bus to a vehicle of another type."""
    district, rules, old = scenario.district, scenario.rules, scenario.plan
    buses = retyped(district, rules, old, find_trip(old, trip_id)[0].id, name)
    timetable = Timetable(district, rules, travel)
    timed = (bus if bus in old.buses else timetable.bus(bus) for bus in buses)
    return edited(scenario, travel, Plan(tuple(timed)))


def lock_trip(scenario: Scenario, travel: Travel, trip_id: str, locked: bool) -> Scenario:
    """Lock or unlock a trip. Later solves keep a locked trip's stops and their order."""
    trip = replace(find_trip(scenario.plan, trip_id)[1], locked=locked)
    changed = Mover(scenario, travel).with_trips({trip_id: trip})
    return edited(scenario, travel, with_buses(scenario.plan, changed))


def with_buses(plan: Plan, changed: Iterable[Bus]) -> Plan:
    """With these in place of any of their period and number, and without any that has no trip."""
    buses = {(bus.period, bus.id): bus for bus in (*plan.buses, *changed)}
    return Plan(tuple(sorted((bus for bus in buses.values() if bus.trips), key=lambda b: b.period)))


def edited(scenario: Scenario, travel: Travel, plan: Plan) -> Scenario:
    """The scenario with this timed plan as its last stage, checked."""
    known = known_faults(scenario, plan)
    faults = find_faults(scenario.district, scenario.rules, travel, plan, known)
    return replace(
        scenario,
        stages=(
            *(stage for stage in scenario.stages if stage.name != "edited"),
            Stage("edited", plan, 0, tuple(faults)),
        ),
        findings=scenario_warnings(scenario.district, scenario.rules, travel, plan),
    )
