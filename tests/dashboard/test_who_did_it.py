"""The history says who made each change, issue and cover, and who sent students away."""

from datetime import date

import pytest

from dashboard.access import NotAllowedError, Person, Role
from dashboard.editing import Request
from dashboard.figures.activity import district_activity, student_exports
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.worker import work
from dashboard.service import Service
from dashboard.storage import Workspace
from solver.commands.trips import LockTrip
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village

FRIDAY, MONDAY, TUESDAY = date(2026, 9, 11), date(2026, 9, 14), date(2026, 9, 15)
PAT, LEE = Person("Pat", Role.PLANNER), Person("Lee", Role.PLANNER)
DEE = Person("Dee", Role.DISPATCHER)


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path, lambda: FRIDAY)


@pytest.fixture
def tab(workspace):
    """Pat's tab, on a district that the owner loaded and a worker process solved for Lee."""
    owners = Tab.of_new_district(workspace, village())
    job = SolveJob(*owners.scenario.next_settings)
    work(workspace, queue_job(workspace.for_person(LEE), owners.number, job))
    return Tab(workspace.for_person(PAT), owners.number)


def lock_a_trip(tab):
    tab.do(LockTrip(next(tab.scenario.plan.trips())[1].key, True))


def issue(tab, starts):
    service = Service(tab.workspace)
    proposal = service.preview(Request(tab.number), starts)
    accepted = frozenset(objection.key for objection in proposal.objections)
    return service.issue(Request(tab.number), starts, accepted, seen=proposal.seen)


def test_each_change_and_undo_has_its_author_even_after_their_account_is_removed(workspace, tab):
    account = workspace.accounts.add("Pat", "a long phrase", Role.PLANNER)
    lock_a_trip(tab)
    Tab(workspace.for_person(LEE), tab.number).undo()
    copy = tab.look().copy()
    workspace.accounts.remove(account.id)
    lines = [*workspace.history.lines(tab.number), *workspace.history.lines(copy.number)]
    authors = [(line.author, line.marked_by) for line in lines]
    assert authors == [("", None), ("Lee", None), ("Pat", "Lee"), ("Pat", None)]


def test_the_districts_activity_names_who_issued_covered_and_took_either_back(workspace, tab):
    tab.workspace.scenarios.rename(tab.number, "Fall")
    issue(tab, FRIDAY)
    dispatch = Service(workspace.for_person(DEE))
    cover = dispatch.add_cover(dispatch.on(1), [MONDAY, TUESDAY], ["1"], tab.scenario, "token")
    Service(tab.workspace).cancel_cover(cover.id)
    lock_a_trip(tab.look())
    Service(workspace.for_person(LEE)).withdraw(issue(tab, MONDAY).id)
    workspace.districts.mark_baseline(tab.number)
    copy = tab.copy()
    for _ in range(2):
        workspace.for_person(LEE).scenarios.delete(copy.number)

    covered = "for bus 1 from Mon, Sep 14, 2026 through Tue, Sep 15, 2026"
    assert sorted(deed[:2] for deed in district_activity(dispatch.workspace, 1)) == [
        (f"Cancel the cover {covered}", "Pat"),
        (f"Cover {covered}", "Dee"),
        ("Delete Fall, copy", "Lee"),
        ("Issue Fall from Fri, Sep 11, 2026", "Pat"),
        ("Issue Fall from Mon, Sep 14, 2026", "Pat"),
        ("Make Fall the baseline", "the owner"),
        ("Rename the scenario that is now Fall", "Pat"),
        ("Withdraw the issue of Fall from Mon, Sep 14, 2026", "Lee"),
    ]


def test_exports_are_listed_with_who_took_them_and_go_with_their_district(workspace):
    Tab.of_new_district(workspace, village())
    workspace.for_person(DEE).exports.record(1, "Call list")
    workspace.exports.record(1, "Notices")
    taken = [deed[:2] for deed in student_exports(workspace, 1)]
    assert taken == [("Notices", "the owner"), ("Call list", "Dee")]
    with pytest.raises(NotAllowedError):
        student_exports(workspace.for_person(Person("Sam", Role.SCHOOL_STAFF, 1, ("key",))), 1)
    workspace.for_person(PAT).districts.delete(1)
    assert student_exports(workspace, 1) == district_activity(workspace, 1) == []
