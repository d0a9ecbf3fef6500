"""Put the Dash application together."""

import logging
import mimetypes
from pathlib import Path

from dash import Dash

from dashboard.jobs.bound import Prover
from dashboard.jobs.documents import Printer
from dashboard.jobs.manager import RunManager
from dashboard.jobs.trials import Turns
from dashboard.layout import layout
from dashboard.panels.notices import notify
from dashboard.paths import ASSETS
from dashboard.storage import Workspace
from dashboard.web.documents import document_routes
from dashboard.web.edits import edit_routes
from dashboard.web.guard import guard
from dashboard.web.routes import routes
from solver.model.errors import InputError

FILE_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
"""Windows takes these from its registry, which may be wrong, and a browser then runs nothing."""


def create_app(
    workspace: Workspace, scratch: Path, host: str, password: str, *, takes_paths: bool = False
) -> Dash:
    for suffix, kind in FILE_TYPES.items():
        mimetypes.add_type(kind, suffix)
    runs = RunManager(workspace, scratch)
    app = Dash(
        __name__,
        title="Bellroute",
        update_title="",
        assets_folder=str(ASSETS),
        background_callback_manager=runs,
        suppress_callback_exceptions=True,
        on_error=_report,
        add_log_handler=False,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", '<link rel="icon" href="/assets/icons/logo.svg">'
    )
    app.server.config["TAKES_PATHS"] = takes_paths
    app.server.extensions["workspace"] = workspace
    app.server.extensions["runs"] = runs
    app.server.extensions["printer"] = Printer()
    app.server.extensions["prover"] = Prover(workspace)
    app.server.extensions["trials"] = Turns()
    app.server.register_blueprint(routes)
    app.server.register_blueprint(edit_routes)
    app.server.register_blueprint(document_routes)
    guard(app.server, host, password)
    app.layout = layout
    return app


def _report(error: Exception) -> None:
    """Any callback may raise an `InputError`, and the planner sees its words."""
    if isinstance(error, InputError):
        notify(str(error))
    else:
        logging.error("A callback failed", exc_info=error)
        notify("Something went wrong, and nothing was changed. The terminal has the details.")
