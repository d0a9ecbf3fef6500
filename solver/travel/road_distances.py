"""Measure how far homes are from a school along the shortest road, as states ask."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra

from solver.model.arrays import Array
from solver.model.district import District, Point
from solver.travel.flat import LocalProjection
from solver.travel.streets.corrections import read_corrected
from solver.travel.streets.osm import is_road


class RoadDistances:
    """A district's roads, each open in both directions. Closures and a bus's limits do not count.

    Only the largest connected set of roads is kept, so that every place has a way to every other.
    """

    def __init__(self, district: District) -> None:
        assert district.streets is not None
        data = read_corrected(district.streets.data, ())
        roads = (nodes for nodes, tags in data.ways.values() if is_road(tags))
        pairs = {(min(pair), max(pair)) for nodes in roads for pair in pairwise(nodes)}
        node_ids, ends = np.unique(sorted(pairs), return_inverse=True)
        ends = ends.reshape(-1, 2)
        self._flat = LocalProjection(district.points[0])
        lines = self._flat.meters([data.nodes[node] for node in node_ids.tolist()])[ends]
        lengths = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)
        self._graph = coo_array((lengths, tuple(ends.T)), shape=(len(node_ids),) * 2).tocsr()
        _, parts = connected_components(self._graph, directed=False)
        is_kept = parts[ends[:, 0]] == np.bincount(parts[ends[:, 0]], lengths).argmax()
        self._ends, self._lengths = ends[is_kept], lengths[is_kept]
        self._lines = shapely.linestrings(lines[is_kept])
        self._tree = shapely.STRtree(self._lines)

    def meters(self, school: Point, homes: Sequence[Point]) -> Array:
        """Return each home's distance, with the way from its door and the school's to the road."""
        points = shapely.points(self._flat.meters([school, *homes]))
        pieces = self._tree.nearest(points)
        to_road = shapely.distance(points, self._lines[pieces])
        along = shapely.line_locate_point(self._lines[pieces], points)
        to_ends = np.column_stack([along, self._lengths[pieces] - along])
        from_ends = dijkstra(self._graph, directed=False, indices=self._ends[pieces[0]])
        from_school = (from_ends + to_ends[0][:, None]).min(axis=0)
        on_roads = (from_school[self._ends[pieces]] + to_ends).min(axis=1)
        on_roads = np.where(pieces == pieces[0], np.abs(along - along[0]), on_roads)
        return np.asarray(on_roads + to_road + to_road[0])[1:]
