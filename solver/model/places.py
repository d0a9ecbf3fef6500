"""Points, the two periods of the day, and the shapes that a planner draws on the map."""

from typing import Literal, NamedTuple

Point = tuple[float, float]
"""An (x, y) pair. In a geographic district, that is (longitude, latitude)."""
Period = Literal["am", "pm"]
"""The morning or the afternoon."""


class Closure(NamedTuple):
    """A street or an area that the planner has closed to buses, or marked as unsafe for walkers."""

    name: str
    shape: Literal["point", "line", "area"]
    """For a bus, a point closes the nearest block, and a line closes the streets along it."""
    points: tuple[Point, ...]
