"""Grade, must be met, aide, notes, alerts, contacts and daycares, as real rosters give them."""

import pytest

from solver import Rules
from solver.io.district_tables import district_files
from solver.io.reading.report import question_key
from solver.io.reading.suggest.grades import parse_grade
from solver.model.student import KINDERGARTEN, PRE_K
from tests.solver.io.clean import (
    RIDERS,
    SCHOOLS,
    STOPS,
    riders,
    roster,
    warned,
    with_columns,
    without,
)

GRADE_TEXTS = {
    PRE_K: "PK|Pre-K|pre k|PreK4|Pre-K 3|TK|4K|K4|-1|-2|Preschool|Nursery|Head Start|PK-AM|ECSE",
    KINDERGARTEN: "K|k|KG|KF|KH|0|00|0K|K5|Kinder|Kindergarten|Grade K|K (PM)|Reception|Year R",
    1: "1|01|1st|1.0|First|First Grade|1st grade|G1|Gr. 1|1º",
    3: "Grade 3|grade 03|3rd|Year 3|Y3|3A|Three",
    9: "9|09|Freshman|9th",
    12: "12|12th|Senior|Twelfth",
    None: "K-5|1-2|1/2|6-8|HS|13|99|A|2026|1.5|3-Jan|?",
}


@pytest.fixture
def students(read):
    """Read a roster whose first students have these cells under these headings."""

    def read_students(headings, *rows, **choices):
        padded = [*rows, *[[""] * len(headings)] * 22]
        table = roster(*headings, more=lambda number: padded[number])
        district = read(SCHOOLS, table, place_stops=True, **choices)
        assert len(district.roster.students) == 22
        return district.roster.students[: len(rows)], district

    return read_students


@pytest.mark.parametrize(("grade", "texts"), GRADE_TEXTS.items())
def test_a_grade_is_read_however_it_is_written(grade, texts):
    assert {text: parse_grade(text) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), grade
    )


@pytest.mark.parametrize(
    "heading",
    ["Grade", "Grade_Level", "GRADELEVEL", "student.grade", "Current Grade", "Year", "Gr"],
)
def test_the_grade_is_found_under_its_usual_headings(students, heading):
    found, _ = students([heading], ["KG"], ["02"], [""])
    assert [student.grade for student in found] == [KINDERGARTEN, 2, None]


@pytest.mark.parametrize(
    ("text", "youngest"),
    [("HS", PRE_K), ("K/1", KINDERGARTEN), ("6-8", 6), ("3-Jan", PRE_K), ("Life Skills", PRE_K)],
)
def test_an_unclear_grade_has_its_youngest_reading_and_a_question(students, text, youngest):
    found, district = students(["Grade"], ["K"], ["3"], [text])
    assert found[2].grade == youngest
    assert warned(district, "row 4: which grade is the")


@pytest.mark.parametrize(("classmate", "limit_miles"), [("K", 0.1), ("PK", 0.1), ("3", 0.25)])
def test_no_grade_has_the_youngest_classmates_walking_limit(students, classmate, limit_miles):
    found, district = students(["Grade"], [classmate])
    ungraded = next(
        other for other in district.roster.students[1:] if other.school == found[0].school
    )
    assert ungraded.grade is None
    assert Rules().walk_limit_miles(district.school(ungraded.school), ungraded) == limit_miles
    assert bool(warned(district, "there is no grade")) == (classmate != "3")


def test_an_unclear_grade_can_be_answered(students):
    found, district = students(["Grade"], ["K"], ["3"], ["HS"], answers={"grade.hs": "9"})
    assert found[2].grade == 9
    assert not warned(district, "which grade")


def test_an_ungraded_student_and_a_column_of_marks_are_pointed_out(students):
    found, district = students(["Grade"], ["K"], ["3"], ["UG"])
    assert found[2].grade is None
    assert warned(district, '"UG"')
    found, district = students(["Grade"], ["A"], ["B+"], ["C"])
    assert found[0].grade is None
    assert warned(district, "does not hold grades")


