"""Measure a whole `bellroute` command, from its start to the written files."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from solver.io.district_tables import district_files
from solver.model.district import District
from solver.runtime.files import write_files

APP = Path(__file__).parents[1] / "app.py"


class MeasuredSolve(NamedTuple):
    """The time, peak memory and summary.json of one `bellroute solve` command."""

    seconds: float
    megabytes: float
    summary: dict[str, Any]


def measure_command(*arguments: str, expected_status: int = 0) -> tuple[float, float]:
    """Run `bellroute` with these arguments, and return its seconds and its peak megabytes.

    The memory is what the process and its children hold together, sampled twenty times a second.
    An unexpected exit status ends the benchmark.
    """
    command = [sys.executable, str(APP), *arguments]
    peak_bytes = 0
    began = time.perf_counter()
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = process, *process.children()
            peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
        time.sleep(0.05)
    if process.returncode != expected_status:
        raise SystemExit(
            f"`{' '.join(command)}` ended with status {process.returncode}, not {expected_status}."
        )
    return time.perf_counter() - began, peak_bytes / 1e6


def measure_solve(district: District, *flags: str) -> MeasuredSolve:
    """Write a district to temporary files, and measure `bellroute solve` on them."""
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder), district_files(district))
        seconds, megabytes = measure_command("solve", folder, "--out", f"{folder}/plan", *flags)
        summary = json.loads(Path(folder, "plan/summary.json").read_text())
    return MeasuredSolve(seconds, megabytes, summary)
