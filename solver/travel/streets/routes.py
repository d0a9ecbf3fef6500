"""Get each drive's line and directions from Valhalla, and cache them."""

import json
from typing import Any, NamedTuple

import diskcache

from solver.model.district import Point
from solver.travel.interface import DrivingDirection
from solver.travel.lines import doubles_back
from solver.travel.streets.cache import cache_key
from solver.travel.streets.engine import Engine, Location
from solver.travel.streets.narrative import U_TURNS, directions_from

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


class Route(NamedTuple):
    """The path of one drive along the streets."""

    line: list[Point]
    directions: list[DrivingDirection]
    seconds: float


class Routes:
    """Finds routes between a list of locations, and keeps them in the disk cache."""

    def __init__(self, engine: Engine, locations: list[Location]) -> None:
        self._engine, self._locations = engine, locations
        self._cache = diskcache.Cache(engine.folder / "routes")

    def between(self, origin: int, destination: int, table_seconds: float) -> Route | None:
        """Return the route between two locations, by their indexes, or None if there is none.

        `table_seconds` is the time that the plan uses for this drive. The route that comes closest
        to it is chosen, so that the directions agree with the timetable.
        """
        ends = [self._locations[origin], self._locations[destination]]
        start, end = ((location["lon"], location["lat"]) for location in ends)
        if start == end:
            return Route([start], [], 0)
        key = cache_key(ends, self._engine.costing)
        leg_json = self._cache.get(key)
        if leg_json is None:
            leg = self._leg_closest_in_time(ends, table_seconds)
            if leg:
                self._name_dead_ends(leg)
            leg_json = self._cache[key] = json.dumps(leg)
        leg = json.loads(leg_json)
        if leg is None:
            return None
        directions = directions_from(leg["maneuvers"], is_moving="heading" in ends[0])
        return Route(_decode_polyline(leg["shape"]), directions, leg["summary"]["time"])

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

    def _name_dead_ends(self, leg: dict[str, Any]) -> None:
        """Add the street's name, as "dead_end", to each step where the bus turns straight back.

        `leg` is one drive from the Valhalla router, whose own names skip a short street that
        continues straight on from a longer one.
        """
        line = _decode_polyline(leg["shape"])
        for step in leg["maneuvers"]:
            if step["type"] in U_TURNS and doubles_back(line, step["begin_shape_index"]):
                step["dead_end"] = self._engine.street_at(line[step["begin_shape_index"]])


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
