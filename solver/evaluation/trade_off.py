"""The figures of a trade-off between buses and rides, and how they are put in words."""

from collections.abc import Sequence
from statistics import mean

from solver.evaluation.delays import Traffic, simulate_delays
from solver.evaluation.display import Display
from solver.evaluation.measures import measure
from solver.model.scenario import Scenario, TradeOffPoint
from solver.model.wording import counted


def point_of(scenario: Scenario) -> TradeOffPoint:
    """A plan's figures, with its chance of late trips under the default traffic."""
    own, periods = measure(scenario.rules, scenario.plan), scenario.plan.periods
    risks = [
        risk.late for period in periods for risk in simulate_delays(scenario, period, Traffic())
    ]
    rides = own.average_ride_minutes, own.longest_ride_minutes
    late = round(mean(risks), 4)
    return TradeOffPoint(own.buses, own.miles, *rides, own.earliest_pickup, late, own.fleet_cost)


def trade_off_table(points: Sequence[TradeOffPoint], display: Display) -> list[list[str]]:
    """The headings, and then a row for each fleet."""
    columns = {
        "Buses": [f"{own.buses:,}" for own in points],
        "Cost a year": [f"${round(display.yearly(own), -3):,.0f}" for own in points],
        "Average ride": [f"{own.average_ride_minutes:,.1f} min" for own in points],
        "Longest ride": [f"{own.longest_ride_minutes:,.0f} min" for own in points],
        "Earliest pickup": [
            display.time(own.earliest_pickup) for own in points if own.earliest_pickup is not None
        ],
        "Chance that a trip is late": [f"{own.late_share:.1%}" for own in points],
    }
    rows = zip(*([heading, *cells] for heading, cells in columns.items() if cells), strict=True)
    return [list(row) for row in rows]


def trade_off_sentence(points: Sequence[TradeOffPoint], display: Display) -> str:
    """What the largest fleet buys over the smallest."""
    first, last = points[0], points[-1]
    if first is last:
        return "There is only the plan with the fewest buses so far."
    more = counted(last.buses - first.buses, "more bus", "more buses")
    cost = round(display.yearly(last), -3) - round(display.yearly(first), -3)
    return (
        f"With {more}, at about ${cost:,.0f} a year, the average ride goes from "
        f"{first.average_ride_minutes:,.1f} to {last.average_ride_minutes:,.1f} minutes."
    )
