"""Time a whole `bellroute` command, from start-up to the written files."""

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


class Timed(NamedTuple):
    seconds: float
    megabytes: float
    """The most resident memory, sampled twenty times a second."""
    summary: dict[str, Any]


def timed(*arguments: str, status: int = 0) -> tuple[float, float]:
    """A command's seconds, and the most megabytes that it and its children held together."""
    command = [sys.executable, str(APP), *arguments]
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(own.memory_info().rss for own in (process, *process.children())))
        time.sleep(0.05)
    if process.returncode != status:
        raise SystemExit(f"{' '.join(command)} ended with status {process.returncode}")
    return time.perf_counter() - began, peak / 1e6


def timed_solve(district: District, *flags: str) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder), district_files(district))
        measured = timed("solve", folder, "--out", f"{folder}/plan", *flags)
        return Timed(*measured, json.loads(Path(folder, "plan/summary.json").read_text()))
