"""Every route and callback that the server has is called with no session, and as each role."""

import os
import re
from copy import deepcopy

import pytest
from dash import DiskcacheManager
from flask import g

from dashboard.access import Role
from dashboard.jobs import documents, manager, saving
from tests.dashboard.roles.district import PLANTED, PLANTED_NOTE, SharedDistrict
from tests.dashboard.roles.table import Kind, Route, callback_table, route_table

COVER_TABLES = {"covers", "versions", "chunks"}
"""A cover's plan is stored as a version, in chunks."""
REFUSAL = re.compile(r"account (cannot|can open only)|Error setting up background callback")
"""Bellroute's words for a refusal, and Dash's when its manager will not start a worker."""


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """The server. It starts no worker, typesets nothing and splits no saving, which are slow."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(manager.WORKSPACE_VARIABLE, "")
        patch.setattr(manager.multiprocess, "set_start_method", lambda *_, **__: None)
        patch.setattr(DiskcacheManager, "call_job_fn", lambda *_: os.getpid())
        patch.setattr(documents, "_make_document", lambda *_: None)
        patch.setattr(saving, "_work", lambda *_: None)
        district = SharedDistrict(tmp_path_factory.mktemp("shared"))
        with district.app.server.extensions["runs"].handle:
            yield district


@pytest.fixture(scope="module")
def table(shared):
    return route_table(shared) | callback_table(shared)


def request_for(shared, table, name):
    """Do whatever must come before a row's call, and return the arguments for the test client."""
    row = table[name]
    if row.first:
        row.first()
    if isinstance(row, Route):
        method, rule = name.split()
        return {"method": method, "path": row.path or rule, **row.options}
    page = shared.page.copy()
    for earlier in row.after:
        page.fill(table[earlier].values)
        shared.call(Role.ADMINISTRATOR, page, earlier, table[earlier].pressed)
    page.fill(row.values)
    body = page.request(shared.callbacks[name], row.pressed)
    return {"method": "POST", "path": "/_dash-update-component", "json": body}


def outcomes(shared, table, send, leaving_out=()):
    """Yield each row's name and kind, its answer, and the names of the tables that it changed."""
    for name, row in table.items():
        if row.kind in leaving_out:
            continue
        request = request_for(shared, table, name)
        before = shared.stored()
        with send(request) as answer:
            answer.make_sequence()
        changed = shared.changed_since(before)
        shared.reset()
        yield name, row.kind, answer, changed


def as_role(shared, role):
    """Return a function that sends a request in this role's session, which outlasts signing out."""

    def send(request):
        client = shared.app.server.test_client()
        client.environ_base = shared.clients[role].environ_base
        client._cookies = deepcopy(shared.clients[role]._cookies)
        return client.open(**request)

    return send


def text_of(answer):
    return answer.data.decode(errors="replace")


def is_refused(answer):
    return answer.status_code in (401, 403) or bool(REFUSAL.search(text_of(answer)))


def has_failed(answer):
    return answer.status_code >= 500 or "Something went wrong, and" in text_of(answer)


def planted_in(shared, answer):
    """List whatever an answer's body or headers hold of the child at the other school."""
    secrets = [PLANTED[0], *PLANTED[1].split(), "Quagga", PLANTED_NOTE, shared.child]
    whole = f"{answer.headers}{text_of(answer)}".lower()
    return [secret for secret in secrets if secret.lower() in whole]


def test_every_route_and_callback_is_in_the_table(shared, table):
    routes = {
        f"{method} {rule.rule}"
        for rule in shared.app.server.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }
    assert set(table) == routes | set(shared.callbacks)


def test_with_no_session_only_the_public_routes_answer(shared, table):
    for name, kind, answer, changed in outcomes(shared, table, as_role(shared, None)):
        is_turned_away = answer.status_code == 401 or (answer.location or "").startswith("/sign-in")
        assert is_turned_away == (kind is not Kind.PUBLIC), name
        assert (changed, planted_in(shared, answer)) == (set(), []), name


def test_school_staff_get_nothing_about_another_school_s_child(shared, table):
    own_children_shown = set()
    for name, kind, answer, changed in outcomes(shared, table, as_role(shared, Role.SCHOOL_STAFF)):
        is_turned_away = is_refused(answer) or answer.location == "/school"
        assert is_turned_away == (kind not in (Kind.PUBLIC, Kind.OWN_ACCOUNT, Kind.SCHOOL)), name
        allowed = {Kind.OWN_ACCOUNT: {"accounts", "sessions"}, Kind.SCHOOL: {"exports"}}
        assert changed <= allowed.get(kind, set()), name
        assert not planted_in(shared, answer), name
        if "Ada Quill" in text_of(answer):
            own_children_shown.add(kind)
    assert own_children_shown == {Kind.SCHOOL}


def test_school_staff_cannot_ask_for_the_other_school_s_page(shared):
    birch = {"district": shared.district, "school": shared.tab.school("B")}
    assert planted_in(shared, shared.clients[Role.DISPATCHER].get("/school", query_string=birch))
    answer = shared.clients[Role.SCHOOL_STAFF].get("/school", query_string=birch)
    assert not planted_in(shared, answer)
    shared.reset()


def test_the_workspace_keeps_school_staff_out_even_without_the_guard(shared, table):
    server = shared.app.server

    def send(request):
        with server.test_request_context(**request):
            g.person = shared.staff.person
            try:
                answer = server.dispatch_request()
            except Exception as error:
                answer = server.handle_user_exception(error)
            return server.make_response(answer)

    own = Kind.PUBLIC, Kind.OWN_ACCOUNT, Kind.SCHOOL
    for name, kind, answer, changed in outcomes(shared, table, send, leaving_out=own):
        assert (changed, planted_in(shared, answer)) == (set(), []), name
        assert is_refused(answer) or kind is Kind.READ, name


def test_a_dispatcher_sees_everything_and_stores_only_covers(shared, table):
    allowed = {
        Kind.COVER: COVER_TABLES,
        Kind.EXPORT: {"exports"},
        Kind.SCHOOL: {"exports"},
        Kind.OWN_ACCOUNT: {"accounts", "sessions"},
    }
    required = {Kind.COVER: {"covers"}, Kind.EXPORT: {"exports"}}
    child_shown_by = set()
    for name, kind, answer, changed in outcomes(shared, table, as_role(shared, Role.DISPATCHER)):
        assert not has_failed(answer), name
        assert is_refused(answer) == (kind in (Kind.EDIT, Kind.PREPARE, Kind.MANAGE)), name
        assert required.get(kind, set()) <= changed <= allowed.get(kind, set()), name
        if planted_in(shared, answer):
            child_shown_by.add(name)
    assert child_shown_by >= {"POST /_search", "GET /_selection", "tabs.students.list_students"}


@pytest.mark.parametrize("role", [Role.PLANNER, Role.ADMINISTRATOR])
def test_a_planner_s_calls_do_their_work_and_only_an_administrator_manages(shared, table, role):
    for name, kind, answer, changed in outcomes(shared, table, as_role(shared, role)):
        assert not has_failed(answer), name
        assert is_refused(answer) == (kind is Kind.MANAGE and role is Role.PLANNER), name
        if kind in (Kind.EDIT, Kind.COVER, Kind.EXPORT):
            assert changed or '"held":' in text_of(answer), (name, text_of(answer)[:300])
        if kind is not Kind.OWN_ACCOUNT and (kind, role) != (Kind.MANAGE, Role.ADMINISTRATOR):
            assert not changed & {"accounts", "sessions"}, name
