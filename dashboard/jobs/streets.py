"""The run that gives a district its streets."""

import tempfile
from concurrent.futures import Future, wait
from dataclasses import replace
from pathlib import Path
from threading import Thread
from typing import Any

from solver.model.district import District
from solver.runtime.progress import Monitor, Pulse, StoppedError
from solver.travel.streets.area import box_around
from solver.travel.streets.extract import cut_streets
from solver.travel.streets.overpass import download


def with_streets(district: District, source: dict[str, Any], monitor: Monitor) -> District:
    """`source` has a `name`, and an `overpass` address or a `path`, which may be `temporary`."""
    with tempfile.TemporaryDirectory(prefix="bellroute-", ignore_cleanup_errors=True) as scratch:
        path = Path(source.get("path") or Path(scratch, "download.osm"))
        try:
            if "overpass" in source:
                _download(source["overpass"], district, path, monitor.pulse("downloading"))
            streets = cut_streets(district, path, source["name"], monitor.pulse("cutting"))
        finally:
            if source.get("temporary"):
                path.unlink(missing_ok=True)
    return replace(district, streets=streets)


def _download(url: str, district: District, path: Path, pulse: Pulse) -> None:
    """On a thread of its own, since Overpass may say nothing for minutes and Stop must not wait."""
    outcome: Future[None] = Future()

    def fetch() -> None:
        try:
            download(url, box_around(district), path, pulse)
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=fetch, daemon=True).start()
    while not wait([outcome], 0.2).done:
        if pulse.stopped():
            raise StoppedError
    outcome.result()
