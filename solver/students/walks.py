"""How far it is on foot between numbered places, in meters: along streets, or by estimate."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from solver.model.arrays import Array
from solver.model.district import Closure, District, Point
from solver.model.roster import WALK_FACTOR
from solver.model.rules import Rules
from solver.model.units import METERS
from solver.students.sidewalks import LEFT, RIGHT, Sidewalks
from solver.travel.flat import Flat
from solver.travel.streets.approaches import FARTHEST_METERS, SIDE_METERS
from solver.travel.streets.osm import OsmData, is_obstacle, is_road, scenery_of

HAZARD_METERS = 15
"""How far a hazard that is a point reaches."""
OWN_STREET_METERS = 60
"""A place this near a road is left by that road, even if a footway is nearer."""
TILE_METERS = 800
ZONE_METERS = 60
"""How far from its streets a walk zone is drawn."""

Reach = tuple[Array, Array]
"""The places that can be reached, and the meters to each."""


class Walks(ABC):
    def __init__(self, places: Array, hazards: Sequence[Closure], flat: Flat) -> None:
        """`places` are in meters."""
        self.places, self.flat = places, flat
        self._hazards = [_shape_of(own, flat) for own in hazards]

    @abstractmethod
    def within(self, origins: Array, limits: Array) -> Iterator[tuple[int, Reach]]:
        """For each origin, by its position and in any order, the places within its limit."""

    @abstractmethod
    def zone(self, origin: int, limit: float) -> Any:
        """The ground within a walk of a place, as a shape."""


class StraightWalks(Walks):
    def within(self, origins: Array, limits: Array) -> Iterator[tuple[int, Reach]]:
        tree, hazards = KDTree(self.places), shapely.STRtree(self._hazards)
        for at, origin in enumerate(self.places[origins]):
            near = np.array(tree.query_ball_point(origin, limits[at] / WALK_FACTOR), int)
            if self._hazards:
                near = near[~_touching(hazards, np.tile(origin, (len(near), 1)), self.places[near])]
            yield at, (near, WALK_FACTOR * np.hypot(*(self.places[near] - origin).T))

    def zone(self, origin: int, limit: float) -> Any:
        middle = shapely.Point(self.places[origin])
        walls = shapely.union_all(shapely.buffer(np.array(self._hazards, object), 1))
        parts = shapely.get_parts(middle.buffer(limit / WALK_FACTOR).difference(walls))
        return min(parts, key=middle.distance, default=shapely.Polygon())


class StreetWalks(Walks):
    """Its graph's first vertices are the places. Each is joined to its own side of its street."""

    def __init__(
        self, places: Array, hazards: Sequence[Closure], flat: Flat, data: OsmData
    ) -> None:
        super().__init__(places, hazards, flat)
        sidewalks, count = Sidewalks(data, flat), len(places)
        stretches, sides, shares, feet, self.is_joined = _joins(
            sidewalks, places, _obstacles(data, flat)
        )
        self._points = np.vstack([places, feet, sidewalks.points])
        joined = np.flatnonzero(self.is_joined)
        links = np.vstack(
            [
                np.c_[joined, count + joined],
                _along(
                    sidewalks,
                    2 * count,
                    (2 * stretches + sides)[joined],
                    shares[joined],
                    count + joined,
                ),
            ]
        )
        links = np.unique(np.sort(links, axis=1), axis=0)
        if self._hazards:
            links = links[~_touching(shapely.STRtree(self._hazards), *self._points[links.T])]
        self._links = links
        meters = np.hypot(*np.subtract(*self._points[links.T]).T) + 1e-6
        one_way = sparse.csr_array(
            (meters, tuple(links.T.astype(np.int32))), shape=(len(self._points),) * 2
        )
        self._graph = sparse.csr_array(one_way + one_way.T)

    def within(self, origins: Array, limits: Array) -> Iterator[tuple[int, Reach]]:
        """Those of one tile are searched together, in only the streets around it."""
        _, tiles = np.unique(self.places[origins] // TILE_METERS, axis=0, return_inverse=True)
        tree = KDTree(self._points)
        for tile in np.unique(tiles):
            own = np.flatnonzero(tiles.ravel() == tile)
            points, limit = self.places[origins[own]], limits[own].max()
            reach = np.ptp(points, axis=0).max() / 2 + limit + 1
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            near = np.sort(tree.query_ball_point(middle, reach, p=np.inf))
            graph, places = self._graph[near][:, near], near[near < len(self.places)]
            for some in np.array_split(own, 1 + len(own) // 200):
                table = dijkstra(graph, indices=np.searchsorted(near, origins[some]), limit=limit)
                for at, meters in zip(some.tolist(), table[:, : len(places)], strict=True):
                    yield at, (places[meters <= limits[at]], meters[meters <= limits[at]])

    def zone(self, origin: int, limit: float) -> Any:
        left = limit - dijkstra(self._graph, indices=origin, limit=limit)
        links = np.vstack([self._links, self._links[:, ::-1]])
        links = links[(left[links[:, 0]] >= 0) & (links.min(axis=1) >= len(self.places))]
        starts, ends = self._points[links.T]
        shares = np.minimum(1, left[links[:, 0]] / (np.hypot(*(ends - starts).T) + 1e-6))
        lines = shapely.linestrings(
            np.stack([starts, starts + shares[:, None] * (ends - starts)], 1)
        )
        wide = shapely.union_all(shapely.buffer(lines, 2 * ZONE_METERS, quad_segs=2))
        return wide.buffer(-2 * ZONE_METERS + ZONE_METERS / 3).simplify(5)


def walks_between(
    district: District, rules: Rules, points: Sequence[Point], data: OsmData | None = None
) -> Walks:
    """`data` saves reading the district's streets again."""
    school, hazards = district.schools[0], district.roster.hazards if district.roster else ()
    unit = None if district.geographic else METERS[rules.plane_unit_of(district)]
    flat = Flat((school.x, school.y), unit)
    if district.streets is None:
        return StraightWalks(flat.meters(points), hazards, flat)
    data = data or OsmData.read(district.streets.data)
    return StreetWalks(flat.meters(points), hazards, flat, data)


def _joins(sidewalks: Sidewalks, places: Array, obstacles: list[Any]) -> tuple[Array, ...]:
    """For each place: its stretch, its side, its share along it, that point, and if it is safe."""
    points, lines = shapely.points(places), shapely.linestrings(sidewalks.lines)
    tags = [own.tags for own in sidewalks.stretches]
    is_level = np.array([_is_level(own) for own in tags])
    is_main = np.array([own.is_main for own in sidewalks.stretches])
    stretches = np.full(len(places), -1)
    for may_join, reach in (
        (is_level, FARTHEST_METERS),
        (is_level & [is_road(own) for own in tags], OWN_STREET_METERS),
    ):
        tree = shapely.STRtree(lines[may_join])
        which, found = tree.query_nearest(points, reach, all_matches=False)
        stretches[which] = np.flatnonzero(may_join)[found]
    starts, ends = sidewalks.lines[stretches].transpose(1, 0, 2)
    (east, north), (across, up) = (ends - starts).T, (places - starts).T
    lengths = np.hypot(east, north) + 1e-9
    shares = np.clip((across * east + up * north) / lengths**2, 0, 1)
    leftward = (east * up - north * across) / lengths
    feet = starts + shares[:, None] * (ends - starts)
    sides = np.where(is_main[stretches] & (leftward < 0), RIGHT, LEFT)
    is_walkable = np.array([own.is_walkable for own in sidewalks.stretches])[stretches, sides]
    has_side = ~is_main[stretches] | (abs(leftward) >= SIDE_METERS)
    is_on_ground = np.array([own.get("tunnel", "no") == "no" for own in tags])
    barriers = shapely.STRtree([*lines[is_main & is_on_ground], *obstacles])
    away = np.hypot(*(places - feet).T)
    short = feet + (places - feet) * np.minimum(1, 1 / (away + 1e-9))[:, None]
    is_clear = ~_touching(barriers, places, short) | (away < SIDE_METERS)
    return stretches, sides, shares, feet, (stretches >= 0) & is_walkable & has_side & is_clear


def _is_level(tags: dict[str, str]) -> bool:
    """Whether a house could have its gate on it."""
    is_apart = any(tags.get(key, "no") != "no" for key in ("bridge", "tunnel"))
    return not is_apart and not tags["highway"].startswith("motorway")


def _along(sidewalks: Sidewalks, first: int, ways: Array, shares: Array, feet: Array) -> Array:
    """The links along every sidewalk, through the places' `feet`. A way is 2 × stretch + side."""
    is_open = np.array(
        [(own.is_walkable[0], own.is_main and own.is_walkable[1]) for own in sidewalks.stretches]
    )
    every = np.flatnonzero(is_open)
    ends = first + sidewalks.vertices.reshape(-1, 2)[every]
    ways = np.concatenate([every, ways, every])
    order = np.lexsort(
        [np.concatenate([np.full(len(every), -1), shares, np.full(len(every), 2)]), ways]
    )
    vertices = np.concatenate([ends[:, 0], feet, ends[:, 1]])[order]
    return np.asarray(np.c_[vertices[:-1], vertices[1:]][np.diff(ways[order]) == 0])


def _obstacles(data: OsmData, flat: Flat) -> list[Any]:
    """Railways, streams, rivers and shores. A way without tags is part of a lake's outline."""
    return [
        shapely.LineString(flat.meters([data.nodes[node] for node in way.nodes]))
        for way in data.ways.values()
        if scenery_of(way.tags) in ("water", "river", "coast")
        or is_obstacle(way.tags)
        or not way.tags
    ]


def _shape_of(hazard: Closure, flat: Flat) -> Any:
    points = flat.meters(hazard.points)
    if hazard.shape == "point":
        return shapely.Point(points[0]).buffer(HAZARD_METERS)
    if hazard.shape == "line":
        return shapely.LineString(points)
    return shapely.make_valid(shapely.Polygon(points))


def _touching(tree: Any, starts: Array, ends: Array) -> Array:
    """For each straight line, whether it meets any shape of the tree."""
    touches = np.zeros(len(starts), bool)
    lines = shapely.linestrings(np.stack([starts, ends + 1e-6], axis=1))
    touches[tree.query(lines, "intersects")[0]] = True
    return touches
