"""CI also runs this against the installed wheel, which BELLROUTE_COMMAND names."""

import os
import sys

import pytest
from playwright.sync_api import expect

from tests.browser.driving import APP, Server


@pytest.fixture
def server(tmp_path):
    installed = os.environ.get("BELLROUTE_COMMAND")
    command = [installed] if installed else [sys.executable, APP]
    running = Server(tmp_path / "workspace", command=command, cwd=tmp_path)
    yield running
    running.kill()


def test_the_sample_is_on_the_map_and_one_click_solves_it(planner):
    assert len(planner.wait_for_drawn("stop")) == 500
    expect(planner["#district-counts"]).to_contain_text("12 schools · 500 stops")
    planner.solve()
    assert len({stop["stop"] for stop in planner.wait_for_drawn("trip") if "stop" in stop}) == 500
    expect(planner["#timeline .bars .point"].first).to_be_visible()
    expect(planner["#map-note"]).to_have_text("Times are from streets")
    expect(planner[".base-water"]).to_be_attached()
    planner.choose("Show one bus", "Bus 1")
    planner["#details"].get_by_text("Directions", exact=True).click()
    expect(planner["#details .turn"].first).to_contain_text("Drive")
