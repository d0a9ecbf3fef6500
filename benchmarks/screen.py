"""How fast the dashboard's map responds, in a real browser."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.options import Options
from benchmarks.table import Table
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.worker import work
from dashboard.storage import Workspace
from solver.generate.uniform import uniform_district
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from tests.browser.driving import Planner, Server, launch_browser

LARGE_DISTRICT_SEEDS = range(3)
SMALL_DISTRICT_SEED = 9

STOPWATCH_SCRIPT = """(condition) => {
    window.stopwatch = new Promise((resolve) => {
        document.addEventListener("mousedown", ({ timeStamp }) => {
            const isDone = new Function(`return ${condition}`);
            const poll = () => requestAnimationFrame(
                isDone() ? () => resolve(performance.now() - timeStamp) : poll);
            poll();
        }, { once: true, capture: true });
    });
}"""
"""JavaScript that times the next mouse press, until the first frame after a condition is true.

Evaluating `window.stopwatch` then gives the milliseconds.
"""
MAP_HAS_PROPERTY = (
    "Object.values(bellroute.map._layers).some((layer) => layer.feature?.properties.{})"
)
TRIPS_ARE_DRAWN = MAP_HAS_PROPERTY.format("trip")
"""A JavaScript condition: the map shows a plan's trips."""
BUS_IS_SHOWN = MAP_HAS_PROPERTY.format("role") + " && document.querySelector('#details .trip')"
"""A JavaScript condition: the selected bus is drawn on the map and listed in the side panel."""


@contextmanager
def open_dashboard(workspace: Workspace) -> Iterator[Any]:
    """Start the dashboard on this stored data, and open its page in a headless browser.

    Yields a `Planner`, the test helper that clicks and types on the page.
    """
    server = Server(workspace.folder)
    try:
        with sync_playwright() as playwright:
            yield Planner(launch_browser(playwright), server)
    finally:
        server.kill()


def measure_map_speed(_options: Options) -> None:
    """Time opening a plan of 6,000 stops on the map, and clicking its stops.

    A headless browser opens three such plans in turn. Each time runs from the mouse press to the
    first frame that shows the result.
    """
    table = Table("The map with 300 schools and 6,000 stops", "Action", "Median ms", "Slowest ms")
    open_ms, click_ms = [], []
    with (
        tempfile.TemporaryDirectory() as folder,
        open_dashboard(_workspace_with_large_plans(Path(folder))) as planner,
    ):
        for seed in LARGE_DISTRICT_SEEDS:
            open_ms.append(_time_opening(planner, f"Random district {seed}"))
            planner["#timeline .bars"].first.wait_for()
            for stop in planner.wait_for_drawn("stop")[100::900]:
                click_ms.append(_time_click(planner, stop))
    for action, milliseconds in (
        ("Open a stored plan, until its trips are drawn", open_ms),
        ("Click a stop, until its bus is drawn and listed", click_ms),
    ):
        table.add_row(action, round(median(milliseconds)), round(max(milliseconds)))


def _workspace_with_large_plans(folder: Path) -> Workspace:
    """Make a dashboard database with three large solved districts, and a small one with no plan."""
    workspace = Workspace(folder)
    job = SolveJob(Rules(max_ride_minutes=90), Search(until="annealing"))
    for seed in LARGE_DISTRICT_SEEDS:
        unsolved = Scenario(uniform_district(300, 6000, seed), job.rules, job.search)
        scenario_id = workspace.districts.add(unsolved).id
        work(workspace, queue_job(workspace, scenario_id, job))
    small_district = uniform_district(2, 20, SMALL_DISTRICT_SEED)
    workspace.districts.add(Scenario(small_district, Rules(), Search()))
    return workspace


def _time_opening(planner: Any, district_name: str) -> float:
    """Switch to a district from one with no plan, and return the ms until its trips are drawn.

    `planner` drives the dashboard's page in a browser.
    """
    planner.choose("District", f"Random district {SMALL_DISTRICT_SEED}")
    planner.settle()
    planner.field("District").click()
    planner.page.evaluate(STOPWATCH_SCRIPT, TRIPS_ARE_DRAWN)
    planner.page.get_by_role("option", name=district_name).click()
    return float(planner.page.evaluate("window.stopwatch"))


def _time_click(planner: Any, stop: dict[str, Any]) -> float:
    """Clear the selection, click a stop on the map, and return the ms until its bus is shown.

    `planner` drives the dashboard's page in a browser.
    """
    planner.page.evaluate("bellroute.select({})")
    planner[".stop-number"].first.wait_for(state="detached")
    planner.settle()
    planner.page.evaluate(STOPWATCH_SCRIPT, BUS_IS_SHOWN)
    planner.page.mouse.click(stop["x"], stop["y"])
    return float(planner.page.evaluate("window.stopwatch"))
