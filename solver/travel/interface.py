"""What the rest of Bellroute may ask about travel."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.district import Point
from solver.model.rules import Rules
from solver.model.units import METRES

Places = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]


class Turn(NamedTuple):
    instruction: str
    metres: float


class Travel(ABC):
    """Drives between place numbers. Arguments broadcast, so one call gives legs or a table.

    Callers may assume neither symmetry nor the triangle inequality.
    """

    source: str
    """Where the times come from: "plane", "estimate" or "streets"."""
    usual_mph: float
    estimated_places: tuple[int, ...] = ()
    """On streets, the places whose drives are estimates all the same."""
    warnings: tuple[str, ...] = ()

    def __init__(self, points: Floats, rules: Rules) -> None:
        self.points = points
        self.rules = rules

    @abstractmethod
    def metres(self, origins: Places, destinations: Places) -> Floats: ...

    def seconds(self, origins: Places, destinations: Places) -> Floats:
        return self.metres(origins, destinations) * (
            3600 / METRES["miles"] / (self.rules.speed_mph or self.usual_mph)
        )

    def path(self, places: list[int]) -> list[Point]:
        """The line to draw through these places, as x, y."""
        return [(x, y) for x, y in self.points[places].tolist()]

    def turns(self, origin: int, destination: int) -> list[Turn]:  # noqa: ARG002
        """Directions for one drive, where there are streets."""
        return []

    def flat_points(self) -> Floats:
        """Every place on a plane whose two axes have one scale, for clustering."""
        return self.points
