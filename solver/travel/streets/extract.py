"""Make a district's `Streets` from an OpenStreetMap extract."""

import hashlib
from pathlib import Path

import osmium
from osmium.io import FileBuffer

from solver.model.district import District, Streets
from solver.model.errors import InputError
from solver.model.today import today
from solver.runtime.cache_files import read_cached, write_cached
from solver.runtime.full_disk import full_temporary_disk_explained
from solver.runtime.progress import Progress
from solver.runtime.scratch import scratch_folder
from solver.travel.streets.access import ACCESS_KEYS, Vehicle
from solver.travel.streets.area import Box, box_around
from solver.travel.streets.cache import cache_folder, cache_key
from solver.travel.streets.conditions import YEAR
from solver.travel.streets.cut import cut_extract
from solver.travel.streets.osm import is_made_up

RULE_KEYS = *ACCESS_KEYS, *Vehicle._fields, "maxweightrating", "bus", "oneway", "restriction"
CONDITIONAL_KEYS = [
    f"{key}{variant}:conditional"
    for key in RULE_KEYS
    for variant in ("", ":forward", ":backward", ":bus")
]


def cached_streets(district: District, path: Path) -> Streets:
    """Return the streets in a district's area from the OpenStreetMap file at `path`.

    The result is cached for that file and area. It has no footpaths or addresses, so it suits only
    a district that comes with its stops and has no roster of students to find stops for.
    """
    try:
        stat = path.stat()
    except OSError as error:
        raise InputError(f"{path}: this street file cannot be read ({error.strerror}).") from None
    box = box_around(district)
    key = cache_key(str(path.resolve()), stat.st_size, stat.st_mtime_ns, box)
    cached_file = cache_folder("cuts") / f"{key}.osm.pbf"
    pbf = read_cached(cached_file)
    if pbf is None:
        pbf = cut_streets(box, path, path.name, Progress()).data
        write_cached(cached_file, pbf)
    return _streets_from_pbf(path.name, pbf, walking=False)


def cut_streets(
    box: Box, path: Path, name: str, progress: Progress, *, walking: bool = False
) -> Streets:
    """Return the streets inside a bounding box from an OpenStreetMap file, under this name.

    With `walking`, its footpaths and addresses are kept too.
    """
    with (
        full_temporary_disk_explained(),
        scratch_folder() as scratch,
    ):
        cut_file = scratch / "cut.osm.pbf"
        cut_extract(path, name, box, progress, walking=walking).write(cut_file)
        return _streets_from_pbf(name, cut_file.read_bytes(), walking=walking)


def _streets_from_pbf(name: str, pbf: bytes, *, walking: bool) -> Streets:
    """Wrap the bytes of an .osm.pbf file as `Streets`. `walking` says that it has footpaths."""
    digest = hashlib.sha256(pbf).hexdigest()
    made_up = is_made_up(FileBuffer(pbf, "pbf"))
    added_on = today().isoformat() if _has_dated_rules(pbf) else ""
    return Streets(name, digest, pbf, made_up, is_for_walking=walking, added_on=added_on)


def _has_dated_rules(pbf: bytes) -> bool:
    """Return whether a map has a closure, limit or other rule for buses that names a year."""
    items = osmium.FileProcessor(FileBuffer(pbf, "pbf"))
    return any(
        YEAR.search(item.tags.get(key) or "")
        for item in items.with_filter(osmium.filter.KeyFilter(*CONDITIONAL_KEYS))
        for key in CONDITIONAL_KEYS
    )
