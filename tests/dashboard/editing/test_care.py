"""A student's grade, needs, notes and contacts: editing them, new rosters, and the papers."""

import csv
import io
from dataclasses import replace

import pytest

from dashboard.figures.forms import student_form
from dashboard.figures.student_card import student_card
from dashboard.state.shown_week import ShownWeek
from solver import InputError, Rules, write_plan
from solver.commands.data import LoadData
from solver.commands.stops import ChangeStop
from solver.commands.students import AddStudent, ChangeStudent, PlaceHome
from solver.commands.trips import MoveStop
from solver.evaluation.assignments import journeys
from solver.evaluation.display import Display
from solver.io.district_tables import district_files
from solver.io.roster_template import roster_template
from solver.model.placement_fingerprint import has_current_stops
from solver.model.scenario import Scenario
from solver.model.student import KINDERGARTEN
from solver.reports.call_list import call_list
from solver.reports.driver_headings import ALERT_INSTRUCTION
from solver.reports.drivers_sheets import drivers_sheet_batches
from solver.reports.notices import notice_batches
from solver.reports.report_data import ReportData
from solver.students.changes import students_needing_notices
from tests.dashboard.tabs import QUICK, Tab, read_tables
from tests.dashboard.village import SCHOOLS, STUDENTS, roster_text, village
from tests.districts import run_command
from tests.solver.travel.streets.networks import point


@pytest.fixture
def tab(workspace):
    return Tab.of_new_district(workspace, village()).solve()


def village_with(headings, *first_rows):
    """Read the village with more columns, which are blank after the first students."""
    heading, *rows = roster_text().splitlines()
    cells = [*first_rows, *["," * headings.count(",")] * len(rows)]
    lines = [f"{row},{more}" for row, more in zip(rows, cells, strict=False)]
    return read_tables(schools=SCHOOLS, roster="\n".join([f"{heading},{headings}", *lines]))


def sheets(tab, *, names_riders=False):
    data = ReportData(tab.scenario, Display())
    batches = drivers_sheet_batches(data, names_riders=names_riders)
    return [sheet for batch in batches for sheet in batch["buses"]]


def rows_of(sheet):
    return [row for trip in sheet["trips"] for row in trip["rows"]]


def notice_for(tab, student):
    data = ReportData(tab.scenario, Display(), students=(student.key,))
    [batch] = notice_batches(data)
    [family] = batch["families"]
    return family


def test_editing_notes_and_contacts_moves_nothing_and_can_be_undone(tab):
    before, ada = tab.scenario, tab.student("1")
    typed = {"note": "Sits\n up front", "medical_alert": "Asthma", "phone": "555-0101"}
    outcome = tab.do(ChangeStudent(ada.key, must_be_met=True, guardian="Dana", **typed))
    after = tab.scenario
    assert (after.plan, after.district.stops) == (before.plan, before.district.stops)
    assert has_current_stops(after.district, after.rules)
    assert {change.label: change.after for change in outcome.effect.details} == {
        "need to be met": "yes",
        "note": "Sits up front",
        "medical alert": "Asthma",
        "guardian": "Dana",
        "phone": "555-0101",
    }
    assert students_needing_notices(after, before) == (ada.key,)
    card = student_card(ShownWeek(after), None, tab.student("1"))
    assert {"Must be met", "Medical alert: Asthma", "Phone: 555-0101"} <= {
        text for line in card for text in line["cells"]
    }
    tab.undo()
    assert tab.scenario == before


def test_a_grade_can_be_set_and_cleared_but_must_be_a_grade(tab):
    key = tab.student("3").key
    tab.do(ChangeStudent(key, grade="K"))
    assert tab.student("3").grade == KINDERGARTEN
    assert all(journey.stop.curb_side for journey in journeys(tab.scenario, {key}))
    tab.do(ChangeStudent(key, note="Shy"))
    assert tab.student("3").grade == KINDERGARTEN
    with pytest.raises(InputError, match="Enter the grade"):
        tab.do(ChangeStudent(key, grade="14"))
    tab.do(ChangeStudent(key, grade=""))
    assert tab.student("3").grade is None


