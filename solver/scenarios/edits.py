"""A planner's own changes to a plan. They may break rules, and the result lists those."""

from collections.abc import Iterable
from dataclasses import replace

from solver.evaluation.aides import with_aides_following
from solver.evaluation.check import find_faults
from solver.evaluation.rechecking import known_faults
from solver.evaluation.timetable import Timetable
from solver.evaluation.vehicles import buses_with_type_changed
from solver.evaluation.warnings import scenario_warnings
from solver.model.plan import Bus, Plan
from solver.model.scenario import Scenario, Stage
from solver.scenarios.kept_rules import still_kept_rules
from solver.scenarios.moves import Mover, StopMove, TripMove, find_trip
from solver.travel import Travel


def make_move(scenario: Scenario, travel: Travel, move: StopMove | TripMove) -> Scenario:
    """Return the scenario after moving a stop or a trip, with its plan retimed and checked."""
    changed_buses = Mover(scenario, travel).buses_after(move)
    plan = with_buses(scenario.plan, changed_buses)
    return with_edited_plan(
        scenario, travel, with_aides_following(scenario, scenario.district, plan)
    )


def change_bus_type(scenario: Scenario, travel: Travel, trip_id: str, name: str) -> Scenario:
    """Give the whole day of the bus that drives a trip to a vehicle of the type called `name`."""
    district, rules, old_plan = scenario.district, scenario.rules, scenario.plan
    old_bus, _ = find_trip(old_plan, trip_id)
    buses = buses_with_type_changed(district, rules, old_plan, old_bus.id, name)
    timetable = Timetable(district, rules, travel)
    timed_buses = (bus if bus in old_plan.buses else timetable.bus(bus) for bus in buses)
    return with_edited_plan(scenario, travel, Plan(tuple(timed_buses)))


def lock_trip(scenario: Scenario, travel: Travel, trip_id: str, locked: bool) -> Scenario:
    """Lock or unlock a trip. Later solves keep a locked trip's stops and their order."""
    bus, trip = find_trip(scenario.plan, trip_id)
    trips = tuple(replace(trip, locked=locked) if other is trip else other for other in bus.trips)
    return with_edited_plan(
        scenario, travel, with_buses(scenario.plan, [replace(bus, trips=trips)])
    )


def with_buses(plan: Plan, changed_buses: Iterable[Bus]) -> Plan:
    """Return the plan with these buses added, each replacing any of the same period and id.

    A bus that is left with no trips is dropped.
    """
    buses = {(bus.period, bus.id): bus for bus in (*plan.buses, *changed_buses)}
    in_use = [bus for bus in buses.values() if bus.trips]
    return Plan(tuple(sorted(in_use, key=lambda bus: bus.period)))


def with_edited_plan(scenario: Scenario, travel: Travel, plan: Plan) -> Scenario:
    """Check a hand-edited plan against the rules, and return the scenario with it as its plan.

    The plan must have its times. It goes after the solver's own plans, as a stage called "edited".
    """
    known = known_faults(scenario, plan)
    faults = find_faults(scenario.district, scenario.rules, travel, plan, known)
    earlier_stages = [stage for stage in scenario.stages if stage.name != "edited"]
    edited = replace(
        scenario,
        stages=(*earlier_stages, Stage("edited", plan, 0, tuple(faults))),
        findings=scenario_warnings(scenario.district, scenario.rules, travel, plan),
    )
    return replace(edited, kept_rules=still_kept_rules(edited)) if edited.kept_rules else edited
