"""Serve the dashboard with waitress."""

import gc
import ipaddress
import logging
import os
import signal
import socket
import sys
import webbrowser
from pathlib import Path
from threading import Thread
from typing import Any

from waitress.server import create_server

from dashboard.app import create_app, uses_accounts
from dashboard.storage import Workspace, default_folder
from dashboard.web.sign_in import PASSWORD_VARIABLE
from solver.model.errors import InputError
from solver.runtime.scratch import scratch_folder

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
    https_proxy: str | None = None,
) -> None:
    """Run the dashboard's web server until it is interrupted.

    With a password in the environment, a `host` other than this machine, or the address of an
    `https_proxy`, the server is shared, and people sign in with accounts. Otherwise, its link lets
    in whoever started it. `takes_paths` lets a visitor name a file on the server by its path. If it
    is None, that is allowed only if the server is not shared.
    """
    password = os.environ.get(PASSWORD_VARIABLE, "")
    proxy_settings = _proxy_settings(https_proxy)
    has_proxy = bool(proxy_settings)
    is_shared = uses_accounts(host, password, has_https_proxy=has_proxy)
    folder = workspace_folder or default_folder()
    if is_shared and not password:
        _require_administrator(folder)
    if takes_paths is None:
        takes_paths = not is_shared
    listener = _open_listener(host, port)
    workspace = Workspace(folder)
    url = _browser_url(host, listener.getsockname()[1])
    workspace.runs.end_interrupted()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with scratch_folder() as scratch:
        app = create_app(
            workspace,
            scratch,
            host,
            password,
            takes_paths=takes_paths,
            has_https_proxy=has_proxy,
        )
        server = create_server(app.server, sockets=[listener], threads=THREADS, **proxy_settings)
        sys.setswitchinterval(SWITCH_SECONDS)
        gc.freeze()  # what has been imported stays, so the collector never needs to scan it again
        tokens = app.server.extensions["link_tokens"]
        printed_link, browser_link = (
            url if is_shared else f"{url}?token={token}"
            for token in (tokens.printed, tokens.launch)
        )
        print(f"Bellroute is running at {printed_link} (press Ctrl+C to quit).", flush=True)
        print(f"Your work is saved in the workspace folder {workspace.folder}", flush=True)
        print(_who_gets_in(workspace, password, is_shared=is_shared), flush=True)
        if open_browser and not has_proxy:
            Thread(target=webbrowser.open, args=[browser_link], daemon=True).start()
        try:
            server.run()
        finally:
            app.server.extensions["runs"].stop_last_started_run()
            app.server.extensions["prover"].stop()


def _require_administrator(folder: Path) -> None:
    """Raise `InputError` if nobody could sign in to this workspace. No workspace is made."""
    if not (folder.exists() and Workspace(folder).accounts.has_administrator()):
        raise InputError(
            "Other computers may be able to reach this server, so people must sign in, and it has "
            "no administrator yet. Set a password in the environment variable "
            f"{PASSWORD_VARIABLE}. The first administrator uses it to make their account."
        )


def _who_gets_in(workspace: Workspace, password: str, *, is_shared: bool) -> str:
    """Say how people get in to the server, for its terminal."""
    if not is_shared:
        return "Keep that link to yourself. On this computer, it works as a password."
    if not workspace.accounts.has_administrator():
        return (
            "There is no administrator yet. Open Bellroute now, and make your account with the "
            f"password in {PASSWORD_VARIABLE}."
        )
    unused = f" The password in {PASSWORD_VARIABLE} no longer lets anyone in." if password else ""
    return f"People sign in with their own accounts.{unused}"


def _proxy_settings(address: str | None) -> dict[str, Any]:
    """Return waitress's settings for believing this proxy, if any, about a visitor's address."""
    if address is None:
        return {}
    try:
        proxy = ipaddress.ip_address(address)
    except ValueError:
        raise InputError(
            f'--https-proxy needs the IP address that the proxy connects from, not "{address}". '
            "If the proxy is on this computer, that is 127.0.0.1."
        ) from None
    return {"trusted_proxy": str(proxy), "trusted_proxy_headers": "x-forwarded-for"}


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
