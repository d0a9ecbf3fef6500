"""The SQLite file and its transactions."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from dashboard.storage.schema import MIGRATIONS
from solver.model.errors import InputError

BUSY_SECONDS = 30
LEAST_SQLITE = 3, 36
"""For RETURNING, and for opening a GeoPackage in memory."""
FULL_DISK_BYTES = 1_000_000
"""SQLite may report only a failure to write. With less than this free, the disk is the cause."""


class GoneError(InputError):
    """What was asked for has been deleted, perhaps in another tab."""


class DiskFullError(InputError):
    """A change was not saved, and the workspace is as it was."""


class Database:
    """Each use opens its own connection, so threads and processes can share one of these."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if sqlite3.sqlite_version_info < LEAST_SQLITE:
            raise InputError(
                f"Bellroute needs SQLite {'.'.join(map(str, LEAST_SQLITE))} or later, and this "
                f"Python has {sqlite3.sqlite_version}. Install a newer one from python.org."
            )
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.touch(mode=0o600)
            self._migrate()
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"{path}: the workspace cannot be opened ({error}).") from None

    def rows(self, query: str, *values: Any) -> list[sqlite3.Row]:
        with self._connection() as connection:
            return connection.execute(query, values).fetchall()

    def row(self, query: str, *values: Any) -> sqlite3.Row:
        if rows := self.rows(query, *values):
            return rows[0]
        raise GoneError("That is no longer in the workspace. Reload the page.")

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All that is written inside it is stored, or none of it."""
        with self._connection() as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """All that is read inside it is from one moment."""
        with self._connection() as connection, connection:
            connection.execute("BEGIN")
            yield connection

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(self._connect()) as connection:
                yield connection
        except sqlite3.OperationalError as error:
            is_full = error.sqlite_errorcode == sqlite3.SQLITE_FULL
            if is_full or shutil.disk_usage(self.path.parent).free < FULL_DISK_BYTES:
                raise DiskFullError(
                    f"The disk that holds {self.path.parent} is full, so nothing was saved. Free "
                    "some space, and try again."
                ) from None
            raise

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self.path, timeout=BUSY_SECONDS, isolation_level=None)
        connection.row_factory = sqlite3.Row
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")
        return connection

    def _migrate(self) -> None:
        with self.transaction() as connection:
            version = connection.execute("PRAGMA user_version").fetchone()[0]
            if version > len(MIGRATIONS):
                raise InputError(f"{self.path}: a newer Bellroute wrote it. Upgrade to open it.")
            for number, steps in enumerate(MIGRATIONS[version:], start=version + 1):
                for step in steps:
                    if isinstance(step, str):
                        connection.execute(step)
                    else:
                        step(connection)
                connection.execute(f"PRAGMA user_version = {number}")
        # With a write-ahead log, even reading would fail on a full disk.
        self.rows("PRAGMA journal_mode = DELETE")
        if 0 < version < len(MIGRATIONS):
            with suppress(DiskFullError):
                self.rows("VACUUM")  # gives back the space of what was rewritten
