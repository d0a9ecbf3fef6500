"""The railroad crossings and turning places of a network, and which of them a drive passes.

They are found from a drive's line, so it does not matter which router chose the drive.
"""

import json
import math
from collections import defaultdict
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from solver.model.arrays import Array
from solver.model.district import Point
from solver.travel.flat import LocalProjection
from solver.travel.interface import RailroadCrossing, Turnaround
from solver.travel.lines import doubles_back
from solver.travel.streets.export import street_name
from solver.travel.streets.network import Network
from solver.travel.streets.railroads import SAME_CROSSING_METERS, railroad_crossing_nodes
from solver.travel.streets.road_classes import road_class
from solver.travel.streets.turns import nodes_in_order

SAME_POINT_METERS = 0.2
"""Valhalla rounds the points of a line to about a tenth of a meter."""


def landmarks_json(network: Network, is_usable: Array) -> bytes:
    """List the landmarks on the usable edges of a network, in the form that `Landmarks` reads.

    Each is a point, the point from which a bus comes to it, and the street between the two.
    A turning place also has its kind, the name of any side street, and its class of road. The
    class is there so that a network whose turnarounds cost more gets another name in the cache.
    """
    crossing_nodes = railroad_crossing_nodes(network.data)
    turning_edges = set(network.u_turn_edges(is_usable, turn_anywhere=True).tolist())
    names_at = defaultdict(set)
    for block in network.blocks:
        if block.tags["highway"] != "service" and block.access == ("open", "open"):
            for node in block.nodes[0], block.nodes[-1]:
                names_at[node].add(block.tags.get("name", ""))
    crossings, turning_places = [], []
    for edge in np.flatnonzero(is_usable).tolist():
        nodes = nodes_in_order(network.blocks, edge)
        tags = network.blocks[edge // 2].tags
        street = street_name(tags)
        for index in range(1, len(nodes)):
            if nodes[index] in crossing_nodes:
                ends = network.nodes[nodes[index]], network.nodes[nodes[index - 1]]
                crossings.append((*ends, street))
        if edge in turning_edges:
            ends = network.nodes[nodes[-1]], network.nodes[nodes[-2]]
            kind = str(network.turnaround_kinds[edge])
            others = names_at[nodes[-1]] - {street, ""} if kind == "side street" else set()
            turning_places.append(
                (*ends, street, kind, " or ".join(sorted(others)), road_class(tags))
            )
    return json.dumps([crossings, turning_places]).encode()


class _PointIndex:
    """Finds the landmarks of one sort at the points of a line."""

    def __init__(self, rows: list[list[Any]]) -> None:
        self.rows = rows
        self.flat = LocalProjection(rows[0][0] if rows else (0, 0))
        self._points, earlier = (self.flat.meters([row[side] for row in rows]) for side in (0, 1))
        self._headings = np.angle((self._points - earlier) @ np.array([1, 1j]))
        self._tree = KDTree(self._points)

    def along(self, line: list[Point]) -> list[tuple[int, float, int]]:
        """List a line's landmarks: the index of its point, its meters so far, and the row."""
        if not self.rows or len(line) < 2:
            return []
        points = self.flat.meters(line)
        steps = np.diff(points, axis=0) @ np.array([1, 1j])
        meters = np.cumsum(abs(steps))
        found = []
        for index, rows in enumerate(self._tree.query_ball_point(points[1:], SAME_POINT_METERS)):
            if rows:
                agreements = np.cos(self._headings[rows] - np.angle(steps[index]))
                found.append((index + 1, float(meters[index]), rows[agreements.argmax()]))
        return found


class Landmarks:
    """The landmarks that `landmarks_json` listed, which are decoded at the first request."""

    def __init__(self, listing: bytes) -> None:
        self._listing = listing

    def railroad_crossings(self, line: list[Point]) -> list[RailroadCrossing]:
        """List the railroad crossings on a drive's line. Tracks side by side count once."""
        crossings = []
        last_meters, tracks_passed = -math.inf, set[Point]()
        for _, meters, row in self._indexes[0].along(_without_repeats(line)):
            (x, y), _, street = self._indexes[0].rows[row]
            if meters - last_meters > SAME_CROSSING_METERS or (x, y) in tracks_passed:
                crossings.append(RailroadCrossing((x, y), street, meters))
                tracks_passed.clear()
            last_meters = meters
            tracks_passed.add((x, y))
        return crossings

    def turnarounds(self, line: list[Point]) -> list[Turnaround]:
        """List the places where a drive's line goes back the way that it came."""
        line = _without_repeats(line)
        return [
            self._turnaround(row, meters)
            for index, meters, row in self._indexes[1].along(line)
            if doubles_back(line, index)
        ]

    def turnaround_after(self, line: list[Point]) -> Turnaround:
        """Return the turnaround that a bus makes at the end of a line, which must have one."""
        _, meters, row = self._indexes[1].along(line)[-1]
        return self._turnaround(row, meters)

    def _turnaround(self, row: int, meters_along: float) -> Turnaround:
        """Describe turning around at one of the turning places, so far into a drive."""
        (x, y), _, street, kind, side_street, _ = self._indexes[1].rows[row]
        return Turnaround((x, y), street, kind, meters_along, side_street)

    @cached_property
    def _indexes(self) -> list[_PointIndex]:
        """Decode the railroad crossings, and the turning places."""
        return [_PointIndex(rows) for rows in json.loads(self._listing)]


def _without_repeats(line: list[Point]) -> list[Point]:
    """Drop each point of a line that is the same as the one before it."""
    return [point for point, _ in groupby(line)]
