"""The interface through which the rest of Bellroute gets driving times, paths and directions."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.district import District, Period, Point, Side
from solver.model.findings import Finding, sentences
from solver.model.plan import Trip, in_driving_order
from solver.model.road_notes import RoadClass
from solver.model.rules import Rules
from solver.model.units import METERS

Approaches = NDArray[np.integer[Any]]
"""An array of approach numbers. `Travel` explains what an approach is."""
Floats = NDArray[np.float64]

HEADING_TOLERANCE_DEGREES = 60
"""How far a stated heading may be from an approach's heading and still mean that approach."""


class DrivingDirection(NamedTuple):
    """One line of a driver's directions, and how far to drive after following it."""

    instruction: str
    meters: float


class RailroadCrossing(NamedTuple):
    """A place where a drive crosses a railroad. Tracks side by side are one crossing."""

    point: Point
    street: str
    meters_along: float
    """How far into the drive it is."""


TurnaroundKind = Literal["turning circle", "side street", "dead end", "mid-street", "map edge"]
"""Where a bus turns around. At a side street, it backs into that street.

A "dead end" has no turning circle on the map. In "mid-street", the road goes on, but is closed to
the bus. At a "map edge", the street file stops, though the road may go on. Driving around a loop
or a block is no turnaround.
"""


class Turnaround(NamedTuple):
    """A place where a drive goes back the way that it came."""

    point: Point
    street: str
    kind: TurnaroundKind
    meters_along: float
    """How far into the drive it is."""
    side_street: str = ""
    """The street that the bus backs into, if it turns at a side street that has another name."""

    @property
    def has_room(self) -> bool:
        """Return whether the map shows room for a bus to turn there."""
        return self.kind in ("turning circle", "side street")

    @property
    def needs_backing(self) -> bool:
        """Return whether the bus may have to back up there."""
        return self.kind != "turning circle"


class PullUp(NamedTuple):
    """Where on the streets a bus really stops for a stop, school or yard."""

    point: Point
    """This is on the street's center line."""
    street: str
    road_class: RoadClass
    side: Side | None
    """The side of the bus that the place is on, or None if it is in the middle of the road."""
    meters_from_place: float
    is_on_own_street: bool
    """False if the bus cannot reach the street that the place is on, or that its address names."""
    needs_door_on_side: bool
    """Whether the rules require the door on the place's side.

    If `Travel.must_cross` is true as well, the street left no choice.
    """
    crossed_road: str
    """The name of another collector or main road between the place and the bus, or ""."""
    crossed_class: RoadClass | None
    needs_backing: bool
    """Whether it is in a dead end that a bus cannot leave without backing up."""


