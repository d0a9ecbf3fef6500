"""Time a whole `bellroute solve` command, from start-up to the written files."""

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


def timed_solve(district: District, *flags: str) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder), district_files(district))
        command = [sys.executable, str(APP), "solve", folder, "--out", f"{folder}/plan", *flags]
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.05)
        seconds = time.perf_counter() - began
        if process.returncode:
            raise SystemExit(f"{' '.join(command)} failed")
        return Timed(seconds, peak / 1e6, json.loads(Path(folder, "plan/summary.json").read_text()))