@pytest.mark.parametrize(
    ("heading", "need", "yes", "no"),
    [
        ("Must be met", "must_be_met", "Y", "N"),
        ("MustBeMet", "must_be_met", "TRUE", "FALSE"),
        ("MUST_BE_ME", "must_be_met", "1", "0"),
        ("Must Be Met at Stop (Y/N)", "must_be_met", "x", ""),
        ("Parent Must Meet Bus", "must_be_met", "Yes", "N/A"),
        ("Adult Required at Stop", "must_be_met", "Required", "Not required"),
        ("Hand to Hand", "must_be_met", "PM only", "-"),
        ("May be left alone", "must_be_met", "No", "Yes"),
        ("Cannot be left alone", "must_be_met", "Yes", "No"),
        ("Parent supervision at stop", "must_be_met", "Y", "N"),
        ("1:1 aide per IEP", "aide", "Y", "N"),
        ("Aide", "aide", "Y", "N"),
        ("Bus Monitor", "aide", "1:1", "None"),
        ("Needs Attendant?", "aide", "Yes", "no aide"),
        ("Para", "aide", "Para", "NA"),
        ("AIDE_REQ", "aide", "T", "F"),
        ("Passenger Assistant", "aide", "Y", ""),
    ],
)
def test_a_need_is_read_under_its_usual_headings(students, heading, need, yes, no):
    found, _ = students([heading], [yes], [no])
    assert [getattr(student, need) for student in found] == [True, False]
    assert found[0].must_be_met != found[0].aide


@pytest.mark.parametrize("heading", ["Classroom Aide", "Financial Aid", "Hearing Aid", "Met Goal"])
def test_a_similar_heading_gives_no_need(students, heading):
    [student], _ = students([heading], ["Y"])
    assert not student.aide
    assert not student.must_be_met


@pytest.mark.parametrize("text", ["see IEP", "?", "#N/A", "Mrs. Okafor"])
@pytest.mark.parametrize(("heading", "need"), [("Aide", "aide"), ("Must be met", "must_be_met")])
def test_an_unclear_need_holds_until_the_planner_says_otherwise(students, heading, need, text):
    [student], district = students([heading], [text])
    assert getattr(student, need)
    assert warned(district, f'row 2: the column "{heading}" says neither yes nor no')
    assert not warned(district, text)
    key = f"{need}.{need}".replace("_", "-")
    [student], _ = students([heading], [text], answers={key: "no"})
    assert not getattr(student, need)


def test_a_need_that_is_stated_only_in_words_holds(students):
    found, district = students(
        ["Special Needs", "Comments"],
        ["Harness, Monitor", ""],
        ["", "Mom must meet the bus"],
        ["Wheelchair; aide", "Do not leave alone"],
        ["No aide", "Hearing aide. Glucose monitor"],
    )
    assert [(student.aide, student.must_be_met, student.wheelchair) for student in found] == [
        (True, False, False),
        (False, True, False),
        (True, True, True),
        (False, False, False),
    ]
    assert found[2].note == "Wheelchair; aide; Do not leave alone"
    assert warned(district, "mentions an aide")


