"""Valhalla, embedded: building its tiles, and asking it for a bus's times and routes."""

import copy
import json
import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
from filelock import FileLock

from solver.model.arrays import Array
from solver.model.district import Point
from solver.model.errors import InputError
from solver.model.units import METERS
from solver.runtime.native_paths import native_path
from solver.runtime.processes import end_process
from solver.runtime.progress import Progress
from solver.travel.streets.approaches import Approach
from solver.travel.streets.cache import key_of

EXTRACT_FILE = "streets.osm.pbf"
HEADING_TOLERANCE = 85
"""Degrees. It has only to tell a street's two directions apart, however it bends."""
ANY_DEPARTURE = {"type": 1, "value": "2025-09-08T08:00"}
"""With a time, Valhalla searches forwards only, as a matrix does. Its search from both ends misses
some routes, and turns round in mid-street on others. Nothing in the network depends on the time."""
ACCESS_ONLY_SECONDS = 1800
"""What Valhalla counts against entering a street for access only. It is added to no time."""
NO_WAY_ERRORS = "No path could be found", "No suitable edges", "unconnected regions"
"""What Valhalla says when there is no way. Any other error is a failure, and is never cached."""

Location = dict[str, Any]


def location(approach: Approach) -> Location:
    """An approach as Valhalla takes it: on that very street, however few others it leads to."""
    facing = {"heading": approach.heading, "heading_tolerance": HEADING_TOLERANCE}
    return {
        "lon": approach.x,
        "lat": approach.y,
        "search_cutoff": 5,
        "node_snap_tolerance": 0,
        "minimum_reachability": 0,
        "search_filter": {
            "max_road_class": "trunk",
            "exclude_bridge": True,
            "exclude_tunnel": True,
        },
        **({} if approach.heading is None else facing),
    }


class Engine:
    """Its tiles are built, and Valhalla is started, only when something is first asked."""

    def __init__(self, network: Path, name: str, top_speed_mph: float, progress: Progress) -> None:
        """`network` is a folder with the extract to route on, and `name` the user's for it."""
        import valhalla

        self._extract, self._name, self._progress = network / EXTRACT_FILE, name, progress
        self.folder = network / key_of(valhalla.__version__)
        self.folder.mkdir(exist_ok=True)
        self.costing: dict[str, float] = {
            "top_speed": round(top_speed_mph * METERS["miles"] / 1000),
            "destination_only_penalty": ACCESS_ONLY_SECONDS,
        }
        self._actor: Any = None
        self._lock = Lock()

    def matrix(self, sources: list[Location], targets: list[Location]) -> Array:
        """Seconds and meters, in the last axis; NaN where there is no way."""
        if len(sources) > len(targets):  # Valhalla would search backwards, and go wrong
            parts = range(0, len(sources), len(targets))
            return np.concatenate(
                [self.matrix(sources[n : n + len(targets)], targets) for n in parts]
            )
        answer = self._ask("matrix", sources=sources, targets=targets, verbose=False)
        if answer is None:
            return np.full((len(sources), len(targets), 2), np.nan)
        seconds, kilometers = (
            np.array(answer["sources_to_targets"][key], float) for key in ("durations", "distances")
        )
        # Valhalla cuts times down to whole seconds, which would add up along a trip.
        return np.stack([seconds + 0.5 * (kilometers > 0), 1000 * kilometers], axis=-1)

    def route(
        self, locations: list[Location], nudge: dict[str, float] | None = None
    ) -> list[dict[str, Any]] | None:
        """The legs through these locations, or None if there is no way.

        `nudge` has more of Valhalla's costing options.
        """
        options = {"bus": self.costing | (nudge or {})}
        answer = self._ask(
            "route", locations=locations, date_time=ANY_DEPARTURE, costing_options=options
        )
        legs: list[dict[str, Any]] | None = answer and answer["trip"]["legs"]
        return legs

    def street_at(self, point: Point) -> str:
        """The name of the street through a point, or the empty string."""
        at = {"lon": point[0], "lat": point[1], "minimum_reachability": 0}
        [found] = self._ask("locate", locations=[at], verbose=True)
        return "/".join(found["edges"][0]["edge_info"].get("names", ())) if found["edges"] else ""

    def _ask(self, action: str, **request: Any) -> Any:
        """Valhalla's answer, or None if it finds no way."""
        import valhalla

        with self._lock:
            if self._actor is None:
                with FileLock(self.folder / "lock"):
                    if not (self.folder / "tiles").exists():
                        self._build_tiles()
                    self._actor = valhalla.Actor(
                        native_path(self._write_config(self.folder / "tiles"))
                    )
            request = {"costing": "bus", "costing_options": {"bus": self.costing}} | request
            try:
                return json.loads(getattr(self._actor, action)(json.dumps(request)))
            except RuntimeError as error:
                if any(words in str(error) for words in NO_WAY_ERRORS):
                    return None
                raise InputError(
                    f"{self._name}: Valhalla failed on these streets ({error})."
                ) from None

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
        config["mjolnir"]["tile_dir"] = native_path(tiles)
        # Its levels of roads speed long routes up, but make matrices wrong.
        config["mjolnir"] |= {"hierarchy": False, "shortcuts": False}
        # With no database of countries to consult, Valhalla goes by the ways' own tags.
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

        with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
            tiles, log = Path(scratch, "tiles"), Path(scratch, "log")
            package = Path(valhalla.__file__).parent
            builder = (
                shutil.which("valhalla_build_tiles", path=package / "bin") or "valhalla_build_tiles"
            )
            # On Windows the builder finds its libraries by the path.
            path = os.pathsep.join(
                [*map(str, package.parent.glob("pyvalhalla*.libs")), os.environ.get("PATH", "")]
            )
            command = [builder, "-c", *map(native_path, [self._write_config(tiles), self._extract])]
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
                    end_process(build)
            if build.returncode or not any(tiles.rglob("*.gph")):
                said = log.read_text(errors="replace").strip()[-200:]
                raise InputError(
                    f"{self._name}: Valhalla could not make a network of these streets. {said}"
                )
            tiles.rename(self.folder / "tiles")


def _without_blanks(section: dict[str, Any]) -> dict[str, Any]:
    """A copy of Valhalla's defaults without its placeholders for optional values."""
    return {
        key: _without_blanks(value) if isinstance(value, dict) else copy.copy(value)
        for key, value in section.items()
        if isinstance(value, dict | list | str | int | float)
    }
