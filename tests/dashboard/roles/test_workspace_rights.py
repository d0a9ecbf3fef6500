"""A person's workspace refuses what their role may not do, whatever code asks for it."""

import pytest

from dashboard.access import OWNER, NotAllowedError, Person, Role
from dashboard.covering import CoverRequest, make_covers
from dashboard.editing import Editor
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob
from dashboard.leavers import free_seats
from dashboard.paths import ROOT
from dashboard.service import Service
from dashboard.storage import runs
from dashboard.storage.versions import insert_version, pack_version
from solver import Rules
from solver.commands.students import ChangeStudent, RemoveStudent
from solver.model.scenario import Scenario
from tests.dashboard.service.office import START, Office, day
from tests.dashboard.tabs import QUICK
from tests.dashboard.village import village

PLANNER = Person("Pat", Role.PLANNER)
DISPATCHER = Person("Dee", Role.DISPATCHER)
SECRETARY = Person("Sam", Role.SCHOOL_STAFF, 1, ("a school",))


@pytest.fixture
def office(tmp_path):
    office = Office(tmp_path, Scenario(village(), Rules(capacity=4, max_stop_students=3), QUICK))
    office.issue(START)
    return office


def database_of(workspace, person):
    return workspace.for_person(person)._database


def stored_bytes(office):
    return (office.folder / "workspace.sqlite3").read_bytes()


def test_a_table_that_nobody_thought_about_is_closed_by_default(workspace):
    database_of(workspace, OWNER).rows("CREATE TABLE allergies (name TEXT)")
    database_of(workspace, PLANNER).rows("INSERT INTO allergies VALUES ('Ada')")
    assert database_of(workspace, DISPATCHER).row("SELECT name FROM allergies")[0] == "Ada"
    with pytest.raises(NotAllowedError, match="A dispatcher account cannot make this change"):
        database_of(workspace, DISPATCHER).rows("DELETE FROM allergies")
    with pytest.raises(NotAllowedError, match="A school staff account cannot see this"):
        database_of(workspace, SECRETARY).rows("SELECT COUNT(*) FROM allergies")


@pytest.mark.parametrize(
    ("person", "statement"),
    [
        (DISPATCHER, "DROP TABLE notes"),
        (DISPATCHER, "PRAGMA writable_schema = ON"),
        (DISPATCHER, "UPDATE exports SET author = ''"),
        (DISPATCHER, "DELETE FROM exports"),
        (DISPATCHER, "SELECT password_hash FROM accounts"),
        (PLANNER, "UPDATE accounts SET role = 'administrator'"),
        (PLANNER, "SELECT digest FROM sessions"),
        (SECRETARY, "UPDATE covers SET dates = '[]'"),
    ],
)
def test_a_statement_beyond_a_role_is_refused(workspace, person, statement):
    with pytest.raises(NotAllowedError):
        database_of(workspace, person).rows(statement)


def test_a_person_s_workspace_gives_nobody_else_s(workspace):
    with pytest.raises(NotAllowedError):
        workspace.for_person(PLANNER).for_person(OWNER)


def test_school_staff_cannot_load_a_version_that_is_in_memory(office):
    version = office.tab.version
    assert office.workspace.for_person(DISPATCHER).versions.load(version).has_plan
    with pytest.raises(NotAllowedError):
        office.workspace.for_person(SECRETARY).versions.load(version)


def test_the_school_view_reads_only_its_own_district_and_writes_nothing(office):
    own = office.workspace.for_person(SECRETARY)
    with pytest.raises(NotAllowedError):
        own.for_school_view(2)
    with pytest.raises(NotAllowedError):
        own.for_school_view(1).districts.rename(1, "Mine")
    callers = [
        file.name
        for file in (ROOT / "dashboard").rglob("*.py")
        if ".for_school_view(" in file.read_text(encoding="utf-8")
    ]
    assert callers == ["school_view.py"]


def test_a_dispatcher_stores_a_version_only_as_a_cover(office):
    own = office.workspace.for_person(DISPATCHER)
    [cover] = make_covers(Service(own), CoverRequest(1, ["1"], START, START, "token"))
    assert office.service.on(1).cover == cover
    with pytest.raises(NotAllowedError), own._database.transaction() as connection:
        insert_version(connection, 1, pack_version(office.tab.scenario))
    Service(own).cancel_cover(cover.id)
    assert office.service.on(1).cover is None


def test_a_dispatcher_s_edit_is_refused_before_it_is_held(office):
    editor = Editor(office.workspace.for_person(DISPATCHER))
    with pytest.raises(NotAllowedError):
        editor.save(office.tab.request(), RemoveStudent(office.tab.student("Hal Roe").key))


def test_seats_are_freed_by_the_next_planner_to_look_and_not_by_a_dispatcher(office):
    tab = office.tab
    tab.do(ChangeStudent(tab.student("Hal Roe").key, ends=str(day(1))))
    office.today, before = day(2), stored_bytes(office)
    assert free_seats(office.workspace.for_person(DISPATCHER), tab.entry) == tab.entry
    assert stored_bytes(office) == before
    free_seats(office.workspace.for_person(PLANNER), tab.entry)
    assert len(tab.district.roster.students) == 7


def test_a_dispatcher_sees_that_a_run_has_died_and_stores_nothing(office, monkeypatch):
    queue_job(office.workspace, office.tab.number, SolveJob(Rules(), QUICK))
    monkeypatch.setattr(runs, "LAUNCH_SECONDS", -1)
    before = stored_bytes(office)
    assert office.workspace.for_person(DISPATCHER).runs.latest().state == "failed"
    assert stored_bytes(office) == before


def test_a_dispatcher_gets_the_same_reprints_as_a_planner_and_stores_nothing(office):
    for number, name in enumerate(["Hal Roe", "Eve Marsh", "Fay Lund"], start=1):
        office.tab.do(RemoveStudent(office.tab.student(name).key))
        issue = office.issue(day(number))
    database_of(office.workspace, OWNER).rows("DELETE FROM told")
    before = stored_bytes(office)
    reprints = Service(office.workspace.for_person(DISPATCHER)).reprints(issue.id)
    assert stored_bytes(office) == before
    assert reprints == office.service.reprints(issue.id)
    assert stored_bytes(office) != before
