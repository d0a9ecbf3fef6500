"""Who may use the server. Its data says where children live."""

import hmac
from urllib.parse import urlsplit

from flask import Flask, Response, request

from dashboard.state.urls import LOCAL_HOSTS

PASSWORD_VARIABLE = "BELLROUTE_PASSWORD"

HEADERS = {
    # Only images, for the map's tiles, may come from anywhere else.
    "Content-Security-Policy": (
        "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; img-src * data: blob:; "
        "frame-ancestors 'self'"
    ),
    "Referrer-Policy": "strict-origin",
    "X-Content-Type-Options": "nosniff",
}


def guard(server: Flask, host: str, password: str) -> None:
    """Refuse other sites' pages, foreign Host headers when local, and wrong passwords."""

    def refuse() -> Response | None:
        if host in LOCAL_HOSTS and _host_name(request.headers.get("Host", "")) not in LOCAL_HOSTS:
            return _refusal("Bellroute answers only at 127.0.0.1 or localhost.", 403)
        site = request.headers.get("Sec-Fetch-Site", "same-origin")
        if site not in ("same-origin", "none") and request.path != "/":
            return _refusal("Bellroute answers only its own pages.", 403)
        given = request.authorization.password if request.authorization else None
        if password and not hmac.compare_digest((given or "").encode(), password.encode()):
            asking = _refusal("Enter Bellroute's password, with any user name.", 401)
            asking.headers["WWW-Authenticate"] = 'Basic realm="Bellroute", charset="UTF-8"'
            return asking
        return None

    def mark(response: Response) -> Response:
        response.headers.update(HEADERS)
        return response

    server.before_request_funcs.setdefault(None, []).insert(0, refuse)
    server.after_request(mark)


def _host_name(header: str) -> str | None:
    try:
        return None if "@" in header else urlsplit(f"//{header}").hostname
    except ValueError:
        return None


def _refusal(text: str, status: int) -> Response:
    return Response(text, status, mimetype="text/plain")
