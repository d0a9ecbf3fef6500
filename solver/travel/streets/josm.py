"""Files that JOSM has saved, which is how a planner mends the map.

What the planner added has negative ids, and what they deleted is still there, marked as deleted.
Osmium and Valhalla understand neither.
"""

import mmap
import re
from pathlib import Path

from solver.travel.streets.osm import OsmData, Relation, Way

DELETED = re.compile(rb"""action=["']delete["']""")
KIND_AND_ID = re.compile(rb"""<([nwr])\w+\s(?:[^>]*\s)?id=["'](-?\d+)""")


def deleted_in(path: Path) -> set[tuple[str, int]]:
    """The kind ("n", "w" or "r") and id of each object that an XML file marks as deleted."""
    deleted = set()
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        for start in [mark.start() for mark in DELETED.finditer(text)]:
            element = text[text.rfind(b"<", 0, start) : text.find(b">", start)]
            if found := KIND_AND_ID.match(element):
                deleted.add((found[1].decode(), int(found[2])))
    return deleted


def renumbered(data: OsmData) -> OsmData:
    """With each negative id replaced by one above all the others."""
    kinds = {"n": [*data.nodes], "w": [*data.ways], "r": [*data.relations]}
    highest = {kind: max([0, *ids]) for kind, ids in kinds.items()}

    def new(kind: str, number: int) -> int:
        return number if number >= 0 else highest[kind] - number

    return OsmData(
        {new("n", n): point for n, point in data.nodes.items()},
        {new("n", n): tags for n, tags in data.node_tags.items()},
        {
            new("w", n): Way([new("n", own) for own in w.nodes], w.tags)
            for n, w in data.ways.items()
        },
        {
            new("r", n): Relation(
                [(kind, new(kind, ref), role) for kind, ref, role in r.members], r.tags
            )
            for n, r in data.relations.items()
        },
        data.made_up,
    )
