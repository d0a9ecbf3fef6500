"""Managing accounts, changing one's own password, and the way back in from the terminal."""

import logging

import pytest
from click.testing import CliRunner

from app import bellroute
from dashboard.access import Role
from tests.dashboard.signing_in import (
    PASSWORD,
    add_account,
    build_app,
    client_as,
    client_of,
    owners_client,
    shared_app,
)
from tests.dashboard.tabs import Tab, read_tables
from tests.dashboard.village import SCHOOLS, STUDENTS, roster_text, village

NEW_PASSWORD = "zq fresh phrase"


@pytest.fixture
def tab(workspace):
    return Tab.of_new_district(workspace, village())


def ask(client, action, **body):
    return client.post(f"/_accounts/{action}", json=body).json


def is_signed_in(client):
    return client.get("/password").status_code == 200


def change_password(client, current, new, repeated=None):
    form = {"current": current, "new": new, "repeated": repeated or new}
    return client.post("/password", data=form)


def test_the_owner_makes_accounts_that_sign_in_once_the_server_is_shared(workspace, tab):
    owner = owners_client(build_app(workspace))
    schools = ask(owner, "schools", district=1)["schools"]
    assert {each["value"] for each in schools} == {each.key for each in tab.district.schools}
    access = {"district": 1, "schools": [tab.school("A")], "password": PASSWORD}
    assert ask(owner, "add", name="Ann", role="administrator", **access) == {}
    assert ask(owner, "add", name="Sam", role="school staff", **access) == {}
    assert [row["about"] for row in ask(owner, "list")["accounts"]] == [
        "Administrator",
        f"School staff of {tab.district.school('A').name}, in {tab.district.name}",
    ]
    assert owner.get("/password").location == "/"
    assert client_of(shared_app(workspace), "sam").get("/").location == "/school"


def test_an_administrators_changes_hold_from_the_next_request(workspace):
    app = shared_app(workspace)
    ann, bo = (client_as(app, Role.ADMINISTRATOR, name) for name in ("Ann", "Bo"))
    assert ask(ann, "change", account=2, role="planner") == {}
    assert "cannot manage accounts" in ask(bo, "list")["problem"]
    assert "only administrator" in ask(ann, "remove", account=1)["problem"]
    assert "your own" in ask(ann, "password", account=1, password=NEW_PASSWORD)["problem"]
    assert ask(ann, "password", account=2, password=NEW_PASSWORD) == {}
    assert not is_signed_in(bo)
    bo = client_of(app, "Bo", NEW_PASSWORD)
    assert ask(ann, "remove", account=2) == {}
    assert not is_signed_in(bo)
    assert ask(ann, "change", account=2, role="planner")["problem"].endswith("has been removed.")


def test_the_list_says_when_a_school_or_its_district_is_gone(workspace, tab):
    owner = owners_client(build_app(workspace))
    keys = [tab.school("A"), tab.school("B")]
    workspace.accounts.add("Both", PASSWORD, Role.SCHOOL_STAFF, 1, keys)
    workspace.accounts.add("Only B", PASSWORD, Role.SCHOOL_STAFF, 1, keys[1:])

    def cautions():
        return [row["caution"].split(",")[0] for row in ask(owner, "list")["accounts"]]

    assert cautions() == ["", ""]
    only_a = "\n".join(SCHOOLS.splitlines()[:2])
    district = read_tables(schools=only_a, roster=roster_text(STUDENTS[:1]))
    workspace.scenarios.add(1, type(tab.scenario)(district, *tab.scenario.next_settings), "Less")
    assert cautions() == [
        "Another of their schools is no longer in the plan.",
        "Their school is no longer in the plan",
    ]
    staff = {"account": 1, "role": "school staff", "district": 1, "schools": keys}
    assert "schools have changed" in ask(owner, "change", **staff)["problem"]
    workspace.districts.delete(1)
    assert cautions() == ["Their district is gone"] * 2
    assert "has been deleted" in ask(owner, "change", **staff)["problem"]


@pytest.mark.parametrize(
    "bad", [{"role": "king"}, {"name": 7}, {"district": 10**30}, {"name": ""}, {"name": "\ud800"}]
)
def test_a_bad_form_is_refused_and_its_password_goes_nowhere(workspace, caplog, bad):
    caplog.set_level(logging.DEBUG)
    form = {"name": "Pat", "role": "planner", "password": NEW_PASSWORD} | bad
    answer = ask(owners_client(build_app(workspace)), "add", **form)
    assert NEW_PASSWORD not in answer["problem"] + caplog.text
    assert workspace.accounts.entries() == []


def test_school_staff_change_their_own_password_and_end_their_other_sessions(workspace, tab):
    app = shared_app(workspace)
    here = client_as(app, Role.SCHOOL_STAFF, "Sam", 1, [tab.school("A")])
    elsewhere = client_of(app, "Sam")
    assert 'href="/password"' in here.get("/school").text
    for form, problem in (
        (("a wrong guess", NEW_PASSWORD), "not your current password"),
        ((PASSWORD, NEW_PASSWORD, "zq mistyped it"), "not the same"),
        ((PASSWORD, "zq short"), "A password needs at least 10"),
    ):
        page = change_password(here, *form).text
        assert (problem in page, any(typed in page for typed in form)) == (True, False)
    assert is_signed_in(elsewhere)
    assert change_password(here, PASSWORD, NEW_PASSWORD).location == "/password?changed"
    del here.environ_base["HTTP_X_CSRFTOKEN"]  # the next page holds the new session's token
    assert (is_signed_in(here), is_signed_in(elsewhere)) == (True, False)
    assert workspace.accounts.check_password("Sam", NEW_PASSWORD)


def test_guessing_the_current_password_at_an_open_browser_is_slowed(workspace):
    client = client_as(shared_app(workspace), Role.ADMINISTRATOR)
    guesses = [*["a wrong guess"] * 5, PASSWORD]
    statuses = [change_password(client, guess, NEW_PASSWORD).status_code for guess in guesses]
    assert statuses == [*[400] * 5, 429]


def test_the_terminal_resets_a_password_without_showing_it(workspace):
    def reset(name, folder=workspace.folder):
        arguments = ["reset-password", name, "--workspace", str(folder)]
        return CliRunner().invoke(bellroute, arguments, input=f"{NEW_PASSWORD}\n" * 2)

    account = add_account(workspace, Role.ADMINISTRATOR, "Ann")
    token = workspace.accounts.start_session(account.id)
    assert "These are administrators: Ann." in reset("Anne").output
    assert "There is no workspace in" in reset("Ann", workspace.folder / "mistyped").output
    assert not (workspace.folder / "mistyped").exists()
    result = reset("ann")
    assert (result.exit_code, NEW_PASSWORD in result.output) == (0, False)
    assert workspace.accounts.check_password("Ann", NEW_PASSWORD) == account
    assert workspace.accounts.find_by_session(token) is None
