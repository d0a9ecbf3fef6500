"""Longitude and latitude as meters on a plane, which is true enough across a district."""

import math

import numpy as np
from numpy.typing import ArrayLike

from solver.model.arrays import Array
from solver.model.district import Point
from solver.travel.globe import EARTH_RADIUS_METERS


class Flat:
    """Meters east and north of an origin."""

    def __init__(self, origin: Point, unit_meters: float | None = None) -> None:
        """With `unit_meters` the points are on a plane already, in units of that length."""
        self._origin = np.array(origin)
        if unit_meters is None:
            east_scale = math.cos(math.radians(origin[1]))
            self._scale = math.radians(EARTH_RADIUS_METERS) * np.array([east_scale, 1])
        else:
            self._scale = np.full(2, unit_meters)

    def meters(self, points: ArrayLike) -> Array:
        return np.asarray((np.reshape(points, (-1, 2)) - self._origin) * self._scale)

    def degrees(self, meters: ArrayLike) -> Array:
        return np.asarray(np.reshape(meters, (-1, 2)) / self._scale + self._origin)
