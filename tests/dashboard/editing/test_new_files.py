"""New files that are partial, or whose ids mislead, lose nobody and turn nobody into another."""

from dataclasses import replace

import pytest

from solver import read_plan, write_plan
from solver.commands.data import LoadData
from solver.commands.stops import ChangeStop, DeleteStop
from solver.commands.students import AddStudent, ChangeStudent, RemoveStudent
from solver.evaluation.display import Display
from solver.reports.notices import notice_batches
from solver.reports.report_data import ReportData
from solver.scenarios.merging import ABSENT
from tests.dashboard.tabs import Tab, read_tables
from tests.dashboard.village import SCHOOLS, STUDENTS, newcomer, roster_text, village
from tests.districts import run_command
from tests.solver.travel.streets.networks import point

NAMES = [name for _, name, *_ in STUDENTS]
NELL = ("9", "Nell New", "5 Oak St", 200, 15)
ALDER_ONLY = "\n".join(SCHOOLS.splitlines()[:2])


@pytest.fixture
def tab(workspace):
    return Tab.of_new_district(workspace, village())


def names(tab):
    return sorted(student.name for student in tab.district.roster.students)


def with_column(heading, cells):
    """Make the village's roster with one more column, whose `cells` are by student id."""
    first, *rows = roster_text().splitlines()
    return "\n".join([f"{first},{heading}", *(f"{row},{cells.get(row[0], '')}" for row in rows)])


def without_columns(count, students):
    """Read these students from a roster that lacks its first `count` columns: id, then name."""
    rows = (row.split(",", count)[count] for row in roster_text(students).splitlines())
    return read_tables(schools=SCHOOLS, roster="\n".join(rows))


def unnamed_stops(*rows, schools=SCHOOLS):
    """Read a district whose stops have no names or ids. A row is (school, meters east, count)."""
    lines = ["latitude,longitude,school,students"]
    for school, east, count in rows:
        x, y = point(east, 15)
        lines.append(f"{y},{x},{school},{count}")
    return read_tables(schools=schools, stops="\n".join(lines))


def test_files_that_only_add_keep_the_schools_that_they_lack_with_their_students(tab):
    tab.solve().do(AddStudent(tab.school("B"), "Ida Hand", point=point(100, 100)))
    birch = tab.district.school("B")
    tab.do(LoadData(read_tables(schools=ALDER_ONLY, roster=roster_text([NELL]))), {ABSENT: "keep"})
    assert names(tab) == sorted([*NAMES, "Ida Hand", "Nell New"])
    assert (tab.district.school("B"), tab.school("B")) == (birch, birch.key)


def test_a_school_goes_with_its_students_if_the_planner_removes_them(tab):
    load = LoadData(read_tables(schools=ALDER_ONLY, roster=roster_text(STUDENTS[:5])))
    [question] = tab.do(load, {ABSENT: "remove"}).questions
    assert question.text == "The new files leave out 3 students that the old files had."
    assert [school.id for school in tab.district.schools] == ["A"]


def test_a_stops_file_that_only_adds_keeps_other_schools_and_stops_with_its_row_numbers(workspace):
    rows = ("A", 100, 3), ("A", 200, 4), ("B", 300, 5)
    tab = Tab.of_new_district(workspace, unnamed_stops(*rows)).solve()
    tab.do(LoadData(unnamed_stops(("A", 500, 9), schools=ALDER_ONLY)))
    assert [(stop.id, stop.name, stop.students) for stop in tab.district.stops] == [
        ("1", "Stop 1", 3),
        ("2", "Stop 2", 4),
        ("3", "Stop 3", 5),
        ("4", "Stop 4", 9),
    ]


