"""A network as the extract that Valhalla builds its tiles from: a way for each block."""

import numpy as np

from solver.model.district import Side
from solver.travel.streets.access import for_valhalla
from solver.travel.streets.network import Network
from solver.travel.streets.osm import OsmData, Relation, Tags, Way
from solver.travel.streets.reach import Reach

BANNED = {"type": "restriction", "restriction": "no_straight_on"}
UNNAMED = {"service": "an unnamed lane", "living_street": "an unnamed lane"}
UNNAMED_STREET = "an unnamed street"


def street_name(tags: Tags) -> str:
    """Its name or number, or else a description."""
    return tags.get("name") or tags.get("ref") or UNNAMED.get(tags["highway"], UNNAMED_STREET)


def routing_extract(network: Network, reach: Reach, wanted: set[int], side: Side) -> OsmData:
    """The core, and the ways to the wanted edges beyond it. Block b is way b + 1.

    Any vehicle may drive them, but those ways only for access, so that none becomes a short cut.
    """
    edges = reach.edges_for(wanted)
    node_tags = {node: for_valhalla(tags) for node, tags in network.data.node_tags.items()}
    extract = OsmData(network.nodes, node_tags)
    for number in np.flatnonzero(edges.reshape(-1, 2).any(axis=1)).tolist():
        block, (along, back) = network.blocks[number], edges[2 * number : 2 * number + 2]
        tags = for_valhalla(block.tags) | {"driving_side": side}
        tags["oneway"] = "no" if along and back else "yes" if along else "-1"
        if not reach.is_core[2 * number : 2 * number + 2].any():
            tags["access"] = "destination"
        # Valhalla has its own words for ramps and roundabouts.
        if not (tags["highway"].endswith("_link") or "junction" in tags or "ref" in tags):
            tags["name"] = street_name(tags)
        extract.ways[number + 1] = Way(block.nodes, tags)
    for number, (edge, onward) in enumerate(network.banned_turns(edges), start=1):
        via = "n", int(network.heads[edge]), "via"
        members = [("w", edge // 2 + 1, "from"), via, ("w", onward // 2 + 1, "to")]
        extract.relations[number] = Relation(members, BANNED)
    return extract
