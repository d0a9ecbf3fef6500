"""The streets that buses use, as arrays of their speeds, turns and delays that can be cached.

An *edge* is a block in one direction, numbered as `blocks.py` describes.
"""

import io
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from solver.model.arrays import Array
from solver.model.district import Point, Side
from solver.travel.streets.arms import RoadNodes
from solver.travel.streets.delays import TURNING_AROUND, Delay, RoadDelays
from solver.travel.streets.motion import seconds_to_drive
from solver.travel.streets.network import Network
from solver.travel.streets.speeds import cruising_speeds
from solver.travel.streets.turning_costs import turn_penalties
from solver.travel.streets.turns import nodes_in_order

HEADING_METERS = 10
"""The direction in which an edge starts or ends is measured over this distance."""


class TimedStreets(NamedTuple):
    """All that is needed to time and draw any drive. The first arrays have an entry per edge."""

    meters: Array
    speeds: Array
    """The cruising speed, in meters per second."""
    is_usable: Array
    is_local: Array
    """Whether a bus may use the edge only to reach a place on it."""
    original_edges: Array
    """For a twin (see `turns.py`), the edge that it is a copy of. For any other edge, itself."""
    first_points: Array
    """Where the edge's points start in the next four arrays. An extra entry ends the last."""

    points: Array
    """The longitude and latitude of the nodes of every usable edge, in driving order."""
    point_meters: Array
    """How far each point is along the usable edges, if they are laid end to end a meter apart."""
    point_delays: Array
    """The seconds lost in mid-block at all the points before each one."""
    point_penalties: Array
    """The same for the penalties, which count only in the choice of a route."""

    turn_edges: Array
    """The edges before and after each legal turn, in two rows, sorted by the first."""
    turn_speeds: Array
    turn_seconds: Array
    """The average wait at each turn. Going straight on counts as a turn."""
    turn_penalties: Array

    @classmethod
    def from_bytes(cls, data: bytes) -> "TimedStreets":
        """Decode the arrays that `to_bytes` encoded."""
        with np.load(io.BytesIO(data)) as arrays:
            return cls(**arrays)

    def to_bytes(self) -> bytes:
        """Encode the arrays for the cache."""
        buffer = io.BytesIO()
        np.savez(buffer, **self._asdict())
        return buffer.getvalue()

    def seconds(self, edges: Any, span: tuple[Any, Any], end_speeds: tuple[Any, Any]) -> Any:
        """Return the time to drive a part of each edge, with any delays in mid-block.

        `span` is how many meters along the edge that part starts and ends, and `end_speeds` has the
        bus's speeds at those two points.
        """
        start, end = (self._next_point(edges, meters_along) for meters_along in span)
        delays = self.point_delays[end] - self.point_delays[start]
        return seconds_to_drive(span[1] - span[0], *end_speeds, self.speeds[edges]) + delays

    def penalties(self, edges: Any, span: tuple[Any, Any]) -> Any:
        """Return the penalties in mid-block on a part of each edge, given as for `seconds`."""
        start, end = (self._next_point(edges, meters_along) for meters_along in span)
        return self.point_penalties[end] - self.point_penalties[start]

    def line(self, edge: int, start_meters: float, end_meters: float) -> list[Point]:
        """Return the longitudes and latitudes along an edge, between two distances along it."""
        indexes = slice(self.first_points[edge], self.first_points[edge + 1])
        if start_meters == 0 and end_meters == self.meters[edge]:
            return [(x, y) for x, y in self.points[indexes].tolist()]
        meters = self.point_meters[indexes] - self.point_meters[indexes.start]
        between = meters[(meters > start_meters + 0.01) & (meters < end_meters - 0.01)]
        wanted = [start_meters, *between, end_meters]
        x, y = (
            np.interp(wanted, meters, axis).round(7).tolist() for axis in self.points[indexes].T
        )
        return list(zip(x, y, strict=True))

    def _next_point(self, edges: Any, meters_along: Any) -> Any:
        """Return the index of the first point that is at least so far along each edge."""
        meters = self.point_meters[self.first_points[edges]] + meters_along
        return np.searchsorted(self.point_meters, meters - 1e-3)