def test_a_retyped_daycare_is_still_served_at_its_door(workspace):
    x, y = point(300, 215)
    district = village_with("PM Latitude,PM Longitude", f"{y},{x}")
    tab = Tab.of_new_district(workspace, district).solve()
    tab.do(ChangeStudent(tab.student("1").key, None, "5 Sitter Ln", point=point(170, 15)))
    ada = tab.student("1")
    home, daycare = journeys(tab.scenario, {ada.key})
    assert (home.place.is_home, daycare.place.is_home) == (True, False)
    assert (daycare.stop.x, daycare.stop.y) == point(170, 15)
    assert notice_for(tab, ada)["children"][0]["places"][1]["where"] == "Bus stop: at 5 Sitter Ln"
    tab.do(ChangeStudent(ada.key, None, "12 Ash Street"))
    assert tab.student("1").places == (home.place,)


def test_a_new_roster_keeps_the_planners_edits_and_loses_no_alert(workspace):
    first = village_with("Medical Alert,Phone,Grade", "Asthma,555-0101,K", "Bees,555-0102,3")
    tab = Tab.of_new_district(workspace, first).solve()
    tab.do(ChangeStudent(tab.student("1").key, medical_alert="Asthma; Latex", must_be_met=True))
    tab.do(AddStudent(tab.school("A"), "Ivy New", "9", point=point(170, 15), aide=True, note="Shy"))
    later = "Asthma; Nuts,555-0199,1", ",555-0102,4"
    tab.do(LoadData(village_with("Medical Alert,Phone,Grade", *later)))
    ada, bo, ivy = map(tab.student, "129")
    assert (ada.medical_alert, ada.phone, ada.grade) == ("Asthma; Nuts; Latex", "555-0199", 1)
    assert ada.must_be_met
    assert (bo.medical_alert, ivy.aide, ivy.note) == ("", True, "Shy")
    tab.do(LoadData(village()))  # An export without those columns takes nothing away.
    assert tab.student("1") == ada


def test_every_paper_says_who_must_be_met_and_the_driver_is_told_of_the_aide(workspace):
    district = village_with("Grade,Must be met,Aide,Guardian", "K,Y,,Dana", "3,,,Vic", "2,,Y,Lee")
    tab = Tab.of_new_district(workspace, district).solve()
    ada, cy = (journeys(tab.scenario, {tab.student(label).key})[0] for label in "13")
    for sheet in sheets(tab):
        period = "am" if "morning" in sheet["title"] else "pm"
        has_ada, has_cy = (
            f"Bus {child.rides[period].bus.id}," in sheet["title"] for child in (ada, cy)
        )
        marked = [row for row in rows_of(sheet) if row.get("must_be_met")]
        expected = [(ada.stop.name, "1 child must be met")] if has_ada and period == "pm" else []
        assert [(row["name"], row["must_be_met"]) for row in marked] == expected
        assert ("This bus needs an aide on board." in sheet["instructions"]) == has_cy
    listed = [row for sheet in sheets(tab, names_riders=True) for row in rows_of(sheet)]
    assert {(row["child"], row["needs"]) for row in listed if "child" in row} == {
        ("Ada Quill", "Must be met."),
        ("Cy O’Brien", "Needs an aide."),
    }
    assert any("Ada Quill (K)" in row.get("riders", "") for row in listed)
    notice = notice_for(tab, ada.student)
    assert notice["guardian"] == "Dana; Vic"
    assert [child["must_be_met"] for child in notice["children"]] == [True, False]
    tables = {
        name[:-4]: data.decode("utf-8-sig") for name, data in district_files(tab.district).items()
    }
    stops = read_tables(**tables).stops
    assert {stop.id for stop in stops if stop.must_be_met} == {ada.stop.id}
    assert {stop.id for stop in stops if stop.aide} == {cy.stop.id}


def test_a_stop_without_a_roster_can_be_marked(workspace):
    x, y = point(60, 15)
    table = f"id,name,latitude,longitude,school,students\n1,Ash St,{y},{x},A,4"
    tab = Tab.of_new_district(workspace, read_tables(schools=SCHOOLS, stops=table)).solve()
    tab.do(ChangeStop(tab.district.stops[0].key, "", aide=True, must_be_met=True))
    for sheet in sheets(tab):
        assert sheet["instructions"][0] == "This bus needs an aide on board."
        is_marked = "A child must be met" in [row.get("must_be_met") for row in rows_of(sheet)]
        assert is_marked == ("afternoon" in sheet["title"])


