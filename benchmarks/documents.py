"""How long the printed documents take, and how smoothly the slides play."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import quantiles

from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from benchmarks.command import APP
from benchmarks.park import Park
from benchmarks.street_districts import district_on
from benchmarks.table import Table
from solver import Rules, Search, add_streets, read_district, solve, write_plan
from solver.travel.streets.cache import CACHE_VARIABLE
from tests.browser.driving import launch_browser

SEARCH = Search(seconds=3)

# The milliseconds between frames, for as long as the playback runs.
FRAME_GAPS = """() => new Promise((resolve) => {
    const moments = [];
    const note = (moment) => {
        moments.push(moment);
        if (document.getElementById("play").textContent === "Pause") requestAnimationFrame(note);
        else resolve(moments.slice(1).map((later, n) => later - moments[n]));
    };
    requestAnimationFrame(note);
})"""


def documents(park: Park) -> None:
    table = Table(
        "The whole `bellroute report` command, 2,000 stops",
        *("District", "Buses", "Board report, s", "Pages", "Drivers' sheets, s", "Pages"),
    )
    extract = park.folder.with_name("streets") / "alameda.osm.pbf"
    with tempfile.TemporaryDirectory() as scratch:
        os.environ[CACHE_VARIABLE] = scratch
        for district, rules in (
            (add_streets(district_on(extract, 2000), extract), Rules()),
            (read_district(park.folder / "CSCB15"), Rules.preset("bird")),
        ):
            scenario, plan = solve(district, rules, SEARCH), Path(scratch, district.name)
            write_plan(scenario, plan)
            cells: list[float] = []
            for readers in "board", "drivers":
                out = plan / f"{readers}.pdf"
                cells += [_timed_report(plan, out, "--for", readers), len(PdfReader(out).pages)]
            table.add(district.name, scenario.plan.fleet, *cells)
        _timed_report(plan, plan / "slides.html")
        _play(plan / "slides.html", scenario.plan.fleet)
        del os.environ[CACHE_VARIABLE]


def _timed_report(plan: Path, out: Path, *flags: str) -> float:
    began = time.perf_counter()
    command = [sys.executable, str(APP), "report", str(plan), "--out", str(out), *flags]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def _play(slides: Path, buses: int) -> None:
    table = Table(
        f"The whole playback of {buses} buses",
        *("Screen", "Frames a second", "In the slowest 1% of frames"),
    )
    with sync_playwright() as playwright:
        browser = launch_browser(playwright)
        for width, height in (1280, 720), (1920, 1080):
            page = browser.new_page(viewport={"width": width, "height": height})
            page.goto(slides.as_uri())
            for _ in range(2):
                page.keyboard.press("ArrowRight")
            gaps = page.evaluate(FRAME_GAPS)
            slow = quantiles(gaps, n=100)[-1]
            table.add(f"{width} × {height}", 1000 * len(gaps) / sum(gaps), 1000 / slow)
            page.close()
