"""From a district's coordinates to flat meters, and from those to a place on a picture."""

import numpy as np

from solver.model.arrays import Array
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.travel.flat import Flat

LEAST_SPAN_METERS = 600


class Projection(Flat):
    def __init__(self, scenario: Scenario) -> None:
        """Centered on a school, so that no number here depends on where a stop is."""
        district, school = scenario.district, scenario.district.served_schools[0]
        unit = None if district.geographic else METERS[scenario.rules.plane_unit_of(district)]
        super().__init__((school.x, school.y), unit)


class Frame:
    """A picture of this size that shows these points, in meters, with a margin."""

    def __init__(self, points: Array, width: float, height: float, margin: float) -> None:
        self.width, self.height = width, height
        self._size = np.array([width, height])
        self._center = (points.min(axis=0) + points.max(axis=0)) / 2
        spans = np.maximum(np.ptp(points, axis=0), LEAST_SPAN_METERS)
        self.meters_per_unit = float((spans / (self._size - 2 * margin)).max())

    def place(self, points: Array) -> Array:
        return np.asarray((points - self._center) * (1, -1) / self.meters_per_unit + self._size / 2)

    @property
    def bounds(self) -> list[float]:
        """West, south, east and north, in meters."""
        half = self._size / 2 * self.meters_per_unit
        return [*(self._center - half), *(self._center + half)]
