"""Drivers' names, aides' names and notes on stops: from files, by hand, and through new files."""

import pytest

from solver import read_district
from solver.commands.data import LoadData
from solver.commands.sheet_details import SetCrew, SetStopNote
from solver.commands.stops import PlaceStop
from solver.io.district_tables import district_files
from solver.model.errors import InputError
from tests.dashboard.tabs import Tab

SCHOOLS = "id,name,latitude,longitude,start_time,end_time\nA,Alder,44.9,-93.2,08:00,15:00\n"
STOPS = """id,name,latitude,longitude,school,students,Driver notes
1,Oak & 1st,44.91,-93.2,A,30,Loose dog
2,Elm & 2nd,44.9,-93.21,A,30,
"""
BUSES = """Bus #,Seats,Driver,Driver phone,Monitor
7,40,Pat Ruiz,555-0101,Lee Wu
9,40,Sam Hill,555-0102,no
"""
OAK = -93.2, 44.91


def read(folder, stops=STOPS, buses=BUSES):
    files = {"schools.csv": SCHOOLS, "stops.csv": stops, "buses.csv": buses}
    for name, text in files.items():
        (folder / name).write_text(text)
    return read_district(*(folder / name for name in files))


@pytest.fixture
def tab(workspace, tmp_path):
    return Tab.of_new_district(workspace, read(tmp_path)).solve()


def texts(tab):
    return tab.scenario.district.sheet_details.texts


def bus_key(tab, number):
    return next(bus.key for bus in tab.scenario.plan.buses if bus.id == number)


def test_names_and_notes_are_read_and_written_back(tmp_path):
    district = read(tmp_path)
    assert district.sheet_details.texts == {
        ("driver", "7"): "Pat Ruiz",
        ("aide", "7"): "Lee Wu",
        ("driver", "9"): "Sam Hill",
        ("note", OAK): "Loose dog",
    }
    files = {name: data.decode("utf-8-sig") for name, data in district_files(district).items()}
    again = read(tmp_path, files["stops.csv"], files["buses.csv"])
    assert again.sheet_details == district.sheet_details


@pytest.mark.parametrize("heading", ["Notes", "note", "Special needs"])
def test_notes_that_are_not_headed_for_drivers_are_not_printed_unasked(tmp_path, heading):
    stops = STOPS.replace("Driver notes", heading).replace("Loose dog", "Ada is in foster care")
    district = read(tmp_path, stops)
    assert district.sheet_details.text("note", OAK) == ""
    assert any(heading in warning and "sheets" in warning for warning in district.warnings)
    assert "foster" not in " ".join(district.warnings)


def test_a_driver_of_several_buses_is_left_out_with_a_warning(tmp_path):
    district = read(tmp_path, buses="type,seats,count,driver\nBig,40,3,Pat Ruiz\n")
    assert list(district.sheet_details.texts) == [("note", OAK)]
    assert any("Give each bus its own row" in warning for warning in district.warnings)
    assert "Ruiz" not in " ".join(district.warnings)


def test_a_note_that_mentions_a_wheelchair_is_still_a_note(tmp_path):
    district = read(tmp_path, STOPS.replace("Loose dog", "Wheelchair: use the ramp"))
    assert district.stops[0].wheelchairs == 1
    assert district.sheet_details.text("note", OAK) == "Wheelchair: use the ramp"


def test_typing_a_name_changes_no_ride_and_can_be_undone(tab):
    before = tab.scenario
    tab.do(SetCrew(bus_key(tab, "7"), driver=" Jo  Park "))
    assert (texts(tab)["driver", "7"], texts(tab)["aide", "7"]) == ("Jo Park", "Lee Wu")
    assert (tab.scenario.plan, tab.scenario.premises) == (before.plan, before.premises)
    tab.undo()
    assert tab.scenario == before
    with pytest.raises(InputError, match="Shorten it to 80"):
        tab.do(SetCrew(bus_key(tab, "7"), aide="x" * 81))


def test_new_files_change_only_what_they_say_anew(tab, tmp_path):
    tab.do(SetCrew(bus_key(tab, "7"), driver="Jo Park", aide=""))
    tab.do(SetStopNote(tab.scenario.district.stops[1].key, "Wait by the gate"))
    moved_elm = STOPS.replace("44.9,-93.21", "44.9,-93.211")
    tab.do(LoadData(read(tmp_path, moved_elm, BUSES.replace("Sam Hill", "Al Roy"))))
    expected = {
        ("driver", "7"): "Jo Park",
        ("driver", "9"): "Al Roy",
        ("note", OAK): "Loose dog",
        ("note", (-93.211, 44.9)): "Wait by the gate",
    }
    assert texts(tab) == expected
    no_notes = moved_elm.replace(",Driver notes", ",").replace("Loose dog", "")
    tab.do(LoadData(read(tmp_path, no_notes, "Bus #,Seats\n7,40\n9,40\n")))
    assert texts(tab) == expected


def test_a_note_follows_its_stop_and_still_takes_the_files_changes(tab, tmp_path):
    corner = -93.201, 44.91
    tab.do(PlaceStop(tab.scenario.district.stops[0].key, corner))
    tab.do(LoadData(read(tmp_path, STOPS.replace("Loose dog", "Two dogs"))))
    notes = {where: text for (topic, where), text in texts(tab).items() if topic == "note"}
    assert notes == {corner: "Two dogs"}
