"""Measure each walk as the shortest safe path along streets and footpaths."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from solver.model.arrays import Array
from solver.model.district import Closure
from solver.travel.streets.segments import lines_touching
from solver.travel.walking.entrances import Entrances, Frontages
from solver.travel.walking.sidewalks import Sidewalks
from solver.travel.walking.walks import Reachable, Walks

TILE_METERS = 800
"""Walks that start in one square of this size are searched together."""
ORIGINS_PER_SEARCH = 200
ZONE_MARGIN_METERS = 60
"""The scale of the margin and the smoothing with which a walk zone is drawn around its streets."""
DRIVEWAY_METERS = 15
"""A stop this near the point where a home meets its road, on its side, is at its driveway."""


class StreetWalks(Walks):
    """Measures walks on a street map.

    The graph's vertices are the places, then their entrances onto the street, and then the
    sidewalks' vertices. A *sidewalk* is one side of a stretch, and its number is 2 × the stretch +
    the side. A walk from a school may also use that school's own drive.
    """

    def __init__(
        self,
        places: Array,
        hazards: Sequence[Closure],
        sidewalks: Sidewalks,
        frontages: Frontages,
        schools: Collection[int],
        streets: Mapping[int, str],
    ) -> None:
        """`schools` has the numbers of the schools, and `streets` the street of each home."""
        super().__init__(places, hazards, sidewalks.flat)
        self.sidewalks, self._schools = sidewalks, list(schools)
        self._fronts, self._entrances, self.is_corner_lot = frontages.entrances(
            places, self._schools, streets
        )
        self._vertex_points = np.vstack([places, self._entrances.points, sidewalks.points])
        self._vertex_tree = KDTree(self._vertex_points)
        self._hazard_tree = shapely.STRtree(self._hazards)
        joined = np.flatnonzero(self._entrances.is_clear)
        self._sidewalk_links, self._link_sidewalks = _sidewalk_links(sidewalks, self._entrances)
        is_open = sidewalks.stretches.is_walkable.ravel()[self._link_sidewalks]
        entrance_links = np.c_[joined, len(places) + joined]
        self._graph = self._graph_of(np.vstack([entrance_links, self._sidewalk_links[is_open]]))

    def with_sidewalks_on(self, stretches: Array) -> "StreetWalks":
        """Return these walks as they would be if some stretches had sidewalks on both sides."""
        walks = copy(self)
        links = self._links_on(stretches, self.sidewalks.stretches.lacks_sidewalk)
        walks._graph = self._graph.maximum(self._graph_of(links))
        return walks

    def places_within(
        self, origins: Array, limits_meters: Array
    ) -> Iterator[tuple[int, Reachable]]:
        """Find the places within a safe walk of each origin along the streets, given its limit.

        Yields an index into `origins`, with the numbers of the places reached and the meters to
        each.
        """
        for indexes, vertices, graph in self._searches(origins, limits_meters):
            places = vertices[vertices < len(self.places)]
            sources = np.searchsorted(vertices, origins[indexes])
            table = dijkstra(graph, indices=sources, limit=limits_meters[indexes].max())
            for index, meters in zip(indexes.tolist(), table[:, : len(places)], strict=True):
                is_within = meters <= limits_meters[index]
                yield index, (places[is_within], meters[is_within])

    def paths(
        self, origins: Array, limits_meters: Array, ends: Sequence[Collection[int]]
    ) -> Iterator[tuple[int, int, Array]]:
        """Find the shortest safe path from each origin to each of its `ends`, within its limit.

        Yields the origin, the end and the path's points in meters, for each one that exists.
        """
        for indexes, vertices, graph in self._searches(origins, limits_meters):
            sources = np.searchsorted(vertices, origins[indexes])
            limit_meters = limits_meters[indexes].max()
            tables = dijkstra(graph, indices=sources, limit=limit_meters, return_predecessors=True)
            for index, meters, previous in zip(indexes.tolist(), *tables, strict=True):
                for end in ends[index]:
                    path = [min(int(np.searchsorted(vertices, end)), len(vertices) - 1)]
                    if vertices[path[0]] == end and meters[path[0]] <= limits_meters[index]:
                        while previous[path[-1]] >= 0:
                            path.append(previous[path[-1]])
                        yield int(origins[index]), end, self._vertex_points[vertices[path[::-1]]]

    def is_at_driveway(self, home: int, stop: int) -> bool:
        """Return whether a stop is where a home meets its road, and needs no walk along it."""
        fronts, pair = self._fronts, [home, stop]
        if not fronts.is_clear[pair].all():
            return False
        items = self.sidewalks.stretches.items
        ways = {items[stretch].way for stretch in fronts.stretches[pair].tolist()}
        is_same_side = len(ways) == 1 and fronts.sides[home] == fronts.sides[stop]
        is_near = np.hypot(*(fronts.points[home] - fronts.points[stop])) <= DRIVEWAY_METERS
        is_hazardous = lines_touching(self._hazard_tree, self.places[[home]], self.places[[stop]])
        return bool(is_same_side and is_near and not is_hazardous[0])

    def walkable_area(self, origin: int, limit_meters: float) -> Any:
        """Return a smoothed shape around the sidewalks within a `limit_meters` walk of a place.

        `origin` is an index into `places`, the homes, schools and possible stops.
        """
        graph = self._graph_from(origin)
        meters_left = limit_meters - dijkstra(graph, indices=origin, limit=limit_meters)
        links = np.column_stack(graph.nonzero())
        is_sidewalk = links.min(axis=1) >= len(self.places)
        links = links[(meters_left[links[:, 0]] >= 0) & is_sidewalk]
        starts, ends = self._vertex_points[links.T]
        link_meters = np.hypot(*(ends - starts).T) + 1e-6
        shares_walked = np.minimum(1, meters_left[links[:, 0]] / link_meters)
        farthest_points = starts + shares_walked[:, None] * (ends - starts)
        lines = shapely.linestrings(np.stack([starts, farthest_points], 1))
        # Widening and then narrowing fills the gaps between neighboring streets.
        widened = shapely.union_all(shapely.buffer(lines, 2 * ZONE_MARGIN_METERS, quad_segs=2))
        return widened.buffer(-2 * ZONE_MARGIN_METERS + ZONE_MARGIN_METERS / 3).simplify(5)

    def _searches(self, origins: Array, limits_meters: Array) -> Iterator[tuple[Array, Array, Any]]:
        """Group origins that are near each other, so that only the streets around are searched.

        Yields indexes into `origins`, the sorted vertices in their reach, and the graph on those.
        """
        school_numbers = np.where(np.isin(origins, self._schools), origins, -1)
        keys = np.c_[self.places[origins] // TILE_METERS, school_numbers]
        _, groups = np.unique(keys, axis=0, return_inverse=True)
        for group in np.unique(groups):
            indexes = np.flatnonzero(groups.ravel() == group)
            points = self.places[origins[indexes]]
            radius = np.ptp(points, axis=0).max() / 2 + limits_meters[indexes].max() + 1
            center = (points.min(axis=0) + points.max(axis=0)) / 2
            vertices = np.sort(self._vertex_tree.query_ball_point(center, radius, p=np.inf))
            graph = self._graph_from(int(origins[indexes[0]]))[vertices][:, vertices]
            for batch in np.array_split(indexes, 1 + len(indexes) // ORIGINS_PER_SEARCH):
                yield batch, vertices, graph

    def _graph_from(self, origin: int) -> Any:
        """Return the graph for walks from a place, which takes in a school's own drive."""
        stretch = int(self._entrances.stretches[origin])
        if origin not in self._schools or stretch < 0:
            return self._graph
        drive, gates = self.sidewalks.drive_from(stretch)
        if not drive:
            return self._graph
        gate_links = 2 * len(self.places) + np.array(gates, int).reshape(-1, 2)
        drive_links = self._links_on(np.array(drive), self.sidewalks.stretches.is_safe)
        return self._graph.maximum(self._graph_of(np.vstack([drive_links, gate_links])))

    def _links_on(self, stretches: Array, is_wanted: Array) -> Array:
        """Return the links along those sides of some stretches that `is_wanted` marks."""
        is_on = np.isin(self._link_sidewalks // 2, stretches)
        return np.asarray(self._sidewalk_links[is_on & is_wanted.ravel()[self._link_sidewalks]])

    def _graph_of(self, links: Array) -> Any:
        """Build a graph in meters from pairs of vertices, leaving out any that touch a hazard."""
        count = len(self._vertex_points)
        links = np.column_stack(np.divmod(np.unique(np.sort(links, axis=1) @ [count, 1]), count))
        if self._hazards:
            links = links[~lines_touching(self._hazard_tree, *self._vertex_points[links.T])]
        starts, ends = self._vertex_points[links.T]
        link_meters = np.hypot(*(starts - ends).T) + 1e-6
        shape = len(self._vertex_points), len(self._vertex_points)
        one_way = sparse.csr_array((link_meters, tuple(links.T.astype(np.int32))), shape=shape)
        return sparse.csr_array(one_way + one_way.T)


def _sidewalk_links(sidewalks: Sidewalks, entrances: Entrances) -> tuple[Array, Array]:
    """Return the pairs of vertices along every sidewalk, walkable or not, and each one's sidewalk.

    Each sidewalk becomes a chain from its start, through the entrances on it in order, to its end.
    """
    place_count = len(entrances.stretches)
    is_busy = sidewalks.stretches.is_busy
    numbers = np.flatnonzero(np.c_[np.ones_like(is_busy), is_busy])
    starts, ends = (2 * place_count + sidewalks.vertices.reshape(-1, 2)[numbers]).T
    joined_places = np.flatnonzero(entrances.is_clear)
    joined_sidewalks = (2 * entrances.stretches + entrances.sides)[joined_places]

    # Sorting by sidewalk and then by share puts each start (-1) first, and each end (2) last.
    vertices = np.concatenate([starts, place_count + joined_places, ends])
    sidewalk_numbers = np.concatenate([numbers, joined_sidewalks, numbers])
    shares = np.concatenate(
        [np.full(len(starts), -1), entrances.shares[joined_places], np.full(len(ends), 2)]
    )
    order = np.lexsort([shares, sidewalk_numbers])
    chain, chain_sidewalks = vertices[order], sidewalk_numbers[order]
    is_same_sidewalk = np.diff(chain_sidewalks) == 0
    return np.c_[chain[:-1], chain[1:]][is_same_sidewalk], chain_sidewalks[1:][is_same_sidewalk]
