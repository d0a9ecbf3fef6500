"""How long the printed documents take to make, and how smoothly the slides play."""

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
from benchmarks.options import Options
from benchmarks.street_districts import district_on_map
from benchmarks.table import Table
from solver import Rules, Search, add_streets, read_district, solve, write_plan
from solver.runtime.cache_files import CACHE_VARIABLE
from tests.browser.driving import launch_browser

SEARCH = Search(seconds=3)

FRAME_GAPS_SCRIPT = """() => new Promise((resolve) => {
    const moments = [];
    const noteFrame = (moment) => {
        moments.push(moment);
        const isPlaying = document.getElementById("play").textContent === "Pause";
        if (isPlaying) requestAnimationFrame(noteFrame);
        else resolve(moments.slice(1).map((later, index) => later - moments[index]));
    };
    requestAnimationFrame(noteFrame);
})"""
"""JavaScript that lists the milliseconds between frames, for as long as the playback runs."""


def measure_documents(options: Options) -> None:
    """Time `bellroute report` on two plans of 2,000 stops, and measure the slides' frame rate.

    It makes the board report and the drivers' sheets for a district with a street map, and for a
    published test district. It then plays the latter's slides in a headless browser.
    """
    table = Table(
        "The whole `bellroute report` command, for 2,000 stops",
        "District",
        "Buses",
        "Seconds for the board report",
        "Its pages",
        "Seconds for the drivers' sheets",
        "Their pages",
    )
    extract = options.streets_folder / "alameda.osm.pbf"
    with tempfile.TemporaryDirectory() as scratch:
        os.environ[CACHE_VARIABLE] = scratch
        for district, rules in (
            (add_streets(district_on_map(extract, 2000), extract), Rules()),
            (read_district(options.park_folder / "CSCB15"), Rules.preset("bird")),
        ):
            scenario = solve(district, rules, SEARCH)
            plan_folder = Path(scratch, district.name)
            write_plan(scenario, plan_folder)
            cells: list[float] = []
            for audience in "board", "drivers":
                pdf = plan_folder / f"{audience}.pdf"
                seconds = _time_report(plan_folder, pdf, "--for", audience)
                cells += [seconds, len(PdfReader(pdf).pages)]
            table.add_row(district.name, scenario.plan.fleet, *cells)
        slides = plan_folder / "slides.html"
        _time_report(plan_folder, slides)
        _print_frame_rates(slides, scenario.plan.fleet)
        del os.environ[CACHE_VARIABLE]


def _time_report(plan_folder: Path, output: Path, *flags: str) -> float:
    """Write a document with `bellroute report`, and return the seconds that it took."""
    command = [sys.executable, str(APP), "report", str(plan_folder), "--out", str(output), *flags]
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def _print_frame_rates(slides: Path, buses: int) -> None:
    """Play the slide with the moving buses at two screen sizes, and print its frame rates."""
    table = Table(
        f"The whole playback of {buses} buses",
        "Screen",
        "Frames per second",
        "Frames per second in the slowest 1%",
    )
    with sync_playwright() as playwright:
        browser = launch_browser(playwright)
        for width, height in (1280, 720), (1920, 1080):
            page = browser.new_page(viewport={"width": width, "height": height})
            page.goto(slides.as_uri())
            for _ in range(2):  # Move on to the slide with the playback.
                page.keyboard.press("ArrowRight")
            gaps_ms = page.evaluate(FRAME_GAPS_SCRIPT)
            slow_gap_ms = quantiles(gaps_ms, n=100)[-1]
            mean_rate = 1000 * len(gaps_ms) / sum(gaps_ms)
            table.add_row(f"{width} × {height}", mean_rate, 1000 / slow_gap_ms)
            page.close()
