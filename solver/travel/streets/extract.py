"""Give a district its streets."""

import hashlib
import tempfile
from os import PathLike
from pathlib import Path

from osmium.io import FileBuffer

from solver.model.district import District, Streets
from solver.model.errors import InputError
from solver.runtime.files import write_to_cache
from solver.runtime.progress import Progress
from solver.travel.streets.area import box_around
from solver.travel.streets.cache import folder_for, key_of
from solver.travel.streets.cut import cut_extract
from solver.travel.streets.osm import is_made_up


def add_streets(district: District, extract: str | PathLike[str]) -> District:
    """The district with its part of an OpenStreetMap extract, for `solve` and `check`."""
    path = Path(extract)
    try:
        about = path.stat()
    except OSError as error:
        raise InputError(f"{path}: it cannot be read ({error.strerror}).") from None
    key = key_of(str(path.resolve()), about.st_size, about.st_mtime_ns, box_around(district))
    cut = folder_for("cuts") / f"{key}.osm.pbf"
    if not cut.exists():
        write_to_cache(cut, cut_streets(district, path, path.name, Progress()).data)
    return district.with_streets(_streets(path.name, cut.read_bytes()))


def cut_streets(district: District, path: Path, name: str, progress: Progress) -> Streets:
    """Cut an extract to a district, without the cache."""
    with tempfile.TemporaryDirectory(prefix="bellroute-") as scratch:
        cut = Path(scratch, "cut.osm.pbf")
        cut_extract(path, name, box_around(district), progress).write(cut)
        return _streets(name, cut.read_bytes())


def _streets(name: str, data: bytes) -> Streets:
    return Streets(
        name, hashlib.sha256(data).hexdigest(), data, is_made_up(FileBuffer(data, "pbf"))
    )
