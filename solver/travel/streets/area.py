"""The part of the world whose streets a district needs."""

import math
from typing import NamedTuple

import numpy as np

from solver.model.district import District
from solver.model.errors import InputError
from solver.model.outliers import far_places

LEAST_MARGIN_DEGREES = 0.04
MARGIN_SHARE = 0.2
SEARCH_DEGREES = 0.2
"""How far beyond the schools and the known homes an address is looked for."""


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    def holds(self, x: float, y: float) -> bool:
        return self.west <= x <= self.east and self.south <= y <= self.north

    def widened(self, degrees: float) -> "Box":
        return Box(
            self.west - degrees, self.south - degrees, self.east + degrees, self.north + degrees
        )


def box_around(district: District, least_margin: float = LEAST_MARGIN_DEGREES) -> Box:
    """The district's box with a margin, rounded outwards so that it points at no home."""
    if not district.geographic:
        raise InputError("Streets need latitude and longitude, and this district has x and y.")
    points = np.array(district.points)[~far_places(district)]
    points = np.vstack(
        [points, district.yard or points[0], *((own.x, own.y) for own in district.yards)]
    )
    margin = max(least_margin, MARGIN_SHARE * np.ptp(points, axis=0).max())
    (west, south), (east, north) = (
        100 * (points.min(axis=0) - margin),
        100 * (points.max(axis=0) + margin),
    )
    return Box(
        max(-180, math.floor(west) / 100),
        max(-90, math.floor(south) / 100),
        min(180, math.ceil(east) / 100),
        min(90, math.ceil(north) / 100),
    )


def search_box(district: District) -> Box:
    """Wider than `box_around` while some homes are not located."""
    is_open = district.roster and district.roster.unlocated
    return box_around(district, SEARCH_DEGREES if is_open else LEAST_MARGIN_DEGREES)
