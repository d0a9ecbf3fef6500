"""Find the stops that closed streets make harder for a bus to reach."""

from collections.abc import Sequence

import numpy as np

from solver.model.district import Closure, District, Stop
from solver.model.rules import Rules
from solver.students.corners import OFF_THE_STREETS_METERS, BusStreets
from solver.travel.streets.access import Vehicle
from solver.travel.streets.driving_side import driving_side
from solver.travel.streets.network import Network
from solver.travel.streets.osm import OsmData

FARTHER_METERS = 1
"""A stop whose nearest open street is this much farther away has lost its street."""


def stops_hit(
    stops: Sequence[Stop],
    district: District,
    rules: Rules,
    earlier_closures: tuple[Closure, ...],
    *,
    detour_meters: float = OFF_THE_STREETS_METERS / 2,
) -> list[Stop]:
    """Find the stops that the district's closures cut off, and that the earlier ones did not.

    A stop also counts if the bus's detour to it has grown by more than `detour_meters`.
    """
    if not (stops and district.streets) or set(district.closures) <= set(earlier_closures):
        return []
    data, side = OsmData.read(district.streets.data), driving_side(district, rules)
    points = np.array([(stop.x, stop.y) for stop in stops])
    before, after = (
        BusStreets(Network(data, Vehicle.of(rules), closures), side)
        for closures in (earlier_closures, district.closures)
    )
    is_farther = after.distances(points) > before.distances(points) + FARTHER_METERS
    is_out_of_the_way = after.detours(points) > before.detours(points) + detour_meters
    return [
        stop for stop, is_hit in zip(stops, is_farther | is_out_of_the_way, strict=True) if is_hit
    ]
