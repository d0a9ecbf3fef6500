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


class Route(NamedTuple):
    line: list[Point]
    turns: list[Turn]


class Routes:
    def __init__(self, engine: Engine, locations: list[Location]) -> None:
        self._engine, self._locations = engine, locations
        self._saved = diskcache.Cache(engine.folder / "routes")
        self._known: dict[tuple[int, int], Route | None] = {}

    def between(self, origin: int, destination: int) -> Route | None:
        """By positions in the locations; None if there is no way."""
        if (origin, destination) not in self._known:
            ends = [self._locations[origin], self._locations[destination]]
            self._known[origin, destination] = self._route(ends)
        return self._known[origin, destination]

    def _route(self, ends: list[Location]) -> Route | None:
        start, end = ((own["lon"], own["lat"]) for own in ends)
        if start == end:
            return Route([start], [])
        text = self._saved.get(key := key_of(ends, self._engine.costing))
        if text is None:
            text = self._saved[key] = json.dumps(self._first_leg(ends))
        if (leg := json.loads(text)) is None:
            return None
        line = _decoded(leg["shape"])
        return Route(line, turns_of(leg["maneuvers"], is_moving="heading" in ends[0]))

    def _first_leg(self, ends: list[Location]) -> dict[str, Any] | None:
        """Valhalla's, with the street's name added wherever the bus turns round at its end.

        Valhalla's own names pass over a short street that goes straight on from a longer one.
        """
        if (legs := self._engine.route(ends)) is None:
            return None
        line = _decoded(legs[0]["shape"])
        for step in legs[0]["maneuvers"]:
            if step["type"] in U_TURNS and doubles_back(line, at := step["begin_shape_index"]):
                step["dead_end"] = self._engine.street_at(line[at])
        return legs[0]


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
