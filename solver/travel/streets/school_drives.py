"""Tell whether the map shows a drive on which a bus can leave the road at a school."""

from functools import lru_cache

import shapely

from solver.model.district import Point
from solver.travel.streets.network import Network

MOST_METERS_FROM_CURB = 100
"""A school's drive must come this near to where the bus would stop on the road."""


@lru_cache(maxsize=500)
def has_school_drive(network: Network, school: Point, curb: Point) -> bool:
    """Return whether a service road near `curb` leads nearer to the school than the curb is.

    A bus that turns in there may come from either direction, and no child crosses the road.
    """
    flat, data = network.roads.flat, network.data
    school_point, curb_point = shapely.points(flat.meters([school, curb]))
    drives = [
        shapely.LineString(flat.meters([data.nodes[node] for node in way.nodes]))
        for way in data.ways.values()
        if way.tags.get("highway") == "service" and len(way.nodes) > 1
    ]
    is_near_curb = shapely.distance(drives, curb_point) <= MOST_METERS_FROM_CURB
    leads_in = shapely.distance(drives, school_point) < curb_point.distance(school_point) - 1
    return bool((is_near_curb & leads_in).any())
