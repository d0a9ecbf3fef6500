"""A small piece of OpenStreetMap in memory, and which of its ways matter."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import osmium
from osmium.osm import mutable

from solver.model.district import Point
from solver.runtime.native_paths import native_path

Tags = dict[str, str]
Member = tuple[str, int, str]

MAIN_ROADS = "motorway", "trunk", "primary", "secondary", "tertiary"
ROADS = (
    *MAIN_ROADS,
    *(f"{road}_link" for road in MAIN_ROADS),
    "unclassified",
    "residential",
    "living_street",
    "service",
    "road",
)
RAILWAYS = "rail", "light_rail", "narrow_gauge", "subway"
FOOTWAYS = "footway", "path", "pedestrian", "steps", "cycleway"
NO_PLACE_FOR_PER_BUS = "driveway", "parking_aisle", "drive-through", "emergency_access"
ADDRESS_TAGS = tuple(
    f"addr:{own}"
    for own in ("housenumber", "housename", "street", "place", "city", "suburb", "postcode")
)

MADE_UP = "Bellroute, made-up streets"
"""The generator that an extract's header names if it is not from OpenStreetMap."""


class Way(NamedTuple):
    nodes: list[int]
    tags: Tags


class Relation(NamedTuple):
    members: list[Member]
    tags: Tags


def is_made_up(extract: osmium.io.File | osmium.io.FileBuffer) -> bool:
    with osmium.io.Reader(extract, osmium.osm.NOTHING) as reader:
        return reader.header().get("generator") == MADE_UP


def is_road(tags: Mapping[str, str]) -> bool:
    """Whether a bus might drive on a way. No plan counts on a ferry."""
    return (
        tags.get("highway") in ROADS
        and tags.get("service") not in NO_PLACE_FOR_PER_BUS
        and tags.get("area") != "yes"
    )


def is_footway(tags: Mapping[str, str]) -> bool:
    return tags.get("highway") in FOOTWAYS


def is_obstacle(tags: Mapping[str, str]) -> bool:
    """Whether it is a railway or a stream that lies open."""
    is_open = tags.get("tunnel", "no") == "no"
    return is_open and (tags.get("railway") in RAILWAYS or tags.get("waterway") == "stream")


def address_tags(tags: Mapping[str, str]) -> Tags:
    """Those that give an address; none if they name no house."""
    if "addr:housenumber" not in tags and "addr:housename" not in tags:
        return {}
    return {key: tags[key] for key in ADDRESS_TAGS if key in tags}


def scenery_of(tags: Mapping[str, str]) -> str | None:
    """What the base map draws this as, if anything."""
    if tags.get("natural") in ("water", "bay") or tags.get("waterway") == "riverbank":
        return "water"
    if tags.get("natural") == "coastline":
        return "coast"
    if tags.get("waterway") in ("river", "canal") and "tunnel" not in tags:
        return "river"
    return "park" if tags.get("leisure") in ("park", "golf_course") else None


@dataclass
class OsmData:
    nodes: dict[int, Point] = field(default_factory=dict)
    node_tags: dict[int, Tags] = field(default_factory=dict)
    ways: dict[int, Way] = field(default_factory=dict)
    relations: dict[int, Relation] = field(default_factory=dict)
    made_up: bool = False

    @classmethod
    def read(cls, pbf: bytes) -> "OsmData":
        data = cls(made_up=is_made_up(osmium.io.FileBuffer(pbf, "pbf")))
        for item in osmium.FileProcessor(osmium.io.FileBuffer(pbf, "pbf")):
            if isinstance(item, osmium.osm.Node):
                data.nodes[item.id] = item.location.lon, item.location.lat
                if item.tags:
                    data.node_tags[item.id] = dict(item.tags)
            elif isinstance(item, osmium.osm.Way):
                data.ways[item.id] = Way([node.ref for node in item.nodes], dict(item.tags))
            elif isinstance(item, osmium.osm.Relation):
                data.relations[item.id] = Relation(
                    [(m.type, m.ref, m.role) for m in item.members], dict(item.tags)
                )
        return data

    def write(self, path: Path) -> None:
        """Sorted by kind and id, as Valhalla needs, and with no node but ways' and addresses."""
        header = osmium.io.Header()
        header.set("generator", MADE_UP if self.made_up else "Bellroute")
        with osmium.SimpleWriter(native_path(path), header=header, overwrite=True) as writer:
            houses = {node for node, tags in self.node_tags.items() if address_tags(tags)}
            for node in sorted(houses.union(*(way.nodes for way in self.ways.values()))):
                writer.add_node(
                    mutable.Node(
                        id=node, location=self.nodes[node], tags=self.node_tags.get(node, {})
                    )
                )
            for number, way in sorted(self.ways.items()):
                writer.add_way(mutable.Way(id=number, nodes=way.nodes, tags=way.tags))
            for number, relation in sorted(self.relations.items()):
                writer.add_relation(
                    mutable.Relation(id=number, members=relation.members, tags=relation.tags)
                )
