"""From a district's coordinates to flat metres, and from those to a place on a picture."""

import math

import numpy as np
from numpy.typing import ArrayLike

from solver.model.arrays import Array
from solver.model.scenario import Scenario
from solver.model.units import METRES
from solver.travel.globe import EARTH_RADIUS_METRES

LEAST_SPAN_METRES = 600


class Projection:
    def __init__(self, scenario: Scenario) -> None:
        """Centred on a school, so that no number here depends on where a stop is."""
        school = scenario.district.served_schools[0]
        self._origin = np.array([school.x, school.y])
        self._scale = np.full(2, METRES[scenario.rules.plane_unit])
        if scenario.district.geographic:
            a_degree = math.radians(EARTH_RADIUS_METRES)
            self._scale = a_degree * np.array([math.cos(math.radians(school.y)), 1])

    def metres(self, points: ArrayLike) -> Array:
        return np.asarray((np.reshape(points, (-1, 2)) - self._origin) * self._scale)


class Frame:
    """A picture of this size that shows these points, in metres, with a margin."""

    def __init__(self, points: Array, width: float, height: float, margin: float) -> None:
        self.width, self.height = width, height
        self._size = np.array([width, height])
        self._centre = (points.min(axis=0) + points.max(axis=0)) / 2
        spans = np.maximum(np.ptp(points, axis=0), LEAST_SPAN_METRES)
        self.metres_per_unit = float((spans / (self._size - 2 * margin)).max())

    def place(self, points: Array) -> Array:
        return np.asarray((points - self._centre) * (1, -1) / self.metres_per_unit + self._size / 2)

    @property
    def bounds(self) -> list[float]:
        """West, south, east and north, in metres."""
        half = self._size / 2 * self.metres_per_unit
        return [*(self._centre - half), *(self._centre + half)]
