"""Read files saved by JOSM, the OpenStreetMap editor in which a planner corrects the map.

Objects that the planner added have negative ids. Those that they deleted are still in the file,
marked as deleted. Osmium and Valhalla understand neither.
"""

import mmap
import re
from pathlib import Path

from solver.travel.streets.osm import OsmData, Relation, Way

DELETED_MARK = re.compile(rb"""action=["']delete["']""")
KIND_AND_ID = re.compile(rb"""<([nwr])\w+\s(?:[^>]*\s)?id=["'](-?\d+)""")


def find_deleted_objects(path: Path) -> set[tuple[str, int]]:
    """Return the kind ("n", "w" or "r") and id of each object that an .osm file marks deleted."""
    deleted = set()
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        for start in [mark.start() for mark in DELETED_MARK.finditer(text)]:
            element = text[text.rfind(b"<", 0, start) : text.find(b">", start)]
            if match := KIND_AND_ID.match(element):
                deleted.add((match[1].decode(), int(match[2])))
    return deleted


def with_positive_ids(data: OsmData) -> OsmData:
    """Return a copy of the map data with each negative id replaced by one above all the others.

    Map editors give new objects negative ids, which the street router cannot read.
    """
    highest_ids = {
        "n": max([0, *data.nodes]),
        "w": max([0, *data.ways]),
        "r": max([0, *data.relations]),
    }

    def new_id(kind: str, old_id: int) -> int:
        """Return a positive id for a node ("n"), way ("w") or relation ("r")."""
        return old_id if old_id >= 0 else highest_ids[kind] - old_id

    nodes = {new_id("n", node): point for node, point in data.nodes.items()}
    node_tags = {new_id("n", node): tags for node, tags in data.node_tags.items()}
    ways = {}
    for way_id, way in data.ways.items():
        ways[new_id("w", way_id)] = Way([new_id("n", node) for node in way.nodes], way.tags)
    relations = {}
    for relation_id, relation in data.relations.items():
        members = [(kind, new_id(kind, old_id), role) for kind, old_id, role in relation.members]
        relations[new_id("r", relation_id)] = Relation(members, relation.tags)
    return OsmData(nodes, node_tags, ways, relations, data.made_up)
