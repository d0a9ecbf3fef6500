"""Stored accounts, their passwords and their sessions."""

import time

import pytest

from dashboard.access import NotAllowedError, Person, Role
from dashboard.storage.accounts import SESSION_SECONDS
from solver.model.errors import InputError
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village

PASSWORD = "crème brûlée bus"


def test_only_the_right_password_signs_in_and_no_secret_is_stored(workspace):
    accounts = workspace.accounts
    account = accounts.add("  Pat  Ortiz ", PASSWORD, Role.PLANNER)
    token = accounts.start_session(account.id)
    assert account.person == Person("Pat Ortiz", Role.PLANNER)
    assert accounts.check_password("pat ortiz", "cre\u0300me bru\u0302le\u0301e bus") == account
    assert accounts.check_password("Pat Ortiz", PASSWORD.upper()) is None
    assert accounts.check_password("\ud800", "\ud800") is None
    stored = (workspace.folder / "workspace.sqlite3").read_bytes()
    assert [secret for secret in (PASSWORD, token) if secret.encode() in stored] == []


@pytest.mark.parametrize(
    ("name", "password", "role", "message"),
    [
        ("PAT", PASSWORD, Role.PLANNER, "already an account named Pat"),
        (" ", PASSWORD, Role.PLANNER, "Give the account a name"),
        ("The Owner", PASSWORD, Role.PLANNER, "Choose another name"),
        ("Pat\u200b", PASSWORD, Role.PLANNER, "invisible character"),
        ("x" * 61, PASSWORD, Role.PLANNER, "at most 60"),
        ("Lee", "too short", Role.PLANNER, "at least 10"),
        ("Lee Anderson", "lee anderson", Role.PLANNER, "too easy"),
        ("Lee", PASSWORD, Role.SCHOOL_STAFF, "at least one school"),
    ],
)
def test_an_account_that_will_not_do_is_refused(workspace, name, password, role, message):
    pat = workspace.accounts.add("Pat", PASSWORD, Role.PLANNER)
    with pytest.raises(InputError, match=message):
        workspace.accounts.add(name, password, role)
    assert workspace.accounts.entries() == [pat]


def test_the_last_administrator_cannot_be_removed_or_demoted(workspace):
    accounts = workspace.accounts
    first = accounts.add("Ann", PASSWORD, Role.ADMINISTRATOR)
    token = accounts.start_session(first.id)
    for change in accounts.remove, lambda number: accounts.change(number, Role.PLANNER):
        with pytest.raises(InputError, match="Ann is the only administrator"):
            change(first.id)
    assert accounts.find_by_session(token) == first
    second = accounts.add("Bo", PASSWORD, Role.ADMINISTRATOR)
    accounts.remove(first.id)
    assert accounts.entries() == [second]


def test_a_session_follows_its_account_and_ends_with_it(workspace, monkeypatch):
    accounts = workspace.accounts
    number = accounts.add("Pat", PASSWORD, Role.PLANNER).id
    token = accounts.start_session(number)
    accounts.change(number, Role.DISPATCHER)
    assert accounts.find_by_session(token).person.role is Role.DISPATCHER
    next_day = time.time() + SESSION_SECONDS + 1
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda: next_day)
        assert accounts.find_by_session(token) is None
    accounts.set_password(number, "another phrase")
    assert accounts.find_by_session(token) is None
    token = accounts.start_session(number)
    accounts.remove(number)
    accounts.add("Pat", PASSWORD, Role.ADMINISTRATOR)
    assert accounts.find_by_session(token) is None


@pytest.mark.parametrize("role", [Role.PLANNER, Role.DISPATCHER, Role.SCHOOL_STAFF])
def test_no_one_but_an_administrator_can_read_or_change_accounts(workspace, role):
    number = workspace.accounts.add("Pat", PASSWORD, Role.PLANNER).id
    accounts = workspace.for_person(Person("Pat", role, 1)).for_school_view(1).accounts
    for attempt in (
        accounts.entries,
        lambda: accounts.change(number, Role.ADMINISTRATOR),
        lambda: accounts.start_session(number),
        lambda: accounts.end_session("token"),
    ):
        with pytest.raises(NotAllowedError, match="manage accounts"):
            attempt()


def test_a_deleted_districts_staff_never_get_the_next_district(workspace):
    tab = Tab.of_new_district(workspace, village())
    staff = workspace.accounts.add("Sam", PASSWORD, Role.SCHOOL_STAFF, 1, [tab.school("A")])
    workspace.for_person(Person("Pat", Role.PLANNER)).districts.delete(1)
    again = Tab.of_new_district(workspace, village())
    with pytest.raises(NotAllowedError):
        workspace.for_person(staff.person).for_school_view(again.entry.district)
    with pytest.raises(InputError, match="has been deleted"):
        workspace.accounts.change(staff.id, Role.SCHOOL_STAFF, 1, staff.person.schools)
