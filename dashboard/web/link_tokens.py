"""The tokens in the links that let in the person who started a server that is not shared."""

import hmac
import os
import secrets
import sys
import time
from pathlib import Path
from threading import Lock

LAUNCH_SECONDS = 600
"""How long the token that is given to the browser stays good, if it is never used."""
SOCKET_TABLES = (Path("/proc/net/tcp"), Path("/proc/net/tcp6"))
ROOT_USER_ID = 0


class LinkTokens:
    """The two tokens of one start of the server.

    `printed` is shown only in the terminal, and works until the server stops. `launch` is given to
    the browser on its command line, which other accounts on the computer may be able to read. So it
    works only once, and not from another account's connection.
    """

    def __init__(self) -> None:
        self.printed = secrets.token_urlsafe(32)
        self.launch = secrets.token_urlsafe(32)
        self._launch_deadline = time.monotonic() + LAUNCH_SECONDS
        self._lock = Lock()

    def is_printed(self, token: str) -> bool:
        """Return whether this is the token that the terminal shows."""
        return is_same_secret(token, self.printed)

    def use(self, token: str, client_port: int, server_port: int) -> bool:
        """Return whether a token lets in the connection between these ports of this computer."""
        if self.is_printed(token):
            return True
        with self._lock:
            if not is_same_secret(token, self.launch) or time.monotonic() >= self._launch_deadline:
                return False
            if _is_from_another_account(client_port, server_port):
                return False
            self._launch_deadline = time.monotonic()
            return True


def is_same_secret(given: str, secret: str) -> bool:
    """Compare two texts in a time that does not reveal how much of them matches."""
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode(errors="replace"))


def _is_from_another_account(client_port: int, server_port: int) -> bool:
    """Return whether Linux says that another account opened the connection between these ports.

    The root account does not count: it can read the workspace anyway, and it may be relaying the
    connection for a browser outside a container.
    """
    if sys.platform != "linux":
        return False
    owners = set()
    for table in SOCKET_TABLES:
        try:
            rows = table.read_text(encoding="ascii").splitlines()[1:]
        except OSError:
            continue
        for row in rows:
            _, local, remote, _, _, _, _, user_id, *_ = row.split()
            if local.endswith(f":{client_port:04X}") and remote.endswith(f":{server_port:04X}"):
                owners.add(int(user_id))
    return bool(owners - {os.getuid(), ROOT_USER_ID})
