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
THREADS = 8


def serve(
    host: str,
    port: int | None,
    folder: Path | None,
    *,
    open_browser: bool,
    takes_paths: bool | None,
) -> None:
    """A server with a password is shared, and takes no paths from its visitors unless told to."""
    password = os.environ.get(PASSWORD_VARIABLE, "")
    if host not in LOCAL_HOSTS and not password:
        raise InputError(
            f"Other machines may be able to reach {host or 'that address'}, so Bellroute needs a "
            f"password there. Set the environment variable {PASSWORD_VARIABLE}."
        )
    listener = _listen(host, port)
    workspace = Workspace(folder or default_folder())
    reachable = "127.0.0.1" if host in ("", "0.0.0.0") else f"[{host}]" if ":" in host else host
    url = f"http://{reachable}:{listener.getsockname()[1]}/"
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with tempfile.TemporaryDirectory(prefix="bellroute-", ignore_cleanup_errors=True) as scratch:
        takes_paths = not password if takes_paths is None else takes_paths
        app = create_app(workspace, Path(scratch), host, password, takes_paths=takes_paths)
        server = create_server(app.server, sockets=[listener], threads=THREADS)
        gc.freeze()  # what has been imported stays, so the collector need never scan it again
        print(f"Bellroute is at {url} (Ctrl+C ends it).", flush=True)
        print(f"Its workspace is {workspace.folder}", flush=True)
        if open_browser:
            Thread(target=webbrowser.open, args=[url], daemon=True).start()
        try:
            server.run()
        finally:
            app.server.extensions["runs"].stop_own_run()
            app.server.extensions["prover"].stop()


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, DEFAULT_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None:
            return _listen(host, 0)
        raise InputError(
            f"Bellroute cannot listen on {host}, port {port}: {error.strerror}."
        ) from None
