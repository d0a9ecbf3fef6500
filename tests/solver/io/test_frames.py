"""DataFrames in and out."""

import datetime
import re
from pathlib import Path

import pandas as pd
import pytest

from solver import InputError, Search, read_district, solve, summarise, to_frames
from tests.solver.io.clean import MEANT, SCHOOLS, STOPS, content
from tests.solver.io.forms import delimited

ROOT = Path(__file__).parents[3]


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def test_frames_are_read_as_files_are_whatever_their_types(tmp_path):
    schools = frame(SCHOOLS).assign(
        start_time=[datetime.time(7, 30), datetime.time(8, 15)],
        end_time=pd.to_timedelta(["14:45:00", "15:00:00"]),
    )
    stops = frame(STOPS).astype({"students": float, "school": "category"}).set_index("id")
    stops["wheelchairs"] = pd.array([None, 0, None], "Int64")
    assert content(read_district(stops, schools)) == MEANT
    (tmp_path / "s.csv").write_bytes(delimited(SCHOOLS))
    assert content(read_district(tmp_path / "s.csv", stops)) == MEANT


def test_a_missing_value_is_refused_by_frame_and_position():
    with pytest.raises(InputError, match="DataFrame 2, row 2: the number of students is missing"):
        read_district(frame(SCHOOLS), frame(STOPS).assign(students=[1, None, 2]))
    with pytest.raises(InputError, match="but one is a list"):
        read_district(SCHOOLS, STOPS)


def test_a_plans_frames_agree_with_it_and_with_each_other():
    scenario = solve(read_district(frame(SCHOOLS), frame(STOPS)), search=Search(until="matching"))
    visits, trips, buses = to_frames(scenario)
    for table in visits, trips, buses:
        assert table.groupby("period").students.sum().to_dict() == {"am": 22, "pm": 22}
    assert set(trips.query("period == 'pm'").arrive) == set(
        pd.to_timedelta(["14:45:00", "15:00:00"])
    )
    assert buses.miles.sum() == pytest.approx(summarise(scenario)["miles"], abs=0.05)
    assert len(visits.merge(trips, on=["period", "bus", "trip"])) == len(visits) == 6


def test_the_example_in_the_docs_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    cells = re.findall(r"```python\n(.*?)```", (ROOT / "docs/pandas.md").read_text("utf-8"), re.S)
    names = {}
    exec("\n".join(cells).replace("seconds=10", "iterations=200"), names)
    assert names["visits"].query("period == 'am'").students.sum() == names["stops"].students.sum()
    assert len(names["longest"]) == len(names["schools"]) - 1
