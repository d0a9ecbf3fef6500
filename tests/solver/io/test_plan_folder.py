import csv
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError, Search, check, read_plan, solve, write_plan
from solver.io.escaping import from_cell, to_cell
from tests.districts import AM, PM, district, minute_rules, school


@pytest.fixture
def scenario():
    place = district([school("=A1", 0, start_time=AM, end_time=PM)], [("=A1", 900, 0, 70)])
    place = replace(place, stops=(replace(place.stops[0], id="+1", name="@Nguyễn"),))
    return solve(place, minute_rules(), Search(until="matching"))


def test_a_plan_folder_opens_whole(scenario, tmp_path):
    write_plan(scenario, tmp_path)
    assert read_plan(tmp_path) == scenario
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "PRIVATE-may-show-student-homes.txt",
        "scenario.json",
        "summary.json",
        "visits.csv",
    ]


def test_formulas_stay_text_and_times_outside_the_day_are_read_back(scenario, tmp_path):
    write_plan(scenario, tmp_path)
    row = next(csv.DictReader((tmp_path / "visits.csv").read_text("utf-8-sig").splitlines()))
    assert (row["school"], row["stop"], row["name"]) == ("'=A1", "'+1", "'@Nguyễn")
    assert check(scenario.district, tmp_path / "visits.csv", scenario.rules) == []


@given(st.text("'=+-@a1 "))
def test_guarding_a_cell_can_be_undone(text):
    assert from_cell(to_cell(text)) == text
    assert not to_cell(text).startswith(tuple("=+-@"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [(b'"version": 3', b'"version": 99', "a newer Bellroute"), (b'"stages"', b'"', "damaged")],
)
def test_a_newer_or_damaged_scenario_is_refused(scenario, tmp_path, old, new, cause):
    write_plan(scenario, tmp_path)
    file = tmp_path / "scenario.json"
    file.write_bytes(file.read_bytes().replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_plan(tmp_path)
