"""What the rest of Bellroute may ask about travel."""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.district import District, Period, Point, Side
from solver.model.findings import Finding, sentences
from solver.model.plan import Trip, in_driving_order
from solver.model.rules import Rules
from solver.model.units import METERS

Approaches = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]

HEADING_DEGREES = 60
"""How far a stated heading may be from that of the approach that it means."""


class Turn(NamedTuple):
    """One instruction to a driver, and how far to drive after it."""

    instruction: str
    meters: float


class Travel(ABC):
    """Drives between *approaches*: places, each with the way that the bus faces there.

    A place's first approach has the place's own number. On streets a stop may have a second, facing
    the other way, and those are numbered after all the places.

    Arguments broadcast, so one call gives legs or a table. Callers may assume neither symmetry nor
    the triangle inequality. The period sets the traffic, and which drives have students aboard.
    """

    source: str
    """Where the times come from: "plane", "estimate" or "streets"."""
    usual_mph: float
    estimated_places: tuple[int, ...] = ()
    """On streets, the places whose drives are estimates all the same."""
    findings: tuple[Finding, ...] = ()

    def __init__(self, points: Floats, rules: Rules) -> None:
        self.points, self.rules = points, rules
        self.second_approaches = np.full(len(points), -1)
        """For each place; -1 where it has none."""
        self.places = np.arange(len(points))
        """For each approach, its place."""
        self.headings = np.full(len(points), np.nan)
        """For each approach, degrees from north; NaN where a bus may face any way."""

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(sentences(self.findings))

    @abstractmethod
    def meters(
        self, origins: Approaches, destinations: Approaches, period: Period, /
    ) -> Floats: ...

    def seconds(self, origins: Approaches, destinations: Approaches, period: Period) -> Floats:
        return self.meters(origins, destinations, period) * (
            3600 / METERS["miles"] / (self.rules.speed_mph or self.usual_mph)
        )

    def outbound_seconds(self, nearer: Approaches, farther: Approaches, period: Period) -> Floats:
        """As seen from the school: the drive out in an afternoon, and the drive in in a morning."""
        ends = (farther, nearer) if period == "am" else (nearer, farther)
        return self.seconds(*ends, period)

    def path(self, approaches: list[int], period: Period) -> list[Point]:  # noqa: ARG002
        """The line to draw through these approaches, as x, y."""
        return [(x, y) for x, y in self.points[self.places[approaches]].tolist()]

    def turns(self, origin: int, destination: int, period: Period) -> list[Turn]:  # noqa: ARG002
        """Directions for one drive, where there are streets."""
        return []

    def side(self, approach: int) -> Side | None:  # noqa: ARG002
        """The side of the bus on which the place lies, where that is known."""
        return None

    def across_the_street(self, approach: int) -> Point | None:  # noqa: ARG002
        """The point opposite a place, where it is known to lie on one side."""
        return None

    def must_cross(self, approach: int) -> bool:  # noqa: ARG002
        """Whether the place lies across the street from the bus's door."""
        return False

    def approaches(self, place: int) -> list[int]:
        """The one or two ways in which a bus may call at a place."""
        second = int(self.second_approaches[place])
        return [place] if second < 0 else [place, second]

    def approach(self, place: int, heading: float | None) -> int | None:
        """The one with this heading, or without a heading the only one; otherwise None."""
        options = self.approaches(place)
        if heading is None or math.isnan(self.headings[place]):
            return place if len(options) == 1 else None
        for option in options:
            if abs((self.headings[option] - heading + 180) % 360 - 180) <= HEADING_DEGREES:
                return option
        return None

    def heading(self, approach: int) -> float | None:
        degrees = float(self.headings[approach])
        return None if math.isnan(degrees) else degrees

    def route(self, district: District, period: Period, trip: Trip) -> list[int]:
        """The approaches of a timed trip's stops and its schools, in driving order."""
        schools = (district.school_places[own] for own in trip.schools)
        return in_driving_order(period, self.stop_approaches(district, trip), schools)

    def stop_approaches(self, district: District, trip: Trip) -> list[int]:
        """That of each of a timed trip's visits."""
        stops = []
        for visit, place in zip(trip.visits, trip.stop_places(district), strict=True):
            approach = self.approach(place, visit.heading)
            stops.append(place if approach is None else approach)
        return stops

    def flat_points(self) -> Floats:
        """Every place on a plane whose two axes have one scale, for clustering."""
        return self.points
