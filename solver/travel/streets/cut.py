"""Cut an OpenStreetMap extract of any size down to a box, holding only that box in memory.

Each pass over the file reads one kind of object, so the file need not be sorted.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import osmium
from osmium import filter as filters
from osmium.osm import NODE, RELATION, WAY

from solver.model.district import Point
from solver.model.errors import InputError
from solver.runtime.full_disk import full_temporary_disk_explained
from solver.runtime.native_paths import native_path
from solver.runtime.progress import Progress
from solver.runtime.scratch import scratch_folder
from solver.travel.streets.area import MIN_MARGIN_DEGREES, Box
from solver.travel.streets.josm import find_deleted_objects, with_positive_ids
from solver.travel.streets.map_edges import MAP_EDGE_TAG, Coverage, strands_a_road, tag_map_edges
from solver.travel.streets.osm import (
    OsmData,
    Relation,
    Tags,
    Way,
    address_tags,
    is_footpath,
    is_made_up,
    is_railroad_or_stream,
    is_road,
    scenery_kind,
)
from solver.travel.streets.railroads import (
    FORMER_TRACK_KEYS,
    Level,
    is_exempt_track,
    is_live_track,
    level_of,
    nodes_on_tracks,
)

LONGEST_WAY_DEGREES = 0.3
"""A way that starts farther than this from the box is assumed not to reach it."""
WIDENINGS_DEGREES = 0, 0.05, 0.15, 0.4
"""The box is widened by each in turn, until the cut makes no dead end of a district's road."""
OBJECTS_PER_CHECKPOINT = 5000
NODE_KEYS = (
    *("highway", "barrier", "ford", "crossing", "crossing:markings", "crossing:signals"),
    *("traffic_signals", "maxheight", "maxwidth", "maxlength", "maxweight", "maxaxleload"),
    *("noexit", MAP_EDGE_TAG),
)
"""A node with any of these keeps all of its tags."""

LocatedNodes = list[tuple[int, Point | None]]
"""The id of each node of a way, with its point unless the file lacks it."""


def cut_extract(
    path: Path, name: str, box: Box, progress: Progress, *, walking: bool = False
) -> OsmData:
    """Read the roads, water and parks inside a box from an .osm.pbf or .osm file.

    With `walking`, also keep footpaths, railroads, streams and addresses. `name` is what error
    messages call the file. Raises `InputError` if it is unreadable or has no roads in the box.
    """
    with reading_errors_explained(name):
        source, deleted = open_extract(path, name)
        stops_box = box.widened(-MIN_MARGIN_DEGREES)
        for degrees in WIDENINGS_DEGREES:
            with scratch_folder() as scratch:
                cutter = _Cutter(source, deleted, box.widened(degrees), progress)
                data = cutter.cut(scratch / "locations", walking=walking)
            if not strands_a_road(data, cutter.box, cutter.coverage, stops_box):
                break
    if not any(is_road(way.tags) for way in data.ways.values()):
        raise InputError(
            f"{name}: this file has no streets in this district, which lies between latitudes "
            f"{box.south:g} and {box.north:g} and longitudes {box.west:g} and {box.east:g}. "
            "Use a street file that covers that area."
        )
    return data


@contextmanager
def reading_errors_explained(name: str) -> Iterator[None]:
    """Turn a failure to read the street file called `name` into an `InputError`."""
    try:
        with full_temporary_disk_explained():
            yield
    except OSError as error:
        raise InputError(f"{name}: this street file cannot be read ({error.strerror}).") from None
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{name}: this street file is damaged or incomplete ({error}). Download it again."
        ) from None


def open_extract(path: Path, name: str) -> tuple[osmium.io.File, set[tuple[str, int]]]:
    """Open an OpenStreetMap file for the Osmium library, whether it is PBF or XML.

    Also returns the kind and id of each object that a map editor marked as deleted. `name` is what
    an error message calls the file.
    """
    with path.open("rb") as file:
        first_bytes = file.read(64)
    if b"OSMHeader" in first_bytes:
        return osmium.io.File(native_path(path), "pbf"), set()
    if not first_bytes.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        raise InputError(
            f"{name}: this file is not an OpenStreetMap extract. Streets must come from an "
            ".osm.pbf or .osm file, such as one from download.geofabrik.de."
        )
    return osmium.io.File(native_path(path), "osm"), find_deleted_objects(path)


