"""The pages on which a person signs in and out."""

from threading import Lock

from flask import Blueprint, current_app, make_response, redirect, render_template, request
from werkzeug import Response

from dashboard.access import Role
from dashboard.storage.accounts import Account, folded
from dashboard.storage.passwords import MIN_PASSWORD_LENGTH
from dashboard.web.link_tokens import LinkTokens, is_same_secret
from dashboard.web.sessions import (
    all_accounts,
    end_session,
    is_shared,
    signed_in_person,
    start_owners_session,
    start_session,
)
from dashboard.wrong_passwords import TooManyTriesError, WrongPasswords
from solver.model.errors import InputError

PASSWORD_VARIABLE = "BELLROUTE_PASSWORD"
SIGN_IN_PATH = "/sign-in"
ACCOUNT_REASONS = {
    "ended": (
        "Your session has ended. It may have timed out, you may have signed out in another tab, or "
        "your account or password may have been changed. Sign in to continue."
    ),
    "signed-out": "You have signed out.",
}
LINK_REASONS = {
    "ended": "This browser’s session has ended.",
    "old-link": "That link no longer works. Bellroute makes a new one each time it starts.",
}
STALE_FORM_MESSAGE = (
    "This page was out of date, or your browser did not keep its cookie. Try again. If this comes "
    "back, allow cookies for this site"
)

sign_in_routes = Blueprint("sign_in", __name__, template_folder="templates")
_first_administrator_lock = Lock()


@sign_in_routes.get(SIGN_IN_PATH)
def show_page() -> Response:
    """Show how to get in, and why that is needed if the query names a reason."""
    if is_shared() and signed_in_person():
        return redirect("/")
    reasons = ACCOUNT_REASONS if is_shared() else LINK_REASONS
    return _page(reason=next((reasons[key] for key in request.args if key in reasons), ""))


@sign_in_routes.post(SIGN_IN_PATH)
def sign_in() -> Response:
    """Sign in with the form's name and password, or make the first administrator's account."""
    if not is_shared():
        return _page(403)
    try:
        with _first_administrator_lock:
            first = None if all_accounts().has_administrator() else _add_first_administrator()
        start_session(first or _account_in_form())
    except TooManyTriesError as error:
        refusal = _page(429, problem=str(error))
        refusal.headers["Retry-After"] = str(error.wait_seconds)
        return refusal
    except InputError as error:
        return _page(400, problem=str(error))
    return redirect("/", 303)


@sign_in_routes.post("/sign-out")
def sign_out() -> Response:
    end_session()
    return redirect(f"{SIGN_IN_PATH}?signed-out", 303)


def open_link(token: str) -> Response:
    """Sign in whoever opened a link with a good token, and take the token out of the address."""
    tokens: LinkTokens = current_app.extensions["link_tokens"]
    ports = (int(request.environ.get(name) or 0) for name in ("REMOTE_PORT", "SERVER_PORT"))
    if not tokens.use(token, *ports):
        return redirect("/" if signed_in_person() else f"{SIGN_IN_PATH}?old-link")
    start_owners_session()
    return make_response(render_template("link_opened.html"))


def refuse_stale_form() -> Response:
    """Show the sign-in page again, after a form that did not come with its cookie.

    Signing in outdates the form in every other tab. The same person there just goes in.
    """
    person = signed_in_person()
    if person and folded(person.name) == folded(_field("name")):
        return redirect("/", 303)
    needs_https = current_app.config["SESSION_COOKIE_SECURE"]
    ending = ", and check that its address begins with https://." if needs_https else "."
    return _page(400, problem=STALE_FORM_MESSAGE + ending)


def _account_in_form() -> Account:
    """Return the account whose name and password the form gives, or raise `InputError`."""
    name, password = _field("name"), _field("password")
    account = _wrong_passwords().attempt(
        name, request.remote_addr, lambda: all_accounts().check_password(name, password)
    )
    if not account:
        raise InputError("That name or password is not right.")
    return account


def _add_first_administrator() -> Account:
    """Make the account that the form describes, if it gives the server's password."""
    expected, given = current_app.config["FIRST_PASSWORD"], _field("server_password")
    if not _wrong_passwords().attempt(
        "", request.remote_addr, lambda: bool(expected) and is_same_secret(given, expected)
    ):
        raise InputError("That is not the server password.")
    password = _field("password")
    if password != _field("repeated"):
        raise InputError("The two new passwords are not the same. Type them again.")
    if is_same_secret(password, expected):
        raise InputError("Choose a password of your own. Other people may know the server's.")
    return all_accounts().add(_field("name"), password, Role.ADMINISTRATOR)


def _page(status: int = 200, *, reason: str = "", problem: str = "") -> Response:
    """Return the sign-in page, with the form that this server needs now."""
    if not is_shared():
        form = "link"
    else:
        form = "password" if all_accounts().has_administrator() else "first administrator"
    page = render_template(
        "sign_in.html",
        form=form,
        reason=reason,
        problem=problem,
        name=_field("name"),
        shortest_password=MIN_PASSWORD_LENGTH,
    )
    return make_response(page, status)


def _field(name: str) -> str:
    return request.form.get(name, "")


def _wrong_passwords() -> WrongPasswords:
    current: WrongPasswords = current_app.extensions["wrong_passwords"]
    return current
