"""The result of looking up an address, and whether the points found are one place or several."""

from typing import NamedTuple

import numpy as np

from solver.model.district import Point
from solver.model.student import Quality
from solver.travel.flat import LocalProjection

SAME_PLACE_METERS = 100
"""Several points for one address count as one place if all are this near the most central one."""
MAX_GUESSES = 5


class AddressMatch(NamedTuple):
    """The result of looking up an address."""

    quality: Quality
    points: tuple[Point, ...] = ()
    """The address's one point if the match is sure, and otherwise any guesses."""

    @property
    def is_sure(self) -> bool:
        """Return whether an address was found reliably enough to use without asking the planner."""
        return self.quality in ("exact", "respelt", "interpolated", "accepted")


def single_place(points: list[Point]) -> Point | None:
    """Return the most central of these points if all the others are near it, and otherwise None.

    This decides whether several matches for an address are really one place.
    """
    if len(points) < 2:
        return points[0] if points else None
    meters = LocalProjection(points[0]).meters(points)
    central = int(np.hypot(*(meters - meters.mean(axis=0)).T).argmin())
    farthest_meters = np.hypot(*(meters - meters[central]).T).max()
    return points[central] if farthest_meters <= SAME_PLACE_METERS else None


def distinct_guesses(points: list[Point]) -> tuple[Point, ...]:
    """Pick a few possible points for an address to offer the planner, skipping near duplicates."""
    guesses: list[Point] = []
    for point in points:
        if len(guesses) < MAX_GUESSES and not (guesses and is_near_any(point, guesses)):
            guesses.append(point)
    return tuple(guesses)


def is_near_any(point: Point, others: list[Point]) -> bool:
    """Return whether a point is within twice `SAME_PLACE_METERS` of any of the others."""
    return bool(np.hypot(*LocalProjection(point).meters(others).T).min() < 2 * SAME_PLACE_METERS)
