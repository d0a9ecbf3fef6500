"""What happens to a solve when the planner or the worker does not stay put."""

import os
import re
import sys
from contextlib import suppress

import psutil
import pytest
from playwright.sync_api import expect

from solver import Search
from tests.browser.driving import SOLVE_MS

pytestmark = pytest.mark.usefixtures("endless")


def start_long_solve(planner):
    """Start a solve, and lower its priority, since the browser needs the cores more."""
    planner.start_solving()
    expect(planner["#figure-buses"]).to_be_visible(timeout=SOLVE_MS)
    if sys.platform == "linux":
        for thread in psutil.Process(planner.workspace.runs.latest().process).threads():
            with suppress(ProcessLookupError):
                os.setpriority(os.PRIO_PROCESS, thread.id, 19)


def search_briefly(planner):
    planner.unfold("weights-section")
    planner.unfold("advanced-search")
    planner.field(Search.describe()["seconds"].label).fill("0.2")


def test_a_reload_and_a_second_tab_pick_up_a_solve_and_a_stop_keeps_its_best_plan(
    planner, open_planner
):
    planner.open_tab("Buses")
    start_long_solve(planner)
    planner.page.reload()
    expect(planner["#stage"]).to_contain_text("Fleet search", timeout=SOLVE_MS)
    expect(planner["#run-status"]).to_contain_text(re.compile("Fleet search.*buses so far"))
    expect(planner["#stages-chart .bars .point"]).to_have_count(3)
    assert planner.wait_for_drawn("trip")

    second = open_planner()
    expect(second["#run-status"]).to_contain_text("buses so far")
    expect(second["#solve"]).to_be_disabled()
    second["#stop"].click()
    second.leave()
    expect(planner["#run-status"]).to_contain_text("Stopped. The best plan so far was saved")
    stopped_with = planner.workspace.scenarios.load(planner.view["scenario"]).plan.fleet
    expect(planner["#figure-buses"]).to_have_text(str(stopped_with))
    expect(planner["#run-status"]).to_contain_text(f"{stopped_with} buses")

    search_briefly(planner)
    planner.run(planner["#improve"].click)
    expect(planner.field("Scenario")).to_have_value(re.compile("Plan 2"))
    expect(planner["#stale"]).to_be_hidden()
    assert int(planner["#figure-buses"].inner_text()) <= stopped_with


def test_a_page_whose_answers_come_slowly_still_shows_the_running_solve(planner, devtools):
    planner.settle()
    slow = {"offline": False, "latency": 1200, "downloadThroughput": -1, "uploadThroughput": -1}
    devtools.send("Network.enable")
    devtools.send("Network.emulateNetworkConditions", slow)
    start_long_solve(planner)
    expect(planner["#run-status"]).to_contain_text("buses so far")
    assert planner.wait_for_drawn("trip")
    expect(planner["#tab .js-plotly-plot"]).to_be_visible(timeout=SOLVE_MS)
    expect(planner["#stop"]).to_be_enabled()


def test_a_killed_worker_is_reported_and_the_next_solve_starts(planner):
    start_long_solve(planner)
    psutil.Process(planner.workspace.runs.latest().process).kill()
    expect(planner["#run-status"]).to_contain_text("stopped unexpectedly", timeout=10_000)
    expect(planner["#run-status"]).to_contain_text("The best plan so far was saved")
    search_briefly(planner)
    planner.solve()
    expect(planner.field("Scenario")).to_have_value(
        f"Plan 2 · {planner['#figure-buses'].inner_text()} buses"
    )