def test_a_new_stop_in_the_row_of_a_deleted_or_renamed_one_is_another_stop(workspace):
    tab = Tab.of_new_district(workspace, unnamed_stops(*(("A", x, 3) for x in (100, 200, 300))))
    tab.do(ChangeStop(tab.district.stops[1].key, "Library", 3, 3, 1))
    tab.do(DeleteStop(tab.district.stops[2].key))
    tab.do(LoadData(unnamed_stops(("A", 100, 3), ("A", 400, 8), ("A", 500, 9))), {ABSENT: "keep"})
    assert sorted((stop.students, stop.wheelchairs, stop.name) for stop in tab.district.stops) == [
        (3, 0, "Stop 1"),
        (3, 1, "Library"),
        (8, 0, "Stop 4"),
        (9, 0, "Stop 5"),
    ]


def test_a_files_child_with_the_id_of_one_added_by_hand_is_another_child_unless_told(tab):
    tab.do(replace(newcomer(tab, "Sam Lee", (100, 300)), id="9", wheelchair=True))
    load = LoadData(village([*STUDENTS, NELL]))
    question = tab.preview(load).questions[0]
    merged = tab.preview(load, **{question.key: "one"}).after.district.roster.students
    assert [student.name for student in merged if student.id == "9"] == ["Nell New"]
    tab.do(load)
    sam, nell = tab.student("Sam Lee"), tab.student("Nell New")
    assert (sam.wheelchair, nell.wheelchair, nell.addresses) == (True, False, ("5 Oak St",))


def test_a_newcomer_with_a_familys_id_does_not_replace_a_sibling(workspace):
    ivy, jo, kit = (("20", f"{name} One", "1 Pine St", 100, 300) for name in ("Ivy", "Jo", "Kit"))
    tab = Tab.of_new_district(workspace, village([*STUDENTS, ivy, jo]))
    tab.do(ChangeStudent(tab.student("Ivy One").key, wheelchair=True))
    tab.do(LoadData(village([kit])))
    family = {
        student.name: student.wheelchair
        for student in tab.district.roster.students
        if student.id == "20"
    }
    assert family == {"Ivy One": True, "Jo One": False, "Kit One": False}


def test_an_id_in_the_file_with_only_another_name_is_the_same_child(tab):
    key = tab.student("1").key
    outcome = tab.do(LoadData(village([("1", "Addie Stone", *STUDENTS[0][2:]), *STUDENTS[1:]])))
    assert (tab.student("Addie Stone").key, outcome.questions) == (key, ())


def test_an_id_in_the_file_with_another_name_and_home_is_another_child(tab):
    tab.do(ChangeStudent(tab.student("1").key, wheelchair=True))
    tab.do(LoadData(village([("1", *NELL[1:]), *STUDENTS[1:]])))
    assert not tab.student("Nell New").wheelchair


def test_a_removed_child_stays_removed_after_a_file_of_newcomers(tab):
    tab.do(RemoveStudent(tab.student("Eve Marsh").key))
    tab.do(LoadData(village([NELL])))
    [question] = tab.do(LoadData(village([*STUDENTS, NELL]))).questions
    assert question.text == "You removed Eve Marsh, but the new file still lists them."
    assert "Eve Marsh" not in names(tab)


@pytest.mark.parametrize(
    ("heading", "addresses"),
    [("PM Address", ["9 New St", "12 Ash St"]), ("AM Address", ["12 Ash St", "9 New St"])],
)
def test_a_files_new_daycare_joins_a_home_that_the_planner_typed(tab, heading, addresses):
    tab.do(ChangeStudent(tab.student("5").key, "9 New St", point=point(300, 585)))
    tab.do(LoadData(read_tables(schools=SCHOOLS, roster=with_column(heading, {"5": "12 Ash St"}))))
    assert [need.place.address for need in tab.student("5").needs] == addresses


@pytest.mark.parametrize(
    ("heading", "mark"), [("Wheelchair", "wheelchair"), ("Door to door", "door_to_door")]
)
def test_a_roster_without_a_column_clears_its_marks_only_if_told_to(workspace, heading, mark):
    def marking(*ids):
        return read_tables(schools=SCHOOLS, roster=with_column(heading, dict.fromkeys(ids, "yes")))

    def marked(district):
        return [student.id for student in district.roster.students if getattr(student, mark)]

    tab = Tab.of_new_district(workspace, marking("1", "5"))
    [question] = tab.do(LoadData(village())).questions
    assert marked(tab.district) == ["1", "5"]
    assert marked(tab.preview(LoadData(village()), **{question.key: "clear"}).after.district) == []
    assert marked(tab.do(LoadData(marking("5"))).after.district) == ["5"]


