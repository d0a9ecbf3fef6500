from dataclasses import replace

from playwright.sync_api import expect

from dashboard.storage.bounds import Proven
from solver import Rules, Search, lower_bound, read_plan
from solver.generate.uniform import uniform_district
from solver.model.scenario import Scenario
from tests.browser.driving import SOLVE_MS
from tests.dashboard.village import village
from tests.districts import write_district
from tests.solver.reports.reading import pdf_pages, town_plan


def test_the_bound_follows_the_plan_into_the_headline_the_chart_and_the_report(
    workspace, open_planner, tmp_path
):
    workspace.districts.add(Scenario(village(), Rules(), Search()))
    workspace.notes.put("preferences", {})
    planner = open_planner()
    place = uniform_district(6, 120, 1)
    buses = lower_bound(place, Rules(max_ride_minutes=90))
    assert lower_bound(place, Rules(max_ride_minutes=90), seconds=0) < buses
    planner.upload(*write_district(place, tmp_path))
    expect(planner["#figures"]).to_contain_text("No plan yet")
    expect(planner[".sidebar"]).to_contain_text("120 stops")
    planner.page.get_by_role("button", name="Rules").click()
    planner.field("Ride limit").fill("90")
    planner.open_tab("Buses")
    planner.solve()

    expect(planner["#figures"]).to_contain_text(f"{buses}The fewest possible", timeout=SOLVE_MS)
    expect(planner["#stages-chart"]).to_contain_text(f"The fewest possible: {buses}")
    first = pdf_pages(planner.export("Board report", tmp_path))[0]
    assert f"{buses} buses is the fewest possible" in first
    saved = read_plan(planner.export("The scenario", tmp_path))
    assert saved.lower_bound == buses


def test_open_slides_take_a_later_bound_and_keep_their_place(workspace, open_planner):
    plan = replace(town_plan(), bound=None)
    district = workspace.districts.add(plan).district
    planner = open_planner()
    planner.open_tab("Present")
    slides = planner.page.frame_locator("#slides")
    expect(slides.locator("#position")).to_have_text("1 of 9")
    planner.settle()
    slides.locator("#next").click()
    expect(slides.locator("#fewest")).to_be_empty()

    workspace.bounds.record(district, plan.premises, Proven(plan.plan.fleet, 0))
    expect(slides.locator("#fewest")).to_contain_text(f"{plan.plan.fleet} buses is the fewest")
    expect(slides.locator("#position")).to_have_text("2 of 9")
