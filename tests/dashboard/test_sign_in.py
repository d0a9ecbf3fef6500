"""Who the server lets in: by its link, or on a shared server by an account."""

import os
import socket
import stat
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard.access import Role
from dashboard.storage import Workspace
from dashboard.web import link_tokens
from dashboard.web.link_tokens import LinkTokens
from dashboard.wrong_passwords import TooManyTriesError, WrongPasswords
from tests.dashboard.signing_in import (
    PASSWORD,
    SERVER_PASSWORD,
    add_account,
    build_app,
    client_as,
    client_of,
    owners_client,
    page_token,
    shared_app,
    submit_sign_in,
)
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village


@pytest.fixture
def tab(workspace):
    return Tab.of_new_district(workspace, village())


@pytest.fixture
def own(tab):
    return build_app(tab.workspace)


@pytest.fixture
def shared(tab):
    return shared_app(tab.workspace)


@pytest.fixture
def clock(monkeypatch):
    """Returns a function that moves the time of day forward by some seconds."""
    real_time, skips = time.time, []
    monkeypatch.setattr(time, "time", lambda: real_time() + sum(skips))
    return skips.append


def status_of(client, **options):
    """Return the status of a request that only someone who is signed in may make."""
    return client.post("/_view", json={"scenario": 1}, **options).status_code


def copy_of(client, app, *, with_page_token=True):
    """Return a client of `app` that has this client's cookie, under the name that `app` reads."""
    name = "SESSION_COOKIE_NAME"
    copy = app.server.test_client()
    copy.set_cookie(
        app.server.config[name], client.get_cookie(client.application.config[name]).value
    )
    if with_page_token:
        copy.environ_base.update(client.environ_base)
    return copy


def tokens_of(app):
    return app.server.extensions["link_tokens"]


def test_the_link_lets_its_owner_in_and_its_token_is_not_repeated(own, caplog):
    token, client = tokens_of(own).printed, own.server.test_client()
    assert client.get("/").location == "/sign-in"
    assert token not in client.get("/sign-in").text
    opened = client.get(f"/?token={token}")
    assert token not in f"{opened.text} {opened.headers} {caplog.text}"
    assert opened.headers["Referrer-Policy"] == "strict-origin"
    assert "HttpOnly" in opened.headers["Set-Cookie"]
    assert status_of(client, headers={"X-CSRFToken": page_token(opened.text)}) == 200


@pytest.mark.parametrize("token", ["", "wrong", "é\u0000"])
def test_a_wrong_token_is_explained(own, token):
    client = own.server.test_client()
    page = client.get("/", query_string={"token": token}, follow_redirects=True)
    assert "That link no longer works" in page.text
    assert status_of(client, headers={"Authorization": f"Bearer {token[:1]}"}) == 401


def test_the_token_on_the_browser_s_command_line_works_once_and_not_for_long(monkeypatch):
    tokens = LinkTokens()
    assert [tokens.use(tokens.launch, 1, 2) for _ in range(2)] == [True, False]
    assert [tokens.use(tokens.printed, 1, 2) for _ in range(2)] == [True, True]
    monkeypatch.setattr(link_tokens, "LAUNCH_SECONDS", 0)
    late = LinkTokens()
    assert not late.use(late.launch, 1, 2)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lists who owns a connection")
def test_another_account_cannot_use_the_browser_s_token_first(monkeypatch):
    tokens, user_id = LinkTokens(), os.getuid()
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        socket.create_connection(listener.getsockname()) as connection,
    ):
        ports = connection.getsockname()[1], listener.getsockname()[1]
        with monkeypatch.context() as as_another_account:
            as_another_account.setattr(os, "getuid", lambda: user_id + 1)
            as_another_account.setattr(link_tokens, "ROOT_USER_ID", user_id + 1)
            assert not tokens.use(tokens.launch, *ports)
        assert tokens.use(tokens.launch, *ports)


def test_the_cookie_that_another_port_would_be_sent_reads_nothing(own):
    owner = owners_client(own)
    other_port = copy_of(owner, own, with_page_token=False)
    assert (status_of(other_port), other_port.get("/_dash-layout").status_code) == (401, 401)
    for path in "/", "/sign-in", "/school", "/?token=wrong":
        page = other_port.get(path, follow_redirects=True).text
        assert not any(word in page for word in ("csrf-token", 'csrf_token" v', "setItem", "Alder"))
    assert owner.get("/_dash-layout").status_code == 200


