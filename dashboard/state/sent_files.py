"""Large files that the browser has sent as plain bytes, until a callback takes them.

Through Dash, a file travels as text inside JSON, and the server would hold five copies of it.
"""

import secrets
from threading import Lock, Timer

from solver.io import limits
from solver.model.errors import InputError

PREFIX = "sent:"
"""What starts the token that stands for a file in a `dcc.Upload`'s contents."""
MAX_BYTES = 2 * limits.GIS_FILE_BYTES
"""The most that waits here at once. A shapefile has two large parts."""
KEEP_SECONDS = 1800


class SentFiles:
    """The files that were sent and not yet taken, the oldest first."""

    def __init__(self) -> None:
        self._files: dict[str, tuple[bytes, Timer]] = {}
        """Each file by its token, with the timer that drops it if it is abandoned."""
        self._lock = Lock()

    def make_room(self, byte_count: int) -> None:
        """Drop the oldest files until this many more bytes fit."""
        with self._lock:
            sizes = {token: len(data) for token, (data, _) in self._files.items()}
        excess_bytes = sum(sizes.values()) + byte_count - MAX_BYTES
        for token, size in sizes.items():
            if excess_bytes > 0:
                self._remove(token)
                excess_bytes -= size

    def keep(self, data: bytes) -> str:
        """Hold a file for up to `KEEP_SECONDS`, and return its token."""
        token = PREFIX + secrets.token_hex(8)
        timer = Timer(KEEP_SECONDS, self._remove, [token])
        timer.daemon = True
        with self._lock:
            self._files[token] = data, timer
        timer.start()
        return token

    def take(self, token: str) -> bytes:
        """Remove and return a file, or raise `InputError` if it is no longer held."""
        data = self._remove(token)
        if data is None:
            raise InputError(
                "Bellroute no longer has those files. Load them again, and zip them first if they "
                f"come to more than {MAX_BYTES // 10**6:,} MB."
            )
        return data

    def clear(self) -> None:
        for token in list(self._files):
            self._remove(token)

    def _remove(self, token: str) -> bytes | None:
        with self._lock:
            if token not in self._files:
                return None
            data, timer = self._files.pop(token)
        timer.cancel()
        return data


sent_files = SentFiles()
