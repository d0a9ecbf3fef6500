"""Control who may use the server, because its data says where children live.

The guard finds out who made a request, and puts them in `g.person`. What they may then read and
write is up to the workspace. A new route needs a session unless it is listed here.
"""

from urllib.parse import urlsplit

from flask import Flask, current_app, g, make_response, redirect, render_template, request, session
from flask_wtf.csrf import validate_csrf
from werkzeug import Response
from wtforms import ValidationError

from dashboard.access import OWNER, Person, Role
from dashboard.state.urls import LOCAL_HOSTS
from dashboard.web.sessions import is_shared, signed_in_person
from dashboard.web.sign_in import SIGN_IN_PATH, open_link, refuse_stale_form

SCHOOL_PATH = "/school"
SCHOOL_STAFF_BLUEPRINTS = ("school", "sign_in", "own_password")
ENTRY_PATHS = ("/", SIGN_IN_PATH, SCHOOL_PATH)
"""The pages that a link on another site, or in an email, may open."""
STATIC_RULES = (
    "/assets/<path:filename>",
    "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>",
    "/_favicon.ico",
)
"""Bellroute's own scripts, styles and icons, which are the same for everyone."""
RULES_WITHOUT_PAGE_TOKEN = ("/", "/_slides", "/_printing/<token>/file")
"""What a browser opens by itself, and so with no header from the page's scripts.

The first two name no student, and the last needs a token of its own.
"""
READING_METHODS = ("GET", "HEAD", "OPTIONS")
FORM_TYPE = "application/x-www-form-urlencoded"
MAX_FORM_BYTES = 20_000

SECURITY_HEADERS = {
    # Only images, for the map's tiles, may come from another site.
    "Content-Security-Policy": (
        "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; img-src * data: blob:; "
        "frame-ancestors 'self'; form-action 'self'; base-uri 'self'"
    ),
    "Referrer-Policy": "strict-origin",
    "X-Content-Type-Options": "nosniff",
}


def install_guard(server: Flask, *, is_local_only: bool) -> None:
    """Make a Flask server check every request, and add security headers to every response.

    With `is_local_only`, it refuses a Host header that does not name this computer.
    """

    def check_request() -> Response | None:
        """Return the answer to a request that must not reach its route, and otherwise None."""
        g.person = None
        if is_local_only and _host_name(request.headers.get("Host", "")) not in LOCAL_HOSTS:
            return _refusal(
                "Bellroute can be opened only at 127.0.0.1 or localhost. To put a proxy in front "
                "of it, start it with --https-proxy.",
                403,
            )
        if _is_from_another_site():
            return _refusal("Bellroute does not accept requests from other websites.", 403)
        return _check_session()

    server.before_request_funcs.setdefault(None, []).insert(0, check_request)
    server.after_request(_add_security_headers)


def _is_from_another_site() -> bool:
    """Return whether another site's page made the request, other than by a link to a page."""
    if request.headers.get("Sec-Fetch-Site", "same-origin") in ("same-origin", "none"):
        return False
    return request.method not in READING_METHODS or request.path not in ENTRY_PATHS


def _check_session() -> Response | None:
    """Note who made the request, or return the answer for someone who may not make it."""
    if _rule() in STATIC_RULES:
        return None
    if request.path == SIGN_IN_PATH:
        request.max_content_length = MAX_FORM_BYTES
        is_in_order = request.method in READING_METHODS or _has_page_token()
        return None if is_in_order else refuse_stale_form()
    if request.path == "/" and "token" in request.args:
        return redirect("/") if is_shared() else open_link(request.args["token"])

    person = _sender()
    if person is None:
        return _ask_to_sign_in()
    if person.role is Role.SCHOOL_STAFF and request.blueprint not in SCHOOL_STAFF_BLUEPRINTS:
        return _send_to_school_page()
    g.person = person
    return None


def _sender() -> Person | None:
    """Return the person who made the request, or None if it does not prove who did."""
    if _has_printed_token():
        return OWNER
    person = signed_in_person()
    return person if person and (not _needs_page_token() or _has_page_token()) else None


def _has_printed_token() -> bool:
    """Return whether the request is from a script that sends the token of the server's link."""
    given = request.authorization
    if is_shared() or given is None or given.type != "bearer":
        return False
    return bool(current_app.extensions["link_tokens"].is_printed(given.token or ""))


def _needs_page_token() -> bool:
    """Return whether a cookie is not enough for this request.

    It is never enough for a change. Nor is it enough for reading from a server that is not shared:
    a browser would also send that cookie to another account's server, on any port of this computer.
    """
    if request.method not in READING_METHODS or "X-CSRFToken" in request.headers:
        return True
    return not is_shared() and _rule() not in RULES_WITHOUT_PAGE_TOKEN


def _has_page_token() -> bool:
    """Return whether the request has the token that only its session's own pages are given."""
    token = request.headers.get("X-CSRFToken")
    if token is None and request.mimetype == FORM_TYPE:
        token = request.form.get("csrf_token")
    try:
        validate_csrf(token)
    except ValidationError:
        return False
    return True


def _ask_to_sign_in() -> Response:
    """Send a browser to the sign-in page. A script gets a 401, on which the page goes there."""
    if not _is_for_a_page():
        return _refusal("You are not signed in to Bellroute.", 401)
    if not is_shared() and request.blueprint == "school" and signed_in_person():
        return make_response(render_template("page_loader.html"))
    had_session = "_user_id" in session
    return redirect(f"{SIGN_IN_PATH}?ended" if had_session else SIGN_IN_PATH, 303)


def _send_to_school_page() -> Response:
    """Keep school staff on their own page. A dashboard that is still open follows `Location`."""
    if _is_for_a_page():
        return redirect(SCHOOL_PATH, 303)
    refusal = _refusal("A school staff account can open only its school’s page.", 403)
    refusal.location = SCHOOL_PATH
    return refusal


def _is_for_a_page() -> bool:
    """Return whether the answer would fill a browser's tab, and not go to a script."""
    if "X-CSRFToken" in request.headers:
        return False
    is_entry = request.method == "GET" and request.path in ENTRY_PATHS
    return is_entry or request.headers.get("Accept", "").startswith("text/html")


def _rule() -> str | None:
    """Return the pattern of the route that the request matches, or None if there is none."""
    return request.url_rule.rule if request.url_rule else None


def _add_security_headers(response: Response) -> Response:
    response.headers.update(SECURITY_HEADERS)
    if _rule() not in STATIC_RULES:
        response.headers["Cache-Control"] = "no-store"  # so that signing out leaves nothing behind
    return response


def _host_name(header: str) -> str | None:
    """Return the name in a Host header, without its port, or None if the header is malformed."""
    try:
        return None if "@" in header else urlsplit(f"//{header}").hostname
    except ValueError:
        return None


def _refusal(text: str, status: int) -> Response:
    """Return a plain-text response with this HTTP status."""
    return Response(text, status, mimetype="text/plain")
