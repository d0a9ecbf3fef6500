"""Where a student may walk, as a graph in which each side of a main road is a way of its own.

At a node, the main roads that meet there divide the ground into *sectors*. A walk stays in its
sector, unless the node has signals.
"""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.travel.flat import Flat
from solver.travel.streets.access import MAIN_MPH, is_main_road, top_speed_mph
from solver.travel.streets.osm import RAILWAYS, OsmData, Tags, is_footway, is_road

LEFT, RIGHT = 0, 1
ON_FOOT = "yes", "designated", "permissive", "destination"
NO_SIDEWALK = "no", "none"


class Stretch(NamedTuple):
    """A straight piece of a road or a footway."""

    nodes: tuple[int, int]
    tags: Tags
    is_main: bool
    """Whether it may be crossed only at signals."""
    is_walkable: tuple[bool, bool]
    """Along its left, and along its right."""


class Sidewalks:
    def __init__(self, data: OsmData, flat: Flat) -> None:
        self._tags = data.node_tags
        tracks = (way for way in data.ways.values() if way.tags.get("railway") in RAILWAYS)
        self._on_tracks = {node for way in tracks for node in way.nodes}
        self.stretches = [
            Stretch(nodes, way.tags, is_main, _walkable(way.tags, is_main=is_main))
            for way in data.ways.values()
            if is_road(way.tags) or is_footway(way.tags)
            for is_main in [is_road(way.tags) and _is_barrier(way.tags)]
            for nodes in pairwise(way.nodes)
            if nodes[0] != nodes[1]
        ]
        ends = [data.nodes[node] for own in self.stretches for node in own.nodes]
        self.lines = flat.meters(ends).reshape(-1, 2, 2)
        """The ends of each stretch, in meters."""
        self.vertices = np.zeros((len(self.stretches), 2, 2), int)
        """For each stretch, side and end, its vertex of the graph."""
        self.points: list[list[float]] = []
        """Where each vertex is."""
        meeting = defaultdict[int, list[tuple[float, int, int]]](list)
        for number, (own, ((x, y), (to_x, to_y))) in enumerate(
            zip(self.stretches, self.lines.tolist(), strict=True)
        ):
            meeting[own.nodes[0]].append((math.atan2(to_y - y, to_x - x), number, 0))
            meeting[own.nodes[1]].append((math.atan2(y - to_y, x - to_x), number, 1))
        for node, legs in meeting.items():
            self._add_sectors(node, sorted(legs))

    def _add_sectors(self, node: int, legs: list[tuple[float, int, int]]) -> None:
        """Going anticlockwise, a new sector begins after each main road."""
        tags, first = self._tags.get(node, {}), len(self.points)
        if node in self._on_tracks:  # no walk goes on from here
            for _, number, end in legs:
                self.vertices[number, :, end] = (
                    len(self.points),
                    len(self.points) + self.stretches[number].is_main,
                )
                self.points += [self.lines[number, end].tolist()] * 2
            return
        has_signals = "traffic_signals" in (tags.get("highway"), tags.get("crossing"))
        has_signals |= tags.get("crossing:signals") == "yes"
        has_signals &= tags.get("crossing") != "no"
        mains = sum(self.stretches[number].is_main for _, number, _ in legs)
        sectors, sector = 1 if has_signals else max(1, mains), 0
        self.points += [self.lines[legs[0][1], legs[0][2]].tolist()] * sectors
        for _, number, end in legs:
            before, sector = sector, (sector + self.stretches[number].is_main) % sectors
            self.vertices[number, RIGHT if end else LEFT, end] = first + sector
            self.vertices[number, LEFT if end else RIGHT, end] = first + before


def _is_barrier(tags: Tags) -> bool:
    return is_main_road(tags) or tags["highway"].startswith("motorway")


def _walkable(tags: Tags, *, is_main: bool) -> tuple[bool, bool]:
    """A main road is taken to have sidewalks unless tagged otherwise, fast or in a tunnel."""
    foot = tags.get("foot", "")
    is_shut = tags.get("access") in ("no", "private") or foot in ("no", "private", "use_sidepath")
    if tags["highway"].startswith("motorway") or (is_shut and foot not in ON_FOOT):
        return False, False
    is_tunnel = is_road(tags) and tags.get("tunnel") == "yes"
    if not (is_main or is_tunnel):
        return True, True
    is_fast = is_tunnel or top_speed_mph(tags) >= MAIN_MPH or tags["highway"].startswith("trunk")
    left, right = (_has_sidewalk(tags, side) for side in ("left", "right"))
    return not is_fast if left is None else left, not is_fast if right is None else right


def _has_sidewalk(tags: Tags, side: str) -> bool | None:
    if own := tags.get(f"sidewalk:{side}") or tags.get("sidewalk:both"):
        return own not in NO_SIDEWALK
    return tags["sidewalk"] in (side, "both", "yes", "separate") if "sidewalk" in tags else None
