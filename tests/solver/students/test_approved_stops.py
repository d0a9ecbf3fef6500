"""A list of approved stops is read like any other table of places."""

import pytest

from solver import InputError, add_approved_stops, add_streets, read_district
from solver.model.roster import ApprovedStop
from tests.solver.addresses.county_files import HERE, ILLINOIS_EAST, in_feet, write_roster
from tests.solver.travel.streets.networks import Network, point


def with_list(folder, text, district=None, **choices):
    (folder / "approved.csv").write_text(text)
    district = district or read_district(*write_roster(folder, "1 Elm St"), place_stops=True)
    return add_approved_stops(district, folder / "approved.csv", **choices)


def test_stops_far_away_or_with_no_location_are_left_out_with_a_warning(tmp_path):
    rows = f"007,Library,{HERE[1]},{HERE[0]}\n8,Pier,41.88,-87.63\n9,Park,,-89\n"
    district = with_list(tmp_path, f"Stop #,Stop name,Lat,Lon\n{rows}")
    assert district.roster.approved == (ApprovedStop("007", "Library", HERE),)
    assert "approved.csv: left out 1 row far from this district." in district.warnings
    assert any("left out row 4, with no coordinates" in text for text in district.warnings)


def test_columns_and_a_coordinate_system_can_be_chosen(tmp_path):
    text = "K,W,A,B\nL1,Library,{},{}\n".format(*in_feet(HERE))
    columns = {"id": "K", "name": "W", "x": "A", "y": "B"}
    district = with_list(tmp_path, text, columns=columns, answers={"crs": ILLINOIS_EAST})
    assert district.roster.approved == (("L1", "Library", pytest.approx(HERE, abs=1e-6)),)


def test_one_id_cannot_be_at_two_places(tmp_path):
    with pytest.raises(InputError, match='row 3: the ID "1" is already used'):
        with_list(tmp_path, "Stop ID,Lat,Lon\n1,40.01,-89.01\n1,40.02,-89.01\n")


def test_a_stop_may_be_given_as_a_corner(tmp_path):
    network = Network()
    network.square()
    network.data.write(tmp_path / "streets.osm.pbf")
    x, y = point(500, 0)
    (tmp_path / "schools.csv").write_text(f"id,latitude,longitude,start_time\nS1,{y},{x},08:00\n")
    (tmp_path / "roster.csv").write_text("Student ID,School,Address\n101,S1,1 South St\n")
    bare = read_district(tmp_path / "schools.csv", tmp_path / "roster.csv", place_stops=True)
    text = "Stop ID,Corner\nA,South St & East St\nB,South St & Oak St\n"
    with pytest.raises(InputError, match="add streets first"):
        with_list(tmp_path, text, bare)
    district = with_list(tmp_path, text, add_streets(bare, tmp_path / "streets.osm.pbf"))
    assert district.roster.approved == (("A", "South St & East St", point(2000, 0)),)
