"""Turn-by-turn directions for a plan on streets."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.files.writing import csv_bytes
from solver.model.district import District
from solver.model.plan import Bus, Trip
from solver.model.scenario import Scenario
from solver.travel import Travel, travel_for
from solver.travel.interface import METRES


class Step(NamedTuple):
    towards: str
    instruction: str
    metres: float


def steps_of(district: District, travel: Travel, bus: Bus, trip: Trip) -> Iterator[Step]:
    """From where the bus was before this trip, and on to the yard if it is the bus's last."""
    yard = list(range(district.yard_place, len(travel.points)))
    number = bus.trips.index(trip)
    before = bus.trips[number - 1].places(district, bus.period)[-1:] if number else yard
    after = yard if trip is bus.trips[-1] else []
    for origin, destination in pairwise([*before, *trip.places(district, bus.period), *after]):
        for turn in travel.turns(origin, destination):
            yield Step(district.name_at(destination), *turn)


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
