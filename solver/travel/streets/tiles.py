"""Build the Valhalla router's road graph, whose files are called *tiles*, and configure it."""

import copy
import errno
import json
import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from solver.model.errors import InputError
from solver.runtime.cache_files import cache_errors_explained, is_folder_intact, seal_folder
from solver.runtime.files import make_private_folder
from solver.runtime.native_paths import native_path
from solver.runtime.processes import end_process
from solver.runtime.progress import Progress
from solver.travel.streets.saved_networks import EXTRACT_FILE

TILE_HEADER_BYTES = 272
PROBE_BYTES = 1_000_000
"""If the builder fails and the disk cannot take this much more, the disk is to blame."""


def start_valhalla(tiles: Path, extract: bytes, streets_name: str, progress: Progress) -> Any:
    """Start Valhalla on a folder of tiles. Unless that is intact, build it from `extract` first."""
    import valhalla

    folder = tiles.parent
    with cache_errors_explained(folder):
        make_private_folder(folder)
        with (
            FileLock(folder / "lock", mode=0o600),
            tempfile.TemporaryDirectory(dir=folder) as scratch,
        ):
            if not is_folder_intact(tiles):
                built = _build_tiles(Path(scratch), extract, streets_name, progress)
                if tiles.exists():
                    tiles.rename(Path(scratch, "damaged"))
                built.rename(tiles)
                seal_folder(tiles)
            return valhalla.Actor(native_path(_write_config(tiles, Path(scratch))))


def _build_tiles(scratch: Path, extract: bytes, streets_name: str, progress: Progress) -> Path:
    """Build a map's tiles in a new folder inside `scratch`, and return that folder."""
    tiles, log, extract_file = scratch / "tiles", scratch / "log", scratch / EXTRACT_FILE
    extract_file.write_bytes(extract)
    exit_code = _run_tile_builder(_write_config(tiles, scratch), extract_file, log, progress)
    files = list(tiles.rglob("*.gph"))
    hit_size_limit = hasattr(signal, "SIGXFSZ") and exit_code == -signal.SIGXFSZ
    # The builder does not notice when a tile does not fit on the disk.
    if hit_size_limit or (exit_code == 0 and not all(map(_is_whole, files))):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    if exit_code or not files:
        (scratch / "probe").write_bytes(os.urandom(PROBE_BYTES))
        log_ending = log.read_text(errors="replace").strip()[-200:]
        raise InputError(
            f"{streets_name}: the mapping software could not build a road network from this "
            f"street file. {log_ending}"
        )
    return tiles


def _is_whole(tile: Path) -> bool:
    """Tell whether a tile has the length that its header states, in whichever field that is."""
    with tile.open("rb") as file:
        header = file.read(TILE_HEADER_BYTES)
    length = tile.stat().st_size
    return length > TILE_HEADER_BYTES and length.to_bytes(4, "little") in header


def _run_tile_builder(config: Path, extract: Path, log: Path, progress: Progress) -> int:
    """Run the Valhalla router's program that builds its road graph, and return the exit code.

    Its output goes to `log`. The process is ended if the user stops the work.
    """
    import valhalla

    package = Path(valhalla.__file__).parent
    program = "valhalla_build_tiles"
    builder = shutil.which(program, path=package / "bin") or program
    # On Windows the builder finds its libraries through PATH.
    library_folders = map(str, package.parent.glob("pyvalhalla*.libs"))
    search_path = os.pathsep.join([*library_folders, os.environ.get("PATH", "")])
    command = [builder, "-c", native_path(config), native_path(extract)]
    with log.open("wb") as output:
        process = subprocess.Popen(
            command,
            stdout=output,
            stderr=output,
            cwd=log.parent,
            env={**os.environ, "PATH": search_path},
            umask=0o077,
        )
        try:
            while process.poll() is None:
                progress.checkpoint(0)
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.1)
        finally:
            end_process(process)
    return process.returncode


def _write_config(tiles: Path, folder: Path) -> Path:
    """Write the Valhalla router's configuration for these tiles in `folder`, and return it."""
    from valhalla.config import default_config

    config = _without_placeholders(default_config)
    config.pop("statsd", None)
    config["logging"] = {"type": ""}
    for section in "mjolnir", "loki", "thor", "odin", "meili":
        config[section]["logging"] = {"type": ""}
    unused = "tile_extract", "traffic_extract", "admin", "timezone", "landmarks", "transit_dir"
    config["mjolnir"] |= dict.fromkeys(unused, "")
    config["mjolnir"]["tile_dir"] = native_path(tiles)
    # Valhalla's hierarchy of roads speeds up long routes, but makes matrices wrong.
    config["mjolnir"] |= {"hierarchy": False, "shortcuts": False}
    # With no database of countries to consult, Valhalla goes by the tags on each way.
    config["mjolnir"]["data_processing"]["use_admin_db"] = False
    config["additional_data"] = {}
    config["loki"]["use_connectivity"] = False  # or one stop on an island fails a whole matrix
    config["thor"]["source_to_target_algorithm"] = "timedistancematrix"
    config["service_limits"]["bus"].update(
        max_locations=10**6, max_matrix_location_pairs=10**9, max_matrix_distance=10**6
    )
    # The line of a drive may be long, and so may a straight piece of it.
    config["service_limits"]["trace"].update(max_distance=10**6, max_shape=10**6)
    config["meili"]["default"]["breakage_distance"] = 10**6
    path = folder / "config.json"
    path.write_text(json.dumps(config))
    return path


def _without_placeholders(section: dict[str, Any]) -> dict[str, Any]:
    """Copy Valhalla's default configuration, leaving out its placeholders for optional values."""
    return {
        key: _without_placeholders(value) if isinstance(value, dict) else copy.copy(value)
        for key, value in section.items()
        if isinstance(value, dict | list | str | int | float)
    }
