"""Find the area whose streets a district needs."""

import math
from typing import NamedTuple

import numpy as np

from solver.model.district import District
from solver.model.errors import InputError
from solver.model.outliers import far_places

MIN_MARGIN_DEGREES = 0.04
MARGIN_SHARE = 0.2
"""The margin around a district, as a share of its longer side."""
ADDRESS_SEARCH_DEGREES = 0.2
"""How far beyond the schools and the known homes to look for an address."""


class Box(NamedTuple):
    """A bounding box, in degrees of longitude and latitude."""

    west: float
    south: float
    east: float
    north: float

    def contains(self, x: float, y: float) -> bool:
        """Return whether longitude `x` and latitude `y` are inside the box or on its edge."""
        return self.west <= x <= self.east and self.south <= y <= self.north

    def widened(self, degrees: float) -> "Box":
        """Return the box with each side moved outward by this many degrees."""
        return Box(
            self.west - degrees, self.south - degrees, self.east + degrees, self.north + degrees
        )


def box_around(district: District, min_margin_degrees: float = MIN_MARGIN_DEGREES) -> Box:
    """Return a box around a district's schools, stops and yards, with a margin.

    Schools and stops far from all the others are left out. The box is rounded outward to
    hundredths of a degree, so that it gives away no home's location.
    """
    if not district.geographic:
        raise InputError(
            "Streets need latitude and longitude, but this district's files give x and y "
            "coordinates. Load files with latitude and longitude, or plan without streets."
        )
    points = np.array(district.points)[~far_places(district)]
    named_yards = [(yard.x, yard.y) for yard in district.yards]
    points = np.vstack([points, district.yard or points[0], *named_yards])
    margin = max(min_margin_degrees, MARGIN_SHARE * np.ptp(points, axis=0).max())
    west, south = 100 * (points.min(axis=0) - margin)
    east, north = 100 * (points.max(axis=0) + margin)
    return Box(
        max(-180, math.floor(west) / 100),
        max(-90, math.floor(south) / 100),
        min(180, math.ceil(east) / 100),
        min(90, math.ceil(north) / 100),
    )


def search_box(district: District) -> Box:
    """Return the bounding box to get a district's streets for.

    It is wider while some students' addresses are yet to be found on the map.
    """
    has_unlocated = district.roster and district.roster.unlocated
    return box_around(district, ADDRESS_SEARCH_DEGREES if has_unlocated else MIN_MARGIN_DEGREES)
