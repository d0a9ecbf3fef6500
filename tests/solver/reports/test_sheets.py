import csv
import re

import pytest

from solver.evaluation.display import Display
from solver.model.errors import StoppedError
from solver.reports.drivers_sheets import drivers_sheets
from solver.reports.report_data import ReportData
from solver.runtime.progress import Progress
from tests.solver.reports.reading import SCHOOLS, STOP_NAMES, pdf_pages, town_plan

PERIODS = {"am": "morning", "pm": "afternoon"}


def visits(folder):
    return list(csv.DictReader((folder / "visits.csv").read_text("utf-8-sig").splitlines()))


def test_each_driver_has_every_stop_of_their_bus_with_its_time_and_count(report, folder):
    sheets = {}
    for page in pdf_pages(report("drivers.pdf", "--for", "drivers", "--clock", "24-hour")):
        owner = re.search(r"Bus (\d+), (\w+) · page", page).groups()
        sheets[owner] = sheets.get(owner, "") + page
    rows = [row for row in visits(folder) if row["stop"]]
    assert set(sheets) == {(row["bus"], PERIODS[row["period"]]) for row in rows}
    for row in rows:
        name = town_plan().district.stop(row["school"], row["stop"]).name
        line = f"{row['arrive'][:5]} {name} · stop {row['stop']} {row['students']} "
        assert line in sheets[row["bus"], PERIODS[row["period"]]]
    assert all(name in " ".join(sheets.values()) for name in (*SCHOOLS, *STOP_NAMES))


def test_each_school_has_a_sheet_with_its_own_buses_and_their_stops(report, folder):
    pages = pdf_pages(report("schools.pdf", "--for", "schools", "--clock", "24-hour"))
    assert len(pages) == len(SCHOOLS)
    for row in (row for row in visits(folder) if not row["stop"]):
        [page] = [page for page in pages if SCHOOLS[int(row["school"][1])] in page]
        times = f"{row['arrive'][:5]} {row['depart'][:5]}"
        assert f"{row['bus']} {row['trip']} {times} {row['students']} " in page
    for row in (row for row in visits(folder) if row["stop"]):
        [page] = [page for page in pages if SCHOOLS[int(row["school"][1])] in page]
        name = town_plan().district.stop(row["school"], row["stop"]).name
        assert f"{row['arrive'][:5]} {name} {row['students']}" in page


def test_the_sheets_report_their_progress_and_can_be_stopped():
    statuses = []
    with pytest.raises(StoppedError):
        drivers_sheets(
            ReportData(
                town_plan(),
                Display(),
                progress=Progress(statuses.append, lambda: len(statuses) == 3),
            )
        )
    assert [status.fraction for status in statuses] == [
        done / len(town_plan().plan.buses) for done in range(3)
    ]