def test_the_call_list_has_each_ride_and_no_formula(tab):
    tab.do(ChangeStudent(tab.student("1").key, guardian="=1+1", phone="+1 555 0101"))

    def calls(bus=None):
        data = call_list(ReportData(tab.scenario, Display(), bus=bus))
        return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))

    rides = [
        (journey.student.id, ride.bus.id, period.upper())
        for journey in journeys(tab.scenario)
        for period, ride in journey.rides.items()
    ]
    assert sorted((row["student"], row["bus"], row["period"]) for row in calls()) == sorted(rides)
    ada = next(row for row in calls() if row["student"] == "1")
    assert (ada["guardian"], ada["phone"]) == ("'=1+1", "'+1 555 0101")
    assert calls(ada["bus"]) == [row for row in calls() if row["bus"] == ada["bus"]]


def test_the_roster_template_reads_without_a_question():
    district = read_tables(schools=SCHOOLS, roster=roster_template("A").decode())
    ada, bo, cy = district.roster.students
    assert (ada.grade, ada.must_be_met, ada.places[1].is_home) == (KINDERGARTEN, True, False)
    assert (bo.medical_alert, cy.aide, cy.phone) == ("Peanut allergy", True, "555-0102")
    assert not [warning for warning in district.warnings if "roster.csv" in warning]


def rides_of(tab, label):
    """Return the address of each of a student's rides, and whether the bus comes to its door."""
    return {
        period: (journey.place.address, (journey.stop.x, journey.stop.y) == journey.place.point)
        for journey in journeys(tab.scenario, {tab.student(label).key})
        for period in journey.rides
    }


def form_values(tab, label):
    [fold] = student_form(tab.district, tab.student(label), Display())
    address, places, *_ = fold["lines"][0]["fields"]
    second_address, _, second_am, second_pm = places["fields"][2:6]
    return [address["value"], second_address["value"], second_am["weekdays"], second_pm["weekdays"]]


def test_a_second_address_can_be_added_moved_to_the_morning_and_removed(tab):
    before, key = tab.scenario, tab.student("3").key
    assert form_values(tab, "3") == ["14 Ash St", "", "", ""]
    with pytest.raises(InputError, match="Enter the second address"):
        tab.do(ChangeStudent(key, second_am_days="MTWRF"))
    sitter = ChangeStudent(key, second_address="5 Sitter Ln", point=point(300, 215))
    with pytest.raises(InputError, match="Choose the days"):
        tab.do(sitter)
    tab.do(replace(sitter, second_pm_days="MTWRF"))
    assert rides_of(tab, "3")["pm"] == ("5 Sitter Ln", True)
    assert students_needing_notices(tab.scenario, before) == (key,)
    tab.do(ChangeStudent(key, second_am_days="MTWRF", pm_days="MTWRF"))
    tab.do(LoadData(village()))
    assert rides_of(tab, "3")["am"] == ("5 Sitter Ln", True)
    assert form_values(tab, "3") == ["14 Ash St", "5 Sitter Ln", "MTWRF", ""]
    assert notice_for(tab, tab.student("3"))["address"] == "14 Ash St"
    tab.do(ChangeStudent(key, second_address=""))
    assert tab.student("3") == before.district.roster.by_key[key]
    assert tab.scenario.faults == ()


def test_a_daycare_that_has_only_coordinates_shows_in_the_form_and_can_be_removed(workspace):
    x, y = point(300, 215)
    tab = Tab.of_new_district(workspace, village_with("PM Lat,PM Lon", f"{y},{x}")).solve()
    assert form_values(tab, "1") == ["12 Ash St", "A point on the map", "", "MTWRF"]
    tab.do(ChangeStudent(tab.student("1").key, second_address=""))
    assert rides_of(tab, "1") == rides_of(tab, "2")


