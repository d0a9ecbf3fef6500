"""Have SQLite itself refuse the statements that a person's rights do not allow.

A table that is not named here needs `READ` to be read and `EDIT` to be written. So a new table or
query is safe without its author thinking of it.
"""

import sqlite3
from collections.abc import Set

from dashboard.access import Right

ACCOUNT_TABLES = "accounts", "sessions"
RIGHT_TO_WRITE = {"covers": Right.COVER}
RIGHT_TO_ADD_ROWS = {"exports": Right.READ}
"""Whoever can export students is logged, but cannot change the log."""
WRITES = sqlite3.SQLITE_INSERT, sqlite3.SQLITE_UPDATE, sqlite3.SQLITE_DELETE
TOUCHES_NO_TABLE = (
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
    sqlite3.SQLITE_TRANSACTION,
    sqlite3.SQLITE_SAVEPOINT,
)
SCHEMA_TABLE = "sqlite_master"
"""SQLite asks to update this when a query uses `json_each`. It lets no statement do so."""


class Permissions:
    """The rights of one connection."""

    def __init__(self, rights: Set[Right]) -> None:
        self._rights = rights
        self.lacking: Right | None = None
        """The right for want of which a statement was refused."""

    def enforce_on(self, connection: sqlite3.Connection) -> None:
        if self._rights != set(Right):
            connection.set_authorizer(self._authorize)

    def _authorize(self, action: int, table: str | None, *_: str | None) -> int:
        needed = _right_needed(action, table or "")
        if needed is None or needed in self._rights:
            return sqlite3.SQLITE_OK
        self.lacking = needed
        return sqlite3.SQLITE_DENY


def _right_needed(action: int, table: str) -> Right | None:
    """Return the right that one step of a statement needs, or None if anyone may take it."""
    if action in TOUCHES_NO_TABLE or (action, table) == (sqlite3.SQLITE_UPDATE, SCHEMA_TABLE):
        return None
    if table in ACCOUNT_TABLES:
        return Right.MANAGE_ACCOUNTS
    if action == sqlite3.SQLITE_READ:
        return Right.READ
    if action == sqlite3.SQLITE_INSERT and table in RIGHT_TO_ADD_ROWS:
        return RIGHT_TO_ADD_ROWS[table]
    if action in WRITES:
        return RIGHT_TO_WRITE.get(table, Right.EDIT)
    return Right.EDIT
