"""`bellroute cover` writes a plan folder, the drivers' sheets and the call list."""

import csv
import json

import pytest

from solver import Rules, read_plan, solve, write_plan
from solver.cover import stage
from solver.model.wording import clock
from tests.dashboard.tabs import QUICK
from tests.dashboard.village import village
from tests.districts import run_command
from tests.solver.cover.plans import assert_is_cover
from tests.solver.reports.reading import pdf_pages
from tests.solver.students.rosters import grid, on_streets


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    """The folder of the village's plan, on streets."""
    folder = tmp_path_factory.mktemp("plan")
    town = on_streets(village(), grid(), tmp_path_factory.mktemp("streets"))
    write_plan(solve(town, Rules(capacity=4, max_stop_students=3), QUICK), folder)
    return folder


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_the_papers_agree_with_the_plan_folder(plan, tmp_path, monkeypatch):
    monkeypatch.setattr(stage, "MOST_EFFORT", 3000)
    result = run_command("cover", plan, "--without", 1, "--out", tmp_path)
    assert "Bus 1 is out.\nEvery student is carried, by bus 2." in result.output
    usual, covered = read_plan(plan), read_plan(tmp_path)
    assert_is_cover(usual, covered, ["1"])
    assert json.loads((tmp_path / "cover.json").read_text())[0]["helpers"] == ["2"]

    def rides(scenario):
        students = scenario.district.students_by_key
        return {
            (students[key].name, bus.period.upper()): (bus.id, clock(visit.arrive, True))
            for bus, trip in scenario.plan.trips()
            for visit in trip.visits
            for key in visit.riders
        }

    before, after = rides(usual), rides(covered)
    calls = {
        (row["name"], row["period"]): (row["bus"], row["time"])
        for row in rows_of(tmp_path / "cover_calls.csv")
    }
    assert calls == {ride: now for ride, now in after.items() if now != before[ride]}
    sheet = " ".join(pdf_pages(tmp_path / "cover_sheets.pdf")[1:])
    for (name, period), (bus, _) in before.items():
        assert bus == "2" or (name in sheet and after[name, period][1] in sheet)
    assert "Turn " in sheet

    write_plan(usual, tmp_path)
    assert not list(tmp_path.glob("cover*"))


def test_a_refusal_writes_nothing(plan, tmp_path):
    unknown = run_command("cover", plan, "--without", 1, "--without", 9, "--out", tmp_path / "new")
    assert (unknown.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert 'no bus "9"' in unknown.output
    assert "overwrite" in run_command("cover", plan, "--without", 1, "--out", plan).output
