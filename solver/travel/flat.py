"""Project longitude and latitude to meters on a plane, which is accurate enough for a district."""

import math

import numpy as np
from numpy.typing import ArrayLike

from solver.model.arrays import Array
from solver.model.district import Point
from solver.travel.globe import EARTH_RADIUS_METERS


class LocalProjection:
    """A local map projection between coordinates and meters east and north of an origin."""

    def __init__(self, origin: Point, unit_meters: float | None = None) -> None:
        """Give `unit_meters` if the points are already on a plane, in units of that length."""
        self._origin = np.array(origin)
        if unit_meters is None:
            east_scale = math.cos(math.radians(origin[1]))
            self._scale = math.radians(EARTH_RADIUS_METERS) * np.array([east_scale, 1])
        else:
            self._scale = np.full(2, unit_meters)

    def meters(self, points: ArrayLike) -> Array:
        """Convert map coordinates to rows of meters east and north of the projection's origin.

        `points` is one or more pairs of longitude and latitude, or of x and y.
        """
        return np.asarray((np.reshape(points, (-1, 2)) - self._origin) * self._scale)

    def degrees(self, meters: ArrayLike) -> Array:
        """Convert meters east and north of the projection's origin back to rows of map coordinates.

        Those are longitude and latitude, or x and y if the district is on a plane.
        """
        return np.asarray(np.reshape(meters, (-1, 2)) / self._scale + self._origin)
