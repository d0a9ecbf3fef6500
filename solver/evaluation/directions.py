"""Turn-by-turn directions for a plan on streets."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.model.district import District
from solver.model.plan import Bus, Trip
from solver.travel.interface import Travel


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