def test_alerts_from_several_columns_are_joined_and_none_means_none(students):
    found, _ = students(
        ["Alert_Medical", "Allergies", "EpiPen", "Health Insurance", "Driver Notes"],
        ["Seizures", "Peanuts", "Y", "Acme", "Sits up\nfront"],
        ["None", "NKA", "N", "Acme", "n/a"],
        ["Y", "", "", "", ""],
    )
    assert [student.medical_alert for student in found] == [
        "Seizures; Allergies: Peanuts; EpiPen",
        "",
        "Yes (the roster gives no details)",
    ]
    assert [student.note for student in found] == ["Sits up front", "", ""]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (["Guardian", "Phone"], ["Dana Quill", "555-010-1234"]),
        (["Parent/Guardian Name", "Home_Phone"], ["Dana Quill", "555-010-1234"]),
        (["contact.lastName", "contact.firstName", "Cell #"], ["Quill", "Dana", "555-010-1234"]),
        (["Mother", "Contact", "Emergency Phone"], ["Dana Quill", "555-010-1234", "555-010-9999"]),
        (
            ["Guardian 1", "Guardian 1 Phone", "Guardian Email", "School Phone", "Phone Type"],
            ["Dana Quill", "555-010-1234", "d@example.com", "555-010-9999", "Cell"],
        ),
    ],
)
def test_a_guardian_and_phone_are_found(students, headings, cells):
    [student], _ = students(headings, cells)
    assert (student.guardian, student.phone) == ("Dana Quill", "555-010-1234")


@pytest.mark.parametrize("step", [1, -1])
def test_a_student_with_a_row_for_each_guardian_keeps_what_any_row_says(read, step):
    headings = "Grade", "Guardian", "Phone", "Aide", "Must be met", "Medical", "No crossing"
    heading, first, *others = roster(*headings, more=lambda _: ["2", "", "", "", "", "", ""])
    rows = [
        [*first[:4], "2", "Dana", "(555) 010-1234", "Y", "N", "", "N"],
        [*first[:4], "", "Vic", "555-010-5678", "N", "Y", "Asthma", "Y"],
        [*first[:4], "2", "DANA", "555.010.1234", "", "", "", ""],
    ]
    student = read(SCHOOLS, [heading, *rows[::step], *others], place_stops=True).roster.students[0]
    assert student.aide
    assert student.must_be_met
    assert student.curb_side
    assert (student.grade, student.medical_alert) == (2, "Asthma")
    assert student.guardian.lower() == "dana; vic"
    assert student.phone.count(";") == 1
    assert "5678" in student.phone


def test_a_column_can_be_chosen_or_left_out(students):
    columns = {"aide": "Flag 7", "medical_alert": "Misc", "note": ""}
    [student], _ = students(["Flag 7", "Misc", "Notes"], ["Y", "Asthma", "Shy"], columns=columns)
    assert (student.aide, student.medical_alert, student.note) == (True, "Asthma", "")


def test_students_who_are_only_counted_pass_their_needs_to_their_stop(read):
    cells = {0: ["K", "", "", "Shy"], 12: ["5", "Y", "", ""], 15: ["5", "", "Y", ""]}
    headings = "Grade", "Aide", "Must be met", "Notes"
    district = read(SCHOOLS, roster(*headings, more=lambda row: cells.get(row, ["5", "", "", ""])))
    assert district.roster is None
    assert riders(district) == RIDERS
    assert [(stop.curb_side, stop.aide, stop.must_be_met) for stop in district.stops] == [
        (True, False, False),
        (False, True, False),
        (False, False, True),
    ]
    assert "Shy" not in repr(district)


def test_a_medical_alert_keeps_the_students_so_that_it_reaches_the_driver(read):
    table = roster("Medical Alert", more=lambda number: ["" if number else "Asthma"])
    district = read(SCHOOLS, table)
    assert district.roster.students[0].medical_alert == "Asthma"
    assert not district.roster.places_stops
    counted = read(SCHOOLS, table, answers={"stops": "homes"})
    assert counted.roster is None
    assert warned(counted, 'nothing from "Medical Alert"')


def test_a_table_of_stops_may_ask_for_an_aide_and_is_written_back_the_same(read):
    table = with_columns(STOPS, Monitors=[2, 0, ""], **{"Must be met": ["", "yes", "no"]})
    district = read(SCHOOLS, table)
    needs = [(stop.students, stop.aide, stop.must_be_met) for stop in district.stops]
    assert needs == [(12, True, False), (3, False, True), (7, False, False)]
    assert read(*district_files(district).values()).stops == district.stops


