"""Get each drive's line and directions, and cache them."""

import json
import math
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from typing import Any

import shapely

from solver.model.district import Point
from solver.runtime.cache_files import read_cached, write_cached
from solver.travel.flat import LocalProjection
from solver.travel.interface import DrivingDirection
from solver.travel.lines import doubles_back
from solver.travel.streets.engine import Engine, Location, location_at
from solver.travel.streets.landmarks import Landmarks
from solver.travel.streets.narrative import (
    U_TURNS,
    after_turning_around,
    directions_from,
    with_railroad_crossings,
)
from solver.travel.streets.router import Router, Stretch

TURN_IN_LOOP = "Turn around in the school's bus loop."
FOLLOW_THE_MAP = "Follow the route on the map."
SHORTEST_WORDED_METERS = 1
SHORT_OF_TURN_METERS = 0.5
"""The parts of a drive are worded to just short of a turnaround, which may be at a corner."""
MATCH_TOLERANCE_SECONDS = 8
"""A route whose time is this close to the table's is taken to be the one that the table timed."""
COSTING_NUDGES: tuple[dict[str, float], ...] = (
    {},
    {"use_distance": 0.02},
    {"maneuver_penalty": 0},
    {"maneuver_penalty": 12},
    {"use_highways": 0.45},
    {"use_highways": 1},
    {"use_distance": 0.1},
)
"""Small changes to Valhalla's weights, tried in order until a route matches the table's time.

Valhalla weighs turns and kinds of road as well as time. When two routes cost nearly the same, its
table may use one and its directions the other. A slight change of weights breaks such a tie.
"""


class Routes:
    """Finds routes between a list of locations, and keeps each in a file of the disk cache.

    Origins and destinations are indexes into that list. `table_seconds` is the time that the plan
    uses for a drive. Its route is the one that takes that long, so that the two agree.
    """

    def __init__(
        self, engine: Engine, router: Router | None, landmarks: Landmarks, locations: list[Location]
    ) -> None:
        """`router` chooses each route, and Valhalla (`engine`) words it. Or else that does both."""
        self._engine, self._router, self._locations = engine, router, locations
        self._landmarks = landmarks
        self._folder = engine.folder / "routes"

    def line(self, origin: int, destination: int, table_seconds: float) -> list[Point]:
        """Return the points that a drive passes, or none if it has no route."""
        ends = [self._locations[origin], self._locations[destination]]
        start, end = ((location["lon"], location["lat"]) for location in ends)
        if start == end:
            return [start]
        if self._router:
            stretches = self._stretches(self._router, ends, table_seconds)
            return self._router.line(stretches) if stretches else []
        leg = self._valhalla_leg(ends, table_seconds)
        return _decode_polyline(leg["shape"]) if leg else []

    def directions(
        self, origin: int, destination: int, table_seconds: float, line: list[Point]
    ) -> list[DrivingDirection]:
        """Return the directions for a drive that has a route, given its `line`."""
        if len(line) < 2:
            return []
        ends = [self._locations[origin], self._locations[destination]]

        def write() -> list[DrivingDirection]:
            if self._router:
                directions = self._router_directions(self._router, ends, table_seconds)
            else:
                directions = self._directions(self._valhalla_leg(ends, table_seconds), ends[0])
            meters = shapely.LineString(LocalProjection(line[0]).meters(line)).length
            crossings = self._landmarks.railroad_crossings(line)
            return with_railroad_crossings(directions, crossings, meters)

        return [DrivingDirection(*step) for step in self._cached("directions", ends, write)]

    def _cached(self, what: str, ends: list[Location], find: Callable[[], Any]) -> Any:
        """Return something about a drive from the cache, as JSON's types. `find` works it out."""
        file = self._folder / (self._router or self._engine).cache_key(what, ends)
        data = read_cached(file)
        if data is None:
            data = json.dumps(find()).encode()
            if self._engine.network.folder.exists():  # Its district may have been deleted.
                write_cached(file, data)
        return json.loads(data)

    def _stretches(self, router: Router, ends: list[Location], seconds: float) -> list[Stretch]:
        """Return the parts of streets on the route that the router timed."""
        saved = self._cached("stretches", ends, lambda: router.stretches(ends[0], ends[1], seconds))
        return [Stretch(*fields) for fields in saved]

    def _valhalla_leg(self, ends: list[Location], seconds: float) -> Any:
        """Return Valhalla's description of the route that it timed, or None if there is none."""
        return self._cached("leg", ends, lambda: self._leg_closest_in_time(ends, seconds))

    def _router_directions(
        self, router: Router, ends: list[Location], seconds: float
    ) -> list[DrivingDirection]:
        """Word the route that the router timed, from each turnaround to the next."""
        stretches = self._stretches(router, ends, seconds)
        parts = _split_at_turnarounds(stretches)
        directions = self._directions_along(router, parts[0], ends)
        for earlier, part in pairwise(parts):
            worded = self._directions_along(router, part, ends)
            turnaround = self._landmarks.turnaround_after(router.whole_line(earlier[-1].edge))
            directions += after_turning_around(turnaround, worded)
        if router.turns_in_loop(ends[0], stretches[0]):
            directions.insert(0, DrivingDirection(TURN_IN_LOOP, 0))
        if router.turns_in_loop(ends[1], stretches[-1]):
            directions.append(DrivingDirection(TURN_IN_LOOP, 0))
        return directions

    def _directions_along(
        self, router: Router, stretches: list[Stretch], ends: list[Location]
    ) -> list[DrivingDirection]:
        """Have Valhalla put some stretches of street into words, as a whole or else in two parts.

        `ends` are the locations where the whole drive starts and ends.
        """
        meters = sum(stretch.meters for stretch in stretches)
        if meters < SHORTEST_WORDED_METERS:
            return []
        for leg in self._possible_legs(router.line(stretches), ends, len(stretches)):
            leg_meters = 1000 * leg["summary"]["length"]
            is_as_long = math.isclose(leg_meters, meters, rel_tol=0.01, abs_tol=10)
            if is_as_long and not _turns_straight_back(leg):
                return self._directions(leg, ends[0])
        if len(stretches) < 3:
            return [DrivingDirection(FOLLOW_THE_MAP, meters)]
        index = max(range(1, len(stretches) - 1), key=lambda index: stretches[index].meters)
        # A bus that comes back along this block would pass its very middle twice.
        longest, cut_meters = stretches[index], stretches[index].meters / 3
        first_part = [*stretches[:index], longest._replace(end_meters=cut_meters)]
        second_part = [longest._replace(start_meters=cut_meters), *stretches[index + 1 :]]
        before, after = (
            self._directions_along(router, part, ends) for part in (first_part, second_part)
        )
        if before and after and after[0].instruction != FOLLOW_THE_MAP:
            before[-1] = before[-1]._replace(meters=before[-1].meters + after.pop(0).meters)
        return before + after

    def _possible_legs(
        self, line: list[Point], ends: list[Location], stretch_count: int
    ) -> Iterator[dict[str, Any]]:
        """Yield Valhalla's descriptions of drives that may follow a line, with the surest first.

        It cannot follow every line that ends on the block where it began. For a line on only one or
        two stretches, its own route is very likely the same.
        """
        if leg := self._engine.follow(line):
            yield leg
        if stretch_count < 3:
            yield from self._engine.route([location_at(line[0]), location_at(line[-1])]) or []
            yield from self._engine.route(ends) or []

    def _leg_closest_in_time(self, ends: list[Location], seconds: float) -> dict[str, Any] | None:
        """Ask the street router for routes between two points, and return the nearest to `seconds`.

        That is the time that the plan uses for this drive, so the directions will agree with it.
        Returns None if there is no route.
        """
        legs_by_error = {}
        for nudge in COSTING_NUDGES:
            legs = self._engine.route(ends, nudge)
            if legs is None:
                return None
            legs_by_error[abs(legs[0]["summary"]["time"] - seconds)] = legs[0]
            if min(legs_by_error) <= MATCH_TOLERANCE_SECONDS:
                break
        return legs_by_error[min(legs_by_error)]

    def _directions(self, leg: dict[str, Any], start: Location) -> list[DrivingDirection]:
        """Write the directions for `leg`, which is one drive from `start` as Valhalla describes it.

        Each step where the bus turns straight back gets the street's name, as "dead_end", because
        Valhalla's own names skip a short street that continues straight on from a longer one.
        """
        line = _decode_polyline(leg["shape"])
        for step in leg["maneuvers"]:
            if step["type"] in U_TURNS and doubles_back(line, step["begin_shape_index"]):
                step["dead_end"] = self._engine.street_at(line[step["begin_shape_index"]])
        return directions_from(leg["maneuvers"], is_moving="heading" in start)


