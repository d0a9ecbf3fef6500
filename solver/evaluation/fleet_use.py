"""How much of the district's fleet a plan uses, type by type."""

from typing import NamedTuple

from solver.evaluation.lacking import lacking_buses
from solver.model.fleet import STANDARD
from solver.model.scenario import Scenario
from solver.model.wording import listed


class TypeUse(NamedTuple):
    name: str
    seats: int
    wheelchairs: int
    used: int
    """Those that are lacking are among them."""
    lacking: int
    available: int | None
    yearly_cost: float
    """For each."""


def fleet_use(scenario: Scenario, usual_cost: float | None = None) -> list[TypeUse]:
    """The types in use, largest first. `usual_cost` replaces the rules' cost of a bus."""
    plan, fleet = scenario.plan, scenario.rules.fleet(scenario.district)
    buses, lacking, rows = {bus.type: bus for bus in plan.buses}, lacking_buses(plan), []
    usual = scenario.rules.bus_cost if usual_cost is None else usual_cost
    for name, used in plan.type_counts.items():
        bus, counts = buses[name], [own.count for own in fleet if own.name == name]
        available = None if None in counts else sum(filter(None, counts))
        cost = usual if bus.yearly_cost is None else bus.yearly_cost
        rows.append(
            TypeUse(
                name, bus.seats, bus.wheelchairs, used, lacking.get(name, 0), available, float(cost)
            )
        )
    return rows


def has_types(scenario: Scenario) -> bool:
    """Whether its buses are anything but the one type of a district that lists none."""
    return bool(scenario.district.fleet) or any(bus.type != STANDARD for bus in scenario.plan.buses)


def fleet_table(scenario: Scenario, usual_cost: float | None) -> list[list[str]]:
    """The headings, and then a row for each type in use."""
    types = fleet_use(scenario, usual_cost)
    columns = {
        "Type": [own.name for own in types],
        "Seats": [f"{own.seats:,}" for own in types],
        "Wheelchair places": [f"{own.wheelchairs:,}" for own in types],
        "In the plan": [f"{own.used:,}" for own in types],
        "Available": ["Any" if own.available is None else f"{own.available:,}" for own in types],
        "Lacking": [f"{own.lacking:,}" for own in types] * any(own.lacking for own in types),
        "Each, a year": [f"${own.yearly_cost:,.0f}" for own in types],
        "All, a year": [f"${own.used * own.yearly_cost:,.0f}" for own in types],
    }
    rows = zip(*([heading, *cells] for heading, cells in columns.items() if cells), strict=True)
    return [list(row) for row in rows]


def fleet_sentence(scenario: Scenario) -> str:
    """Such as "The buses are 6 Large and 2 Lift."; empty if the district has no types."""
    told = [f"{count:,} {name}" for name, count in scenario.plan.type_counts.items()]
    if any(name[0].isdigit() for name in scenario.plan.type_counts):
        told = [f'{count:,} of "{name}"' for name, count in scenario.plan.type_counts.items()]
    return f"The buses are {listed(told, 6)}." * has_types(scenario)
