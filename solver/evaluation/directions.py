"""What a driver is told: the turns before each call, and the side of each stop."""

from itertools import pairwise
from typing import NamedTuple

from solver.model.district import District, Period
from solver.model.plan import Bus, Trip
from solver.travel import Travel
from solver.travel.interface import Turn
from solver.travel.lines import doubles_back


class Leg(NamedTuple):
    """The drive to one stop, school or yard."""

    approach: int
    turns: list[Turn]


def legs_of(district: District, travel: Travel, bus: Bus, trip: Trip) -> list[Leg]:
    """A leg for each of a trip's calls, and one to the yard after the bus's last trip.

    The first is the deadhead, and has no turns where the bus begins its day at that call.
    """
    place = travel.rules.yard_place(district, bus.yard)
    yard = [] if place is None else [place]
    number, route = bus.trips.index(trip), travel.route(district, bus.period, trip)
    before = travel.route(district, bus.period, bus.trips[number - 1])[-2:] if number else yard
    calls = [*before, *route, *(yard if trip is bus.trips[-1] else [])]
    legs = [] if before else [Leg(route[0], [])]
    for at in range(max(1, len(before)), len(calls)):
        origin, destination = calls[at - 1 : at + 1]
        turns = travel.turns(origin, destination, bus.period)
        may_turn = turns and at > 1 and travel.heading(origin) is None
        if may_turn and _turns_round(travel, calls[at - 2 : at + 1], bus.period):
            where = "school" if origin < len(district.schools) else "stop"
            turns = [Turn(f"Turn round at the {where}.", 0), *turns]
        legs.append(Leg(destination, turns))
    return legs


def _turns_round(travel: Travel, approaches: list[int], period: Period) -> bool:
    """Whether the bus leaves the middle one of three the way that it came."""
    there, onward = (travel.path(list(leg), period) for leg in pairwise(approaches))
    return len(there) > 1 and len(onward) > 1 and doubles_back([*there[-2:], onward[1]], 1)


def side_note(travel: Travel, approach: int) -> str:
    """Such as "On the left: students cross". It is empty where the side is not known."""
    side = travel.side(approach)
    return f"On the {side}{': students cross' * travel.must_cross(approach)}" if side else ""
