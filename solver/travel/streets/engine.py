"""Valhalla, embedded: building its tiles, and asking it for a bus's times and routes."""

import copy
import json
import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
from filelock import FileLock

from solver.model.arrays import Array
from solver.model.district import Streets
from solver.model.errors import InputError
from solver.runtime.progress import Progress
from solver.travel.streets.cache import folder_for, key_of

FARTHEST_METRES = 250
"""A place farther than this from any street is timed by estimate."""

Location = dict[str, Any]


@cache
def why_streets_are_off() -> str | None:
    try:
        import valhalla  # noqa: F401
    except ImportError:
        return (
            "Streets are off, so times are estimated: the Valhalla router is not installed. It "
            "exists for Linux on x86-64, for 64-bit Windows and for Apple silicon."
        )
    return None


def location(x: float, y: float, *, curb_side: bool) -> Location:
    """A bus never stops on a motorway, a ramp or a bridge, or in a tunnel."""
    excluded = dict.fromkeys(("exclude_ramp", "exclude_bridge", "exclude_tunnel"), True)
    return {
        "lon": x,
        "lat": y,
        "search_cutoff": FARTHEST_METRES,
        "preferred_side": "same" if curb_side else "either",
        "search_filter": {"max_road_class": "trunk", **excluded},
    }


class Engine:
    """Its tiles are built, and Valhalla is started, only when something is first asked."""

    def __init__(self, streets: Streets, *, motorways: bool, progress: Progress) -> None:
        import valhalla

        self._streets, self._motorways, self._progress = streets, motorways, progress
        self.folder = folder_for(streets.digest) / key_of(valhalla.__version__, motorways)
        self.folder.mkdir(exist_ok=True)
        self._actor: Any = None
        self._lock = Lock()

    def near_streets(self, locations: list[Location]) -> list[bool]:
        return [bool(found["edges"]) for found in self._ask("locate", locations=locations)]

    def matrix(self, sources: list[Location], targets: list[Location]) -> Array:
        """Seconds and metres, in the last axis; NaN where there is no way."""
        answer = self._ask("matrix", sources=sources, targets=targets, verbose=False)[
            "sources_to_targets"
        ]
        seconds, kilometres = (
            np.array(answer["durations"], float),
            np.array(answer["distances"], float),
        )
        # Valhalla cuts times down to whole seconds, which would add up along a trip.
        return np.stack([seconds + 0.5 * (kilometres > 0), 1000 * kilometres], axis=-1)

    def route(self, locations: list[Location]) -> list[dict[str, Any]] | None:
        """The legs through these locations, or None if there is no way."""
        try:
            legs: list[dict[str, Any]] = self._ask("route", locations=locations)["trip"]["legs"]
        except RuntimeError:
            return None
        return legs

    def _ask(self, action: str, **request: Any) -> Any:
        import valhalla

        with self._lock:
            if self._actor is None:
                with FileLock(self.folder / "lock"):
                    if not (self.folder / "tiles").exists():
                        self._build_tiles()
                    self._actor = valhalla.Actor(str(self._write_config(self.folder / "tiles")))
            return json.loads(
                getattr(self._actor, action)(json.dumps({"costing": "bus", **request}))
            )

    def _write_config(self, tiles: Path) -> Path:
        from valhalla.config import default_config

        config = _without_blanks(default_config)
        config.pop("statsd", None)
        for section in (
            config,
            *(config[name] for name in ("mjolnir", "loki", "thor", "odin", "meili")),
        ):
            section["logging"] = {"type": ""}
        unused = "tile_extract", "traffic_extract", "admin", "timezone", "landmarks", "transit_dir"
        config["mjolnir"] |= dict.fromkeys(unused, "")
        config["mjolnir"]["tile_dir"] = str(tiles)
        # With no database of countries to consult, Valhalla would otherwise drive on the left.
        config["mjolnir"]["data_processing"]["use_admin_db"] = False
        config["additional_data"] = {}
        config["loki"]["use_connectivity"] = False  # or one stop on an island fails a whole matrix
        config["thor"]["source_to_target_algorithm"] = "timedistancematrix"
        config["service_limits"]["bus"].update(
            max_locations=10**6, max_matrix_location_pairs=10**9, max_matrix_distance=10**6
        )
        path = tiles.with_suffix(".json")
        path.write_text(json.dumps(config))
        return path

    def _build_tiles(self) -> None:
        import valhalla

        from solver.travel.streets.osm import OsmData

        with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
            extract, tiles, log = (
                Path(scratch, "streets.osm.pbf"),
                Path(scratch, "tiles"),
                Path(scratch, "log"),
            )
            extract.write_bytes(self._streets.data)
            if not self._motorways:  # Valhalla's own option only discourages them
                data = OsmData.read(self._streets.data)
                data.ways = {
                    n: way for n, way in data.ways.items() if way.tags.get("highway") != "motorway"
                }
                data.write(extract)
            package = Path(valhalla.__file__).parent
            builder = (
                shutil.which("valhalla_build_tiles", path=package / "bin") or "valhalla_build_tiles"
            )
            # On Windows the builder finds its libraries by the path.
            path = os.pathsep.join(
                [*map(str, package.parent.glob("pyvalhalla*.libs")), os.environ.get("PATH", "")]
            )
            command = [builder, "-c", str(self._write_config(tiles)), str(extract)]
            with log.open("wb") as output:
                build = subprocess.Popen(
                    command,
                    stdout=output,
                    stderr=output,
                    cwd=scratch,
                    env={**os.environ, "PATH": path},
                )
                try:
                    while build.poll() is None:
                        self._progress.checkpoint(0)
                        with suppress(subprocess.TimeoutExpired):
                            build.wait(0.1)
                finally:
                    build.kill()
            if build.returncode or not any(tiles.rglob("*.gph")):
                said = log.read_text(errors="replace").strip()[-200:]
                raise InputError(
                    f"{self._streets.name}: Valhalla could not make a network of these streets. "
                    f"{said}"
                )
            tiles.rename(self.folder / "tiles")


def _without_blanks(section: dict[str, Any]) -> dict[str, Any]:
    """A copy of Valhalla's defaults without its placeholders for optional values."""
    return {
        key: _without_blanks(value) if isinstance(value, dict) else copy.copy(value)
        for key, value in section.items()
        if isinstance(value, dict | list | str | int | float)
    }
