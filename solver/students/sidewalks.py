"""Where a student may walk, as a graph in which the two sides of a main road are separate paths.

The main roads that meet at a node divide the ground around it into *sectors*, each of which is a
vertex of the graph. A walk stays in its sector, unless the node has traffic signals.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.travel.flat import LocalProjection
from solver.travel.streets.access import MAIN_ROAD_MPH, is_main_road, speed_limit_mph
from solver.travel.streets.osm import RAILROADS, OsmData, Tags, is_footpath, is_road

LEFT, RIGHT = 0, 1
"""The sides of a stretch, looking from its first node to its second."""
WALKING_ALLOWED = "yes", "designated", "permissive", "destination"
NO_SIDEWALK = "no", "none"


class Stretch(NamedTuple):
    """A straight piece of a road or a footpath."""

    nodes: tuple[int, int]
    tags: Tags
    is_main: bool
    """Whether it is a main road or a freeway, which may be crossed only at signals."""
    is_walkable: tuple[bool, bool]
    """Whether a student may walk along its left side, and along its right."""


class _Arm(NamedTuple):
    """One end of a stretch, seen from the node there."""

    radians: float
    """The direction in which the stretch leaves the node, counterclockwise from east."""
    stretch: int
    end: int
    """This is 0 at the stretch's first node, and 1 at its second."""


class Sidewalks:
    """The stretches of road and footpath in a street file, and how their sides connect."""

    def __init__(self, data: OsmData, flat: LocalProjection) -> None:
        self._node_tags = data.node_tags
        railroads = (way for way in data.ways.values() if way.tags.get("railway") in RAILROADS)
        self._railroad_nodes = {node for way in railroads for node in way.nodes}
        self.stretches = list(_stretches_in(data))
        ends = [data.nodes[node] for stretch in self.stretches for node in stretch.nodes]
        self.lines = flat.meters(ends).reshape(-1, 2, 2)
        """The two ends of each stretch, in meters."""
        self.vertices = np.zeros((len(self.stretches), 2, 2), int)
        """The graph's vertex for each stretch, side and end."""
        self.points: list[list[float]] = []
        """Each vertex's position, in meters."""
        arms_by_node = defaultdict[int, list[_Arm]](list)
        for index, ((start_x, start_y), (end_x, end_y)) in enumerate(self.lines.tolist()):
            start, end = self.stretches[index].nodes
            arms_by_node[start].append(_Arm(math.atan2(end_y - start_y, end_x - start_x), index, 0))
            arms_by_node[end].append(_Arm(math.atan2(start_y - end_y, start_x - end_x), index, 1))
        for node, arms in arms_by_node.items():
            if node in self._railroad_nodes:
                self._add_unconnected_ends(sorted(arms))
            else:
                self._add_sectors(node, sorted(arms))

    def _add_unconnected_ends(self, arms: list[_Arm]) -> None:
        """Add a railroad crossing to the walking graph as dead ends, so that no walk goes over it.

        `arms` are the ends of the roads and paths that meet there. Each gets its own vertices.
        """
        for _, stretch, end in arms:
            left_vertex = len(self.points)
            right_vertex = left_vertex + 1 if self.stretches[stretch].is_main else left_vertex
            self.vertices[stretch, :, end] = left_vertex, right_vertex
            self.points += [self.lines[stretch, end].tolist()] * 2

    def _add_sectors(self, node: int, arms: list[_Arm]) -> None:
        """Add a map node to the walking graph, so that no walk crosses a main road there unsafely.

        Each corner between main roads gets its own vertex, which the sidewalks on that corner join.
        A node with traffic signals gets just one. `arms` are the ends of the roads and paths that
        meet there, in counterclockwise order.
        """
        main_count = sum(self.stretches[arm.stretch].is_main for arm in arms)
        sector_count = 1 if _has_signals(self._node_tags.get(node, {})) else max(1, main_count)
        first_vertex = len(self.points)
        self.points += [self.lines[arms[0].stretch, arms[0].end].tolist()] * sector_count
        sector = 0
        for _, stretch, end in arms:
            # Seen from the stretch's second node, its left and right are swapped.
            side_before, side_after = (LEFT, RIGHT) if end else (RIGHT, LEFT)
            self.vertices[stretch, side_before, end] = first_vertex + sector
            if self.stretches[stretch].is_main:
                sector = (sector + 1) % sector_count
            self.vertices[stretch, side_after, end] = first_vertex + sector


def _stretches_in(data: OsmData) -> Iterator[Stretch]:
    """Yield every straight piece of road or footpath in the map data."""
    for way in data.ways.values():
        if is_road(way.tags) or is_footpath(way.tags):
            is_main = is_road(way.tags) and _is_main_road_or_freeway(way.tags)
            is_walkable = _walkable_sides(way.tags, is_main=is_main)
            for start, end in pairwise(way.nodes):
                if start != end:
                    yield Stretch((start, end), way.tags, is_main, is_walkable)


def _has_signals(tags: Tags) -> bool:
    """Return whether a node has traffic signals at which people may cross."""
    is_signaled = (
        "traffic_signals" in (tags.get("highway"), tags.get("crossing"))
        or tags.get("crossing:signals") == "yes"
    )
    return is_signaled and tags.get("crossing") != "no"


def _is_main_road_or_freeway(tags: Tags) -> bool:
    """Return whether map tags describe a freeway, or a road too major, wide or fast to cross."""
    return is_main_road(tags) or tags["highway"].startswith("motorway")


def _walkable_sides(tags: Tags, *, is_main: bool) -> tuple[bool, bool]:
    """Return whether a student may walk along the left side of a road or path, and the right.

    A main road is assumed to have sidewalks unless it is tagged otherwise. A trunk road, a fast
    road or a road tunnel must have them mapped. Freeways and private ways are never walkable.
    """
    foot = tags.get("foot", "")
    is_closed = tags.get("access") in ("no", "private") or foot in ("no", "private", "use_sidepath")
    if tags["highway"].startswith("motorway") or (is_closed and foot not in WALKING_ALLOWED):
        return False, False
    is_tunnel = is_road(tags) and tags.get("tunnel") == "yes"
    if not (is_main or is_tunnel):
        return True, True
    is_fast = speed_limit_mph(tags) >= MAIN_ROAD_MPH or tags["highway"].startswith("trunk")
    is_assumed = not (is_tunnel or is_fast)
    return (
        _has_sidewalk(tags, "left", if_unmapped=is_assumed),
        _has_sidewalk(tags, "right", if_unmapped=is_assumed),
    )


def _has_sidewalk(tags: Tags, side: str, *, if_unmapped: bool) -> bool:
    """Return whether a road has a sidewalk on this side, or `if_unmapped` if no tag says."""
    if value := tags.get(f"sidewalk:{side}") or tags.get("sidewalk:both"):
        return value not in NO_SIDEWALK
    if "sidewalk" in tags:
        return tags["sidewalk"] in (side, "both", "yes", "separate")
    return if_unmapped
