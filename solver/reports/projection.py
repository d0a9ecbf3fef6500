"""Convert a district's coordinates to meters on a plane, and meters to positions in a picture."""

import numpy as np

from solver.model.arrays import Array
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.travel.flat import LocalProjection

MIN_SPAN_METERS = 600
"""A map never zooms in closer than this, however near together its points are."""


class Projection(LocalProjection):
    """Converts a district's coordinates to meters east and north of one of its schools.

    The origin is a school so that no number in a public document depends on where a stop is.
    """

    def __init__(self, scenario: Scenario) -> None:
        district = scenario.district
        school = district.served_schools[0]
        unit_meters = None
        if not district.geographic:
            unit_meters = METERS[scenario.rules.plane_unit_of(district)]
        super().__init__((school.x, school.y), unit_meters)


class Frame:
    """The part of the world that a map shows, and the scale at which it is drawn."""

    def __init__(self, points: Array, width: float, height: float, margin: float) -> None:
        """Fit `points`, which are in meters, into a picture of this size with a margin."""
        self.width, self.height = width, height
        self._size = np.array([width, height])
        self._center = (points.min(axis=0) + points.max(axis=0)) / 2
        spans = np.maximum(np.ptp(points, axis=0), MIN_SPAN_METERS)
        self.meters_per_unit = float((spans / (self._size - 2 * margin)).max())

    def to_picture(self, points: Array) -> Array:
        """Convert points in meters to positions in the picture, where y increases downward."""
        return np.asarray((points - self._center) * (1, -1) / self.meters_per_unit + self._size / 2)

    @property
    def bounds(self) -> list[float]:
        """Return the picture's west, south, east and north edges, in meters."""
        half = self._size / 2 * self.meters_per_unit
        return [*(self._center - half), *(self._center + half)]
