"""Cut an extract of any size down to a box, in passes that keep only that box in memory.

The passes take one kind of object each, so the file need not be sorted.
"""

import tempfile
from collections.abc import Iterator
from functools import cached_property
from itertools import count, groupby
from pathlib import Path
from typing import Any

import osmium
from osmium import filter as filters
from osmium.osm import NODE, RELATION, WAY

from solver.model.district import Point
from solver.model.errors import InputError
from solver.runtime.native_paths import native_path
from solver.runtime.progress import Progress
from solver.travel.streets.area import Box
from solver.travel.streets.josm import deleted_in, renumbered
from solver.travel.streets.osm import (
    OsmData,
    Relation,
    Tags,
    Way,
    address_tags,
    is_footway,
    is_made_up,
    is_obstacle,
    is_road,
    scenery_of,
)

LONGEST_WAY_DEGREES = 0.3
"""A way that starts farther than this from the box is taken not to reach it."""
REPORT_EVERY = 5000


def cut_extract(
    path: Path, name: str, box: Box, progress: Progress, *, walking: bool = False
) -> OsmData:
    """Read the roads and scenery inside a box, and with `walking` its footways and addresses."""
    try:
        with path.open("rb") as file:
            start = file.read(64)
        if b"OSMHeader" not in start and not start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
            raise InputError(f"{name}: it is not an OpenStreetMap extract (.osm.pbf or .osm).")
        source = osmium.io.File(native_path(path), "pbf" if b"OSMHeader" in start else "osm")
        with tempfile.TemporaryDirectory(
            prefix="bellroute-", ignore_cleanup_errors=True
        ) as scratch:
            deleted = set() if b"OSMHeader" in start else deleted_in(path)
            data = _Cutter(source, deleted, box, progress).cut(
                Path(scratch, "locations"), walking=walking
            )
    except OSError as error:
        raise InputError(f"{name}: it cannot be read ({error.strerror}).") from None
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{name}: the extract is damaged or cut short ({error}). Download it again."
        ) from None
    if not any(is_road(way.tags) for way in data.ways.values()):
        raise InputError(
            f"{name}: it has no streets in this district, which lies between latitudes "
            f"{box.south:g} and {box.north:g} and longitudes {box.west:g} and {box.east:g}."
        )
    return data