def time_streets(
    network: Network, is_usable: Array, is_core: Array, driving_side: Side, top_speed_mph: float
) -> TimedStreets:
    """Work out the speeds and delays on the usable edges of a network.

    `is_core` marks the edges that a bus may use on its way to somewhere else.
    """
    delays = RoadDelays(RoadNodes(network.roads), driving_side)
    speeds = cruising_speeds(network, top_speed_mph)
    nodes_by_edge = [
        nodes_in_order(network.blocks, edge) if usable else []
        for edge, usable in enumerate(is_usable.tolist())
    ]
    first_points = np.cumsum([0, *map(len, nodes_by_edge)])
    points = np.array([network.nodes[node] for nodes in nodes_by_edge for node in nodes])
    steps = np.diff(network.roads.flat.meters(points) @ np.array([1, 1j]))
    step_meters = abs(steps)
    step_meters[first_points[:-1][is_usable][1:] - 1] = 1
    bends = [0, *np.angle(steps[1:] * steps[:-1].conj(), deg=True).tolist(), 0]
    at_points = _mid_block_delays(delays, nodes_by_edge, speeds.tolist(), bends)
    point_delays, point_penalties = np.cumsum([(0.0, 0), *at_points], axis=0).T

    turns = network.turn_graph(is_usable, turn_anywhere=True).tocoo()
    turn_edges = np.array([turns.row, turns.col], int)
    passings = _speeds_and_waits(delays, nodes_by_edge, speeds, turn_edges, network.lines)
    turn_speeds, turn_seconds, penalties = np.array(list(passings), float).reshape(-1, 3).T
    return TimedStreets(
        meters=network.meters,
        speeds=speeds,
        is_usable=is_usable,
        is_local=np.repeat(~is_core.reshape(-1, 2).any(axis=1), 2),
        original_edges=network.original_edges,
        first_points=first_points,
        points=points,
        point_meters=np.append(0, np.cumsum(step_meters)),
        point_delays=point_delays,
        point_penalties=point_penalties,
        turn_edges=turn_edges,
        turn_speeds=turn_speeds,
        turn_seconds=turn_seconds,
        turn_penalties=penalties + turn_penalties(network, *turn_edges),
    )


def _mid_block_delays(
    delays: RoadDelays, nodes_by_edge: list[list[int]], speeds: list[float], bends: list[float]
) -> Iterator[tuple[float, int]]:
    """Yield the seconds lost and the penalties at each node of each edge, with 0 for its ends.

    `bends` has the degrees by which the road turns left at each of those nodes.
    """
    remaining_bends = iter(bends)
    for nodes, speed in zip(nodes_by_edge, speeds, strict=True):
        for index, (node, bend) in enumerate(zip(nodes, remaining_bends, strict=False)):
            is_end = index in (0, len(nodes) - 1)
            delay = None if is_end else delays.at((nodes[index - 1], node), nodes[index + 1], bend)
            yield (delay.seconds_at(speed), delay.penalties) if delay else (0, 0)


def _speeds_and_waits(
    delays: RoadDelays, nodes_by_edge: list[list[int]], speeds: Array, turns: Array, lines: Array
) -> Iterator[tuple[float, float, int]]:
    """Yield the bus's speed, its average wait and any penalties at each turn between edges."""
    headings = _starting_headings(lines)
    # An edge ends heading the opposite way to the start of its reverse.
    degrees_left = np.angle(headings[turns[1]] * -headings[turns[0] ^ 1].conj(), deg=True)
    rows = zip(*turns.tolist(), *speeds[turns].tolist(), degrees_left.tolist(), strict=True)
    for edge, next_edge, speed, next_speed, degrees in rows:
        *_, previous, node = nodes_by_edge[edge]
        following = nodes_by_edge[next_edge][1]
        if following == previous:
            delay = TURNING_AROUND
        else:
            delay = delays.at((previous, node), following, degrees) or Delay()
        yield *delay.between(speed, next_speed), delay.penalties


def _starting_headings(lines: Array) -> Array:
    """Return the direction in which each edge starts, as a complex number of meters east and north.

    `lines` has each block's line, in meters.
    """
    edge_lines = np.stack([lines, shapely.reverse(lines)], axis=1).ravel()
    start, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(edge_lines, meters))
        for meters in (0, HEADING_METERS)
    )
    return np.asarray((ahead - start) @ np.array([1, 1j]))
