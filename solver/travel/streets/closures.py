"""Which pieces of street the planner's closures cover, and the block under a click."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from solver.model.arrays import Array
from solver.model.district import Closure, Point
from solver.travel.flat import Flat
from solver.travel.streets.osm import OsmData, is_road

ALONG_METRES = 10
"""How far a drawn line may stray from the street that it closes."""
CLICK_METRES = 40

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
        self.tree = shapely.STRtree(shapely.linestrings(self.flat.metres(ends).reshape(-1, 2, 2)))
        self.uses = Counter(node for way in self.ways.values() for node in way.nodes)

    def covered_by(self, closure: Closure) -> list[Segment]:
        points = self.flat.metres(closure.points)
        if closure.shape == "point":
            way, positions = self._block_near(points[0])
            return [(way, at) for at in positions]
        if closure.shape == "area":
            found = self.tree.query(shapely.make_valid(shapely.Polygon(points)), "intersects")
        else:
            found = self._along(points)
        return [self.segments[number] for number in found]

    def block_at(self, point: Point) -> Closure | None:
        """A closure of the street nearest a point, from one junction to the next."""
        number, positions = self._block_near(self.flat.metres(point)[0])
        if not positions:
            return None
        way = self.ways[number]
        line = (self.data.nodes[n] for n in way.nodes[positions.start : positions.stop + 1])
        return Closure(way.tags.get("name", "An unnamed street"), "line", tuple(line))

    def area_of(self, corners: tuple[Point, ...]) -> Closure | None:
        """A closure of an area, named for the street that has the most of it."""
        covered = self.covered_by(Closure("", "area", corners))
        names = Counter(self.ways[way].tags.get("name") for way, _ in covered)
        name = next((f"An area around {own}" for own, _ in names.most_common() if own), "An area")
        return Closure(name, "area", corners) if covered else None

    def _block_near(self, point: Array) -> tuple[int, range]:
        found = self.tree.query_nearest(shapely.Point(point), CLICK_METRES)
        if not len(found):
            return 0, range(0)
        number, first = self.segments[found[0]]
        nodes, last = self.ways[number].nodes, first + 1
        while first > 0 and self.uses[nodes[first]] == 1:
            first -= 1
        while last < len(nodes) - 1 and self.uses[nodes[last]] == 1:
            last += 1
        return number, range(first, last)

    def _along(self, points: Array) -> Sequence[int]:
        """Segments that run the same way as the line, and close to it. Side streets stay open."""
        found: set[int] = set()
        for start, end in pairwise(points):
            if not (length := np.hypot(*(end - start))):
                continue
            way = (end - start) / length
            strip = shapely.LineString([start, end]).buffer(ALONG_METRES, cap_style="flat")
            for number in self.tree.query(strip, "intersects").tolist():
                segment = self.tree.geometries[number]
                inside = shapely.get_coordinates(segment.intersection(strip))
                reach = np.ptp(inside @ way) if len(inside) else 0
                is_parallel = reach > 0.8 * np.hypot(*np.ptp(inside, axis=0)) if reach else False
                # Much of the one or the other, so that a line may overshoot its block a little.
                if is_parallel and reach > 0.5 * min(length, segment.length):
                    found.add(number)
        return sorted(found)
