"""What a plan costs in a year, on stated assumptions."""

from solver.evaluation.measures import Measures
from solver.model.scenario import TradeOffPoint
from solver.model.settings import Settings, setting


class Costs(Settings):
    """The prices from which a plan's yearly cost is worked out."""

    cost_per_bus: float = setting(
        70_000,
        "Cost of a bus-year",
        "An assumption, with the driver.",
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
            measures.buses * self.cost_per_bus
            + measures.miles * self.school_days * self.cost_per_mile
        )

    def assumptions(self) -> str:
        return (
            f"Assuming ${self.cost_per_bus:,.0f} a bus-year, ${self.cost_per_mile:,.2f} a mile "
            f"and {self.school_days} school days"
        )