def test_a_stops_file_without_a_wheelchair_column_clears_none(workspace):
    plain = unnamed_stops(("A", 100, 3))
    tab = Tab.of_new_district(
        workspace, replace(plain, stops=(replace(plain.stops[0], wheelchairs=2),))
    )
    tab.do(LoadData(plain))
    assert tab.district.wheelchairs == 2


def test_a_namesake_in_a_file_of_newcomers_without_ids_moves_nobody(workspace):
    tab = Tab.of_new_district(workspace, without_columns(1, STUDENTS))
    tab.do(LoadData(without_columns(1, [("", "Eve Marsh", "1 Pine St", 100, 300)])))
    homes = [
        student.addresses for student in tab.district.roster.students if student.name == "Eve Marsh"
    ]
    assert homes == [("90 Ash St",), ("1 Pine St",)]


def test_a_newcomer_without_an_id_or_name_gets_a_label_that_nobody_has(workspace):
    tab = Tab.of_new_district(workspace, without_columns(2, STUDENTS))
    tab.do(LoadData(without_columns(2, [NELL])))
    assert [int(student.label) for student in tab.district.roster.students] == [*range(2, 11)]


@pytest.mark.parametrize("spelling", ["00{}", "{}.0"])
def test_ids_that_a_spreadsheet_has_respelled_are_the_same_children(tab, spelling):
    tab.do(ChangeStudent(tab.student("Eve Marsh").key, wheelchair=True))
    before = [student.key for student in tab.district.roster.students]
    tab.do(LoadData(village([(spelling.format(number), *rest) for number, *rest in STUDENTS])))
    assert [student.key for student in tab.district.roster.students] == before
    assert tab.student("Eve Marsh").wheelchair


def test_a_file_without_ids_erases_none(tab):
    tab.do(AddStudent(tab.school("A"), "Nell New", "77", "5 Oak St", point=point(200, 15)))
    tab.do(LoadData(without_columns(1, [*STUDENTS, NELL])))
    assert [student.id for student in tab.district.roster.students] == [*"12345678", "77"]


def test_siblings_share_a_notice_however_their_street_is_spelled_but_not_across_apartments(tab):
    tab.solve().do(AddStudent(tab.school("A"), "Zed Quill", address="12 Ash Street"))
    tab.do(AddStudent(tab.school("A"), "Quill, Kim", address="12 Ash St"))
    tab.do(AddStudent(tab.school("A"), "Una Quill", address="12 Ash St, Apt 2"))
    [page] = notice_batches(ReportData(tab.scenario, Display()))
    families = [[child["name"] for child in family["children"]] for family in page["families"]]
    assert ["Ada Quill", "Bo Quill", "Zed Quill", "Quill, Kim"] in families
    assert ["Una Quill"] in families


@pytest.mark.parametrize("names_the_rules", [False, True])
def test_the_check_accepts_what_an_update_of_an_edited_plan_wrote(tab, tmp_path, names_the_rules):
    tab.solve().do(newcomer(tab, "Nell First", (100, 300)))
    tab.do(RemoveStudent(tab.student("Eve Marsh").key))
    write_plan(tab.scenario, tmp_path / "edited")
    files, plan = (tmp_path / "schools.csv", tmp_path / "roster.csv"), tmp_path / "plan"
    files[0].write_text(SCHOOLS)
    files[1].write_text(roster_text(), "utf-8")
    run_command("solve", *files, "--update", tmp_path / "edited", "--out", plan)
    assert len(read_plan(plan).district.roster.students) == len(STUDENTS)
    flags = ["--plan", plan, *(["--rules-from", plan] if names_the_rules else [])]
    assert run_command("check", *files, *flags).exit_code == 0
    files[1].write_text(roster_text([*STUDENTS, NELL]), "utf-8")
    assert run_command("check", *files, *flags).exit_code == 1