def test_a_need_in_a_table_that_is_joined_for_its_locations_holds(read):
    places = with_columns(without(STOPS, 4, 5), Aide=["", "Y", ""])
    places[0][:2] = "Stop ID", "Stop name"
    riders_table = [
        ["Student ID", "Stop ID", "School"],
        *([7000 + row, stop[0], stop[4]] for row, stop in enumerate(STOPS[1:])),
    ]
    district = read(SCHOOLS, places, riders_table)
    assert [stop.aide for stop in district.stops] == [False, True, False]


def test_a_separate_table_of_alerts_takes_no_student_off_the_bus(read):
    alerts = [["Student ID", "Medical Alert", "Aide"], [5001, "Asthma", "N"], [5003, "", "Y"]]
    district = read(SCHOOLS, roster(), alerts, place_stops=True)
    assert len(district.roster.students) == 22
    needs = [(student.medical_alert, student.aide) for student in district.roster.students[:4]]
    assert needs == [("", False), ("Asthma", False), ("", False), ("", True)]


def test_a_separate_table_of_guardians_may_have_several_rows_for_a_student(read):
    headings = ["Student Number", "Guardian Last Name", "Guardian First Name", "Cell"]
    rows = [["05000", "Quill", "Dana", "555-0101"], [5000, "Roe", "Vic", "555-0102"]]
    district = read(SCHOOLS, roster(), [headings, *rows, [9, "Lund", "Al", ""]], place_stops=True)
    first = district.roster.students[0]
    assert (first.guardian, first.phone) == ("Dana Quill; Vic Roe", "555-0101; 555-0102")
    assert warned(district, "row 4: no student in the roster has that ID")


def test_a_list_of_two_columns_adds_its_alerts_to_a_roster_of_addresses(read):
    table = [["Student ID", "School", "Address"], [7001, "B", "1 Elm St"], [7002, "B", "3 Elm St"]]
    district = read(SCHOOLS, table, [["Student ID", "Allergies"], [7002, "Bees"]])
    assert [student.medical_alert for student in district.roster.students] == [
        "",
        "Allergies: Bees",
    ]


HOME, DAYCARE = [42.351, -71.071], [42.355, -71.065]


@pytest.mark.parametrize(
    ("headings", "rows", "homes"),
    [
        (["Lat", "Lon", "PM Lat", "PM Lon"], [HOME + DAYCARE], [True, False]),
        (["Lat", "Lon", "Daycare Lat", "Daycare Lon"], [HOME + DAYCARE], [True, False]),
        (["AM Lat", "AM Lon", "PM Lat", "PM Lon"], [HOME + DAYCARE], [False, False]),
        (["Lat", "Lon", "PM Lat", "PM Lon"], [HOME + HOME], [True]),
        (["Address", "Babysitter Address"], [["1 Elm St", "9 Oak St"]], [True, False]),
        (["Address", "After School Address"], [["1 Elm St", "9 Oak St"]], [True, False]),
        (["Address", "AM Address"], [["1 Elm St", "9 Oak St"]], [False, True]),
        (["Pickup Address", "Dropoff Address"], [["1 Elm St", "9 Oak St"]], [False, False]),
        (["Pickup Address", "Dropoff Address"], [["ABC Daycare", "9 Oak St"]], [False, True]),
        (["Address", "Address Type"], [["9 Oak St", "Sitter"]], [False]),
        (["Address", "Address Type"], [["9 Nursery Rd", "Home"]], [True]),
        (["Address", "AM/PM"], [["1 Elm St", "AM"], ["9 Oak St", "PM"]], [False, False]),
        (
            ["Address", "AM/PM", "Address Type"],
            [["1 Elm St", "AM", "Home"], ["9 Oak St", "PM", "Day care"]],
            [True, False],
        ),
    ],
)
def test_a_place_that_may_be_a_daycare_is_not_taken_for_a_home(read, headings, rows, homes):
    table = [["Student ID", "School", *headings], *([7001, "B", *row] for row in rows)]
    [student] = read(SCHOOLS, table, place_stops=True).roster.students
    assert [place.is_home for place in student.places] == homes


