"""Points, the two periods, and the shapes that a planner draws on the map."""

from typing import Literal, NamedTuple

Point = tuple[float, float]
Period = Literal["am", "pm"]


class Closure(NamedTuple):
    """A street or an area that the planner has closed: to buses, or as a hazard to walkers."""

    name: str
    shape: Literal["point", "line", "area"]
    """For a bus, a point closes the nearest block, and a line the streets that it runs along."""
    points: tuple[Point, ...]
