"""Every place that matters in placing stops, numbered, with the walks between them."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from solver.model.district import District, Point, Stop
from solver.model.rules import Rules
from solver.students.corners import BusStreets
from solver.students.walks import walks_between
from solver.travel.streets.access import Vehicle
from solver.travel.streets.driving_side import driving_side
from solver.travel.streets.network import Network
from solver.travel.streets.osm import OsmData

SLOWING_SECONDS = 30
"""What braking for a stop and pulling away add to the time that the bus stands there."""
HOME_SECONDS = 15
"""A stop at a home counts this much more than one at a corner."""
DETOUR_METERS_A_SECOND = 7


class Candidates:
    def __init__(
        self, district: District, rules: Rules, homes: Iterable[Point], existing: Sequence[Stop]
    ) -> None:
        roster = district.roster
        assert roster is not None
        data = OsmData.read(district.streets.data) if district.streets else None
        streets = data and BusStreets(
            Network(data, Vehicle.of(rules), district.closures), driving_side(district, rules)
        )
        public = {own.point: own.name for own in roster.approved}
        if streets and not public:
            public = {own.point: own.name for own in streets.corners()}
        listed = {own.id for own in roster.approved}
        kept = {
            (own.x, own.y): own.name
            for own in existing
            if not own.is_home and (not listed or own.id in listed)
        }
        self.names = public | kept
        """Those of the places that are open to all: corners, or else the approved stops."""
        stops = ((stop.x, stop.y) for stop in existing)
        schools = ((own.x, own.y) for own in district.schools)
        self.points: list[Point] = list(dict.fromkeys([*self.names, *homes, *stops, *schools]))
        self.numbers = {point: number for number, point in enumerate(self.points)}
        self.walks = walks_between(district, rules, self.points, data)
        self.seconds = np.full(len(self.points), rules.stop_seconds + SLOWING_SECONDS, float)
        """What a stop at each place would cost a bus."""
        self.seconds[len(self.names) :] += HOME_SECONDS
        if streets:
            self.seconds += streets.detours(np.array(self.points)) / DETOUR_METERS_A_SECOND

    def outlines(self, place: int, meters: float) -> tuple[tuple[Point, ...], ...]:
        """Those of the ground within a walk of a place."""
        parts = shapely.get_parts(self.walks.zone(place, meters))
        rings = (shapely.get_coordinates(own.exterior) for own in parts if not own.is_empty)
        return tuple(
            tuple((x, y) for x, y in self.walks.flat.degrees(ring).round(6).tolist())
            for ring in rings
        )
