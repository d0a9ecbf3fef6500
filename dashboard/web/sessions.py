"""Remember who has signed in, in a signed cookie.

A shared server's cookie names a session in the workspace, which can be ended there. Any other
server's cookie says only that its owner opened the link.
"""

import hashlib
import hmac
import secrets
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from flask import Flask, current_app, request, session
from flask.sessions import SecureCookieSessionInterface
from flask_login import LoginManager, UserMixin, current_user, login_user
from flask_wtf.csrf import CSRFProtect, generate_csrf

from dashboard.access import OWNER, Person
from dashboard.storage import Workspace
from dashboard.storage.accounts import Account, Accounts
from solver.runtime.files import write_private_file

KEY_FILE = "session.key"
KEY_BYTES = 32
OWNER_SESSION = "owner"
OWNER_SESSION_LENGTH = timedelta(days=30)


@dataclass
class Visitor(UserMixin):  # type: ignore[misc]
    """Someone who is signed in, in the form that Flask-Login keeps."""

    id: str
    """The token of their session."""
    person: Person


class _Cookies(SecureCookieSessionInterface):
    """Flask's signed cookies, which are sent only over HTTPS if the person signed in that way."""

    def get_cookie_secure(self, app: Flask) -> bool:
        return super().get_cookie_secure(app) or bool(session.get("is_https"))


def install_sessions(server: Flask, workspace: Workspace, *, has_https_proxy: bool) -> None:
    """Give a server its sessions, and the tokens that show a request came from its own page."""
    kind = b"shared" if server.config["IS_SHARED"] else b"owner only"
    server.secret_key = key = hmac.digest(_stored_key(workspace.folder), kind, "sha256")
    server.session_interface = _Cookies()
    server.config.update(
        # A browser sends a cookie to every port, so two servers' cookies need different names.
        SESSION_COOKIE_NAME=f"bellroute-{hashlib.sha256(key).hexdigest()[:8]}",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=has_https_proxy,
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=OWNER_SESSION_LENGTH,
        WTF_CSRF_CHECK_DEFAULT=False,  # the guard checks, in order with its other checks
        WTF_CSRF_TIME_LIMIT=None,  # a token lasts as long as its session
    )
    CSRFProtect(server)
    logins = LoginManager(server, add_context_processor=False)
    logins.session_protection = None  # a phone's address changes as it moves
    logins.user_loader(_find_visitor)


def is_shared() -> bool:
    """Return whether people sign in to this server with accounts, and not with its link."""
    return bool(current_app.config["IS_SHARED"])


def all_accounts() -> Accounts:
    """Return the accounts with the owner's rights, for finding out who a visitor is."""
    workspace: Workspace = current_app.extensions["workspace"]
    return workspace.accounts


def signed_in_person() -> Person | None:
    """Return the person whose cookie came with the request, or None if there is no live session."""
    return current_user.person if current_user.is_authenticated else None


def start_owners_session() -> None:
    """Sign in the person who started the server. Their other tabs stay signed in."""
    if not signed_in_person():
        session.clear()
    session.permanent = True
    login_user(Visitor(OWNER_SESSION, OWNER))


def start_session(account: Account) -> None:
    """Sign in to an account, until the session ends or the browser closes."""
    end_session()
    session["is_https"] = (request.origin or "").startswith("https://")
    login_user(Visitor(all_accounts().start_session(account.id), account.person))
    # If the token were made later, two tabs that opened at once could each make one.
    generate_csrf()


def end_session() -> None:
    """Sign out, so that a copy of an account's cookie is of no use either."""
    if is_shared() and current_user.is_authenticated:
        all_accounts().end_session(current_user.id)
    session.clear()


def _find_visitor(token: str) -> Visitor | None:
    if not is_shared():
        return Visitor(token, OWNER) if token == OWNER_SESSION else None
    account = all_accounts().find_by_session(token)
    return Visitor(token, account.person) if account else None


def _stored_key(folder: Path) -> bytes:
    """Return the workspace's key for signing cookies, which is made if it is missing or damaged.

    It is kept so that a restart does not lock out an open tab.
    """
    file = folder / KEY_FILE
    try:
        key = file.read_bytes()
    except OSError:
        key = b""
    if len(key) != KEY_BYTES or not any(key):
        key = secrets.token_bytes(KEY_BYTES)
        write_private_file(file, key)
    return key
