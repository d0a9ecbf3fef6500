"""The line and the turns of each drive, asked for once and cached."""

import json
from typing import NamedTuple

import diskcache

from solver.model.district import Point
from solver.travel.interface import Turn
from solver.travel.streets.cache import key_of
from solver.travel.streets.engine import Engine, Location


class Route(NamedTuple):
    line: list[Point]
    turns: list[Turn]


class Routes:
    def __init__(self, engine: Engine, locations: list[Location]) -> None:
        self._engine, self._locations = engine, locations
        self._saved = diskcache.Cache(engine.folder / "routes")
        self._known: dict[tuple[int, int], Route | None] = {}

    def between(self, origin: int, destination: int) -> Route | None:
        if (origin, destination) not in self._known:
            ends = [self._locations[origin], self._locations[destination]]
            text = self._saved.get(key := key_of(ends))
            if text is None:
                text = self._saved[key] = json.dumps(self._ask(ends))
            route = json.loads(text)
            self._known[origin, destination] = route and Route(
                _decoded(route[0]), [Turn(*turn) for turn in route[1]]
            )
        return self._known[origin, destination]

    def _ask(self, ends: list[Location]) -> tuple[str, list[Turn]] | None:
        legs = self._engine.route(ends)
        if legs is None:
            return None
        turns = [Turn(step["instruction"], 1000 * step["length"]) for step in legs[0]["maneuvers"]]
        return legs[0]["shape"], turns[:-1]  # the last only says that the bus has arrived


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
