"""The SQLite file, its schema and its transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from solver.model.errors import InputError

BUSY_SECONDS = 30

# Entry n takes the schema from version n to n + 1. A released entry never changes.
MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        """CREATE TABLE districts (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            name TEXT NOT NULL,
            made_up INTEGER NOT NULL,
            edition INTEGER NOT NULL DEFAULT 1,
            document BLOB NOT NULL
        )""",
        """CREATE TABLE scenarios (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            district INTEGER NOT NULL REFERENCES districts ON DELETE CASCADE,
            name TEXT NOT NULL,
            buses INTEGER NOT NULL,
            revision INTEGER NOT NULL DEFAULT 1,
            is_baseline INTEGER NOT NULL DEFAULT 0,
            is_edited INTEGER NOT NULL DEFAULT 0,
            is_deleted INTEGER NOT NULL DEFAULT 0,
            created TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
            document BLOB NOT NULL
        )""",
        """CREATE TABLE runs (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            district INTEGER NOT NULL REFERENCES districts ON DELETE CASCADE,
            scenario INTEGER REFERENCES scenarios ON DELETE SET NULL,
            request TEXT NOT NULL,
            state TEXT NOT NULL DEFAULT 'running',
            stop INTEGER NOT NULL DEFAULT 0,
            queued REAL NOT NULL,
            process INTEGER,
            process_began REAL,
            progress TEXT NOT NULL DEFAULT '{}',
            error TEXT NOT NULL DEFAULT ''
        )""",
        """CREATE TABLE undos (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            scenario INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
            buses INTEGER NOT NULL,
            document BLOB NOT NULL
        )""",
        "CREATE INDEX undos_by_scenario ON undos (scenario)",
        """CREATE TABLE streets (
            district INTEGER NOT NULL REFERENCES districts ON DELETE CASCADE,
            digest TEXT NOT NULL,
            data BLOB NOT NULL,
            PRIMARY KEY (digest, district)
        )""",
        "CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
    ),
    (
        """CREATE TABLE bounds (
            district INTEGER NOT NULL REFERENCES districts ON DELETE CASCADE,
            premises TEXT NOT NULL,
            buses INTEGER NOT NULL,
            seconds REAL NOT NULL,
            PRIMARY KEY (premises, district)
        )""",
    ),
    (
        "ALTER TABLE runs ADD COLUMN kind TEXT NOT NULL DEFAULT 'solve'",
        """UPDATE runs SET kind = json_extract(request, '$.do')
        WHERE json_type(request, '$.do') NOTNULL""",
        """UPDATE runs SET kind = 'streets', request = json_extract(request, '$.streets')
        WHERE json_type(request, '$.streets') NOTNULL""",
        """UPDATE runs SET kind = 'sweep', request = json_set(
            json_remove(request, '$.sweep'),
            '$.varied', json_extract(request, '$.sweep.kind'),
            '$.seeds', json_extract(request, '$.sweep.seeds'),
            '$.alphas', json_extract(request, '$.sweep.sets[0]'),
            '$.gammas', json_extract(request, '$.sweep.sets[1]'),
            '$.span', json_extract(request, '$.sweep.span')
        ) WHERE json_type(request, '$.sweep') NOTNULL""",
    ),
)


class GoneError(InputError):
    """What was asked for has been deleted, perhaps in another tab."""


class Database:
    """Each use opens its own connection, so threads and processes can share one of these."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.touch(mode=0o600)
            self._migrate()
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"{path}: the workspace cannot be opened ({error}).") from None

    def rows(self, query: str, *values: Any) -> list[sqlite3.Row]:
        with closing(self._connect()) as connection:
            return connection.execute(query, values).fetchall()

    def row(self, query: str, *values: Any) -> sqlite3.Row:
        if rows := self.rows(query, *values):
            return rows[0]
        raise GoneError("That is no longer in the workspace. Reload the page.")

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        with closing(self._connect()) as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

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
            for number, statements in enumerate(MIGRATIONS[version:], start=version + 1):
                for statement in statements:
                    connection.execute(statement)
                connection.execute(f"PRAGMA user_version = {number}")
        self.rows("PRAGMA journal_mode = WAL")
