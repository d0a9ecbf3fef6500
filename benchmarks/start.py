"""How long a new user waits for the first results, and how fast the search runs."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.command import APP
from benchmarks.options import Options
from benchmarks.screen import TRIPS_ARE_DRAWN
from benchmarks.table import Table
from dashboard.paths import SAMPLE
from tests.browser.driving import SOLVE_MS, Planner, Server, launch_browser

SEARCH_STEPS = 400_000
Command = list[str]
"""The words that start one installation of `bellroute`."""
Timer = Callable[[Command], float]
"""A function that does something with an installation, and returns the seconds that it took."""


def measure_start_times(options: Options) -> None:
    """Time `--help`, a first solve, a new server's first plan, and a fixed number of search steps.

    Each time is the median of several tries. With `--against`, each try is followed by the same one
    with another installation of Bellroute, and the ratio is the median over those pairs.
    """
    table = Table(
        "Starting, and the search's speed",
        "Wait",
        "Milliseconds",
        "Other installation's milliseconds",
        "As % of the other's",
    )
    timers: dict[str, tuple[Timer, int]] = {
        "`--help`": (_time_help, 9),
        "First `solve --seconds 1`": (_time_first_solve, 3),
        "First plan on a new server's map": (_time_first_plan, 3),
    }
    for case_name, preset in ("RSRB08", "park"), ("CSCB04", "bird"):
        time_case = partial(_time_search, options.park_folder / case_name, preset)
        timers[f"{SEARCH_STEPS:,} steps on {case_name}"] = time_case, 7
    for name, (timer, repeats) in timers.items():
        if options.only not in name:
            continue
        seconds, other_seconds, ratios = [], [], []
        for _ in range(repeats):
            seconds.append(timer([sys.executable, str(APP)]))
            if options.against:
                other_seconds.append(timer([str(options.against)]))
                ratios.append(seconds[-1] / other_seconds[-1])
        table.add_row(
            name,
            round(1000 * median(seconds)),
            round(1000 * median(other_seconds)) if options.against else None,
            round(100 * median(ratios)) if options.against else None,
        )


def _time_help(command: Command) -> float:
    """Return the seconds that this `bellroute` command takes to print its `--help`."""
    return _time_process(*command, "--help")


def _time_first_solve(command: Command) -> float:
    """Time a one-second solve of the sample town with empty caches, so compiling is included."""
    with _empty_caches() as (folder, env):
        return _time_process(*command, "solve", SAMPLE, "--seconds", "1", "--out", folder, env=env)


def _time_first_plan(command: Command) -> float:
    """Time a server with empty caches, from its start until a plan is on its map.

    Solve is pressed as soon as the sample town appears.
    """
    with _empty_caches() as (folder, env), sync_playwright() as playwright:
        browser = launch_browser(playwright)
        began = time.perf_counter()
        server = Server(folder / "workspace", command=command, env=env)
        try:
            planner = Planner(browser, server)
            planner.start_solving()
            planner.page.wait_for_function(TRIPS_ARE_DRAWN, polling=100, timeout=SOLVE_MS)
            return time.perf_counter() - began
        finally:
            server.kill()


def _time_search(case_folder: Path, preset: str, command: Command) -> float:
    """Solve the district in `case_folder`, and return the seconds of the search stage alone.

    The `bellroute` program `command` takes `SEARCH_STEPS` on one thread, under the rules `preset`.
    """
    with tempfile.TemporaryDirectory() as folder:
        flags = "--preset", preset, "--iterations", str(SEARCH_STEPS), "--threads", "1"
        _time_process(*command, "solve", case_folder, *flags, "--out", folder)
        summary = json.loads(Path(folder, "summary.json").read_bytes())
    return float(summary["stages"][-1]["seconds"])


def _time_process(*command: str | Path, env: dict[str, str] | None = None) -> float:
    """Run a command, which must succeed, and return the seconds that it took."""
    began = time.perf_counter()
    subprocess.run(command, env=env, capture_output=True, check=True)
    return time.perf_counter() - began


@contextmanager
def _empty_caches() -> Iterator[tuple[Path, dict[str, str]]]:
    """Yield a scratch folder, and environment variables that point the caches at empty folders.

    A process run with them must compile its Numba code and compute street driving times anew.
    """
    with tempfile.TemporaryDirectory() as folder:
        caches = {name: f"{folder}/{name}" for name in ("NUMBA_CACHE_DIR", "BELLROUTE_CACHE")}
        yield Path(folder), {**os.environ, **caches}
