"""Erasing one child never erases another, nor spoils what was written about another."""

import pytest

from dashboard.erasing import erase_child, find_children
from dashboard.state.session import clear_server_caches
from solver.commands.sheet_details import SetStopNote
from solver.commands.students import ChangeStudent, RemoveStudent
from solver.model.office import Office
from tests.dashboard.searching import places_of
from tests.dashboard.tabs import Tab, read_tables
from tests.dashboard.village import SCHOOLS, STUDENTS, village
from tests.solver.travel.streets.networks import point

HOME = "4471 Dogwood St", 333, 212


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("BELLROUTE_CACHE", str(tmp_path / "cache"))
    yield
    clear_server_caches()


def village_with(workspace, *students):
    return Tab.of_new_district(workspace, village([*STUDENTS, *students]))


def erase(tab, name):
    erase_child(tab.workspace, [tab.student(name).key])
    tab.look()


def write_at_stop(tab, student, text):
    home = tab.student(student).home.point
    stop = next(stop for stop in tab.district.stops if (stop.x, stop.y) == home)
    tab.do(SetStopNote(stop.key, text))


def stop_notes(tab):
    return [item.text for item in tab.district.sheet_details.items]


@pytest.mark.parametrize("name", ["Quokka", "Baby Quokka"])
def test_two_children_on_one_roster_are_never_taken_for_one(workspace, name):
    x, y = point(*HOME[1:])
    rows = [f"{name},{HOME[0]},{y},{x},{school}" for school in "AB"]
    roster = "\n".join(["Name,Address,Latitude,Longitude,School", *rows, f"Al Roe,1 Elm,{y},{x},A"])
    tab = Tab.of_new_district(workspace, read_tables(schools=SCHOOLS, roster=roster))
    first, *others = tab.district.roster.students
    assert len(find_children(workspace, "Quokka")) == 2
    erase_child(workspace, [first.key])
    assert tab.look().district.roster.students == tuple(others)


def test_a_family_name_alone_does_not_make_two_records_one_child(workspace):
    for school in "AB":
        village_with(workspace, ("", "Quokka", *HOME, school))
    assert len(find_children(workspace, "Quokka")) == 2


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("May Quokka", "May not be left alone"),
        ("Will Quokka", "Will run into the road"),
        ("Allegra Quokka", "Takes Allegra at noon"),
    ],
)
def test_a_sisters_medical_alert_keeps_a_word_that_is_also_the_given_name(workspace, name, note):
    tab = village_with(workspace, ("20", name, *HOME), ("21", "Mia Quokka", *HOME))
    is_everyday_word = "Allegra" not in name
    tab.do(ChangeStudent(tab.student("21").key, medical_alert=note, note=note))
    write_at_stop(tab, "21", note)
    erase(tab, "20")
    assert tab.student("21").medical_alert == note
    assert ([tab.student("21").note, *stop_notes(tab)] == [note, note]) == is_everyday_word


def test_a_sisters_note_keeps_the_father_whom_the_child_was_named_after(workspace):
    tab = village_with(workspace, ("20", "John Quokka", *HOME), ("21", "Mia Quokka", *HOME))
    note = "Release only to John Quokka"
    tab.do(ChangeStudent(tab.student("21").key, guardian="John Quokka", note=note))
    erase(tab, "20")
    assert tab.student("21").note == note


def test_a_namesake_keeps_the_note_at_their_own_stop(workspace):
    tab = village_with(workspace, ("20", "Hal Roe", *HOME))
    write_at_stop(tab, "8", "Hal Roe must be met")
    erase(tab, "20")
    assert stop_notes(tab) == ["Hal Roe must be met"]


def test_a_note_about_another_child_keeps_the_words_of_the_erased_childs_alert(workspace):
    tab = village_with(workspace, ("20", "Zed Quokka", *HOME))
    tab.do(ChangeStudent(tab.student("20").key, medical_alert="Peanut allergy"))
    write_at_stop(tab, "8", "Hal has a peanut allergy")
    erase(tab, "20")
    assert stop_notes(tab) == ["Hal has a peanut allergy"]


def test_an_id_goes_from_notes_unless_it_is_a_stop_a_bus_or_part_of_another_id(workspace):
    tab = village_with(workspace, ("10234", "Zed Quokka", *HOME), ("7-10234", "Al Day", *HOME))
    kept = "Bus 10234 waits at stop 10234 for 102345 and 7-10234."
    write_at_stop(tab, "8", f"{kept} Not with 10234.")
    tab.do(ChangeStudent(tab.student("5").key, note="Keep apart from 10234"))
    erase(tab, "10234")
    assert stop_notes(tab) == [f"{kept} Not with (erased)."]
    assert tab.student("5").note == "Keep apart from (erased)"


@pytest.mark.parametrize("name", ["A", "Lincoln"])
def test_a_name_of_one_word_goes_only_from_what_is_about_the_child(workspace, name):
    tab = village_with(workspace, ("20", name, *HOME))
    text, district_id = "A note from Lincoln Schools", tab.entry.district
    workspace.districts.rename(district_id, text)
    workspace.districts.set_office(district_id, Office(message=text))
    write_at_stop(tab, "8", text)
    key = tab.student("20").key
    tab.do(RemoveStudent(key))
    erase_child(workspace, [key])
    assert tab.look().history[-1] == "Remove an erased student"
    assert workspace.districts.entries()[district_id].name == text
    assert [workspace.districts.office(district_id).message, *stop_notes(tab)] == [text, text]


@pytest.mark.parametrize("address", ["Ash St", "Ash St & 2nd Ave"])
def test_an_address_that_names_no_house_renames_nobody_elses_stop(workspace, tmp_path, address):
    tab = village_with(workspace, ("20", "Zed Quokka", address, *HOME[1:]))
    x, y = point(*HOME[1:])
    stops = f"id,name,latitude,longitude,school,students\n5,Ash St & 2nd Ave,{y},{x},A,3"
    by_counts = Tab.of_new_district(workspace, read_tables(schools=SCHOOLS, stops=stops))
    write_at_stop(tab, "8", "Do not turn at Ash St & 2nd Ave")
    erase(tab, "20")
    assert [stop.name for stop in by_counts.look().district.stops] == ["Ash St & 2nd Ave"]
    assert stop_notes(tab) == ["Do not turn at Ash St & 2nd Ave"]
    assert places_of(["Quokka"], tmp_path) == {}
