"""How fast the dashboard answers, in a real browser."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.park import Park
from benchmarks.table import Table
from dashboard.jobs.kinds import queue
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.worker import work
from dashboard.storage import Workspace
from solver.generate.uniform import uniform_district
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from tests.browser.driving import Planner, Server, launch_browser

# Milliseconds from the next press of the mouse to the first frame after `done` holds.
STOPWATCH = """(done) => {
    window.stopwatch = new Promise((resolve) => {
        document.addEventListener("mousedown", ({ timeStamp }) => {
            const finished = new Function(`return ${done}`);
            const look = () => requestAnimationFrame(
                finished() ? () => resolve(performance.now() - timeStamp) : look);
            look();
        }, { once: true, capture: true });
    });
}"""
ON_MAP = "Object.values(bellroute.map._layers).some((layer) => layer.feature?.properties.{})"


@contextmanager
def planner_at(workspace: Workspace, **options: Any) -> Iterator[Any]:
    server = Server(workspace.folder)
    try:
        with sync_playwright() as playwright:
            yield Planner(launch_browser(playwright), server, **options)
    finally:
        server.kill()


def map_speed(_park: Park) -> None:
    table = Table("The map with 300 schools and 6,000 stops", "Action", "Median, ms", "Slowest, ms")
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder))
        job = SolveJob(Rules(max_ride_minutes=90), Search(until="annealing"))
        for seed in range(3):
            first = Scenario(uniform_district(300, 6000, seed), job.rules, job.search)
            work(workspace, queue(workspace, workspace.districts.add(first).id, job))
        workspace.districts.add(Scenario(uniform_district(2, 20, 9), Rules(), Search()))
        with planner_at(workspace) as planner:
            shows, clicks = [], []
            for seed in range(3):
                planner.choose("District", "Random district 9")
                planner.settle()
                planner.field("District").click()
                planner.page.evaluate(STOPWATCH, ON_MAP.format("trip"))
                planner.page.get_by_role("option", name=f"Random district {seed}").click()
                shows.append(planner.page.evaluate("window.stopwatch"))
                planner["#timeline .bars"].first.wait_for()
                for stop in planner.wait_for_drawn("stop")[100::900]:
                    planner.page.evaluate("bellroute.select({})")
                    planner[".stop-number"].first.wait_for(state="detached")
                    planner.settle()
                    answered = (
                        f"{ON_MAP.format('role')} && document.querySelector('#details .trip')"
                    )
                    planner.page.evaluate(STOPWATCH, answered)
                    planner.page.mouse.click(stop["x"], stop["y"])
                    clicks.append(planner.page.evaluate("window.stopwatch"))
    table.add(
        "Open a stored plan, until its trips are drawn", round(median(shows)), round(max(shows))
    )
    table.add(
        "Click a stop, until its bus is drawn and listed", round(median(clicks)), round(max(clicks))
    )
