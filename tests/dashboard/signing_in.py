"""The whole dashboard in this process, and clients that are signed in to it."""

import html
import re

from dash import _callback

from dashboard.access import Role
from dashboard.app import create_app

SERVER_PASSWORD = "the server's phrase"
PASSWORD = "a long enough phrase"
"""The password of every account that `add_account` makes."""


def build_app(workspace, host="127.0.0.1", password="", **options):
    """Build the dashboard with all its callbacks, which Dash would give only to the first one."""
    scratch = workspace.folder / "scratch"
    callbacks, specs = dict(_callback.GLOBAL_CALLBACK_MAP), list(_callback.GLOBAL_CALLBACK_LIST)
    app = create_app(workspace, scratch, host, password, **options)
    app.server.test_client().get("/assets/icons/logo.svg").close()
    _callback.GLOBAL_CALLBACK_MAP.update(callbacks)
    _callback.GLOBAL_CALLBACK_LIST[:] = specs
    return app


def shared_app(workspace, **options):
    """Build a dashboard that people sign in to with accounts."""
    return build_app(workspace, password=SERVER_PASSWORD, **options)


def add_account(workspace, role, name=None, district=None, schools=()):
    """Make an account, named for its role by default. An administrator is made first if needed."""
    if role is not Role.ADMINISTRATOR and not workspace.accounts.has_administrator():
        add_account(workspace, Role.ADMINISTRATOR, "First administrator")
    return workspace.accounts.add(name or f"The {role}", PASSWORD, role, district, schools)


def page_token(page):
    """Return the token against forgery that a page holds."""
    found = re.search(r'(?:csrf_token" value=|csrf-token" content=|session-token", )"(.*?)"', page)
    return html.unescape(found[1])


def submit_sign_in(client, headers=None, **fields):
    """Fill in the sign-in form, and return the answer."""
    fields["csrf_token"] = page_token(client.get("/sign-in").text)
    return client.post("/sign-in", data=fields, headers=headers)


def client_of(app, name, password=PASSWORD):
    """Return a client that has signed in to an account, and sends its token as a page does."""
    client = app.server.test_client()
    assert submit_sign_in(client, name=name, password=password).status_code == 303
    page = client.get("/", follow_redirects=True).text
    client.environ_base["HTTP_X_CSRFTOKEN"] = page_token(page)
    return client


def client_as(app, role, name=None, district=None, schools=()):
    """Make an account on a shared dashboard, and return a client that has signed in to it."""
    account = add_account(app.server.extensions["workspace"], role, name, district, schools)
    return client_of(app, account.person.name)


def owners_client(app):
    """Return a client that has opened the link of a dashboard that is not shared."""
    client = app.server.test_client()
    page = client.get("/", query_string={"token": app.server.extensions["link_tokens"].printed})
    client.environ_base["HTTP_X_CSRFTOKEN"] = page_token(page.text)
    return client