def test_a_restart_or_a_second_link_keeps_a_tab_signed_in_and_ends_the_old_link(own, workspace):
    owner, restarted = owners_client(own), build_app(Workspace(workspace.folder))
    open_tab = copy_of(owner, restarted)
    assert status_of(open_tab) == 200
    open_tab.get(f"/?token={tokens_of(restarted).launch}")
    assert status_of(open_tab) == 200
    old_link = restarted.server.test_client().get(f"/?token={tokens_of(own).printed}")
    assert old_link.location == "/sign-in?old-link"


@pytest.mark.parametrize("damaged", [b"", b"cut", bytes(32)])
def test_a_damaged_key_is_replaced_by_a_private_one(own, workspace, damaged):
    owner, file = owners_client(own), workspace.folder / "session.key"
    file.write_bytes(damaged)
    assert status_of(copy_of(owner, build_app(workspace))) == 401
    assert len(set(file.read_bytes())) > 10
    assert sys.platform == "win32" or stat.S_IMODE(file.stat().st_mode) == 0o600


def test_neither_kind_of_server_takes_the_other_s_way_in(own, shared):
    assert status_of(copy_of(owners_client(own), shared)) == 401
    assert status_of(copy_of(client_as(shared, Role.PLANNER), own)) == 401
    client, token = shared.server.test_client(), tokens_of(shared).printed
    assert client.get(f"/?token={token}", follow_redirects=True).request.path == "/sign-in"
    assert status_of(client, headers={"Authorization": f"Bearer {token}"}) == 401
    assert client.get("/_dash-layout", auth=("any", SERVER_PASSWORD)).status_code == 401


def set_up(app, **changes):
    fields = {"server_password": SERVER_PASSWORD, "password": PASSWORD, "repeated": PASSWORD}
    return submit_sign_in(app.server.test_client(), **{"name": "Pat", **fields, **changes})


def test_the_server_s_password_makes_the_first_administrator_and_no_other(shared, workspace):
    assert set_up(shared).status_code == 303
    assert set_up(shared, name="Sam").status_code == 400
    assert set_up(shared, password=SERVER_PASSWORD).status_code == 400
    people = [account.person for account in workspace.accounts.entries()]
    assert [(person.name, person.role) for person in people] == [("Pat", Role.ADMINISTRATOR)]
    assert status_of(client_of(shared, " pat ")) == 200


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"server_password": "a guess"}, "not the server password"),
        ({"repeated": "something else"}, "not the same"),
        ({"password": "short", "repeated": "short"}, "characters"),
        ({"password": SERVER_PASSWORD, "repeated": SERVER_PASSWORD}, "password of your own"),
        ({"name": " "}, "Give the account a name"),
    ],
)
def test_a_first_account_that_will_not_do_is_explained(shared, workspace, changes, message):
    answer = set_up(shared, **changes)
    assert message in answer.text.partition('role="alert">')[2].partition("</p>")[0]
    assert workspace.accounts.entries() == []


def test_with_no_server_password_nobody_becomes_the_first_administrator(workspace):
    app = build_app(workspace, host="0.0.0.0")
    assert set_up(app, server_password="").status_code == 400
    assert workspace.accounts.entries() == []


def test_a_wrong_name_and_a_wrong_password_get_one_answer_and_the_name_stays_text(
    shared, workspace
):
    add_account(workspace, Role.ADMINISTRATOR, "Pat")
    for name in "Pat", '"><script>':
        answer = submit_sign_in(shared.server.test_client(), name=name, password="a guess")
        assert (answer.status_code, "That name or password is not right." in answer.text) == (
            400,
            True,
        )
        assert "<script>" not in answer.text


def test_a_change_needs_the_token_of_its_own_session(shared):
    planner, other = client_as(shared, Role.PLANNER), client_as(shared, Role.DISPATCHER)
    forger = copy_of(planner, shared, with_page_token=False)
    assert status_of(forger) == 401
    assert status_of(forger, headers={"X-CSRFToken": other.environ_base["HTTP_X_CSRFTOKEN"]}) == 401
    assert forger.post("/sign-out").status_code == 401
    assert status_of(planner, headers={"Sec-Fetch-Site": "same-site"}) == 403
    assert status_of(planner) == 200


def test_a_sign_in_needs_the_form_s_token(shared, workspace):
    add_account(workspace, Role.ADMINISTRATOR, "Pat")
    client = shared.server.test_client()
    answer = client.post("/sign-in", data={"name": "Pat", "password": PASSWORD})
    assert (answer.status_code, "out of date" in answer.text) == (400, True)
    assert client.get("/").location == "/sign-in"


