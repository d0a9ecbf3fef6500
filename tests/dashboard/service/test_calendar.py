"""One calendar gives the date to the plan in service and to the reader."""

from datetime import date

import pytest
from flask import Flask

from dashboard.app import use_calendar_of
from dashboard.storage import Workspace
from solver.model.today import today
from tests.dashboard.tabs import read_tables
from tests.dashboard.village import SCHOOLS, STUDENTS, roster_text


@pytest.mark.parametrize(
    ("day", "names"),
    [(date(2021, 10, 15), ["Ada Quill", "Bo Quill"]), (date(2021, 10, 16), ["Bo Quill"])],
)
def test_a_request_reads_exit_dates_by_the_workspace_s_date(tmp_path, day, names):
    cells = "Exit date", "10/15/2021", ""
    lines = map(",".join, zip(roster_text(STUDENTS[:2]).splitlines(), cells, strict=True))
    server = Flask(__name__)

    @server.get("/")
    def read_names():
        district = read_tables(schools=SCHOOLS, roster="\n".join(lines))
        return [student.name for student in district.roster.students]

    use_calendar_of(Workspace(tmp_path, lambda: day), server)
    assert server.test_client().get("/").json == names
    assert today() != day
