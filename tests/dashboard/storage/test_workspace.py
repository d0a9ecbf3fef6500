import sqlite3
from contextlib import closing

import pytest

from dashboard.storage import Workspace
from solver import InputError
from solver.generate.uniform import uniform_district

PLACE = uniform_district(2, 20, 0)


def test_districts_of_one_name_are_told_apart(workspace):
    workspace.districts.add(PLACE)
    assert workspace.districts.load(workspace.districts.add(PLACE)).name == f"{PLACE.name} (2)"


def test_a_newer_workspace_is_refused(workspace):
    with closing(sqlite3.connect(workspace.folder / "workspace.sqlite3")) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="newer Bellroute"):
        Workspace(workspace.folder)


def test_a_damaged_workspace_is_refused_and_left_alone(tmp_path):
    (tmp_path / "workspace.sqlite3").write_text("not a database" * 20)
    with pytest.raises(InputError, match="cannot be opened"):
        Workspace(tmp_path)
    assert (tmp_path / "workspace.sqlite3").read_text() == "not a database" * 20
