"""Read the streets that have certain names from a whole OpenStreetMap extract."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import osmium
from osmium.osm import NODE, WAY

from solver.runtime.native_paths import native_path
from solver.runtime.scratch import scratch_folder
from solver.travel.streets.cut import open_extract, reading_errors_explained
from solver.travel.streets.osm import OsmData, Way, address_tags, is_road


def read_streets_named(
    path: Path, file_name: str, name_keys: Sequence[str], is_wanted: Callable[[str], bool]
) -> OsmData:
    """Return the roads and addresses that have a wanted street name under one of `name_keys`."""
    data, is_wanted = OsmData(), cache(is_wanted)
    with (
        reading_errors_explained(file_name),
        scratch_folder() as scratch,
    ):
        source, deleted = open_extract(path, file_name)
        locations = osmium.NodeLocationsForWays(
            osmium.index.create_map(f"sparse_file_array,{native_path(Path(scratch, 'index'))}")
        )
        locations.ignore_errors()
        for kind in NODE, WAY:  # in separate passes, since the file may not be sorted
            items = osmium.FileProcessor(source, kind).with_filter(locations)
            for item in items.with_filter(osmium.filter.KeyFilter(*name_keys)):
                names = filter(None, map(item.tags.get, name_keys))
                if any(map(is_wanted, names)) and (item.type_str(), item.id) not in deleted:
                    _keep(item, data)
    return data


def _keep(item: Any, data: OsmData) -> None:
    """Copy a road or an address. A building's address is put on one of its corners."""
    nodes = (
        [(item.id, item.location)]
        if item.is_node()
        else [(node.ref, node.location) for node in item.nodes]
    )
    points = {node: (place.lon, place.lat) for node, place in nodes if place.valid()}
    data.nodes |= points
    if item.is_way() and is_road(item.tags):
        if points:
            data.ways[item.id] = Way(list(points), dict(item.tags))
    elif points and (address := address_tags(item.tags)):
        data.node_tags[next(iter(points))] = address
