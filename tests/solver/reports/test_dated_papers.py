"""The command line's papers for a date have the students who are enrolled then."""

import csv
from dataclasses import replace
from datetime import date

import pytest
from PIL import Image

from solver import Rules, solve, write_plan
from tests.dashboard.tabs import QUICK
from tests.dashboard.village import village
from tests.districts import run_command
from tests.solver.reports.reading import pdf_pages

DATES = {"Eve Marsh": {"ends": date(2027, 9, 3)}, "Hal Roe": {"starts": date(2027, 10, 4)}}


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    """The folder of the village's plan, which Eve leaves in September and Hal joins in October."""
    town, folder = village(), tmp_path_factory.mktemp("plan")
    students = tuple(replace(each, **DATES.get(each.name, {})) for each in town.roster.students)
    town = replace(town, roster=replace(town.roster, students=students))
    write_plan(solve(town, Rules(capacity=4, max_stop_students=3), QUICK), folder)
    return folder


@pytest.mark.parametrize(
    ("readers", "starts", "expected"),
    [
        ("dismissal", "2027-09-03", {"Marsh"}),
        ("dismissal", "2027-09-07", set()),
        ("drivers --list-riders", "2027-10-04", {"Roe"}),
        ("families", "2027-09-07", {"Roe"}),
    ],
)
def test_a_report_has_the_students_of_its_start_date(plan, tmp_path, readers, starts, expected):
    out = tmp_path / "paper.pdf"
    run_command("report", plan, "--out", out, "--starts", starts, "--for", *readers.split())
    text = " ".join(pdf_pages(out))
    assert {name for name in ("Quill", "Marsh", "Roe") if name in text} == {"Quill", *expected}


def test_those_who_stay_keep_their_buses_and_times(plan, tmp_path):
    def rows(*flags):
        run_command("report", plan, "--out", tmp_path / "rides.csv", *flags)
        return (tmp_path / "rides.csv").read_text("utf-8-sig").splitlines()

    staying = [row for row in rows() if not row.startswith(("5,", "8,"))]
    assert rows("--starts", "2027-09-07") == staying


def test_a_cover_has_its_date_that_days_students_and_the_offices_details(plan, tmp_path):
    Image.new("RGB", (30, 10), "navy").save(tmp_path / "logo.png")
    out = ["--without", 1, "--spare-drivers", 1, "--out", tmp_path / "cover"]
    office = ["--phone", "555-0199", "--logo", tmp_path / "logo.png"]
    assert run_command("cover", plan, *out, *office, "--date", "9/7/2027").exit_code == 0
    sheets = tmp_path / "cover" / "cover_sheets.pdf"
    text = " ".join(pdf_pages(sheets)[1:])
    assert "Only for Tue, Sep 7" in text
    assert "555-0199" in text
    assert b"/Image" in sheets.read_bytes()
    calls = (tmp_path / "cover" / "cover_calls.csv").read_text("utf-8-sig")
    assert [name for name in ("Lund", "Marsh", "Roe") if name in calls] == ["Lund"]
    assert {row["days"] for row in csv.DictReader(calls.splitlines())} == {"Tue, Sep 7"}
    assert "Saturday" in run_command("cover", plan, *out, "--date", "9/4/2027").output
