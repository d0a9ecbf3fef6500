"""Estimate what a plan costs per year, from stated assumptions."""

from typing import TYPE_CHECKING

from solver.model.fleet import FleetCost
from solver.model.scenario import OnTimePoint, TradeOffPoint
from solver.model.settings import Settings, setting
from solver.model.ways import PlanFigures

if TYPE_CHECKING:  # The command line starts without NumPy, which the measures need.
    from solver.evaluation.measures import Measures


class Costs(Settings):
    """The prices from which a plan's yearly cost is worked out."""

    cost_per_bus: float | None = setting(
        None,
        "Yearly cost per bus",
        "The yearly cost of one bus and its driver, for any bus type that has no cost of its own. "
        "If not set, the cost in the plan's rules is used.",
        unit="$",
        between=(0, 10_000_000),
    )
    cost_per_mile: float = setting(
        1,
        "Cost per mile",
        "The assumed cost of fuel and wear for each mile driven.",
        unit="$",
        between=(0, 1000),
    )
    school_days: int = setting(
        180, "School days per year", "How many days the buses run each year.", between=(1, 366)
    )

    def yearly(self, measures: "Measures | TradeOffPoint | OnTimePoint | PlanFigures") -> float:
        """Return a plan's yearly cost: its buses and aides, plus its miles on every school day.

        The miles are those of an average school day, so each weekday counts for its share.
        A plan for only the morning or only the afternoon is charged for just those miles.
        """
        return (
            measures.fleet_cost.total(self.cost_per_bus)
            + measures.miles * self.school_days * self.cost_per_mile
        )

    def assumptions(self, *fleets: FleetCost) -> str:
        """State the prices behind these fleets' yearly costs, as a phrase with no final period."""
        default_costs = {
            fleet.usual_cost if self.cost_per_bus is None else self.cost_per_bus for fleet in fleets
        }
        if len(default_costs) == 1 and not any(fleet.stated for fleet in fleets):
            bus_cost = f"${default_costs.pop():,.0f} per bus per year"
        else:
            bus_cost = "each bus's own yearly cost"
        aide_costs = sorted({fleet.aide_cost for fleet in fleets if fleet.aides})
        if aide_costs:
            bus_cost += f", {' or '.join(f'${cost:,.0f}' for cost in aide_costs)} per aide"
        return (
            f"Assuming {bus_cost}, ${self.cost_per_mile:,.2f} per mile "
            f"and {self.school_days} school days"
        )
