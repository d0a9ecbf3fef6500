"""Uploads that are not yet a district. They stay in memory, since a roster may hold names."""

import secrets
import time
from dataclasses import dataclass, field
from threading import Lock

from dashboard.state.session import Opened
from solver.io.reading import Choices, Reading
from solver.io.tables import Source, Table
from solver.model.errors import InputError

MOST_KEPT = 4
KEEP_SECONDS = 3600


@dataclass
class Upload:
    files: dict[str, list[Table]] = field(default_factory=dict)
    extract: Source | None = None
    """A street file that was dropped with them."""
    choices: Choices = field(default_factory=Choices)
    reading: Reading | None = None
    """What the planner was last shown."""
    lock: Lock = field(default_factory=Lock)
    replaces: Opened | None = None
    """The scenario that it is new data for, if it is not a new district."""
    token: str = field(default_factory=lambda: secrets.token_hex(8))
    began: float = field(default_factory=time.monotonic)

    @property
    def tables(self) -> list[Table]:
        return [table for tables in self.files.values() for table in tables]

    @property
    def file_names(self) -> list[str]:
        return [*self.files, *([self.extract.name] if self.extract else [])]


class Uploads:
    def __init__(self) -> None:
        self._kept: list[Upload] = []
        self._lock = Lock()

    def keep(self, upload: Upload) -> None:
        with self._lock:
            fresh = [u for u in self._kept if time.monotonic() - u.began < KEEP_SECONDS]
            self._kept = [*fresh, upload][-MOST_KEPT:]

    def take(self, token: str | None) -> Upload | None:
        with self._lock:
            found = next((upload for upload in self._kept if upload.token == token), None)
            self._kept = [upload for upload in self._kept if upload is not found]
            return found

    def find(self, token: str | None) -> Upload | None:
        with self._lock:
            return next((upload for upload in self._kept if upload.token == token), None)

    def require(self, token: str | None) -> Upload:
        if upload := self.find(token):
            return upload
        raise InputError("Those files are no longer held. Drop them again.")


uploads = Uploads()
