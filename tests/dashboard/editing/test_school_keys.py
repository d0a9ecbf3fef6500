"""A school's key stays with the school through new files, since its staff's accounts hold it."""

import pytest

from solver.commands.data import LoadData
from solver.scenarios.merging import ABSENT
from tests.dashboard.tabs import Tab, read_tables
from tests.dashboard.village import SCHOOLS, STUDENTS, roster_text, village
from tests.solver.travel.streets.networks import point


@pytest.fixture
def tab(workspace):
    return Tab.of_new_district(workspace, village())


def renumbered(alder_id, birch_id):
    """Read the village from files that give its schools these ids."""
    schools = SCHOOLS.replace("A,Alder", f"{alder_id},Alder").replace(
        "B,Birch", f"{birch_id},Birch"
    )
    students = [(*row[:5], birch_id if row[5:] else alder_id) for row in STUDENTS]
    return read_tables(schools=schools, roster=roster_text(students))


def keys_by_name(tab):
    return {school.name: school.key for school in tab.district.schools}


@pytest.mark.parametrize("ids", [("101", "102"), ("B", "A"), ("B", "C")])
def test_a_renumbered_school_keeps_its_key(tab, ids):
    before = keys_by_name(tab)
    tab.do(LoadData(renumbered(*ids)))
    assert keys_by_name(tab) == before


def test_a_renamed_school_keeps_its_key(tab):
    key = tab.school("A")
    tab.do(LoadData(read_tables(schools=SCHOOLS.replace("Alder", "King"), roster=roster_text())))
    assert keys_by_name(tab)["King School"] == key


def test_another_school_with_an_old_id_gets_a_new_key(tab):
    old_keys = set(keys_by_name(tab).values())
    x, y = point(100, 500)
    schools = "\n".join([*SCHOOLS.splitlines()[:2], f"B,Cedar School,{y},{x},08:30,15:30"])
    tab.do(LoadData(read_tables(schools=schools, roster=roster_text())))
    assert keys_by_name(tab)["Cedar School"] not in old_keys


def test_a_school_that_is_kept_under_its_old_id_too_shares_no_key(tab):
    key = tab.school("A")
    schools = "\n".join(SCHOOLS.replace("A,Alder", "101,Alder").splitlines()[:2])
    roster = roster_text([("9", "Nell New", "5 Oak St", 200, 15, "101")])
    tab.do(LoadData(read_tables(schools=schools, roster=roster)), {ABSENT: "keep"})
    assert tab.school("A") == key != tab.school("101")
