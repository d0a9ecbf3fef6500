"""What a driver is told: the directions to each stop or school, and which side each stop is on."""

from itertools import pairwise
from typing import NamedTuple

from solver.evaluation.vehicle_day import shifts
from solver.model.district import District, Period
from solver.model.plan import Bus, Plan, Trip
from solver.travel import Travel
from solver.travel.interface import DrivingDirection
from solver.travel.lines import doubles_back


class Leg(NamedTuple):
    """The drive to one stop, school or yard."""

    approach: int
    """The destination and the direction that the bus faces there, as `Travel` numbers them."""
    directions: list[DrivingDirection]
    """The directions for getting there."""


def legs_of(
    district: District, travel: Travel, bus: Bus, trip: Trip, plan: Plan | None = None
) -> list[Leg]:
    """Return the driving directions to each of a trip's stops and schools, in order.

    The first leg is the empty drive from the yard or the previous trip. It has no directions if the
    bus has neither. A trip after which the bus goes to its yard also has a leg for that. `plan` has
    the vehicle's trips in the other direction, which may come just before or after this one.
    """
    vehicle = [other for other in plan.buses if other.id == bus.id] if plan else [bus]
    shift, trip_index = next(
        (shift, index)
        for shift in shifts(vehicle)
        for index, duty in enumerate(shift)
        if (duty.bus.period, duty.trip) == (bus.period, trip)
    )
    yard_place = travel.rules.yard_place(district, bus.yard)
    yard = [] if yard_place is None else [yard_place]
    route = travel.trip_approaches(district, bus.period, trip)
    if trip_index:
        previous = shift[trip_index - 1]
        # Two approaches, since the way the bus arrived decides whether it must turn around.
        lead_in = travel.trip_approaches(district, previous.bus.period, previous.trip)[-2:]
    else:
        lead_in = yard
    approaches = [*lead_in, *route]
    if trip_index == len(shift) - 1:
        approaches += yard

    legs = [] if lead_in else [Leg(route[0], [])]
    for position in range(max(1, len(lead_in)), len(approaches)):
        origin, destination = approaches[position - 1], approaches[position]
        directions = travel.directions_between(origin, destination, bus.period)
        may_turn_around = directions and position > 1 and travel.heading(origin) is None
        if may_turn_around and _turns_around(
            travel, [approaches[position - 2], origin, destination], bus.period
        ):
            place = "school" if origin < len(district.schools) else "stop"
            directions = [DrivingDirection(f"Turn around at the {place}.", 0), *directions]
        directions = [
            *directions,
            *_crossings_past_gap(district, travel, approaches[: position + 1], bus.period),
        ]
        legs.append(Leg(destination, directions))
    return legs


def _crossings_past_gap(
    district: District, travel: Travel, approaches: list[int], period: Period
) -> list[DrivingDirection]:
    """Warn of the railroads on the way to the last of `approaches`, if that drive has no route.

    It has none from a stop that the streets do not reach. The map then draws the drive from the
    last place that they do reach, unless a school that they do not reach comes after that.
    """
    *earlier, destination = approaches
    starts = (
        each for each in earlier[::-1] if each < len(district.schools) or travel.pull_up(each)
    )
    start = next(starts, None)
    if travel.pull_up(earlier[-1]) or start is None or not travel.pull_up(start):
        return []
    crossings = travel.railroad_crossings(start, destination, period)
    return [
        DrivingDirection(f"Stop at the railroad crossing on {crossing.street}, if you pass it.", 0)
        for crossing in crossings
    ]


def _turns_around(travel: Travel, approaches: list[int], period: Period) -> bool:
    """Return whether a bus that drives through three places turns around at the middle one.

    Each of `approaches` is a number for a place together with the way that the bus faces there.
    """
    path_in, path_out = (travel.path(list(leg), period) for leg in pairwise(approaches))
    return len(path_in) > 1 and len(path_out) > 1 and doubles_back([*path_in[-2:], path_out[1]], 1)


def side_note(travel: Travel, approach: int) -> str:
    """Tell a driver which side of the street a stop is on, and whether students cross.

    `approach` is a number for the stop together with the way that the bus faces there. Returns ""
    if the side is unknown.
    """
    side = travel.side(approach)
    if not side:
        return ""
    if travel.must_cross(approach):
        return f"On the {side}: students cross the street"
    return f"On the {side}"
