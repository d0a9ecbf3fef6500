"""Find the corners where a bus could stop, and how far out of its way any place is."""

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
from solver.travel.streets.osm import Tags
from solver.travel.streets.reach import Reach

METERS_FROM_CORNER = 15
"""How far along the street from an intersection its stop is put."""
METERS_TO_CURB = 5
"""How far from the street's center line a stop is put."""
OFF_ROUTE_PENALTY_METERS = 2000
"""The detour that is counted for a place on a street that a bus should stay off."""


class Corner(NamedTuple):
    """A possible stop at an intersection, with a name such as "Elm St & 4th Ave"."""

    point: Point
    name: str


class BusStreets:
    """Answers questions about where stops can go, on the streets that a bus may drive.

    An edge is a block in one direction, as `solver/travel/streets/blocks.py` describes.
    """

    def __init__(self, network: Network, driving_side: Side) -> None:
        self._network, self._driving_side = network, driving_side
        edge_count = 2 * network.first_twin
        self._is_core = Reach(network, allows_freeways=True).is_core[:edge_count]
        """For each edge, whether a bus can drive it and come back on through streets."""
        self._edges_leaving = defaultdict[int, list[int]](list)
        """The edges that start at each node, even those against a one-way street's traffic."""
        for edge in range(edge_count):
            self._edges_leaving[int(network.end_nodes[edge ^ 1])].append(edge)
        self._depth_meters = self._dead_end_depths()

    def corners(self) -> Iterator[Corner]:
        """Yield a possible stop at each intersection of public streets where a bus can stop.

        On a main road there is one for each side of each block, so that nobody has to cross.
        """
        for edges in self._edges_leaving.values():
            public_edges = [edge for edge in edges if self._tags(edge)["highway"] != "service"]
            if len(public_edges) <= 2:
                continue
            public_names = list(map(self._street_name, public_edges))
            for edge, is_inbound in self._stopping_places(edges):
                street = self._street_name(edge)
                cross_streets = [name for name in public_names if name not in ("", street)]
                name = " & ".join(filter(None, [street, *cross_streets[:1]]))
                yield Corner(self._curb_point(edge, is_inbound=is_inbound), name)

    def _stopping_places(self, edges: list[int]) -> list[tuple[int, bool]]:
        """Choose where a bus stops at an intersection, given the street blocks that leave it.

        Each of `edges` is a block in one direction. Returns pairs of an edge and whether the bus is
        driving toward the intersection. Main roads get one for each direction of traffic. Otherwise
        a single street is chosen, preferring one that does not lead into a dead end, and then one
        with a name.
        """
        usable = [
            edge
            for edge in edges
            if may_stop_on(self._tags(edge))
            and (self._is_core[edge] or self._is_core[edge ^ 1])
            and self._network.meters[edge] > 2 * METERS_FROM_CORNER
        ]
        on_main_roads = []
        for edge in usable:
            if is_main_road(self._tags(edge)):
                if self._is_core[edge]:
                    on_main_roads.append((edge, False))
                if self._is_core[edge ^ 1]:
                    on_main_roads.append((edge, True))
        if on_main_roads or not usable:
            return on_main_roads

        def preference(edge: int) -> tuple[float, bool]:
            """Return a sort key for choosing which of an intersection's streets gets the bus stop.

            `edge` is a block of street that leaves the intersection. The one that goes the fewest
            meters into a dead end sorts first, and a street with a name wins a tie.
            """
            return self._depth_meters[self._network.end_nodes[edge]], not self._street_name(edge)

        best = min(usable, key=preference)
        return [(best, bool(self._is_core[best ^ 1]))]

    def detour_meters(self, points: Array) -> Array:
        """Return how far a bus must drive into a dead end and out again to reach each point.

        A point on a street that buses should stay off gets a large penalty as well.
        """
        network = self._network
        if not network.first_twin:
            return np.zeros(len(points))
        places, blocks = self._nearest_blocks(points)
        forward, backward = 2 * blocks, 2 * blocks + 1
        meters_along = shapely.line_locate_point(network.lines[blocks], places)
        start_depths, end_depths = self._depths_at_end(backward), self._depths_at_end(forward)
        block_meters = np.maximum(network.meters[forward], 1)
        depths = start_depths + (end_depths - start_depths) * meters_along / block_meters
        is_on_route = self._is_core[forward] | self._is_core[backward]
        return np.asarray(2 * depths + np.where(is_on_route, 0, OFF_ROUTE_PENALTY_METERS))

    def meters_to_street(self, points: Array) -> Array:
        """Return the distance from each point to the nearest street that is open to a bus."""
        if not self._network.first_twin:
            return np.full(len(points), np.inf)
        places, blocks = self._nearest_blocks(points)
        return np.asarray(shapely.distance(self._network.lines[blocks], places))

    def _nearest_blocks(self, points: Array) -> tuple[Array, Array]:
        """Return the points as Shapely points in meters, and each one's nearest block of street."""
        network = self._network
        places = shapely.points(network.roads.flat.meters(points))
        return places, shapely.STRtree(network.lines[: network.first_twin]).nearest(places)

    def _depths_at_end(self, edges: Array) -> Array:
        """Return how many meters into a dead end a bus is after driving each of these blocks.

        Each of `edges` is the number of a block of street in one direction.
        """
        nodes = self._network.end_nodes[edges].tolist()
        return np.array([self._depth_meters[node] for node in nodes])

    def _curb_point(self, edge: int, *, is_inbound: bool) -> Point:
        """Return the coordinates for a corner's bus stop, a short way from the intersection.

        It is at the curb on the side of the bus's door. `edge` is the block of street that leaves
        the intersection. `is_inbound` means that the bus drives it toward the intersection, which
        puts the door at the opposite curb.
        """
        line = self._network.lines[edge // 2]
        if edge % 2:
            line = line.reverse()
        center, ahead = shapely.get_coordinates(
            line.interpolate([METERS_FROM_CORNER, METERS_FROM_CORNER + 0.5])
        )
        east, north = (ahead - center) / np.hypot(*(ahead - center))
        is_on_left = (self._driving_side == "left") != is_inbound
        meters_to_left = METERS_TO_CURB if is_on_left else -METERS_TO_CURB
        point = self._network.roads.flat.degrees(center + meters_to_left * np.array([-north, east]))
        x, y = point[0].round(6).tolist()
        return x, y

    def _dead_end_depths(self) -> dict[int, float]:
        """Return how many meters into a dead end each street node is, or 0 on a through street.

        Dead ends are found by repeatedly removing any street whose end connects to nothing else.
        """
        end_nodes, is_core = self._network.end_nodes.tolist(), self._is_core.tolist()
        remaining_edges = {
            node: {edge for edge in edges if is_core[edge] or is_core[edge ^ 1]}
            for node, edges in self._edges_leaving.items()
        }
        tips = [node for node, edges in remaining_edges.items() if len(edges) == 1]
        removed = []
        for tip in tips:  # the list grows as removals expose more tips
            if remaining_edges[tip]:
                edge = remaining_edges[tip].pop()
                removed.append((tip, edge))
                neighbor = end_nodes[edge]
                remaining_edges[neighbor].discard(edge ^ 1)
                if len(remaining_edges[neighbor]) == 1:
                    tips.append(neighbor)
        depths = defaultdict[int, float](float)
        for tip, edge in reversed(removed):
            depths[tip] = depths[end_nodes[edge]] + float(self._network.meters[edge])
        return depths

    def _tags(self, edge: int) -> Tags:
        """Return the OpenStreetMap tags of a block of street, given its edge in the road graph."""
        return self._network.blocks[edge // 2].tags

    def _street_name(self, edge: int) -> str:
        """Return the name or route number of the street that a road graph edge is on, or ""."""
        tags = self._tags(edge)
        return tags.get("name") or tags.get("ref", "")
