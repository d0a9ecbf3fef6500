"""Work out when a bus sets off for each of its trips, for every screen and paper that shows it."""

from itertools import pairwise
from typing import NamedTuple

from solver.evaluation.random_days import departure_factor
from solver.model.plan import Bus
from solver.model.rules import Rules


class EmptyDrive(NamedTuple):
    """The times of the drive to a trip's start, in seconds after midnight."""

    leaves: float
    arrives: float
    """When the bus is expected there. It then waits for the trip's printed time."""


def empty_drives(rules: Rules, bus: Bus) -> list[EmptyDrive]:
    """Return the drive to each trip of a timed bus, from its yard or from the trip before it.

    A bus with time in hand spends it at a school. So an afternoon bus drives on at once. A morning
    bus stays until it has just enough time for a very slow drive.
    """
    slow_factor = departure_factor(rules.on_time_percent)
    departures = [bus.start]
    for previous, trip in pairwise(bus.trips):
        departures.append(trip.lead_in.since if trip.lead_in else previous.end)
    for position, trip in enumerate(bus.trips):
        follows_trip = not trip.lead_in.from_yard if trip.lead_in else position > 0
        if follows_trip and bus.period == "am":
            in_good_time = trip.start - slow_factor * trip.deadhead.seconds
            departures[position] = max(departures[position], in_good_time)
    return [
        EmptyDrive(leaves, leaves + trip.deadhead.seconds)
        for leaves, trip in zip(departures, bus.trips, strict=True)
    ]
