"""The line and the turns of each drive, asked for once and cached."""

import json
from typing import Any, NamedTuple

import diskcache

from solver.model.district import Point
from solver.travel.interface import Turn
from solver.travel.lines import doubles_back
from solver.travel.streets.cache import key_of
from solver.travel.streets.engine import Engine, Location
from solver.travel.streets.narrative import U_TURNS, turns_of

AGREEING_SECONDS = 8
NUDGES: tuple[dict[str, float], ...] = (
    {},
    {"use_distance": 0.02},
    {"maneuver_penalty": 0},
    {"maneuver_penalty": 12},
    {"use_highways": 0.45},
    {"use_highways": 1},
    {"use_distance": 0.1},
)
"""Valhalla weighs turns and kinds of road as well as time. Between two ways that cost all but the
same, a table may take one and a route the other. A slight change of weights breaks such a tie."""


class Route(NamedTuple):
    line: list[Point]
    turns: list[Turn]
    seconds: float


class Routes:
    def __init__(self, engine: Engine, locations: list[Location]) -> None:
        self._engine, self._locations = engine, locations
        self._saved = diskcache.Cache(engine.folder / "routes")

    def between(self, origin: int, destination: int, seconds: float) -> Route | None:
        """The way that a table timed at these seconds, by positions in the locations; or None."""
        ends = [self._locations[origin], self._locations[destination]]
        start, end = ((own["lon"], own["lat"]) for own in ends)
        if start == end:
            return Route([start], [], 0)
        text = self._saved.get(key := key_of(ends, self._engine.costing))
        if text is None:
            leg = self._leg_taking(ends, seconds)
            text = self._saved[key] = json.dumps(leg and self._with_dead_ends(leg))
        if (leg := json.loads(text)) is None:
            return None
        turns = turns_of(leg["maneuvers"], is_moving="heading" in ends[0])
        return Route(_decoded(leg["shape"]), turns, leg["summary"]["time"])

    def _leg_taking(self, ends: list[Location], seconds: float) -> dict[str, Any] | None:
        """Valhalla's leg between two ends whose time is nearest to these seconds."""
        gaps = {}
        for nudge in NUDGES:
            if (legs := self._engine.route(ends, nudge)) is None:
                return None
            gaps[abs(legs[0]["summary"]["time"] - seconds)] = legs[0]
            if min(gaps) <= AGREEING_SECONDS:
                break
        return gaps[min(gaps)]

    def _with_dead_ends(self, leg: dict[str, Any]) -> dict[str, Any]:
        """With the street's name added wherever the bus turns round at its end.

        Valhalla's own names pass over a short street that goes straight on from a longer one.
        """
        line = _decoded(leg["shape"])
        for step in leg["maneuvers"]:
            if step["type"] in U_TURNS and doubles_back(line, at := step["begin_shape_index"]):
                step["dead_end"] = self._engine.street_at(line[at])
        return leg


def _decoded(shape: str) -> list[Point]:
    """Valhalla's polyline is differences in millionths of a degree, five bits a letter."""
    values, value, shift = [0, 0], 0, 0
    for letter in shape:
        bits = ord(letter) - 63
        value, shift = value | (bits & 31) << shift, shift + 5
        if bits < 32:
            values.append(values[-2] + (~(value >> 1) if value & 1 else value >> 1))
            value = shift = 0
    return [(x / 1e6, y / 1e6) for y, x in zip(values[2::2], values[3::2], strict=True)]
