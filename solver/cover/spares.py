"""Choose the spare buses that can go out, which are those that have a driver."""

from collections.abc import Collection, Iterator
from itertools import count

from solver.model.fleet import Load
from solver.model.plan import Bus, Plan
from solver.model.scenario import Scenario
from solver.scheduling.vehicle_costs import Vehicle, candidate_vehicles, listed_numbers


def spare_vehicles(scenario: Scenario, days: list[Plan], out: Collection[str]) -> list[Vehicle]:
    """List the district's buses that work on none of these days, and are not `out`."""
    week = Plan(scenario.plan.week_buses)
    taken = {*out, *(bus.id for day in days for bus in day.buses)}
    vehicles = candidate_vehicles(scenario.district, scenario.rules, week, len(out))
    return [each for each in vehicles if not each.is_extra and each.number not in taken]


def has_own_driver(scenario: Scenario, spare: Vehicle) -> bool:
    """Tell whether the district names a driver for a bus that has no trips on any day."""
    is_idle = all(bus.id != spare.number for bus in scenario.plan.week_buses)
    return is_idle and bool(scenario.district.sheet_details.text("driver", spare.number))


def spares_for(
    scenario: Scenario, days: list[Plan], out: Collection[str], spare_drivers: int
) -> dict[str, Bus]:
    """Choose a spare for each bus that is out, by its number, while there are drivers.

    The bus that is hardest to stand in for chooses first. Each spare is a `Bus` with no trips.
    """
    loads: dict[str, list[Load]] = {}
    yards: dict[str, str] = {}
    for day in days:
        for bus, trip in day.trips():
            if bus.id in out:
                loads.setdefault(bus.id, []).append(trip.load(scenario.district))
                yards[bus.id] = bus.yard

    def need(number: str) -> tuple[int, float]:
        return max(load.wheelchairs for load in loads[number]), max(loads[number]).seats

    available, new_numbers = spare_vehicles(scenario, days, out), _new_numbers(scenario)
    chosen = {}
    for number in sorted(loads, key=need, reverse=True):
        drivable = [each for each in available if spare_drivers or has_own_driver(scenario, each)]
        if not drivable:
            break
        fits = [_fit(scenario, each, loads[number], yards[number]) for each in drivable]
        spare = drivable[fits.index(max(fits))]
        available.remove(spare)
        if not has_own_driver(scenario, spare):
            spare_drivers -= 1
        yard = yards[number] if yards[number] in spare.yards else spare.yards[0]
        spare_number = spare.number or next(new_numbers)
        chosen[number] = Bus("am", "", 0, ()).on_vehicle(spare.bus_type, spare_number, yard)
    return chosen


def _fit(scenario: Scenario, spare: Vehicle, loads: list[Load], yard: str) -> tuple[float, ...]:
    """Rate a spare for trips with these loads. Of two that take as much, the smaller is better."""
    bus_type = spare.bus_type
    return (
        sum(min(load.wheelchairs, bus_type.wheelchairs) for load in loads),
        sum(min(load.seats, bus_type.seats) for load in loads),
        has_own_driver(scenario, spare),
        yard in spare.yards,
        -bus_type.wheelchairs,
        -bus_type.seats,
    )


def _new_numbers(scenario: Scenario) -> Iterator[str]:
    """Yield "spare-1", "spare-2" and so on, for buses that the district has not numbered."""
    taken = listed_numbers(scenario.district) | {bus.id for bus in scenario.plan.week_buses}
    return (number for index in count(1) if (number := f"spare-{index}") not in taken)