class _Cutter:
    """Collects the part of an extract that is inside a box, over several passes.

    Methods that take `locations` expect Osmium's index of node locations, which the first pass
    fills.
    """

    def __init__(
        self, source: osmium.io.File, deleted: set[tuple[str, int]], box: Box, progress: Progress
    ) -> None:
        self.source, self.deleted, self.box, self.progress = source, deleted, box, progress
        self.outer_box = box.widened(LONGEST_WAY_DEGREES)
        self.data = OsmData(made_up=is_made_up(source))
        self.fragments: list[Way] = []
        """The extra pieces of ways that were broken at missing nodes. They need new ids."""
        self.crossings: set[int] = set()
        """The nodes that are tagged as railroad crossings."""
        self.live_track_nodes: set[tuple[int, Level]] = set()
        self.exempt_track_nodes: set[int] = set()
        """These two have the nodes of the tracks near the box."""
        self.coverage = Coverage()

    def cut(self, index_file: Path, *, walking: bool) -> OsmData:
        """Read the map data inside the district's bounding box from the file, and return it.

        With `walking`, footpaths and addresses are included. `index_file` is scratch space for the
        locations of the map's nodes.
        """
        data = self.data
        locations = osmium.NodeLocationsForWays(
            osmium.index.create_map(f"sparse_file_array,{native_path(index_file)}")
        )
        locations.ignore_errors()
        self._keep_node_tags(locations)
        self._keep_ways(locations, walking=walking)
        self._tag_railroad_crossings()
        buildings = []
        if walking:
            self._keep_address_nodes()
            buildings = self._find_buildings(locations)
        water_relations = self._read_relations()
        self._keep_water(water_relations, locations)

        for way_id, fragment in enumerate(self.fragments, start=max([0, *data.ways]) + 1):
            data.ways[way_id] = fragment
        if not data.made_up:
            tag_map_edges(data, self.box, self.coverage)
        for node_id, (point, tags) in enumerate(buildings, start=max([0, *data.nodes]) + 1):
            data.nodes[node_id] = point
            data.node_tags[node_id] = tags
        return with_positive_ids(data)

    def _keep_node_tags(self, locations: Any) -> None:
        """Fill `locations` with every map node's position, and keep the tags that affect traffic.

        Those are the tags of signals, barriers and the like inside the district's bounding box.
        """
        for node in self._scan(0.1, NODE, locations, filters.KeyFilter(*NODE_KEYS, "railway")):
            if node.location.valid() and self.box.contains(node.location.lon, node.location.lat):
                if node.tags.get("railway") == "level_crossing":
                    self.crossings.add(node.id)
                if any(key in node.tags for key in NODE_KEYS):
                    self.data.node_tags[node.id] = dict(node.tags)

    def _keep_ways(self, locations: Any, *, walking: bool) -> None:
        """Copy the roads, water and parks in the district's bounding box from the map file.

        With `walking`, also copy all that affects walks. `locations` is the index of node
        positions.
        """
        keys = "highway", "natural", "waterway", "leisure", "railway", "addr:interpolation"
        for way in self._scan(0.4, WAY, filters.KeyFilter(*keys, *FORMER_TRACK_KEYS), locations):
            tags = way.tags
            is_for_walking = walking and (
                is_footpath(tags) or is_railroad_or_stream(tags) or "addr:interpolation" in tags
            )
            if not self._may_reach_box(way):
                if len(way.nodes) > 1 and is_road(tags):
                    self.coverage.add_road([(way.nodes[0].lon, way.nodes[0].lat)])
                continue
            if is_road(tags):
                self._keep_road(way)
                continue
            if scenery_kind(tags) or is_for_walking:
                self._keep_way(way, self._located_nodes(way), even_outside_box=False)
            if is_live_track(tags):
                self.live_track_nodes.update((node.ref, level_of(tags)) for node in way.nodes)
            elif is_exempt_track(tags):
                self.exempt_track_nodes.update(node.ref for node in way.nodes)

    def _tag_railroad_crossings(self) -> None:
        """Leave the tag of a railroad crossing on just the nodes where a school bus must stop.

        Those are where a road meets a railroad, or is said to, other than at an exempt track. This
        is decided now because the tracks themselves may not be kept.
        """
        data = self.data
        ways = [*data.ways.values(), *self.fragments]
        exempt = self.exempt_track_nodes - {node for node, _ in self.live_track_nodes}
        for node in self.crossings & exempt:
            data.node_tags.get(node, {}).pop("railway", None)
        road_nodes = {node for way in ways if is_road(way.tags) for node in way.nodes}
        tagged = (self.crossings - exempt) & road_nodes
        for node in tagged | nodes_on_tracks(ways, self.live_track_nodes):
            data.node_tags.setdefault(node, {})["railway"] = "level_crossing"

    def _keep_address_nodes(self) -> None:
        """Copy the map's points that have a house number or name, inside the district's box."""
        for node in self._scan(0.5, NODE, _has_address_filter()):
            if node.location.valid() and self.box.contains(node.lon, node.lat):
                self.data.nodes[node.id] = node.lon, node.lat
                self.data.node_tags.setdefault(node.id, {}).update(address_tags(node.tags))

    def _find_buildings(self, locations: Any) -> list[tuple[Point, Tags]]:
        """Return the center and address tags of each addressed building in the district's box.

        `locations` is the index of the map nodes' positions.
        """
        buildings = []
        for way in self._scan(0.6, WAY, _has_address_filter(), locations):
            if not self._may_reach_box(way):
                continue
            corners = sorted({point for point in map(self._node_point, way.nodes) if point})
            if corners:
                x, y = (sum(axis) / len(corners) for axis in zip(*corners, strict=True))
                if self.box.contains(x, y):
                    buildings.append(((x, y), address_tags(way.tags)))
        return buildings

    def _read_relations(self) -> dict[int, Relation]:
        """Copy the map's turn restrictions for the kept roads, and return its bodies of water.

        Both are OpenStreetMap relations (groups of map objects). The water is returned by id.
        """
        water_relations = {}
        for item in self._scan(0.7, RELATION, filters.KeyFilter("type")):
            is_restriction = item.tags["type"].startswith("restriction")
            if not is_restriction and scenery_kind(item.tags) != "water":
                continue
            relation = Relation.from_osmium(item)
            if not is_restriction:
                water_relations[item.id] = relation
            elif all(
                member_id in (self.data.ways if kind == "w" else self.data.nodes)
                for kind, member_id, _ in relation.members
            ):
                self.data.relations[item.id] = relation
        return water_relations

    def _keep_water(self, water_relations: dict[int, Relation], locations: Any) -> None:
        """Copy the bodies of water near the district from the map file, with their shorelines.

        Shorelines are kept even outside its bounding box. `locations` is the index of node
        positions.
        """
        data = self.data
        shore_ids = {
            member_id
            for relation in water_relations.values()
            for kind, member_id, _ in relation.members
            if kind == "w"
        }
        if shore_ids:
            missing_ids = {way_id for way_id in shore_ids - set(data.ways) if way_id > 0}
            for way in self._scan(0.8, WAY, filters.IdFilter(missing_ids), locations):
                if self._may_reach_box(way):
                    self._keep_way(way, self._located_nodes(way), even_outside_box=True)
        for relation_id, relation in water_relations.items():
            if any(kind == "w" and way_id in data.ways for kind, way_id, _ in relation.members):
                data.relations[relation_id] = relation

    def _scan(self, share_done: float, kind: Any, *handlers: Any) -> Iterator[Any]:
        """Yield the map file's nodes, ways or relations (`kind`) that pass these Osmium filters.

        Deleted ones are skipped. `share_done` is the progress to report meanwhile, from 0 to 1.
        """
        processor = osmium.FileProcessor(self.source, kind)
        for handler in handlers:
            processor = processor.with_filter(handler)
        for index, item in enumerate(processor):
            if index % OBJECTS_PER_CHECKPOINT == 0:
                self.progress.checkpoint(share_done)
            if not self.deleted or (item.type_str(), item.id) not in self.deleted:
                yield item

    @cached_property
    def _added_nodes(self) -> dict[int, Point]:
        """Return the locations of the nodes added in a map editor, which have negative ids.

        They need a separate pass, because Osmium's index cannot hold them.
        """
        return {node.id: (node.lon, node.lat) for node in self._scan(0.4, NODE) if node.id < 0}

    def _node_point(self, node: Any) -> Point | None:
        """Return the coordinates of a node on a map line, or None if it is missing or deleted."""
        if node.ref < 0:
            return self._added_nodes.get(node.ref)
        exists = node.location.valid() and ("n", node.ref) not in self.deleted
        return (node.lon, node.lat) if exists else None

    def _may_reach_box(self, way: Any) -> bool:
        """Return whether a map line might enter the district's bounding box, by its first point."""
        if len(way.nodes) < 2:
            return False
        start = way.nodes[0].location
        return not start.valid() or self.outer_box.contains(start.lon, start.lat)

    def _located_nodes(self, way: Any) -> LocatedNodes:
        return [(node.ref, self._node_point(node)) for node in way.nodes]

    def _keep_road(self, way: Any) -> None:
        """Copy a road if it enters the district's box, and note what area the file covers."""
        nodes = self._located_nodes(way)
        points = [point for _, point in nodes if point]
        self.coverage.add_road(points)
        if len(points) < len(nodes):
            for (start, start_point), (end, end_point) in pairwise(nodes):
                if not ((start_point and end_point) or self.deleted & {("n", start), ("n", end)}):
                    self.coverage.broken_ends.add(start if start_point else end)
        self._keep_way(way, nodes, even_outside_box=False)

    def _keep_way(self, way: Any, nodes: LocatedNodes, *, even_outside_box: bool) -> None:
        """Copy a map line, such as a road, if it enters the district's box or `even_outside_box`.

        It is broken wherever its points are missing, since a straight line there might cross
        anything. Its longest piece keeps its id.
        """
        if not (even_outside_box or any(point and self.box.contains(*point) for _, point in nodes)):
            return
        self.data.nodes |= {node_id: point for node_id, point in nodes if point}
        pieces = []
        for is_located, group in groupby(nodes, lambda node: node[1] is not None):
            node_ids = [node_id for node_id, _ in group]
            if is_located and len(node_ids) > 1:
                pieces.append(Way(node_ids, dict(way.tags)))
        if pieces:
            pieces.sort(key=lambda piece: len(piece.nodes))
            self.data.ways[way.id] = pieces.pop()
            self.fragments += pieces


def _has_address_filter() -> Any:
    """Build an Osmium filter that passes only objects with a house number or a house name."""
    return filters.KeyFilter("addr:housenumber", "addr:housename")
