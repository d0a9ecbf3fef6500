import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from dashboard.storage import Workspace
from solver.generate.uniform import uniform_district
from tests.browser.driving import SOLVE_MS
from tests.districts import PM, district, school, write_district

PLACE = uniform_district(8, 160, 3)


@pytest.fixture
def solved(planner, tmp_path):
    planner.upload(*write_district(PLACE, tmp_path))
    expect(planner["#district-counts"]).to_contain_text("8 schools")
    planner.solve()
    return planner


def finish(planner, name):
    expect(planner.field("Scenario")).to_have_value(re.compile(name), timeout=SOLVE_MS)
    expect(planner["#run-status"]).to_contain_text("Finished", timeout=SOLVE_MS)
    planner.settle()
    return int(planner["#figure-buses"].text_content())


def test_a_whole_sitting_is_still_there_after_a_restart(solved, server):
    planner, first = solved, finish(solved, "Plan 1")
    planner.page.get_by_role("button", name="Rules").click()
    planner.field("Ride limit").fill("90")
    planner.solve()
    second = finish(planner, "Plan 2")

    planner.open_tab("Compare")
    expect(planner["#comparison tbody tr"].first).to_have_text(
        f"Buses{first}{second}−{first - second}"
    )
    expect(planner["#comparison"]).to_contain_text("Ride limit45 min90 min")
    expect(planner["#twin-maps figcaption"].last).to_contain_text("Plan 2")
    zooms = "bellroute.twinMaps.map((map) => map.getZoom())"
    before = planner.page.evaluate(zooms)[0]
    planner["#twin-maps .leaflet-control-zoom-in"].first.click()
    assert planner.page.evaluate(zooms) == [before + 1] * 2

    planner.open_tab("Sweep")
    planner.choose("Vary", "The six weights")
    planner.field("Tries each").fill("1")
    planner.button("Run the sweep").click()
    expect(planner["#run-status"]).to_contain_text("The sweep is finished", timeout=SOLVE_MS)
    labels = planner["#sweep-chart .heatmap-label text"]
    expect(labels).to_have_count(32)
    swept = labels.first.text_content()
    labels.first.click(force=True)
    assert finish(planner, "Weights 300:20:1 and 10000:1250:1") == int(swept)

    planner.open_tab("Bells")
    planner.button("Let the search choose").click()
    shifted = finish(planner, "Plan 4")
    expect(planner["#bells-saving"]).to_contain_text(f"to {shifted} buses")
    expect(planner["#bells-table"]).to_contain_text(re.compile(r"\d PM → \d"))

    planner.open_tab("Plan")
    stop = planner.clear_stop()
    planner.page.mouse.click(stop["x"], stop["y"])
    trip = planner["#details .trip[aria-current]"]
    expect(trip).to_contain_text(f"Trip {stop['trip']}")
    planner.page.get_by_label("Move stop to…").select_option(index=1)
    planner["#preview button"].click()
    expect(trip).not_to_have_text(re.compile(f"Trip {stop['trip']}$"))
    expect(planner.field("Scenario")).to_have_value(re.compile("Plan 4, edited"))
    planner.settle()
    planner.button("Undo").click()
    expect(planner.button("Undo")).to_have_count(0)
    planner.settle()

    planner.page.goto("about:blank")
    server.restart()
    planner.visit()
    expect(planner["#figure-buses"]).to_have_text(str(shifted))
    planner.open_tab("Sweep")
    expect(labels).to_have_count(32)
    workspace = Workspace(server.workspace)
    kept = [
        workspace.scenarios.load(n)
        for n in workspace.scenarios.entries(max(workspace.districts.entries()))
    ]
    assert [scenario.plan.fleet for scenario in kept] == [
        shifted,
        shifted,
        int(swept),
        second,
        first,
    ]
    assert kept[0].plan == kept[1].plan


def test_scenarios_are_named_copied_deleted_exported_and_imported(solved, tmp_path):
    planner, shown = solved, solved.field("Scenario")
    planner.open_tab("Compare")
    expect(planner.field("Scenario name")).to_have_value("Plan 1")
    planner.field("Scenario name").fill("Autumn")
    planner.field("Scenario name").press("Enter")
    expect(shown).to_have_value(re.compile("^Autumn ·"))
    file = planner.export("The scenario", tmp_path)
    for button, name in (
        ("Copy", "^Autumn, copy"),
        ("Delete", "^Autumn ·"),
        ("Undo the delete", "^Autumn, copy"),
        ("Make it the baseline", "^★ Autumn, copy"),
    ):
        planner.button(button).click()
        expect(shown).to_have_value(re.compile(name))
        planner.settle()

    (tmp_path / "today.csv").write_text(f"bus,trip,school,stop\n1,1,{PLACE.stops[0].school},1\n")
    planner["#import-scenario input"].set_input_files(tmp_path / "today.csv")
    expect(shown).to_have_value("★ today · 1 bus")
    expect(planner["#warnings"]).to_contain_text("This plan breaks 159 rules")

    planner.choose("District", "sample")
    expect(shown).to_have_value("")
    planner.settle()
    planner["#import-scenario input"].set_input_files(file)
    expect(shown).to_have_value(re.compile("^Autumn ·"))
    expect(planner["#district-counts"]).to_contain_text("160 stops")


def test_new_stops_and_a_typed_bell_update_the_plan_and_delays_are_shown(solved, tmp_path):
    planner = solved
    planner.open_tab("Delays")
    expect(planner["#delays-chart .point"]).to_have_count(
        int(planner["#figure-trips"].inner_text())
    )
    planner.page.get_by_text("New data for the open district").click()
    planner.upload(
        *write_district(
            replace(PLACE, stops=(*PLACE.stops, replace(PLACE.stops[0], id="new", students=1))),
            tmp_path / "new",
        )
    )
    expect(planner["#district-counts"]).to_contain_text("161 stops")
    planner["#update-plan"].click()
    expect(planner["#warnings"]).to_contain_text("The update moved")
    expect(planner["#stale"]).to_be_hidden()

    planner.open_tab("Bells")
    cell = planner["#bells-table [row-id=S1] [col-id=pm]"]
    cell.click()
    cell.locator("input").fill("4:55")
    cell.locator("input").press("Enter")
    expect(cell).to_have_text("4:55 PM")
    planner.open_tab("Plan")
    expect(planner["#stale"]).to_be_visible()


def test_a_point_of_the_bell_curve_gives_a_plan_with_no_more_schools_moved(planner, tmp_path):
    """Five pairs of schools, far apart. Each pair shares a bus once one of the two moves."""
    schools = [school(f"{n}{side}", 5e5 * n, end_time=PM) for n in range(5) for side in "AB"]
    place = district(schools, [(own.id, own.x + 9000, 0, 5) for own in schools])
    planner.upload(*write_district(place, tmp_path))
    expect(planner["#district-counts"]).to_contain_text("10 schools")
    planner.open_tab("Bells")
    planner.button("Let the search choose").click()
    expect(planner["#bells-saving"]).to_contain_text("from 10 to 5 buses", timeout=SOLVE_MS)
    finish(planner, "Plan 1")
    expect(planner["#bell-curve tbody tr"].last).to_have_text("555This plan")
    expect(planner["#bell-curve .point"]).to_have_count(planner["#bell-curve tbody tr"].count())
    planner.button("Plan with at most 2").click()
    assert finish(planner, "Plan 2") == 8
    expect(planner["#bells-saving"]).to_have_text(
        "Moving 2 schools takes the fleet from 10 to 8 buses."
    )