class _Cutter:
    def __init__(
        self, source: osmium.io.File, deleted: set[tuple[str, int]], box: Box, progress: Progress
    ) -> None:
        self.source, self.deleted, self.box, self.progress = source, deleted, box, progress
        self.reach = box.widened(LONGEST_WAY_DEGREES)
        self.data = OsmData(made_up=is_made_up(source))
        self.fragments: list[Way] = []

    def cut(self, index_file: Path, *, walking: bool) -> OsmData:
        data = self.data
        locations = osmium.NodeLocationsForWays(
            osmium.index.create_map(f"sparse_file_array,{native_path(index_file)}")
        )
        locations.ignore_errors()
        for node in self._scan(
            0.1, NODE, locations, filters.KeyFilter("highway", "barrier", "maxheight", "maxwidth")
        ):
            if node.location.valid() and self.box.holds(node.location.lon, node.location.lat):
                data.node_tags[node.id] = dict(node.tags)
        keys = "highway", "natural", "waterway", "leisure", "railway", "addr:interpolation"
        for way in self._scan(0.4, WAY, filters.KeyFilter(*keys), locations):
            tags = way.tags
            is_for_walking = walking and (
                is_footway(tags) or is_obstacle(tags) or "addr:interpolation" in tags
            )
            if self._may_reach(way) and (is_road(tags) or scenery_of(tags) or is_for_walking):
                self._keep(way, anywhere=False)
        buildings = self._keep_houses(locations) if walking else []

        shores = self._keep_relations()
        members = {
            ref for shore in shores.values() for kind, ref, _ in shore.members if kind == "w"
        }
        missing = filters.IdFilter({own for own in members - set(data.ways) if own > 0})
        for way in self._scan(0.8, WAY, missing, locations) if members else ():
            if self._may_reach(way):
                self._keep(way, anywhere=True)
        data.relations |= {
            number: shore
            for number, shore in shores.items()
            if any(kind == "w" and ref in data.ways for kind, ref, _ in shore.members)
        }
        data.ways |= zip(count(max([0, *data.ways]) + 1), self.fragments, strict=False)
        for number, (point, tags) in enumerate(buildings, start=max([0, *data.nodes]) + 1):
            data.nodes[number], data.node_tags[number] = point, tags
        return renumbered(data)

    def _keep_houses(self, locations: Any) -> list[tuple[Point, Tags]]:
        """Keep the nodes with an address, and return the middle of each building with one."""
        houses = filters.KeyFilter("addr:housenumber", "addr:housename")
        for node in self._scan(0.5, NODE, houses):
            if node.location.valid() and self.box.holds(node.lon, node.lat):
                self.data.nodes[node.id] = node.lon, node.lat
                self.data.node_tags.setdefault(node.id, {}).update(address_tags(node.tags))
        buildings = []
        for way in self._scan(0.6, WAY, houses, locations):
            corners = {self._point_of(own) for own in way.nodes} if self._may_reach(way) else set()
            if points := [own for own in corners if own]:
                x, y = (sum(axis) / len(points) for axis in zip(*sorted(points), strict=True))
                buildings += [((x, y), address_tags(way.tags))] * self.box.holds(x, y)
        return buildings

    def _scan(self, progress: float, kind: Any, *handlers: Any) -> Iterator[Any]:
        processor = osmium.FileProcessor(self.source, kind)
        for handler in handlers:
            processor = processor.with_filter(handler)
        for number, item in enumerate(processor):
            if number % REPORT_EVERY == 0:
                self.progress.checkpoint(progress)
            if not self.deleted or (item.type_str(), item.id) not in self.deleted:
                yield item

    @cached_property
    def _added_nodes(self) -> dict[int, Point]:
        """Those with negative ids, which take a pass of their own: the index cannot hold them."""
        return {node.id: (node.lon, node.lat) for node in self._scan(0.4, NODE) if node.id < 0}

    def _point_of(self, node: Any) -> Point | None:
        if node.ref < 0:
            return self._added_nodes.get(node.ref)
        is_there = node.location.valid() and ("n", node.ref) not in self.deleted
        return (node.lon, node.lat) if is_there else None

    def _may_reach(self, way: Any) -> bool:
        if len(way.nodes) < 2:
            return False
        first = way.nodes[0].location
        return not first.valid() or self.reach.holds(first.lon, first.lat)

    def _keep(self, way: Any, *, anywhere: bool) -> None:
        """A way is broken where it lacks nodes, since a straight line might cross anything."""
        nodes = [(node.ref, self._point_of(node)) for node in way.nodes]
        if not anywhere and not any(point and self.box.holds(*point) for _, point in nodes):
            return
        self.data.nodes |= {ref: point for ref, point in nodes if point}
        runs = [
            [ref for ref, _ in run] for known, run in groupby(nodes, lambda n: bool(n[1])) if known
        ]
        if parts := [Way(run, dict(way.tags)) for run in sorted(runs, key=len) if len(run) > 1]:
            self.data.ways[way.id] = parts.pop()
            self.fragments += parts

    def _keep_relations(self) -> dict[int, Relation]:
        """Keep the turn restrictions of the kept ways, and return the bodies of water."""
        shores = {}
        for item in self._scan(0.7, RELATION, filters.KeyFilter("type")):
            restricts = item.tags["type"].startswith("restriction")
            if restricts or scenery_of(item.tags) == "water":
                relation = Relation(
                    [(m.type, m.ref, m.role) for m in item.members], dict(item.tags)
                )
                if not restricts:
                    shores[item.id] = relation
                elif all(
                    ref in (self.data.ways if kind == "w" else self.data.nodes)
                    for kind, ref, _ in relation.members
                ):
                    self.data.relations[item.id] = relation
        return shores
