import pytest
from playwright.sync_api import expect

from solver.model.fleet import BusType
from tests.dashboard.tabs import QUICK, Tab
from tests.districts import write_district
from tests.solver.fleets import town

pytestmark = pytest.mark.usefixtures("unplanned")
STOPS = [("A", 2000 * x, 0, students) for x, students in ((1, 5), (2, 70), (-1, 8))]


def type_in(planner, row, field, text):
    planner[f'#fleet-table [row-index="{row}"] [col-id="{field}"]'].click()
    planner["#fleet-table input[type=text]"].fill(text)
    planner.page.keyboard.press("Enter")
    planner.settle()


def test_a_fleet_is_edited_in_its_table_and_planned(planner, tmp_path):
    files = write_district(town(STOPS, BusType("Large", 72, 0, 1, 82_000), lifts=[1]), tmp_path)
    planner.upload(*files, tmp_path / "buses.csv")
    expect(planner["#fleet-summary"]).to_have_text("1 bus of 1 type")
    Tab(planner.workspace, planner.view["scenario"]).solve(**dict(QUICK))
    expect(planner["#figure-lacking"]).to_have_text("1")

    planner.button("Edit the fleet").click()
    planner.button("Add a type").click()
    type_in(planner, 1, "name", "<b>Lift")
    planner.button("Save the fleet").click()
    expect(planner["#fleet-remarks"]).to_contain_text("row 2: the number of seats is missing")
    for field, text in ("seats", "18"), ("wheelchairs", "3"), ("number", "L1, L2"):
        type_in(planner, 1, field, text)
    planner.change(planner.button("Save the fleet").click)
    expect(planner["#fleet-summary"]).to_have_text("3 buses of 2 types")
    expect(planner["#stale"]).to_be_visible()

    planner.solve()
    expect(planner["#figure-lacking"]).to_be_hidden()
    expect(planner["#figure-same-bus"]).to_have_text("100%")
    expect(planner[".timeline .names"]).to_contain_text("Bus L1 · <b>Lift")
    planner.open_tab("Fleet")
    expect(planner["#fleet-use tbody tr"]).to_have_text(
        ["Large72011$82,000$82,000", "<b>Lift18312$70,000$70,000"]
    )

    (tmp_path / "list.csv").write_text("Bus #,Capacity\n7,72\n8,72\n9,72\n10,72\n")
    planner.button("Edit the fleet").click()
    planner["#fleet-file input[type=file]"].set_input_files(tmp_path / "list.csv")
    expect(planner["#fleet-table"]).to_contain_text("7, 8, 9, 10")
    planner.change(planner.button("Save the fleet").click)
    expect(planner["#fleet-summary"]).to_have_text("4 buses of 1 type")
