"""Loading schools and stops that have addresses and corners, and no coordinates."""

from playwright.sync_api import expect

from tests.solver.addresses.test_places_by_address import SCHOOL_BY_ADDRESS, STOPS, write_map


def test_the_dialog_takes_a_map_and_asks_about_an_uncertain_corner(planner, tmp_path):
    (tmp_path / "schools.csv").write_text(SCHOOL_BY_ADDRESS)
    (tmp_path / "stops.csv").write_text(f"{STOPS}\nMain St & Loop Rd,2")
    planner.drop(tmp_path / "schools.csv", tmp_path / "stops.csv")
    expect(planner["#upload-outcome"]).to_contain_text("Add a street map or an address file")
    planner["#place-files input"].set_input_files(write_map(tmp_path / "town.osm.pbf"))
    expect(planner["#upload-remarks"]).to_contain_text("could be at more than one place")
    expect(planner["#save-district"]).to_be_disabled()
    planner["#upload-remarks input[placeholder=Choose]"].click()
    planner.page.get_by_role("option", name="1.0 miles east").click()
    expect(planner["#upload-outcome"]).to_contain_text("1 school, 3 stops and 11")
    planner.save_district()
    expect(planner["#streets-status"]).to_contain_text("town.osm.pbf", timeout=60_000)
