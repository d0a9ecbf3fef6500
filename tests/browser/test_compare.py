import csv
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from solver import Search, solve
from tests.districts import AM, PM, district, minute_rules, school

STOPS = 200
NAME = "Dr. Martin Luther King Jr. Elementary School"


@pytest.fixture
def four_plans(workspace):
    """Four plans of 200 stops. Each has bells two hours after the last, so all rides change."""
    stops = [(NAME, number % 15 / 3, number // 15 / 3, 2) for number in range(STOPS)]
    district_id = None
    for number in range(4):
        later = 7200 * number
        place = district([school(NAME, 2, 2, start_time=AM + later, end_time=PM + later)], stops)
        rules = minute_rules(capacity=70 - 15 * number)
        plan = solve(place, rules, Search(iterations=200, threads=1))
        plan = replace(plan, name=f"Superintendent's_proposal_for_later_bells_{number}")
        if district_id is None:
            district_id = workspace.districts.add(plan).district
        else:
            workspace.scenarios.add(district_id, plan, plan.name)


@pytest.mark.usefixtures("four_plans")
def test_every_change_can_be_paged_searched_and_exported_and_four_plans_fit(planner, tmp_path):
    planner.open_tab("Compare")
    expect(planner[".scenarios-compared thead th"]).to_have_count(2)
    for number in 0, 1:
        planner.field("Scenarios to compare").click()
        planner.page.get_by_role("option", name=f"later_bells_{number}").click()
        expect(planner[".scenarios-compared thead th"]).to_have_count(3 + number)
        planner.page.keyboard.press("Escape")
    expect(planner["#school-effects tbody tr"].first).to_contain_text("All schools400")
    paging = planner["#changed-stops .ag-paging-row-summary-panel"]
    expect(paging).to_contain_text("1 to 15 of")
    assert planner["#comparison"].evaluate("(part) => part.scrollWidth <= part.clientWidth")

    with planner.page.expect_download() as download:
        planner["#changed-stops"].get_by_role("button", name="Export all").click()
    download.value.save_as(tmp_path / "changes.csv")
    rows = list(csv.DictReader((tmp_path / "changes.csv").read_text("utf-8-sig").splitlines()))
    assert len({(row["Stop"], row["AM or PM"]) for row in rows}) == 2 * STOPS
    assert sum(int(row["Students"]) for row in rows) == 2 * 2 * STOPS

    planner["#changed-stops"].get_by_label("Next Page").click()
    expect(paging).to_contain_text(f"16 to 30 of {len(rows)}")
    planner.field("Search the changed stops").fill("199")
    expect(planner["#changed-stops .ag-row"]).to_have_count(2)
    expect(planner["#changed-stops .ag-row"].first).to_contain_text("199")


@pytest.mark.usefixtures("town")
@pytest.mark.parametrize("width", [1024, 1200, 1366])
def test_the_top_bar_keeps_to_one_line(open_planner, width):
    planner = open_planner(width)
    assert planner[".header"].bounding_box()["height"] < 50


@pytest.mark.usefixtures("four_plans")
def test_a_map_is_not_left_showing_another_plan_while_its_own_loads(planner):
    planner.open_tab("Compare")
    planner.page.wait_for_function("bellroute.twinMaps?.[1].contentLayer.getLayers().length")
    planner.page.evaluate("void (bellroute.fetchOrWarn = () => new Promise(() => {}))")
    planner.field("Scenarios to compare").click()
    planner.page.get_by_role("option", name="later_bells_0").click()
    expect(planner["#twin-maps figcaption"].last).to_contain_text("later_bells_0")
    assert planner.page.evaluate("bellroute.twinMaps[1].contentLayer.getLayers().length") == 0
