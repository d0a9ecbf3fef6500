"""Large districts: how soon the search reaches a count, beside another release and one thread."""

import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.command import APP
from benchmarks.districts import tiered_district
from benchmarks.park import Park
from benchmarks.table import Table
from solver.generate.uniform import uniform_district
from solver.io.district_tables import district_files
from solver.runtime.files import write_files

OURS = sys.executable, str(APP)
THEIR_SECONDS, OUR_SECONDS, SHORT_SECONDS = 300, 60, 30
LAST_COUNTS = 5


class Descent(NamedTuple):
    """One whole command."""

    counts: list[tuple[float, int]]
    """The seconds into the fleet search at which the fleet fell, and to what."""
    other_seconds: float

    @property
    def buses(self) -> int:
        return self.counts[-1][1]

    def seconds_to(self, buses: int) -> float | None:
        return next((seconds for seconds, count in self.counts if count <= buses), None)


def cities(park: Park) -> None:
    table = Table(
        "Large districts",
        *("District", f"Theirs, {THEIR_SECONDS} s", f"{OUR_SECONDS} s", "Seconds to their count"),
        *(f"{SHORT_SECONDS} s", "Seconds outside the search", "Theirs"),
        *(f"One thread, {OUR_SECONDS} s", "Two threads are sooner by"),
    )
    for name, flags in _cases(park):
        theirs = park.against and _descent((str(park.against),), flags, THEIR_SECONDS, 2)
        ours, short, alone = (
            _descent(OURS, flags, seconds, threads)
            for seconds, threads in ((OUR_SECONDS, 2), (SHORT_SECONDS, 2), (OUR_SECONDS, 1))
        )
        table.add(
            *(name, theirs.buses if theirs else None, ours.buses),
            *(ours.seconds_to(theirs.buses) if theirs else None, short.buses),
            *(ours.other_seconds, theirs.other_seconds if theirs else None),
            *(alone.buses, _times_as_soon(ours, alone)),
        )


def _times_as_soon(one: Descent, other: Descent) -> float:
    """The median over the other's last few counts. One that is never reached counts as 0."""
    return median(
        (other.seconds_to(buses) or 0) / (one.seconds_to(buses) or math.inf)
        for buses in range(other.buses, other.buses + LAST_COUNTS)
    )


def _cases(park: Park) -> Iterator[tuple[str, list[str]]]:
    roster = park.folder.parent / "boston" / "students.xlsx"
    if roster.exists() and park.only in "Boston":
        yield "Boston", [str(roster), "--period", "pm", "--max-ride", "60"]
    tiers = [[130] * 24, [90] * 40, [55] * 96]
    for name, district, flags in (
        ("Large schools", uniform_district(100, 12_000, 1), []),
        ("Small schools", uniform_district(600, 12_000, 1), ["--max-ride", "90"]),
        ("Tiers", tiered_district("Tiers", tiers, (1, 8), 24, 0.1, seed=1), ["--period", "am"]),
    ):
        if park.only in name:
            with tempfile.TemporaryDirectory() as folder:
                write_files(Path(folder), district_files(district))
                yield name, [folder, *flags]


def _descent(command: tuple[str, ...], flags: list[str], seconds: int, threads: int) -> Descent:
    with tempfile.TemporaryDirectory() as out:
        limits = "--seconds", str(seconds), "--threads", str(threads)
        began = time.perf_counter()
        subprocess.run(
            [*command, "solve", *flags, *limits, "--out", out], check=True, capture_output=True
        )
        whole = time.perf_counter() - began
        stored = json.loads(Path(out, "scenario.json").read_bytes())["content"]
    before = sum(stage["seconds"] for stage in stored["stages"][:-1])
    counts = [(own["seconds"] - before, own["buses"]) for own in stored["milestones"]]
    return Descent(counts, whole - seconds)