def _turns_straight_back(leg: dict[str, Any]) -> bool:
    """Return whether Valhalla's leg has a turnaround, as it may just before the end of a block."""
    line = [point for point, _ in groupby(_decode_polyline(leg["shape"]))]
    has_u_turn = any(step["type"] in U_TURNS for step in leg["maneuvers"])
    return has_u_turn and any(doubles_back(line, index) for index in range(len(line)))


def _split_at_turnarounds(stretches: list[Stretch]) -> list[list[Stretch]]:
    """Split a drive wherever it goes straight back along the same block."""
    parts = [[stretches[0]]]
    for stretch, following in pairwise(stretches):
        if following.edge == stretch.edge ^ 1:
            last = parts[-1][-1]
            end_meters = max(last.start_meters, last.end_meters - SHORT_OF_TURN_METERS)
            parts[-1][-1] = last._replace(end_meters=end_meters)
            parts.append([following])
        else:
            parts[-1].append(following)
    return parts


def _decode_polyline(shape: str) -> list[Point]:
    """Decode Valhalla's polyline into points of longitude and latitude.

    It holds the changes in latitude and longitude, in millionths of a degree, five bits a letter.
    """
    coordinates, value, shift = [0, 0], 0, 0
    for letter in shape:
        bits = ord(letter) - 63
        value |= (bits & 31) << shift
        shift += 5
        if bits < 32:  # the last letter of a number
            change = ~(value >> 1) if value & 1 else value >> 1
            coordinates.append(coordinates[-2] + change)
            value = shift = 0
    return [(x / 1e6, y / 1e6) for y, x in zip(coordinates[2::2], coordinates[3::2], strict=True)]