class Travel(ABC):
    """Gives the time, distance and path of any drive in a district.

    A *place* is a school, stop or yard, by its number. Drives run between *approaches*: an approach
    is a place together with the way that the bus faces there. A place's first approach has the
    same number as the place. On streets a stop may have a second, facing the other way, and those
    are numbered after all the places.

    Array arguments broadcast, so one call can give a list of drives or a whole table. Callers may
    assume neither symmetry nor the triangle inequality. The period sets the traffic, and decides
    which drives have students aboard.
    """

    source: str
    """Where the times come from: "plane", "estimate" or "streets"."""
    estimated_places: tuple[int, ...] = ()
    """The places that the streets do not reach, so that their drives are only estimated."""
    findings: tuple[Finding, ...] = ()
    """Warnings about the streets, such as a stop that a bus cannot reach."""

    def __init__(self, points: Floats, rules: Rules) -> None:
        self.points = points
        """The coordinates of each place."""
        self.rules = rules
        self.second_approaches = np.full(len(points), -1)
        """For each place, the number of its second approach, or -1 if it has only one."""
        self.places = np.arange(len(points))
        """For each approach, the number of its place."""
        self.headings = np.full(len(points), np.nan)
        """For each approach, the bus's heading in degrees from north. NaN means any heading."""

    @property
    def basis(self) -> Hashable:
        """Return a value for all that decides a drive, apart from the `place_facts` of its ends."""
        return type(self), self.rules

    @cached_property
    def place_facts(self) -> list[Hashable]:
        """For each place, a value that changes whenever its drives or where a bus stops may."""
        return list(map(tuple, self.points.tolist()))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Return the text of each warning about the street map, such as an unreachable stop."""
        return tuple(sentences(self.findings))

    @property
    @abstractmethod
    def mph(self) -> float:
        """Return the speed of a drive that is timed by its length alone."""

    @abstractmethod
    def meters(self, origins: Approaches, destinations: Approaches, period: Period, /) -> Floats:
        """Return the length in meters of the bus's drive from each origin to its destination.

        Origins and destinations are numbers that each stand for a school, stop or yard and the way
        that the bus faces there.
        """

    def seconds(self, origins: Approaches, destinations: Approaches, period: Period) -> Floats:
        """Return the seconds that a bus takes to drive from each origin to its destination.

        Origins and destinations are numbers that each stand for a school, stop or yard and the way
        that the bus faces there. `period` is morning or afternoon.
        """
        seconds_per_meter = 3600 / METERS["miles"] / self.mph
        return self.meters(origins, destinations, period) * seconds_per_meter

    def outbound_seconds(self, nearer: Approaches, farther: Approaches, period: Period) -> Floats:
        """Return the driving time between points of a trip, in the direction that the bus goes.

        `nearer` is the point closer to the school along the trip. The bus drives from `nearer` to
        `farther` in the afternoon, and from `farther` to `nearer` in the morning. Both are arrays
        of numbers for a stop or school and the way that the bus faces there.
        """
        if period == "am":
            return self.seconds(farther, nearer, period)
        return self.seconds(nearer, farther, period)

    def path(self, approaches: list[int], period: Period) -> list[Point]:  # noqa: ARG002
        """Return the x, y points of the line that a map draws for a bus's drive.

        `approaches` are the numbered places that it passes, in order, each with the way that the
        bus faces there.
        """
        return [(x, y) for x, y in self.points[self.places[approaches]].tolist()]

    def directions_between(
        self,
        origin: int,  # noqa: ARG002
        destination: int,  # noqa: ARG002
        period: Period,  # noqa: ARG002
    ) -> list[DrivingDirection]:
        """Return turn-by-turn directions for one drive, or an empty list without a street map.

        `origin` and `destination` each number a school, stop or yard and the way that the bus faces
        there. `period` is morning or afternoon.
        """
        return []

    def railroad_crossings(
        self,
        origin: int,  # noqa: ARG002
        destination: int,  # noqa: ARG002
        period: Period,  # noqa: ARG002
    ) -> list[RailroadCrossing]:
        """List the railroad crossings of one drive between two approaches, in order."""
        return []

    def turnarounds(
        self,
        origin: int,  # noqa: ARG002
        destination: int,  # noqa: ARG002
        period: Period,  # noqa: ARG002
    ) -> list[Turnaround]:
        """List the turnarounds of one drive between two approaches, in order.

        Turning on the grounds of a school or a yard does not count.
        """
        return []

    def pull_up(self, approach: int) -> PullUp | None:  # noqa: ARG002
        """Return where a bus really stops for an approach, or None if the streets do not say."""
        return None

    def side(self, approach: int) -> Side | None:  # noqa: ARG002
        """Return the side of the bus that the stop or school is on, or None if that is unknown.

        `approach` is the number for that place together with the way that the bus faces there.
        """
        return None

    def across_the_street(self, approach: int) -> Point | None:  # noqa: ARG002
        """Return the point across the street from a stop or school, or None if that is unknown.

        `approach` is the number for that place together with the way that the bus faces there.
        """
        return None

    def must_cross(self, approach: int) -> bool:  # noqa: ARG002
        """Return whether students must cross the street to reach the bus's door.

        `approach` is the number for a stop or school together with the way that the bus faces
        there.
        """
        return False

    def approaches(self, place: int) -> list[int]:
        """Return a number for each way that a bus may face at a school, stop or yard.

        There are one or two. Driving times are looked up by these numbers, called approaches.
        """
        second = int(self.second_approaches[place])
        return [place] if second < 0 else [place, second]

    def approach(self, place: int, heading: float | None) -> int | None:
        """Return the number that stands for a bus at this school, stop or yard, facing `heading`.

        A place has one or two such numbers (approaches), one for each way that a bus may face.
        `heading` is in degrees from north. If it is None, or the place allows any, return the
        place's only number. Return None if none matches, or if there are two and nothing to choose
        by.
        """
        options = self.approaches(place)
        if heading is None or math.isnan(self.headings[place]):
            return place if len(options) == 1 else None
        for option in options:
            degrees_off = abs((self.headings[option] - heading + 180) % 360 - 180)
            if degrees_off <= HEADING_TOLERANCE_DEGREES:
                return option
        return None

    def heading(self, approach: int) -> float | None:
        """Return the way that the bus faces, in degrees from north, or None if any way will do.

        `approach` is the number for a school, stop or yard and one way of arriving there.
        """
        degrees = float(self.headings[approach])
        return None if math.isnan(degrees) else degrees

    def trip_approaches(self, district: District, period: Period, trip: Trip) -> list[int]:
        """List a scheduled trip's stops and schools in driving order, for looking up its drives.

        Each is given as an approach: a number for the place and the way that the bus faces there.
        """
        schools = (district.school_places[school_id] for school_id in trip.schools)
        return in_driving_order(period, self.stop_approaches(district, trip), schools)

    def stop_approaches(self, district: District, trip: Trip) -> list[int]:
        """List a scheduled trip's stops, each as a number for the place and the way the bus faces.

        If the bus cannot face the way that the trip records, the stop's default direction is used.
        """
        approaches = []
        for visit, place in zip(trip.visits, trip.stop_places(district), strict=True):
            approach = self.approach(place, visit.heading)
            approaches.append(place if approach is None else approach)
        return approaches

    def flat_points(self) -> Floats:
        """Return each school's, stop's and yard's x and y, for grouping places that are close.

        One unit of x covers the same distance as one unit of y.
        """
        return self.points