@pytest.mark.parametrize(
    ("heading", "homes"),
    [
        ("Childcare Provider Address", [True, False]),
        ("Alternate PM Address", [True, False]),
        ("Alt Pickup Address", [False, True]),
    ],
)
def test_a_daycare_is_read_under_a_longer_heading(read, heading, homes):
    table = [["Student ID", "School", "Address", heading], [7001, "B", "1 Elm St", "9 Oak St"]]
    [student] = read(SCHOOLS, table, place_stops=True).roster.students
    assert [place.is_home for place in student.places] == homes


@pytest.mark.parametrize("heading", ["Daycare", "Alt Address", "Second Address", "Sitter"])
def test_a_column_that_may_be_a_second_address_is_asked_about(students, heading):
    [student], district = students([heading], ["9 Oak St"])
    assert (student.second_place, bool(warned(district, "may give a daycare"))) == (None, True)
    answers = {question_key("column", heading): "pm_address"}
    [student], _ = students([heading], ["9 Oak St"], answers=answers)
    assert (student.second_place.address, student.second_place.is_home) == ("9 Oak St", False)


def test_a_daycare_that_cannot_be_used_is_pointed_out(students):
    _, district = students(["PM Address", "Daycare Address"], ["9 Oak St", ""], ["", "5 Ash St"])
    assert warned(district, '"Daycare Address" may give a daycare')


@pytest.mark.parametrize(
    ("heading", "text", "note"),
    [
        ("Do Not Release To", "John Roe", "Do Not Release To: John Roe"),
        ("Must be met", "Y - grandma only", "Must be met: Y - grandma only"),
        ("Must be met", "Y", ""),
        ("Alert_Guardian", "Not to father", "Alert_Guardian: Not to father"),
        ("Custody Alert", "Y", "Custody Alert"),
        ("Harness", "Y", "Harness"),
        ("Car Seat", "N", ""),
    ],
)
def test_whatever_else_a_driver_must_know_becomes_a_note(students, heading, text, note):
    [student], district = students([heading], [text])
    assert student.note == note
    assert len(text) == 1 or not warned(district, text)


@pytest.mark.parametrize("text", ["Cannot be left alone", "can't be left alone", "Mom meets bus"])
def test_a_note_that_asks_for_an_adult_in_other_words_is_heeded(students, text):
    [student], _ = students(["Notes"], [text])
    assert student.must_be_met


def test_a_custody_alert_that_is_left_out_with_the_students_brings_a_warning(read):
    district = read(SCHOOLS, roster("Custody Alert", more=lambda _: ["Not to father"]))
    assert warned(district, 'nothing from "Custody Alert"')


@pytest.mark.parametrize(
    ("heading", "yes", "no", "is_separate"),
    [
        ("Has Custody", "Y", "N", False),
        ("isCustodial", "1", "0", True),
        ("Custodial Parent", "", "No", False),
    ],
)
def test_a_contact_without_custody_is_not_listed(read, heading, yes, no, is_separate):
    headings = ["Contact Name", "Contact Phone", heading]
    contacts = ["Rex Roe", "555-0166", no], ["Dana Quill", "555-0101", yes]
    student_headings, cells = ["Student ID", "School", "Address"], [7001, "B", "1 Elm St"]
    tables = [[student_headings + headings, *(cells + contact for contact in contacts)]]
    if is_separate:
        details = [["Student ID", *headings], *([7001, *contact] for contact in contacts)]
        tables = [[student_headings, cells], details]
    district = read(SCHOOLS, *tables)
    [student] = district.roster.students
    assert (student.guardian, student.phone) == ("Dana Quill", "555-0101")
    assert warned(district, "left off the notices")
