"""Save and load the streets that buses use, in the forms that the two routers need.

A network is read whole, and then kept in memory. So what later happens to its files cannot harm the
work that is using it.
"""

import tempfile
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from solver.model.arrays import Array
from solver.model.district import Side
from solver.model.rules import Rules
from solver.runtime.cache_files import cache_errors_explained, read_cached, write_cached
from solver.runtime.files import make_private_folder
from solver.travel.streets.cache import cache_key
from solver.travel.streets.export import routing_extract
from solver.travel.streets.landmarks import landmarks_json
from solver.travel.streets.network import Network
from solver.travel.streets.reach import Reach
from solver.travel.streets.timed_streets import TimedStreets, time_streets

EXTRACT_FILE = "streets.osm.pbf"
LANDMARKS_FILE = "landmarks.json"


@dataclass(frozen=True)
class SavedNetwork:
    """The contents of a network's folder in the cache, for one top speed."""

    folder: Path
    """It is named by a hash of the extract and landmarks, so equal maps share tiles and routes."""
    timed_name: str
    extract: bytes = field(compare=False, repr=False)
    """The map that Valhalla builds its tiles from, in .osm.pbf format."""
    landmarks: bytes = field(compare=False, repr=False)
    timed: TimedStreets | None = field(compare=False, repr=False)
    """The speeds and delays, unless the rules need none."""


def timed_streets_name(rules: Rules) -> str:
    """Name the file of speeds and delays in a network's folder, or "" if the rules need none."""
    return f"timed-{rules.top_speed_mph:g}.npz" if rules.road_delays else ""


def load_network(folder: Path, rules: Rules) -> SavedNetwork | None:
    """Return the network in a folder of the cache, or None if a part is absent or damaged."""
    timed_name = timed_streets_name(rules)
    held = _in_memory(folder, timed_name)
    if held and folder.exists():
        return held[0]
    extract, landmarks = (read_cached(folder / name) for name in (EXTRACT_FILE, LANDMARKS_FILE))
    timed_bytes = read_cached(folder / timed_name) if timed_name else b""
    if extract is None or landmarks is None or timed_bytes is None:
        return None
    timed = TimedStreets.from_bytes(timed_bytes) if timed_bytes else None
    return _remembered(SavedNetwork(folder, timed_name, extract, landmarks, timed))


def saved_network(
    network: Network, reach: Reach, is_usable: Array, side: Side, rules: Rules, parent: Path
) -> SavedNetwork:
    """Return a network's usable edges from a subfolder of `parent`, saving them if need be."""
    names, key = _network_names(reach, side), is_usable.tobytes()
    if key in names and (saved := load_network(parent / names[key], rules)):
        return saved
    with cache_errors_explained(parent):
        make_private_folder(parent)
        with tempfile.TemporaryDirectory(dir=parent) as scratch:
            routing_extract(network, reach, is_usable, side).write(Path(scratch, EXTRACT_FILE))
            extract = Path(scratch, EXTRACT_FILE).read_bytes()
    landmarks = landmarks_json(network, is_usable)
    names[key] = cache_key(extract, landmarks)
    folder = parent / names[key]
    if saved := load_network(folder, rules):
        return saved
    write_cached(folder / EXTRACT_FILE, extract)
    write_cached(folder / LANDMARKS_FILE, landmarks)
    timed_name, timed = timed_streets_name(rules), None
    if timed_name:
        timed = time_streets(network, is_usable, reach.is_core, side, rules.top_speed_mph)
        write_cached(folder / timed_name, timed.to_bytes())
    return _remembered(SavedNetwork(folder, timed_name, extract, landmarks, timed))


def _remembered(network: SavedNetwork) -> SavedNetwork:
    _in_memory(network.folder, network.timed_name)[:] = [network]
    return network


@lru_cache(maxsize=4)
def _in_memory(_folder: Path, _timed_name: str) -> list[SavedNetwork]:
    """Return a list that holds the network that this process has read or written, if it has."""
    return []


@lru_cache(maxsize=4)
def _network_names(_reach: Reach, _side: Side) -> dict[bytes, str]:
    """Return the store of the names of saved networks, by the mask of their usable edges."""
    return {}
