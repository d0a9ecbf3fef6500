"""Write directions.csv, the turn-by-turn directions of a plan on streets."""

from collections.abc import Iterator

from solver.evaluation.directions import legs_of
from solver.io.day_rows import PlanDays
from solver.io.escaping import csv_bytes
from solver.model.plan import Bus, Trip
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.travel import travel_for

COLUMNS = "period", "bus", "trip", "towards", "instruction", "miles"
Leg = tuple[tuple[object, ...], ...]
"""The rows for the drive to one place."""


def directions_csv(scenario: Scenario, days: PlanDays | None = None) -> bytes:
    """Build directions.csv: a row for each driving direction of each trip.

    It covers the weekdays, unless other `days` are given. Days share rows only if the whole drive
    to a place is the same.
    """
    days = days or PlanDays.weekdays_of(scenario)
    travel = travel_for(scenario.district, scenario.rules)

    def legs(day: Scenario, bus: Bus, trip: Trip) -> Iterator[Leg]:
        for leg in legs_of(day.district, travel, bus, trip, day.plan):
            start = bus.period, bus.id, trip.id, day.district.name_at(travel.places[leg.approach])
            yield tuple(
                (*start, direction.instruction, round(direction.meters / METERS["miles"], 2))
                for direction in leg.directions
            )

    rows = ((*row, *days.day_cells(day)) for leg, day in days.trip_rows(legs) for row in leg)
    return csv_bytes([(*COLUMNS, *days.day_headings), *rows])
