"""The corners at which a bus could stop, and how far off its way any place lies."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from solver.model.arrays import Array
from solver.model.district import Point, Side
from solver.travel.streets.access import is_main_road
from solver.travel.streets.approaches import may_stop_on
from solver.travel.streets.network import Network
from solver.travel.streets.reach import Reach

FROM_CORNER_METERS, CURB_METERS = 15, 5
OFF_THE_STREETS_METERS = 2000
"""The detour that is counted for a place on a street that a bus should keep off."""


class Corner(NamedTuple):
    point: Point
    name: str


class BusStreets:
    def __init__(self, network: Network, side: Side) -> None:
        self._network, self._side = network, side
        self._is_core = Reach(network, motorways=True).is_core[: 2 * network.first_twin]
        self._leaving = defaultdict[int, list[int]](list)
        """The edges that start at each node, whichever way their traffic goes."""
        for edge in range(2 * network.first_twin):
            self._leaving[int(network.heads[edge ^ 1])].append(edge)
        self._depths = self._dead_end_depths()

    def corners(self) -> Iterator[Corner]:
        """One for each junction, but one for each side of each block of a main road there."""
        for edges in (own for own in self._leaving.values() if len(own) > 2):
            tags = {edge: self._network.blocks[edge // 2].tags for edge in edges}
            names = {e: own.get("name") or own.get("ref", "") for e, own in tags.items()}
            usable = [
                edge
                for edge in edges
                if may_stop_on(tags[edge])
                and (self._is_core[edge] or self._is_core[edge ^ 1])
                and self._network.meters[edge] > 2 * FROM_CORNER_METERS
            ]
            public = [edge for edge in edges if tags[edge]["highway"] != "service"]
            mains = [edge for edge in usable if is_main_road(tags[edge])]
            usable.sort(key=lambda edge: (self._depths[self._network.heads[edge]], not names[edge]))
            calls = [
                (edge, back) for edge in mains for back in (0, 1) if self._is_core[edge ^ back]
            ]
            calls = calls or [(edge, int(self._is_core[edge ^ 1])) for edge in usable[:1]]
            for edge, back in calls if len(public) > 2 else ():
                others = [names[own] for own in public if names[own] not in ("", names[edge])]
                name = " & ".join(filter(None, [names[edge], *others[:1]]))
                yield Corner(self._curb(edge, is_inward=bool(back)), name)

    def detours(self, points: Array) -> Array:
        """For each place, the meters that a bus drives into a dead end and out again for it."""
        network = self._network
        if not network.first_twin:
            return np.zeros(len(points))
        places, lines = shapely.points(network.roads.flat.meters(points)), network.lines
        blocks = shapely.STRtree(lines[: network.first_twin]).nearest(places)
        along = shapely.line_locate_point(lines[blocks], places)
        start, end = (
            np.array([self._depths[node] for node in network.heads[2 * blocks + back].tolist()])
            for back in (1, 0)
        )
        depths = start + (end - start) * along / np.maximum(network.meters[2 * blocks], 1)
        is_served = self._is_core[2 * blocks] | self._is_core[2 * blocks + 1]
        return np.asarray(2 * depths + OFF_THE_STREETS_METERS * ~is_served)

    def distances(self, points: Array) -> Array:
        """For each place, the meters to the nearest street that is open to a bus."""
        network = self._network
        if not network.first_twin:
            return np.full(len(points), np.inf)
        places, lines = shapely.points(network.roads.flat.meters(points)), network.lines
        blocks = shapely.STRtree(lines[: network.first_twin]).nearest(places)
        return np.asarray(shapely.distance(lines[blocks], places))

    def _curb(self, edge: int, *, is_inward: bool) -> Point:
        """A little way along an edge, by the door of a bus that drives in or out by it."""
        line = self._network.lines[edge // 2]
        line = line.reverse() if edge % 2 else line
        at, ahead = shapely.get_coordinates(
            line.interpolate([FROM_CORNER_METERS, FROM_CORNER_METERS + 0.5])
        )
        east, north = (ahead - at) / np.hypot(*(ahead - at))
        leftward = CURB_METERS if (self._side == "left") != is_inward else -CURB_METERS
        point = self._network.roads.flat.degrees(at + leftward * np.array([-north, east]))
        x, y = point[0].round(6).tolist()
        return x, y

    def _dead_end_depths(self) -> dict[int, float]:
        """For each node, the meters to the nearest street that a bus can drive through."""
        heads, is_core = self._network.heads.tolist(), self._is_core.tolist()
        edges = {
            node: {edge for edge in own if is_core[edge] or is_core[edge ^ 1]}
            for node, own in self._leaving.items()
        }
        tips, peeled = [node for node, own in edges.items() if len(own) == 1], []
        for tip in tips:
            if edges[tip]:
                peeled.append((tip, edge := edges[tip].pop()))
                edges[heads[edge]].discard(edge ^ 1)
                tips += [heads[edge]] * (len(edges[heads[edge]]) == 1)
        depths = defaultdict[int, float](float)
        for tip, edge in reversed(peeled):
            depths[tip] = depths[heads[edge]] + float(self._network.meters[edge])
        return depths