@pytest.mark.parametrize(
    ("heading", "period", "has_moved"),
    [("Daycare address", "pm", False), ("AM address", "am", False), ("PM address", "pm", True)],
)
def test_a_new_roster_without_the_column_keeps_a_daycare(workspace, heading, period, has_moved):
    tab = Tab.of_new_district(workspace, village_with(heading, "31 Birch St"))
    tab.do(PlaceHome(tab.student("1").key, int(period == "pm"), point(300, 215)))
    tab.solve()
    home = ("1", "Ada Quill", "20 Ash St", 200, 15) if has_moved else STUDENTS[0]
    for _ in range(2):
        [question] = tab.do(LoadData(village([home, *STUDENTS[1:]]))).questions
        assert "second address" in question.text
        assert rides_of(tab, "1")[period] == ("31 Birch St", True)
        assert tab.student("1").home.address == home[2]


def test_a_sheet_without_riders_says_that_there_is_an_alert_but_not_whose(tab):
    ada = tab.student("1")
    tab.do(ChangeStudent(ada.key, medical_alert="Asthma"))
    [journey] = journeys(tab.scenario, {ada.key})
    told = [sheet["title"] for sheet in sheets(tab) if ALERT_INSTRUCTION in sheet["instructions"]]
    buses = journey.rides["am"].bus.id, journey.rides["pm"].bus.id
    assert sorted(told) == sorted([f"Bus {buses[0]}, morning", f"Bus {buses[1]}, afternoon"])
    assert "Asthma" not in repr(sheets(tab))
    assert ALERT_INSTRUCTION not in repr(sheets(tab, names_riders=True))


def test_drivers_are_told_of_just_the_child_who_changes_buses_for_a_daycare(workspace):
    tab = Tab.of_new_district(workspace, Scenario(village(), Rules(capacity=4), QUICK)).solve()
    tab.do(
        ChangeStudent(
            tab.student("1").key,
            second_address="5 Oak Ln",
            second_pm_days="MTWRF",
            point=point(500, 215),
        )
    )
    home, daycare = journeys(tab.scenario, {tab.student("1").key})
    if daycare.rides["pm"].bus.id == home.rides["am"].bus.id:
        other_trip = next(
            trip
            for bus, trip in tab.scenario.plan.during("pm").trips()
            if trip.school == "A" and bus.id != home.rides["am"].bus.id
        )
        tab.do(MoveStop(daycare.stop.key, daycare.rides["pm"].trip.key, other_trip.key))
    home, daycare = journeys(tab.scenario, {tab.student("1").key})
    notes = [
        (row["name"], note)
        for sheet in sheets(tab)
        for row in rows_of(sheet)
        if " on bus" in (note := row.get("rider_notes", ""))
    ]
    assert sorted(notes) == sorted(
        [
            (home.stop.name, f"1 going home on bus {daycare.rides['pm'].bus.id}"),
            (daycare.stop.name, f"Came to school on bus {home.rides['am'].bus.id}"),
        ]
    )


@pytest.mark.parametrize(
    ("heading", "value", "label"),
    [
        ("Allergies", "Bees", "a medical alert"),
        ("Aide", "Y", "a need for an aide"),
        ("Must be met", "Y", "a must-be-met mark"),
    ],
)
def test_a_new_roster_that_takes_a_need_from_one_child_says_so(workspace, heading, value, label):
    tab = Tab.of_new_district(workspace, village_with(heading, value, value)).solve()
    outcome = tab.preview(LoadData(village_with(heading, "", value)))
    assert f"1 student no longer has {label}: row 2." in repr(outcome.remarks)
    assert "no longer" not in repr(tab.preview(LoadData(village())).remarks)


@pytest.mark.parametrize(("flag", "cells"), [("--update", ",Bees"), ("--rules-from", ",")])
def test_the_command_line_says_who_loses_an_alert(tab, tmp_path, flag, cells):
    tab.do(LoadData(village_with("Allergies", "Nuts", "Bees")))
    write_plan(tab.scenario, tmp_path / "old")
    heading, first, second, *rest = roster_text().splitlines()
    lines = [f"{heading},Allergies", f"{first},", f"{second}{cells}", *rest]
    (roster := tmp_path / "roster.csv").write_text("\n".join(lines), "utf-8")
    flags = "--out", tmp_path / "new", "--iterations", 200, "--threads", 1
    output = run_command("solve", roster, flag, tmp_path / "old", *flags).output
    assert ("alert: row 2." if flag == "--update" else "alert: rows 2 and 3.") in output
    assert "Nuts" not in output
