"""Find the risks that come from how a plan's trips run: turnarounds, names and parted families."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.evaluation.clock_order import by_vehicle
from solver.evaluation.families import Siblings
from solver.evaluation.vehicle_day import shifts
from solver.model.district import PERIOD_NAMES, District, Stop
from solver.model.plan import Bus, Plan, Trip
from solver.model.rules import Rules
from solver.model.safety import Risk, RiskKind
from solver.travel import Travel
from solver.travel.interface import Turnaround, TurnaroundKind

TURNAROUNDS: dict[TurnaroundKind, tuple[RiskKind, str]] = {
    "turning circle": ("turnaround", "The bus turns around in the turning circle on {}."),
    "side street": ("backing turnaround", "The bus turns around on {} by backing into {}."),
    "dead end": (
        "tight turnaround",
        "The bus turns around at the end of {}, where the map shows no room to turn.",
    ),
    "mid-street": (
        "tight turnaround",
        "The bus turns around in the middle of {}, because the road ahead is closed to it.",
    ),
    "map edge": (
        "turnaround at map edge",
        "The bus turns around on {} because the street map ends there. If the road goes on, a "
        "street file of a larger area will fix this.",
    ),
}
"""The kind of risk for each way of turning around, and a sentence with gaps for the streets."""


class TripTurnaround(NamedTuple):
    """A turnaround on a trip, or on the empty drive before or after it."""

    turnaround: Turnaround
    bus: Bus
    trip: Trip
    stop: Stop | None
    """The nearer of the stops that the drive joins, which is why the bus is there."""


class Namesakes(NamedTuple):
    """Stops in different places that have one name, and are on one trip."""

    bus: Bus
    trip: Trip
    stops: tuple[Stop, ...]


def turnarounds_of(
    district: District, rules: Rules, travel: Travel, plan: Plan
) -> Iterator[TripTurnaround]:
    """Yield every turnaround of a plan's buses, from leaving the yard until they are back.

    A bus with no yard must still get to its first stop and away from its last, so the school
    stands in for the yard.
    """
    if travel.source != "streets":
        return
    stop_places = range(len(district.schools), district.yard_place)
    all_shifts = [shift for day in by_vehicle(plan.buses) for shift in shifts(day)]
    for shift in sorted(all_shifts, key=lambda shift: shift[0].bus.period):
        calls = [
            (approach, duty)
            for duty in shift
            for approach in travel.trip_approaches(district, duty.bus.period, duty.trip)
        ]
        first, last = shift[0], shift[-1]
        if (yard := rules.yard_place(district, first.bus.yard)) is not None:
            calls = [(yard, first), *calls, (yard, last)]
        else:
            if first.bus.period == "am":
                calls.insert(0, (district.school_places[first.trip.school], first))
            if last.bus.period == "pm":
                calls.append((district.school_places[last.trip.school], last))
        # As on the map, the drive skips any stop that the streets do not reach.
        calls = [call for call in calls if call[0] not in stop_places or travel.pull_up(call[0])]
        for (origin, _), (destination, (bus, trip)) in pairwise(calls):
            for turnaround in travel.turnarounds(origin, destination, bus.period):
                places = travel.places[[origin, destination]].tolist()
                stop = _nearest_stop(district, places, turnaround)
                yield TripTurnaround(turnaround, bus, trip, stop)


def _nearest_stop(district: District, places: list[int], turnaround: Turnaround) -> Stop | None:
    """Return the stop among these places that is nearest to a turnaround, if any is a stop."""
    first = len(district.schools)
    stops = [
        district.stops[place - first] for place in places if first <= place < district.yard_place
    ]
    x, y = turnaround.point
    east_scale = math.cos(math.radians(y))
    return min(
        stops, key=lambda stop: math.hypot((stop.x - x) * east_scale, stop.y - y), default=None
    )


def turnaround_risk(found: TripTurnaround) -> Risk:
    """Describe a turnaround for the safety review."""
    turnaround, stop = found.turnaround, found.stop
    kind, sentence = TURNAROUNDS[turnaround.kind]
    stops = ((stop.school, stop.id),) if stop else ()
    text = sentence.format(turnaround.street, turnaround.side_street or "a side street")
    return Risk(kind, turnaround.point, text, stops, turnaround.street, road_point=turnaround.point)


def namesakes_of(district: District, plan: Plan) -> Iterator[Namesakes]:
    """Yield each set of stops that a driver or a parent could not tell apart by name."""
    for bus, trip in plan.trips():
        stops_by_name = defaultdict[str, list[Stop]](list)
        for ids in dict.fromkeys(map(trip.stop_of, trip.visits)):
            stop = district.stop(*ids)
            stops_by_name[" ".join(stop.name.casefold().split())].append(stop)
        for stops in stops_by_name.values():
            if len({(stop.x, stop.y) for stop in stops}) > 1:
                yield Namesakes(bus, trip, tuple(stops))


def namesake_risks(found: Namesakes) -> Iterator[Risk]:
    """Describe stops of one name for the safety review, at each of their places."""
    text = "Another stop on the same trip has this name, so a driver or a parent may mix them up."
    for stop in found.stops:
        yield Risk("same name", (stop.x, stop.y), text, ((stop.school, stop.id),))


def parting_risk(district: District, siblings: Siblings) -> Risk:
    """Describe parted brothers and sisters for the safety review."""
    stop = district.stop(*min(siblings.stops))
    text = (
        "Brothers and sisters who wait here ride different buses in the "
        f"{PERIOD_NAMES[siblings.period]}."
    )
    students = tuple(student.key for student in siblings.students)
    return Risk("parted family", (stop.x, stop.y), text, siblings.stops, students=students)
