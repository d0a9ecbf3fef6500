"""Write directions.csv, the turn-by-turn directions of a plan on streets."""

from solver.evaluation.directions import legs_of
from solver.io.escaping import csv_bytes
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.travel import travel_for


def directions_csv(scenario: Scenario) -> bytes:
    """Build directions.csv: a row for each driving direction of each trip."""
    travel = travel_for(scenario.district, scenario.rules)
    rows = (
        (
            bus.period,
            bus.id,
            trip.id,
            scenario.district.name_at(travel.places[leg.approach]),
            direction.instruction,
            round(direction.meters / METERS["miles"], 2),
        )
        for bus, trip in scenario.plan.trips()
        for leg in legs_of(scenario.district, travel, bus, trip)
        for direction in leg.directions
    )
    return csv_bytes([("period", "bus", "trip", "towards", "instruction", "miles"), *rows])
