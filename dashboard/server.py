"""Serve the dashboard with waitress."""

import gc
import logging
import os
import signal
import socket
import sys
import tempfile
import webbrowser
from pathlib import Path
from threading import Thread

from waitress.server import create_server

from dashboard.app import create_app
from dashboard.state.urls import LOCAL_HOSTS
from dashboard.storage import Workspace, default_folder
from dashboard.web.guard import PASSWORD_VARIABLE
from solver.model.errors import InputError

DEFAULT_PORT = 8050
THREADS = 32
"""Enough that a search never waits for a thread while many planners' edits take turns."""
SWITCH_SECONDS = 0.001
"""How long a quick request waits for a busy thread, each time that it comes back from a query."""


def serve(
    host: str,
    port: int | None,
    workspace_folder: Path | None,
    *,
    open_browser: bool,
    takes_paths: bool | None,
) -> None:
    """Run the dashboard's web server until it is interrupted.

    A `host` other than this machine needs a password, which comes from the environment.
    `takes_paths` lets a visitor name a file on the server by its path. If it is None, that is
    allowed only without a password, because a server with a password is a shared one.
    """
    password = os.environ.get(PASSWORD_VARIABLE, "")
    if host not in LOCAL_HOSTS and not password:
        raise InputError(
            f"Other computers may be able to reach Bellroute at {host or 'that address'}, so it "
            f"needs a password. Set one in the environment variable {PASSWORD_VARIABLE}."
        )
    if takes_paths is None:
        takes_paths = not password
    listener = _open_listener(host, port)
    workspace = Workspace(workspace_folder or default_folder())
    url = _browser_url(host, listener.getsockname()[1])
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with tempfile.TemporaryDirectory(prefix="bellroute-", ignore_cleanup_errors=True) as scratch:
        app = create_app(workspace, Path(scratch), host, password, takes_paths=takes_paths)
        server = create_server(app.server, sockets=[listener], threads=THREADS)
        sys.setswitchinterval(SWITCH_SECONDS)
        gc.freeze()  # what has been imported stays, so the collector never needs to scan it again
        print(f"Bellroute is running at {url} (press Ctrl+C to quit).", flush=True)
        print(f"Your work is saved in the workspace folder {workspace.folder}", flush=True)
        if open_browser:
            Thread(target=webbrowser.open, args=[url], daemon=True).start()
        try:
            server.run()
        finally:
            app.server.extensions["runs"].stop_last_started_run()
            app.server.extensions["prover"].stop()


def _browser_url(host: str, port: int) -> str:
    """Return the URL at which a browser on this machine reaches a server that listens on `host`."""
    if host in ("", "0.0.0.0"):
        host = "127.0.0.1"
    elif ":" in host:
        host = f"[{host}]"
    return f"http://{host}:{port}/"


def _open_listener(host: str, port: int | None) -> socket.socket:
    """Open the server's socket. With no `port`, use the default one, or else any that is free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, DEFAULT_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None:
            return _open_listener(host, 0)
        raise InputError(
            f"Bellroute cannot start its server on {host}, port {port}: {error.strerror}. Try "
            "another --port or --host."
        ) from None
