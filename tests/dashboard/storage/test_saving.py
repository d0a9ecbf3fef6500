"""Each change is stored whole or not at all, whatever happens to the process or the disk."""

import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard.editing import Editor, Request
from dashboard.storage import Workspace
from dashboard.storage.database import Database
from solver import InputError
from tests.dashboard.tabs import Tab, rides_of
from tests.dashboard.village import STUDENTS, newcomer, village

ENDLESS_EDITS_SCRIPT = """
import itertools, pathlib, sys
from dashboard.editing import Editor, Request
from dashboard.storage import Workspace
from tests.dashboard.tabs import Tab
from tests.dashboard.village import newcomer
tab = Tab(Workspace(pathlib.Path(sys.argv[1])), 1)
for number in itertools.count():
    command = newcomer(tab, f"{sys.argv[2]} {number}", (7 * number % 500, 15))
    Editor(tab.workspace).save(Request(1, is_confirmed=True), command)
    print(command.name, flush=True)
"""


@pytest.fixture
def tab(workspace):
    return Tab.of_new_district(workspace, village()).solve()


def names_added_completely(tab):
    """Return the students added in the history. Assert that each is on the roster and has buses."""
    reopened = Tab(Workspace(tab.workspace.folder), tab.number)
    names = [title.removeprefix("Add ") for title in reopened.history[2:]]
    students = reopened.district.roster.students[len(STUDENTS) :]
    rides = rides_of(reopened.scenario)
    assert [student.name for student in students] == names
    assert all(bus for student in students for _, _, _, bus, _ in rides[student.key])
    return names


def test_many_scenarios_added_at_once_are_all_kept_under_names_of_their_own(tab):
    scenario, folder = tab.scenario, tab.workspace.folder
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: Workspace(folder).scenarios.add(1, scenario), range(40)))
    names = {entry.name for entry in tab.workspace.scenarios.entries(1).values()}
    assert names == {f"Plan {number}" for number in range(1, 42)}


def test_edits_that_come_at_once_are_all_kept(tab):
    def add(number):
        command = newcomer(tab, f"Child {number}", (40 * number, 15))
        Editor(Workspace(tab.workspace.folder)).save(Request(1, is_confirmed=True), command)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(8)))
    assert sorted(names_added_completely(tab)) == [f"Child {number}" for number in range(8)]


def test_processes_killed_while_editing_leave_each_edit_whole_or_absent(tab):
    commands = (
        [sys.executable, "-c", ENDLESS_EDITS_SCRIPT, tab.workspace.folder, name] for name in "XY"
    )
    editors = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for command in commands]
    saved = [editor.stdout.readline().strip() for editor in editors]
    time.sleep(0.3)
    for editor in editors:
        editor.kill()
        saved += editor.stdout.read().splitlines()
        editor.communicate()
    assert set(saved) <= set(names_added_completely(tab))


def test_a_full_disk_is_named_and_leaves_the_edit_absent_until_there_is_room(tab, monkeypatch):
    connect = Database._connect

    def connect_with_no_room(database):
        connection = connect(database)
        connection.execute("PRAGMA max_page_count = 1")  # SQLite then keeps the file at its size
        return connection

    saved = []
    with monkeypatch.context() as patch:
        patch.setattr(Database, "_connect", connect_with_no_room)
        with pytest.raises(InputError, match="is full, so nothing was saved"):  # noqa: PT012
            for number in range(100):
                tab.do(command := newcomer(tab, f"Child {number}", (5 * number, 15)))
                saved.append(command.name)
        assert names_added_completely(tab) == saved
    tab.do(command)
    assert names_added_completely(tab) == [*saved, command.name]


def test_another_failure_of_the_database_is_not_blamed_on_the_disk(workspace):
    with pytest.raises(sqlite3.OperationalError):
        Database(workspace.folder / "workspace.sqlite3").rows("SELECT * FROM nothing_here")
