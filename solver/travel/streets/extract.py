"""A district's part of an extract."""

import hashlib
import tempfile
from pathlib import Path

from osmium.io import FileBuffer

from solver.model.district import District, Streets
from solver.model.errors import InputError
from solver.runtime.files import write_to_cache
from solver.runtime.progress import Progress
from solver.travel.streets.area import Box, box_around
from solver.travel.streets.cache import folder_for, key_of
from solver.travel.streets.cut import cut_extract
from solver.travel.streets.osm import is_made_up


def cached_streets(district: District, path: Path) -> Streets:
    """`cut_streets` for a district without a roster, done once for each file."""
    try:
        about = path.stat()
    except OSError as error:
        raise InputError(f"{path}: it cannot be read ({error.strerror}).") from None
    key = key_of(str(path.resolve()), about.st_size, about.st_mtime_ns, box_around(district))
    cut = folder_for("cuts") / f"{key}.osm.pbf"
    if not cut.exists():
        write_to_cache(cut, cut_streets(box_around(district), path, path.name, Progress()).data)
    return _streets(path.name, cut.read_bytes(), walking=False)


def cut_streets(
    box: Box, path: Path, name: str, progress: Progress, *, walking: bool = False
) -> Streets:
    """Cut an extract to a box. With `walking`, its footways and addresses are kept too."""
    with tempfile.TemporaryDirectory(prefix="bellroute-") as scratch:
        cut = Path(scratch, "cut.osm.pbf")
        cut_extract(path, name, box, progress, walking=walking).write(cut)
        return _streets(name, cut.read_bytes(), walking=walking)


def _streets(name: str, data: bytes, *, walking: bool) -> Streets:
    digest, made_up = hashlib.sha256(data).hexdigest(), is_made_up(FileBuffer(data, "pbf"))
    return Streets(name, digest, data, made_up, is_for_walking=walking)
