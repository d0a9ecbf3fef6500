"""Keep the part of an update that disturbs nobody, so that only the rest is put to the planner."""

from collections.abc import Mapping
from dataclasses import replace

from solver.evaluation.changes import riders_by_bus
from solver.evaluation.held_times import Promises, upset_by
from solver.model.days import Day
from solver.model.plan import Plan
from solver.scenarios.new_rides import NewRide


def with_settled_buses(
    carried: Mapping[Day, Plan],
    new_rides: Mapping[Day, list[NewRide]],
    updated: Plan,
    promises: Mapping[Day, Promises],
) -> tuple[dict[Day, Plan], dict[Day, list[NewRide]]]:
    """Take from the `updated` plan each vehicle on which it disturbs nobody.

    `carried` has each day's plan from before the update, in which the `new_rides` have yet to be
    placed. Returns each day's plan, and the new rides that none of those vehicles carries.
    """
    unsettled = _unsettled_vehicles(carried, updated, promises)
    plans, open_rides = {}, {}
    for day, plan in carried.items():
        settled = Plan(tuple(bus for bus in updated.only(day).buses if bus.id not in unsettled))
        buses = (*settled.buses, *(bus for bus in plan.buses if bus.id in unsettled))
        plans[day] = replace(plan, buses=tuple(sorted(buses, key=lambda bus: bus.period)))
        served = riders_by_bus(settled)
        open_rides[day] = [
            ride
            for ride in new_rides[day]
            if (ride.period, ride.visit.school, ride.visit.stop) not in served
        ]
    return plans, open_rides


def _unsettled_vehicles(
    carried: Mapping[Day, Plan], updated: Plan, promises: Mapping[Day, Promises]
) -> set[str]:
    """Find the vehicles that an update adds, or on which it changes anyone's bus or time.

    Vehicles that share a stop, in either plan, go together.
    """
    old_vehicles = {bus.id for plan in carried.values() for bus in plan.buses}
    troubled, links = {bus.id for bus in updated.week_buses} - old_vehicles, []
    for day, plan in carried.items():
        new_plan = updated.only(day)
        troubled |= {bus.id for bus in new_plan.buses if upset_by([bus], promises[day]).riders}
        before, after = riders_by_bus(plan), riders_by_bus(new_plan)
        for stop in before | after:
            old_buses, new_buses = before.get(stop, {}).keys(), after.get(stop, {}).keys()
            links.append(old_buses | new_buses)
            if not old_buses <= new_buses:
                troubled |= old_buses
    shared = [buses for buses in links if len(buses) > 1]
    while more := {bus for buses in shared if buses & troubled for bus in buses} - troubled:
        troubled |= more
    return troubled
