"""How long a newcomer waits, and the search's speed, beside another installation."""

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
from benchmarks.park import Park
from benchmarks.screen import ON_MAP
from benchmarks.table import Table
from dashboard.paths import SAMPLE
from tests.browser.driving import SOLVE_MS, Planner, Server, launch_browser

STEPS = 400_000
Command = list[str]


@contextmanager
def _empty_caches() -> Iterator[tuple[Path, dict[str, str]]]:
    """A scratch folder, and an environment in which nothing has been compiled or routed."""
    with tempfile.TemporaryDirectory() as folder:
        caches = {name: f"{folder}/{name}" for name in ("NUMBA_CACHE_DIR", "BELLROUTE_CACHE")}
        yield Path(folder), {**os.environ, **caches}


def _seconds(*command: str | Path, env: dict[str, str] | None = None) -> float:
    began = time.perf_counter()
    subprocess.run(command, env=env, capture_output=True, check=True)
    return time.perf_counter() - began


def _help(command: Command) -> float:
    return _seconds(*command, "--help")


def _first_solve(command: Command) -> float:
    with _empty_caches() as (folder, env):
        return _seconds(*command, "solve", SAMPLE, "--seconds", "1", "--out", folder, env=env)


def _first_plan(command: Command) -> float:
    """From starting the server, with Solve pressed as soon as the sample is on the map."""
    with _empty_caches() as (folder, env), sync_playwright() as playwright:
        browser, began = launch_browser(playwright), time.perf_counter()
        server = Server(folder / "workspace", command=command, env=env)
        try:
            planner = Planner(browser, server)
            planner.start_solving()
            planner.page.wait_for_function(ON_MAP.format("trip"), polling=100, timeout=SOLVE_MS)
            return time.perf_counter() - began
        finally:
            server.kill()


def _search(case: Path, preset: str, command: Command) -> float:
    with tempfile.TemporaryDirectory() as folder:
        flags = "--preset", preset, "--iterations", str(STEPS), "--threads", "1"
        _seconds(*command, "solve", case, *flags, "--out", folder)
        return float(json.loads(Path(folder, "summary.json").read_bytes())["stages"][-1]["seconds"])


def start_times(park: Park) -> None:
    commands = [[sys.executable, str(APP)], *([[str(park.against)]] if park.against else [])]
    table = Table("Starting, and the search's speed", "Wait", "Here, ms", "Against, ms", "Ratio, %")
    waits: dict[str, tuple[Callable[[Command], float], int]] = {
        "`--help`": (_help, 9),
        "First `solve --seconds 1`": (_first_solve, 3),
        "First plan on a new server's map": (_first_plan, 3),
    }
    for case, preset in ("RSRB08", "park"), ("CSCB04", "bird"):
        waits[f"{STEPS:,} steps on {case}"] = partial(_search, park.folder / case, preset), 7
    for name, (wait, repeats) in waits.items():
        if park.only in name:
            turns = [[wait(command) for command in commands] for _ in range(repeats)]
            medians = [round(1000 * median(own)) for own in zip(*turns, strict=True)]
            ratio = [round(100 * median(a / b for a, b in turns))] if park.against else [None] * 2
            table.add(name, *medians, *ratio)
