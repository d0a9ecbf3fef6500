"""What the rest of Bellroute may ask about travel."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.district import Point
from solver.model.rules import Rules

Places = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]

METRES = {"feet": 0.3048, "metres": 1.0, "miles": 1609.344, "kilometres": 1000.0}


class Travel(ABC):
    """Drives between place numbers. Arguments broadcast, so one call gives legs or a table.

    Callers may assume neither symmetry nor the triangle inequality.
    """

    source: str
    """Where the times come from: "plane" or "estimate"."""

    def __init__(self, points: Floats, rules: Rules) -> None:
        self.points = points
        self.rules = rules

    @abstractmethod
    def metres(self, origins: Places, destinations: Places) -> Floats: ...

    def seconds(self, origins: Places, destinations: Places) -> Floats:
        return self.metres(origins, destinations) * (3600 / METRES["miles"] / self.rules.speed_mph)

    def path(self, places: list[int]) -> list[Point]:
        """The line to draw through these places, as x, y."""
        return [(x, y) for x, y in self.points[places].tolist()]

    def flat_points(self) -> Floats:
        """Every place on a plane whose two axes have one scale, for clustering."""
        return self.points
