"""A call list gives the guardians of the home that each ride serves."""

import csv

import pytest

from dashboard.storage import Workspace
from solver import cover, cover_changes
from solver.commands.data import LoadData
from solver.commands.students import ChangeStudent
from solver.evaluation.display import Display
from solver.reports.call_list import call_list
from solver.reports.cover_calls import cover_calls
from solver.reports.report_data import ReportData
from tests.dashboard.tabs import Tab, read_tables
from tests.dashboard.village import SCHOOLS
from tests.solver.travel.streets.networks import point

DANA, REX = ("Dana Quill", "555-0101"), ("Rex Marsh", "555-0102")


def two_homes(*contacts):
    """Read Ada's roster, with a row for each contact. Rows take turns between her two homes."""
    lines = ["Student ID,Name,School,Address,Latitude,Longitude,Days,Guardian,Phone"]
    homes = [("12 Ash St", 60, "MTW"), ("90 Ash St", 540, "RF")] * 2
    for (address, east, days), (guardian, phone) in zip(homes, contacts, strict=False):
        x, y = point(east, 15)
        lines.append(f"1,Ada Quill,A,{address},{y},{x},{days},{guardian},{phone}")
    return read_tables(schools=SCHOOLS, roster="\n".join(lines))


def ada_with(folder, *contacts):
    return Tab.of_new_district(Workspace(folder), two_homes(*contacts)).solve()


def contacts_by_home(tab):
    """Return the contacts for her first home and her second, on which both call lists agree."""
    usual = tab.scenario
    covered = cover(usual, "1", spare_drivers=1)
    files = (
        call_list(ReportData(usual, Display())),
        cover_calls(ReportData(covered, Display()), cover_changes(usual, covered)),
    )
    tables = (csv.DictReader(file.decode("utf-8-sig").splitlines()) for file in files)
    found = {(row["days"], row["guardian"], row["phone"]) for table in tables for row in table}
    return [row[1:] for row in sorted(found)]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([DANA, REX], [DANA, REX]),
        (
            [DANA, REX, ("REX MARSH", "555 0102")],
            [("Dana Quill; Rex Marsh", "555-0101; 555-0102"), REX],
        ),
        ([DANA, ("", "")], [DANA, DANA]),
        ([DANA, ("Rex Marsh", "")], [DANA, ("Dana Quill; Rex Marsh", "555-0101")]),
    ],
)
def test_each_home_has_its_own_contacts_unless_it_has_no_phone(tmp_path, rows, expected):
    assert contacts_by_home(ada_with(tmp_path, *rows)) == expected


def test_a_typed_phone_is_for_both_homes_and_a_removed_one_for_neither(tmp_path):
    tab = ada_with(tmp_path, DANA, REX)
    tab.do(ChangeStudent(tab.student("1").key, phone="555-0101; 555-0199"))
    assert contacts_by_home(tab) == [
        ("Dana Quill", "555-0101; 555-0199"),
        ("Rex Marsh", "555-0199"),
    ]


@pytest.mark.parametrize(("rows", "expected"), [([("", "")] * 2, [DANA, REX]), ([REX, DANA],) * 2])
def test_a_new_roster_changes_a_homes_contacts_only_if_it_has_any(tmp_path, rows, expected):
    tab = ada_with(tmp_path, DANA, REX)
    tab.do(LoadData(two_homes(*rows)))
    assert contacts_by_home(tab.update()) == expected
