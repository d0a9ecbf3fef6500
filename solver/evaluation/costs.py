"""What a plan costs in a year, on stated assumptions."""

from solver.evaluation.measures import Measures
from solver.model.fleet import FleetCost
from solver.model.scenario import TradeOffPoint
from solver.model.settings import Settings, setting


class Costs(Settings):
    """The prices from which a plan's yearly cost is worked out."""

    cost_per_bus: float | None = setting(
        None,
        "Cost of a bus-year",
        "With the driver, for a bus with no cost of its own. If not set, as in the plan's rules.",
        unit="$",
        between=(0, 10_000_000),
    )
    cost_per_mile: float = setting(
        1, "Cost of a mile", "An assumption, for fuel and wear.", unit="$", between=(0, 1000)
    )
    school_days: int = setting(180, "School days", "In a year.", between=(1, 366))

    def yearly(self, measures: Measures | TradeOffPoint) -> float:
        """Only the periods that were planned have miles."""
        return (
            measures.fleet_cost.total(self.cost_per_bus)
            + measures.miles * self.school_days * self.cost_per_mile
        )

    def assumptions(self, *fleets: FleetCost) -> str:
        usual = {
            own.usual_cost if self.cost_per_bus is None else self.cost_per_bus for own in fleets
        }
        is_plain = len(usual) == 1 and not any(own.stated for own in fleets)
        buses = f"${usual.pop():,.0f} a bus-year" if is_plain else "each bus's own yearly cost"
        return (
            f"Assuming {buses}, ${self.cost_per_mile:,.2f} a mile "
            f"and {self.school_days} school days"
        )
