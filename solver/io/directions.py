"""Turn-by-turn directions for a plan on streets."""

from solver.evaluation.directions import steps_of
from solver.io.escaping import csv_bytes
from solver.model.scenario import Scenario
from solver.model.units import METRES
from solver.travel import travel_for


def directions_csv(scenario: Scenario) -> bytes:
    travel = travel_for(scenario.district, scenario.rules)
    rows = (
        (
            bus.period,
            bus.id,
            trip.id,
            step.towards,
            step.instruction,
            round(step.metres / METRES["miles"], 2),
        )
        for bus, trip in scenario.plan.trips()
        for step in steps_of(scenario.district, travel, bus, trip)
    )
    return csv_bytes([("period", "bus", "trip", "towards", "instruction", "miles"), *rows])
