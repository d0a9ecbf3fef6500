"""Large districts: how soon the search reaches a count, beside another release and one thread."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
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
SEEDS, LAST_COUNTS = 4, 3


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
    )
    for name, flags in _cases(park):
        theirs = park.against and _descent((str(park.against),), flags, THEIR_SECONDS)
        ours, short = (_descent(OURS, flags, seconds) for seconds in (OUR_SECONDS, SHORT_SECONDS))
        table.add(
            *(name, theirs.buses if theirs else None, ours.buses),
            *(ours.seconds_to(theirs.buses) if theirs else None, short.buses),
            *(ours.other_seconds, theirs.other_seconds if theirs else None),
        )


def second_thread(park: Park) -> None:
    """The wait for one bus is mostly luck, so it is averaged over seeds and over a few counts."""
    table = Table(
        "Seconds to the lowest counts that every run reaches",
        *("District", "Lowest count", "One thread", "Two threads", "Sooner by"),
    )
    for name, flags in _cases(park):
        runs = [
            [_descent(OURS, [*flags, "--seed", str(seed)], SHORT_SECONDS, n) for n in (1, 2)]
            for seed in range(SEEDS)
        ]
        lowest = max(own.buses for pair in runs for own in pair)
        counts = range(lowest, lowest + LAST_COUNTS)
        one, two = (
            mean(own.seconds_to(buses) or 0 for own in alike for buses in counts)
            for alike in zip(*runs, strict=True)
        )
        table.add(name, lowest, one, two, f"{one / two:.2f}")


def _cases(park: Park) -> Iterator[tuple[str, list[str]]]:
    roster = park.folder.parent / "boston" / "students.xlsx"
    if roster.exists() and park.wants("Boston"):
        yield "Boston", [str(roster), "--period", "pm", "--max-ride", "60"]
    tiers = [[130] * 24, [90] * 40, [55] * 96]
    tiered = tiered_district("Tiers", tiers, (1, 8), 24, 0.1, seed=1)
    for name, district, flags in (
        ("100 random schools", uniform_district(100, 12_000, 1), []),
        ("600 random schools", uniform_district(600, 12_000, 1), ["--max-ride", "90"]),
        ("Three tiers", tiered, ["--period", "am"]),
    ):
        if park.wants(name):
            with tempfile.TemporaryDirectory() as folder:
                write_files(Path(folder), district_files(district))
                yield name, [folder, *flags]


def _descent(command: tuple[str, ...], flags: list[str], seconds: int, threads: int = 2) -> Descent:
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
