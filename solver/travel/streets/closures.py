"""Which pieces of street the planner's closures cover, and the block under a click."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from solver.model.arrays import Array
from solver.model.district import Closure, Point
from solver.travel.flat import Flat
from solver.travel.streets.osm import OsmData, is_road

ALONG_METERS = 10
"""How far a drawn line may stray from the street that it closes."""
CLICK_METERS = 40

Segment = tuple[int, int]
"""A way's id, and the position in it of the segment's first node."""


class Roads:
    """Every segment of road in an extract, ready to be found by place."""

    def __init__(self, data: OsmData) -> None:
        self.data, self.flat = data, Flat(next(iter(data.nodes.values())))
        self.ways = {number: way for number, way in data.ways.items() if is_road(way.tags)}
        self.segments = [
            (n, at) for n, way in self.ways.items() for at in range(len(way.nodes) - 1)
        ]
        ends = [data.nodes[n] for way in self.ways.values() for a in pairwise(way.nodes) for n in a]
        self.tree = shapely.STRtree(shapely.linestrings(self.flat.meters(ends).reshape(-1, 2, 2)))
        self.uses = Counter(node for way in self.ways.values() for node in way.nodes)

    def covered_by(self, closure: Closure) -> list[Segment]:
        points = self.flat.meters(closure.points)
        if closure.shape == "point":
            return self._block_near(points[0])[0]
        if closure.shape == "area":
            area = shapely.make_valid(shapely.Polygon(points)).buffer(0)  # without any bare lines
            found = self.tree.query(area, "intersects")
        else:
            found = self._along(points)
        return [self.segments[number] for number in found]

    def block_at(self, point: Point) -> Closure | None:
        """A closure of the street nearest a point, from one junction to the next."""
        segments, nodes = self._block_near(self.flat.meters(point)[0])
        if not segments:
            return None
        name = self.ways[segments[0][0]].tags.get("name", "An unnamed street")
        return Closure(name, "line", tuple(self.data.nodes[n] for n in nodes))

    def area_of(self, corners: tuple[Point, ...]) -> Closure | None:
        """A closure of an area, named for the street that has the most of it."""
        covered = self.covered_by(Closure("", "area", corners))
        names = Counter(self.ways[way].tags.get("name") for way, _ in covered)
        name = next((f"An area around {own}" for own, _ in names.most_common() if own), "An area")
        return Closure(name, "area", corners) if covered else None

    def _block_near(self, point: Array) -> tuple[list[Segment], list[int]]:
        """The segments and the nodes from one junction to the next, or to a change of name."""
        found = self.tree.query_nearest(shapely.Point(point), CLICK_METERS)
        if not len(found):
            return [], []
        segments = [self.segments[found[0]]]
        nodes = self._ends(segments[0])
        for _ in range(2):
            while len(meeting := self._meeting[nodes[-1]]) == 2 and nodes[-1] != nodes[0]:
                if len({self.ways[way].tags.get("name") for way, _ in meeting}) > 1:
                    break
                segments.append(meeting[meeting[0] == segments[-1]])
                start, end = self._ends(segments[-1])
                nodes.append(end if start == nodes[-1] else start)
            segments.reverse()
            nodes.reverse()
        return segments, nodes

    def _ends(self, segment: Segment) -> list[int]:
        way, at = segment
        return self.ways[way].nodes[at : at + 2]

    @cached_property
    def _meeting(self) -> dict[int, list[Segment]]:
        """The segments at each node."""
        meeting = defaultdict(list)
        for segment in self.segments:
            for node in self._ends(segment):
                meeting[node].append(segment)
        return meeting

    def _along(self, points: Array) -> Sequence[int]:
        """Segments that run the same way as the line, and close to it. Side streets stay open."""
        found: set[int] = set()
        for start, end in pairwise(points):
            if not (length := np.hypot(*(end - start))):
                continue
            way = (end - start) / length
            strip = shapely.LineString([start, end]).buffer(ALONG_METERS, cap_style="flat")
            for number in self.tree.query(strip, "intersects").tolist():
                segment = self.tree.geometries[number]
                inside = shapely.get_coordinates(segment.intersection(strip))
                reach = np.ptp(inside @ way) if len(inside) else 0
                is_parallel = reach > 0.8 * np.hypot(*np.ptp(inside, axis=0)) if reach else False
                # Much of the one or the other, so that a line may overshoot its block a little.
                if is_parallel and reach > 0.5 * min(length, segment.length):
                    found.add(number)
        return sorted(found)
