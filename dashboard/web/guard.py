"""Control who may use the server, because its data says where children live."""

import hmac
from urllib.parse import urlsplit

from flask import Flask, Response, request

from dashboard.state.urls import LOCAL_HOSTS

PASSWORD_VARIABLE = "BELLROUTE_PASSWORD"

SECURITY_HEADERS = {
    # Only images, for the map's tiles, may come from another site.
    "Content-Security-Policy": (
        "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; img-src * data: blob:; "
        "frame-ancestors 'self'"
    ),
    "Referrer-Policy": "strict-origin",
    "X-Content-Type-Options": "nosniff",
}


def install_guard(server: Flask, host: str, password: str) -> None:
    """Make a Flask server check every request, and add security headers to every response.

    It refuses requests from other sites' pages. If `host` is local, it refuses a Host header that
    is not. If there is a `password`, it refuses requests that do not give it.
    """

    def check_request() -> Response | None:
        """Return a refusal if the current request is not allowed, and otherwise None."""
        if host in LOCAL_HOSTS and _host_name(request.headers.get("Host", "")) not in LOCAL_HOSTS:
            return _refusal("Bellroute can be opened only at 127.0.0.1 or localhost.", 403)
        site = request.headers.get("Sec-Fetch-Site", "same-origin")
        if site not in ("same-origin", "none") and request.path != "/":
            return _refusal("Bellroute does not accept requests from other websites.", 403)
        given_password = request.authorization.password if request.authorization else None
        if password and not hmac.compare_digest((given_password or "").encode(), password.encode()):
            challenge = _refusal("Enter Bellroute's password. Any user name will work.", 401)
            challenge.headers["WWW-Authenticate"] = 'Basic realm="Bellroute", charset="UTF-8"'
            return challenge
        return None

    def add_security_headers(response: Response) -> Response:
        response.headers.update(SECURITY_HEADERS)
        return response

    server.before_request_funcs.setdefault(None, []).insert(0, check_request)
    server.after_request(add_security_headers)


def _host_name(header: str) -> str | None:
    """Return the name in a Host header, without its port, or None if the header is malformed."""
    try:
        return None if "@" in header else urlsplit(f"//{header}").hostname
    except ValueError:
        return None


def _refusal(text: str, status: int) -> Response:
    """Return a plain-text response with this HTTP status."""
    return Response(text, status, mimetype="text/plain")
