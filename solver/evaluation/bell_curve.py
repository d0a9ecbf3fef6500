"""Buses against schools moved, in words and as a table."""

from solver.model.scenario import Scenario
from solver.model.wording import counted


def bell_saving(scenario: Scenario) -> str:
    """What the bells that the search chose save."""
    if not scenario.moved_schools:
        return "The search found no bells that save a bus."
    # Choosing bells also searches on with none moved, and the bells get no credit for that.
    curve = scenario.bell_curve
    before = curve[0].buses if curve else scenario.up_to("fleet").plan.fleet
    return (
        f"Moving {counted(scenario.moved_schools, 'school')} takes the fleet from "
        f"{before:,} to {counted(scenario.plan.fleet, 'bus', 'buses')}."
    )


def bell_curve_table(scenario: Scenario) -> list[list[str]]:
    """The headings, and then a row for each point. It is empty unless bells save a bus."""
    if len(curve := scenario.bell_curve) < 2:
        return []
    rows = ([f"{n:,}" for n in (own.moved, own.buses, curve[0].buses - own.buses)] for own in curve)
    return [["Schools moved", "Buses", "Buses saved"], *rows]
