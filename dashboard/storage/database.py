"""The workspace's SQLite file: opening it, upgrading it, and running queries and transactions."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from copy import copy
from pathlib import Path
from typing import Any

from dashboard.access import OWNER, Person, Right
from dashboard.storage.permissions import Permissions
from dashboard.storage.schema import MIGRATIONS
from solver.model.errors import InputError
from solver.runtime.files import touch_private_file

BUSY_SECONDS = 30
"""How long a query waits for another connection to release its lock."""
MIN_SQLITE_VERSION = 3, 36
"""The oldest SQLite that has RETURNING and can open a GeoPackage in memory."""
FULL_DISK_BYTES = 1_000_000
"""With less free space than this, a failed write is blamed on a full disk.

SQLite may report only that it could not write, and not why.
"""


class GoneError(InputError):
    """The requested record has been deleted, perhaps in another browser tab."""


class DiskFullError(InputError):
    """The disk is full, so a change was not saved. The workspace is as it was before."""


class Database:
    """An SQLite file, which is created or upgraded when this object is made.

    Each query or transaction opens its own connection, so threads and processes can share this.
    Every connection refuses what `person` may not read or write, with `NotAllowedError`.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.person = OWNER
        self._extra_rights = frozenset[Right]()
        if sqlite3.sqlite_version_info < MIN_SQLITE_VERSION:
            needed_version = ".".join(map(str, MIN_SQLITE_VERSION))
            raise InputError(
                f"Bellroute needs SQLite {needed_version} or later, but this Python has "
                f"{sqlite3.sqlite_version}. Install a newer Python from python.org."
            )
        try:
            touch_private_file(path)  # SQLite gives its journals the same mode.
            self._migrate()
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"The workspace file {path} cannot be opened ({error}).") from None

    def for_person(self, person: Person) -> "Database":
        """Return the same file, with only this person's rights."""
        limited = copy(self)
        limited.person, limited._extra_rights = person, frozenset()
        return limited

    def granting(self, *rights: Right) -> "Database":
        """Return the same file for the same person, with more rights than their role has.

        It is for one narrow job, such as storing a cover. The caller checks that they may do it.
        """
        widened = copy(self)
        widened._extra_rights = frozenset(rights)
        return widened

    def rows(self, query: str, *values: Any) -> list[sqlite3.Row]:
        """Run one SQL statement with these parameter values, and return all of its rows."""
        with self._connection() as connection:
            return connection.execute(query, values).fetchall()

    def row(self, query: str, *values: Any) -> sqlite3.Row:
        """Run one SQL statement and return its first row. Raise `GoneError` if it has none."""
        if rows := self.rows(query, *values):
            return rows[0]
        raise GoneError("The item you asked for has been deleted. Reload the page.")

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Open a write transaction: either everything written inside it is stored, or nothing."""
        with self._connection() as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def snapshot(self) -> Iterator[sqlite3.Connection]:
        """Open a read transaction, in which every query sees the database at the same moment."""
        with self._connection() as connection, connection:
            connection.execute("BEGIN")
            yield connection

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        """Open a connection and close it afterward. Raise `DiskFullError` for a full disk."""
        rights = {right for right in Right if self.person.may(right)} | self._extra_rights
        permissions = Permissions(rights)
        try:
            with closing(self._connect()) as connection:
                permissions.enforce_on(connection)
                yield connection
        except sqlite3.DatabaseError as error:
            if permissions.lacking:
                raise self.person.refusal(permissions.lacking) from None
            if not isinstance(error, sqlite3.OperationalError):
                raise
            is_full = error.sqlite_errorcode == sqlite3.SQLITE_FULL
            if is_full or shutil.disk_usage(self.path.parent).free < FULL_DISK_BYTES:
                raise DiskFullError(
                    f"The disk that holds {self.path.parent} is full, so nothing was saved. Free "
                    "some space, and try again."
                ) from None
            raise

    def _connect(self) -> sqlite3.Connection:
        """Return a new connection that enforces foreign keys and overwrites deleted data.

        In its statements, `person()` is the name to record as the author of a change.
        """
        connection = sqlite3.connect(self.path, timeout=BUSY_SECONDS, isolation_level=None)
        connection.row_factory = sqlite3.Row
        connection.create_function("person", 0, lambda: self.person.name)
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")
        return connection

    def _migrate(self) -> None:
        """Bring the tables up to date in one transaction. Refuse a file from a newer release."""
        with self.transaction() as connection:
            stored_version = connection.execute("PRAGMA user_version").fetchone()[0]
            if stored_version > len(MIGRATIONS):
                raise InputError(
                    f"The workspace file {self.path} was saved by a newer Bellroute. Upgrade "
                    "Bellroute to open it."
                )
            pending = MIGRATIONS[stored_version:]
            for new_version, steps in enumerate(pending, start=stored_version + 1):
                for step in steps:
                    if isinstance(step, str):
                        connection.execute(step)
                    else:
                        step(connection)
                connection.execute(f"PRAGMA user_version = {new_version}")
        # With a write-ahead log, even reading would fail on a full disk.
        self.rows("PRAGMA journal_mode = DELETE")
        was_upgraded = 0 < stored_version < len(MIGRATIONS)
        if was_upgraded:
            with suppress(DiskFullError):
                self.rows("VACUUM")  # frees the space of the rows that were rewritten
