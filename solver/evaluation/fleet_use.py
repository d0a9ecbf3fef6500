"""Report how much of the district's fleet a plan uses, by bus type."""

from typing import NamedTuple

from solver.evaluation.extra_buses import extra_buses_by_type
from solver.model.fleet import STANDARD
from solver.model.scenario import Scenario
from solver.model.wording import listed, table_from_columns


class TypeUse(NamedTuple):
    """One bus type, with how many a plan uses and how many the district has."""

    name: str
    seats: int
    wheelchairs: int
    used: int
    """How many the plan uses, including any extra buses."""
    lacking: int
    """How many of those are extra buses, which the district does not have."""
    available: int | None
    """How many the district has. None means as many as are needed."""
    yearly_cost: float
    """The cost of each bus."""


def fleet_use(scenario: Scenario, usual_cost: float | None = None) -> list[TypeUse]:
    """List the bus types that the plan uses, with their counts, those with the most seats first.

    `usual_cost` overrides the rules' yearly cost for types that have no cost of their own.
    """
    plan, fleet = scenario.plan, scenario.rules.fleet(scenario.district)
    bus_by_type = {bus.type: bus for day in plan.each_day() for bus in day.buses}
    extra_counts = extra_buses_by_type(plan)
    default_cost = scenario.rules.bus_cost if usual_cost is None else usual_cost
    uses = []
    for name, used in plan.type_counts.items():
        bus = bus_by_type[name]
        counts = [bus_type.count for bus_type in fleet if bus_type.name == name]
        uses.append(
            TypeUse(
                name=name,
                seats=bus.seats,
                wheelchairs=bus.wheelchairs,
                used=used,
                lacking=extra_counts.get(name, 0),
                available=None if None in counts else sum(count or 0 for count in counts),
                yearly_cost=float(default_cost if bus.yearly_cost is None else bus.yearly_cost),
            )
        )
    return uses


def has_types(scenario: Scenario) -> bool:
    """Return whether bus types, such as "Large" or "Lift", are worth showing for this scenario.

    They are if the district lists its buses, or the plan uses any type but the default one.
    """
    return bool(scenario.district.fleet) or any(
        name != STANDARD for name in scenario.plan.type_counts
    )


def fleet_table(scenario: Scenario, usual_cost: float | None) -> list[list[str]]:
    """Build a table, headings first, of the size, count and cost of each bus type in the plan.

    Any aides have the last row. `usual_cost` overrides the rules' yearly cost for types that have
    no cost of their own.
    """
    uses = fleet_use(scenario, usual_cost)
    needs_extra_buses = any(use.lacking for use in uses)
    table = table_from_columns(
        {
            "Type": [use.name for use in uses],
            "Seats": [f"{use.seats:,}" for use in uses],
            "Wheelchair positions": [f"{use.wheelchairs:,}" for use in uses],
            "In the plan": [f"{use.used:,}" for use in uses],
            "Available": [
                "No limit" if use.available is None else f"{use.available:,}" for use in uses
            ],
            "Extra needed": [f"{use.lacking:,}" for use in uses] if needs_extra_buses else [],
            "Yearly cost each": [f"${use.yearly_cost:,.0f}" for use in uses],
            "Yearly total": [f"${use.used * use.yearly_cost:,.0f}" for use in uses],
        }
    )
    if aides := scenario.plan.aides:
        cost = scenario.rules.aide_cost
        cells = {
            "Type": "Aides",
            "In the plan": f"{aides:,}",
            "Yearly cost each": f"${cost:,.0f}",
            "Yearly total": f"${aides * cost:,.0f}",
        }
        table.append([cells.get(heading, "") for heading in table[0]])
    return table


def aides_sentence(scenario: Scenario) -> str:
    """Say how many buses have an aide, and what the aides cost. It is "" if there are none."""
    aides, cost = scenario.plan.aides, scenario.rules.aide_cost
    if not aides:
        return ""
    if aides == 1:
        return f"1 bus has an aide, at ${cost:,.0f} a year."
    total = aides * cost
    return f"{aides:,} buses have an aide, at ${cost:,.0f} a year each, or ${total:,.0f} in all."


def fleet_sentence(scenario: Scenario) -> str:
    """Return "Buses by type: 6 Large and 2 Lift." or the like, or "" if there are no types."""
    if not has_types(scenario):
        return ""
    counts = scenario.plan.type_counts
    # A name that begins with a digit would run into its count, as in "6 72 seats".
    if any(name[0].isdigit() for name in counts):
        parts = [f'{count:,} of "{name}"' for name, count in counts.items()]
    else:
        parts = [f"{count:,} {name}" for name, count in counts.items()]
    return f"Buses by type: {listed(parts, 6)}."
