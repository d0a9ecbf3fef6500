"""A small piece of OpenStreetMap held in memory, and tests for the features that matter here."""

import ctypes
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import osmium
from osmium.osm import mutable

from solver.model.district import Point
from solver.runtime.native_paths import native_path

Tags = dict[str, str]
Member = tuple[str, int, str]
"""A member of a relation: its kind ("n", "w" or "r"), its id and its role."""

CLASSES_WITH_RAMPS = "motorway", "trunk", "primary", "secondary", "tertiary"
ROADS = (
    *CLASSES_WITH_RAMPS,
    *(f"{road_class}_link" for road_class in CLASSES_WITH_RAMPS),
    "unclassified",
    "residential",
    "living_street",
    "service",
    "road",
)
RAILROADS = "rail", "light_rail", "narrow_gauge", "subway", "preserved"
EXEMPT_TRACKS = "tram", "disused", "abandoned", "razed", "dismantled", "miniature"
"""The kinds of track at which a school bus need not stop."""
FOOTPATHS = "footway", "path", "pedestrian", "steps", "cycleway"
SERVICE_ROADS_WITHOUT_BUSES = "driveway", "parking_aisle", "drive-through", "emergency_access"
ADDRESS_TAGS = tuple(
    f"addr:{part}"
    for part in ("housenumber", "housename", "street", "place", "city", "suburb", "postcode")
)

MADE_UP_GENERATOR = "Bellroute, made-up streets"
"""The generator that an extract's header names if its streets are not from OpenStreetMap."""


class Way(NamedTuple):
    """A line on the map, such as a road or a shore, given by the ids of its nodes."""

    nodes: list[int]
    tags: Tags


class Relation(NamedTuple):
    """A group of map objects, such as a turn restriction or the shores of one lake."""

    members: list[Member]
    tags: Tags

    @classmethod
    def from_osmium(cls, relation: osmium.osm.Relation) -> "Relation":
        """Copy a group of map objects that the Osmium library read, so it outlives the reader."""
        members = [(member.type, member.ref, member.role) for member in relation.members]
        return cls(members, dict(relation.tags))


def is_made_up(extract: osmium.io.File | osmium.io.FileBuffer) -> bool:
    """Return whether a map file holds a sample town that Bellroute made up, not real streets."""
    with osmium.io.Reader(extract, osmium.osm.NOTHING) as reader:
        return reader.header().get("generator") == MADE_UP_GENERATOR


def is_road(tags: Mapping[str, str]) -> bool:
    """Return whether a way is a road that a bus might use. Ferries and driveways are not."""
    return (
        tags.get("highway") in ROADS
        and tags.get("service") not in SERVICE_ROADS_WITHOUT_BUSES
        and tags.get("area") != "yes"
    )


def is_ford(tags: Tags) -> bool:
    """Return whether a node or a way goes through water, even if only at high tide."""
    is_tidal = tags.get("tidal") == "yes"
    return is_tidal or tags.get("ford", "no") != "no" or tags.get("highway") == "ford"


def is_footpath(tags: Mapping[str, str]) -> bool:
    """Return whether a way is a sidewalk, path, stairway, bike path or pedestrian street."""
    return tags.get("highway") in FOOTPATHS


def is_railroad_or_stream(tags: Mapping[str, str]) -> bool:
    """Return whether a way is a railroad or a stream that is not in a tunnel."""
    is_above_ground = tags.get("tunnel", "no") == "no"
    return is_above_ground and (
        tags.get("railway") in RAILROADS or tags.get("waterway") == "stream"
    )


def address_tags(tags: Mapping[str, str]) -> Tags:
    """Return the tags that give an address, or no tags if there is no house number or name."""
    if "addr:housenumber" not in tags and "addr:housename" not in tags:
        return {}
    return {key: tags[key] for key in ADDRESS_TAGS if key in tags}


def scenery_kind(tags: Mapping[str, str]) -> str | None:
    """Classify a map feature as "water", "coast", "river" or "park", or None if it is none."""
    if tags.get("natural") in ("water", "bay") or tags.get("waterway") == "riverbank":
        return "water"
    if tags.get("natural") == "coastline":
        return "coast"
    if tags.get("waterway") in ("river", "canal") and "tunnel" not in tags:
        return "river"
    return "park" if tags.get("leisure") in ("park", "golf_course") else None


@dataclass
class OsmData:
    """The nodes, ways and relations of an OpenStreetMap extract, each by its id."""

    nodes: dict[int, Point] = field(default_factory=dict)
    node_tags: dict[int, Tags] = field(default_factory=dict)
    ways: dict[int, Way] = field(default_factory=dict)
    relations: dict[int, Relation] = field(default_factory=dict)
    made_up: bool = False
    """Whether this is a town that Bellroute generated, which owes no credit to OpenStreetMap."""

    @classmethod
    def read(cls, pbf: bytes) -> "OsmData":
        """Load everything in the bytes of an .osm.pbf file."""
        data = cls(made_up=is_made_up(osmium.io.FileBuffer(pbf, "pbf")))
        for item in osmium.FileProcessor(osmium.io.FileBuffer(pbf, "pbf")):
            if isinstance(item, osmium.osm.Node):
                data.nodes[item.id] = item.location.lon, item.location.lat
                if item.tags:
                    data.node_tags[item.id] = dict(item.tags)
            elif isinstance(item, osmium.osm.Way):
                data.ways[item.id] = Way([node.ref for node in item.nodes], dict(item.tags))
            elif isinstance(item, osmium.osm.Relation):
                data.relations[item.id] = Relation.from_osmium(item)
        return data

    def write(self, path: Path) -> None:
        """Save the map as an OpenStreetMap file, sorted by kind and id as the router requires.

        A node is written only if it is part of a line (a way) or has an address. Raises `OSError`
        if the file cannot be written.
        """
        header = osmium.io.Header()
        header.set("generator", MADE_UP_GENERATOR if self.made_up else "Bellroute")
        houses = {node for node, tags in self.node_tags.items() if address_tags(tags)}
        used_nodes = houses.union(*(way.nodes for way in self.ways.values()))
        with _writing(path, header) as writer:
            for node in sorted(used_nodes):
                tags = self.node_tags.get(node, {})
                writer.add_node(mutable.Node(id=node, location=self.nodes[node], tags=tags))
            for way_id, way in sorted(self.ways.items()):
                writer.add_way(mutable.Way(id=way_id, nodes=way.nodes, tags=way.tags))
            for relation_id, relation in sorted(self.relations.items()):
                writer.add_relation(
                    mutable.Relation(id=relation_id, members=relation.members, tags=relation.tags)
                )


@contextmanager
def _writing(path: Path, header: osmium.io.Header) -> Iterator[osmium.SimpleWriter]:
    """Open a writer for a map, and turn its failures into `OSError`."""
    writer = None
    try:
        with osmium.SimpleWriter(native_path(path), header=header, overwrite=True) as writer:
            yield writer
    except RuntimeError as error:
        # Osmium aborts the process when a writer that failed is freed, so this one never is.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(writer))
        # If closing it failed too, the first error has the cause.
        first_error = error.__context__ if isinstance(error.__context__, RuntimeError) else error
        raise OSError(str(first_error)) from None
