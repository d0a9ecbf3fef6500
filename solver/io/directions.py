"""directions.csv: a plan on streets as one row a turn."""

from solver.evaluation.directions import legs_of
from solver.io.escaping import csv_bytes
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.travel import travel_for


def directions_csv(scenario: Scenario) -> bytes:
    travel = travel_for(scenario.district, scenario.rules)
    rows = (
        (
            bus.period,
            bus.id,
            trip.id,
            scenario.district.name_at(travel.places[leg.approach]),
            turn.instruction,
            round(turn.meters / METERS["miles"], 2),
        )
        for bus, trip in scenario.plan.trips()
        for leg in legs_of(scenario.district, travel, bus, trip)
        for turn in leg.turns
    )
    return csv_bytes([("period", "bus", "trip", "towards", "instruction", "miles"), *rows])
