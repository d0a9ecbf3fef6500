"""Put the Dash application together."""

import logging
import mimetypes
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

from dash import Dash, html
from dash.development.base_component import Component
from flask import Flask, request
from flask_wtf.csrf import generate_csrf

from dashboard.access import NotAllowedError
from dashboard.jobs.bound import Prover
from dashboard.jobs.documents import Printer
from dashboard.jobs.manager import RunManager
from dashboard.jobs.trials import TrialQueue
from dashboard.layout import layout
from dashboard.panels.notices import notify
from dashboard.paths import ASSETS
from dashboard.state.session import current_person
from dashboard.state.urls import LOCAL_HOSTS
from dashboard.storage import Workspace
from dashboard.web.accounts import account_routes
from dashboard.web.documents import document_routes
from dashboard.web.edits import edit_routes
from dashboard.web.guard import install_guard
from dashboard.web.history import history_routes
from dashboard.web.link_tokens import LinkTokens
from dashboard.web.own_password import own_password_routes
from dashboard.web.routes import not_found_response, routes
from dashboard.web.school import school_routes
from dashboard.web.service import service_routes
from dashboard.web.sessions import install_sessions, is_shared
from dashboard.web.sign_in import sign_in_routes
from dashboard.wrong_passwords import WrongPasswords
from solver.model.errors import InputError
from solver.model.today import using_calendar

MIME_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
"""Windows takes these from its registry, which may be wrong. A browser then runs no scripts."""


class _Dashboard(Dash):
    """A Dash application whose page, on a shared server, holds its session's token."""

    def interpolate_index(self, metas: str = "", *args: Any, **parts: Any) -> str:
        if is_shared():
            metas += f'<meta name="csrf-token" content="{generate_csrf()}">'
        return str(Dash.interpolate_index(self, metas, *args, **parts))


def uses_accounts(host: str, password: str, *, has_https_proxy: bool) -> bool:
    """Return whether a server with these settings is a shared one, which people sign in to."""
    return bool(password) or has_https_proxy or host not in LOCAL_HOSTS


def create_app(
    workspace: Workspace,
    scratch_folder: Path,
    host: str,
    password: str,
    *,
    takes_paths: bool = False,
    has_https_proxy: bool = False,
) -> Dash:
    """Build the dashboard's Dash application, with its routes and its access checks.

    `scratch_folder` holds Dash's cache for background jobs. `host` is the address that the server
    listens on. `password`, unless it is empty, lets the first administrator make their account.
    `takes_paths` lets a visitor name a file on the server by its path.
    """
    for suffix, mime_type in MIME_TYPES.items():
        mimetypes.add_type(mime_type, suffix)
    run_manager = RunManager(workspace, scratch_folder, current_person)
    app = _Dashboard(
        __name__,
        title="Bellroute",
        update_title="",
        assets_folder=str(ASSETS),
        background_callback_manager=run_manager,
        suppress_callback_exceptions=True,
        on_error=_show_callback_error,
        add_log_handler=False,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", '<link rel="icon" href="/assets/icons/logo.svg">'
    )
    app.server.config["TAKES_PATHS"] = takes_paths
    app.server.config["IS_SHARED"] = uses_accounts(host, password, has_https_proxy=has_https_proxy)
    app.server.config["FIRST_PASSWORD"] = password
    app.server.extensions["link_tokens"] = LinkTokens()
    app.server.extensions["wrong_passwords"] = WrongPasswords()
    app.server.extensions["workspace"] = workspace
    app.server.extensions["runs"] = run_manager
    app.server.extensions["printer"] = Printer()
    app.server.extensions["prover"] = Prover(workspace)
    app.server.extensions["trials"] = TrialQueue()
    app.server.register_error_handler(NotAllowedError, not_found_response)
    app.server.register_blueprint(routes)
    app.server.register_blueprint(edit_routes)
    app.server.register_blueprint(document_routes)
    app.server.register_blueprint(school_routes)
    app.server.register_blueprint(service_routes)
    app.server.register_blueprint(history_routes)
    app.server.register_blueprint(account_routes)
    app.server.register_blueprint(sign_in_routes)
    app.server.register_blueprint(own_password_routes)
    install_sessions(app.server, workspace, has_https_proxy=has_https_proxy)
    install_guard(app.server, is_local_only=host in LOCAL_HOSTS and not has_https_proxy)
    use_calendar_of(workspace, app.server)
    app.layout = _layout_if_asked_for
    return app


def _layout_if_asked_for() -> Component:
    """Build the page only for its own route.

    Dash also asks for it during the server's first request, whose sender may not be signed in.
    """
    return layout() if request.path == "/_dash-layout" else html.Div()


def use_calendar_of(workspace: Workspace, server: Flask) -> None:
    """Have every request, such as one that reads a roster, go by the workspace's date."""
    answer = server.wsgi_app

    def answer_by_calendar(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        with using_calendar(workspace.today):
            return answer(environ, start)

    server.wsgi_app = answer_by_calendar  # type: ignore[method-assign, assignment]


def _show_callback_error(error: Exception) -> None:
    """Tell the planner that a callback failed.

    An `InputError` is shown in its own words. Any other error is logged, with a general message.
    """
    if isinstance(error, InputError):
        notify(str(error))
    else:
        logging.error("A callback failed", exc_info=error)
        notify(
            "Something went wrong, and nothing was changed. The details are in the terminal "
            "window where Bellroute is running."
        )
