from playwright.sync_api import expect

from solver import Rules, lower_bound, read_plan
from solver.generate.uniform import uniform_district
from tests.browser.driving import SOLVE_MS
from tests.dashboard.report.reading import pdf_pages
from tests.districts import write_district


def test_the_bound_follows_the_plan_into_the_headline_the_chart_and_the_report(planner, tmp_path):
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