def test_signing_in_from_a_second_tab_s_older_form_keeps_the_first_tab_s_session(shared, workspace):
    add_account(workspace, Role.ADMINISTRATOR, "Pat")
    client = shared.server.test_client()
    form = {"csrf_token": page_token(client.get("/sign-in").text), "password": PASSWORD}
    client.post("/sign-in", data=form | {"name": "Pat"})
    first_tab = {"X-CSRFToken": page_token(client.get("/").text)}
    assert client.post("/sign-in", data=form | {"name": "Sam"}).status_code == 400
    assert client.post("/sign-in", data=form | {"name": "pat"}).location == "/"
    assert status_of(client, headers=first_tab) == 200


@pytest.mark.parametrize("ending", ["sign out", "remove", "new password", "time"])
def test_an_ended_session_is_of_no_use_and_the_page_says_why(shared, workspace, clock, ending):
    planner = client_as(shared, Role.PLANNER, "Pat")
    copy, account = copy_of(planner, shared), workspace.accounts.named("Pat")
    assert status_of(copy) == 200
    {
        "sign out": lambda: planner.post("/sign-out"),
        "remove": lambda: workspace.accounts.remove(account.id),
        "new password": lambda: workspace.accounts.set_password(account.id, "another long phrase"),
        "time": lambda: clock(17 * 3600),
    }[ending]()
    assert status_of(copy) == 401
    reloaded = copy_of(copy, shared, with_page_token=False).get("/", follow_redirects=True)
    assert "Your session has ended" in reloaded.text


def test_a_session_outlasts_a_restart_and_follows_its_account_s_role(shared, tab):
    restarted = shared_app(Workspace(tab.workspace.folder))
    client = copy_of(client_as(shared, Role.PLANNER, "Pat"), restarted)
    assert status_of(client) == 200
    accounts = tab.workspace.accounts
    accounts.change(
        accounts.named("Pat").id, Role.SCHOOL_STAFF, tab.entry.district, [tab.school("A")]
    )
    refused = client.post("/_view", json={"scenario": 1})
    assert (refused.status_code, refused.location) == (403, "/school")


def test_a_cookie_from_a_sign_in_over_https_is_sent_only_over_https(shared, workspace):
    add_account(workspace, Role.ADMINISTRATOR, "Pat")
    for scheme, is_secure in ("https", True), ("http", False):
        origin = {"Origin": f"{scheme}://buses.example"}
        answer = submit_sign_in(shared.server.test_client(), origin, name="Pat", password=PASSWORD)
        assert ("; Secure" in answer.headers["Set-Cookie"]) == is_secure


def test_after_five_wrong_passwords_even_the_right_one_waits_a_minute(shared, workspace, clock):
    add_account(workspace, Role.ADMINISTRATOR, "Pat")

    def sign_in(name, password):
        return submit_sign_in(shared.server.test_client(), name=name, password=password)

    names = "Pat", "PAT", " pat", "ｐat", "pat "  # noqa: RUF001
    assert [sign_in(name, "a guess").status_code for name in names] == [400] * 5
    waiting = sign_in("Pat", PASSWORD)
    assert (waiting.status_code, "Try again in a minute." in waiting.text) == (429, True)
    clock(61)
    assert sign_in("Pat", PASSWORD).status_code == 303


def test_guessing_the_server_s_password_is_slowed_too(shared):
    statuses = [set_up(shared, name=str(n), server_password="guess").status_code for n in range(6)]
    assert statuses == [400] * 5 + [429]


@pytest.mark.parametrize(
    ("guesses", "checked"),
    [
        ([("Pat", "here")] * 30, 5),
        ([(str(number), "here") for number in range(80)], 60),
        ([("Pat", str(number)) for number in range(120)], 100),
    ],
)
def test_guesses_sent_at_once_are_counted_by_name_and_by_address(guesses, checked):
    passwords = WrongPasswords()

    def is_checked(guess):
        try:
            passwords.attempt(*guess, lambda: time.sleep(0.001))
        except TooManyTriesError:
            return False
        return True

    with ThreadPoolExecutor(8) as threads:
        assert sum(threads.map(is_checked, guesses)) == checked
    assert all(passwords.attempt("Sam", "elsewhere", lambda: True) for _ in range(200))
