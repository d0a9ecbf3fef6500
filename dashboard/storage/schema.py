"""The workspace's tables, defined by the migrations that build them."""

import sqlite3
from collections.abc import Callable

from dashboard.storage.from_schema_5 import rewrite_as_versions

Step = str | Callable[[sqlite3.Connection], None]
"""One step of a migration: an SQL statement, or a function that is given the connection."""


# Entry n takes the schema from version n to n + 1. A released entry never changes.
MIGRATIONS: tuple[tuple[Step, ...], ...] = (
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
        "DELETE FROM bounds",
    ),
    ("ALTER TABLE scenarios ADD COLUMN draft TEXT NOT NULL DEFAULT ''",),
    ("ALTER TABLE undos ADD COLUMN is_redo INTEGER NOT NULL DEFAULT 0",),
    (
        """CREATE TABLE chunks (
            id INTEGER PRIMARY KEY,
            district INTEGER NOT NULL REFERENCES districts ON DELETE CASCADE,
            digest BLOB NOT NULL,
            data BLOB NOT NULL,
            UNIQUE (district, digest)
        )""",
        """CREATE TABLE versions (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            district INTEGER NOT NULL REFERENCES districts ON DELETE CASCADE,
            buses INTEGER,
            same_as INTEGER,
            chunks BLOB NOT NULL
        )""",
        """CREATE TABLE history (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            scenario INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
            version INTEGER NOT NULL REFERENCES versions ON DELETE CASCADE,
            earlier_version INTEGER REFERENCES versions ON DELETE CASCADE,
            title TEXT NOT NULL,
            summary TEXT NOT NULL DEFAULT '',
            state TEXT NOT NULL DEFAULT 'done',
            author TEXT,
            marked_by TEXT,
            created TEXT DEFAULT CURRENT_TIMESTAMP
        )""",
        "CREATE INDEX history_by_scenario ON history (scenario, state)",
        """CREATE TABLE requests (
            token TEXT PRIMARY KEY,
            scenario INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE
        ) WITHOUT ROWID""",
        """CREATE TABLE parents (
            version INTEGER NOT NULL REFERENCES versions ON DELETE CASCADE,
            parent INTEGER NOT NULL REFERENCES versions ON DELETE CASCADE,
            PRIMARY KEY (version, parent)
        ) WITHOUT ROWID""",
        "CREATE INDEX parents_by_parent ON parents (parent)",
        """CREATE TRIGGER keep_lineage BEFORE DELETE ON versions BEGIN
            INSERT OR IGNORE INTO parents SELECT children.version, own.parent
            FROM parents AS children, parents AS own
            WHERE children.parent = old.id AND own.version = old.id;
        END""",
        """CREATE TABLE issues (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            district INTEGER NOT NULL REFERENCES districts ON DELETE CASCADE,
            scenario INTEGER NOT NULL REFERENCES scenarios,
            version INTEGER NOT NULL REFERENCES versions,
            starts TEXT NOT NULL,
            made TEXT NOT NULL,
            accepted TEXT NOT NULL,
            replaces INTEGER,
            is_withdrawn INTEGER NOT NULL DEFAULT 0,
            author TEXT,
            created TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
            withdrawn_by TEXT,
            withdrawn_at TEXT,
            token TEXT UNIQUE
        )""",
        """CREATE TABLE issue_steps (
            issue INTEGER NOT NULL REFERENCES issues ON DELETE CASCADE,
            starts TEXT NOT NULL,
            version INTEGER NOT NULL REFERENCES versions,
            PRIMARY KEY (issue, starts)
        ) WITHOUT ROWID""",
        """CREATE TABLE told (
            fingerprint TEXT PRIMARY KEY,
            district INTEGER NOT NULL REFERENCES districts ON DELETE CASCADE,
            times BLOB NOT NULL
        )""",
        """CREATE TABLE covers (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            district INTEGER NOT NULL REFERENCES districts ON DELETE CASCADE,
            issue INTEGER NOT NULL REFERENCES issues ON DELETE CASCADE,
            covered_version INTEGER NOT NULL REFERENCES versions,
            version INTEGER NOT NULL REFERENCES versions,
            dates TEXT NOT NULL,
            buses TEXT NOT NULL,
            author TEXT,
            created TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
            made_for TEXT NOT NULL,
            ended_by TEXT,
            ended_at TEXT,
            token TEXT NOT NULL UNIQUE
        )""",
        """CREATE TABLE accounts (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            name TEXT NOT NULL,
            folded_name TEXT NOT NULL UNIQUE,
            password_hash TEXT NOT NULL,
            role TEXT NOT NULL,
            district INTEGER,
            schools TEXT NOT NULL
        )""",
        """CREATE TABLE sessions (
            digest BLOB PRIMARY KEY,
            account INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE,
            ends REAL NOT NULL
        ) WITHOUT ROWID""",
        """CREATE TABLE exports (
            id INTEGER PRIMARY KEY,
            district INTEGER NOT NULL REFERENCES districts ON DELETE CASCADE,
            what TEXT NOT NULL,
            author TEXT NOT NULL,
            created TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP
        )""",
        """CREATE TABLE events (
            id INTEGER PRIMARY KEY,
            district INTEGER NOT NULL REFERENCES districts ON DELETE CASCADE,
            scenario INTEGER,
            action TEXT NOT NULL,
            author TEXT NOT NULL,
            created TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP
        )""",
        "ALTER TABLE runs ADD COLUMN author TEXT",
        "ALTER TABLE districts ADD COLUMN baseline_scenario INTEGER",
        "ALTER TABLE districts ADD COLUMN baseline_version INTEGER",
        "ALTER TABLE districts ADD COLUMN office TEXT NOT NULL DEFAULT '{}'",
        "ALTER TABLE scenarios ADD COLUMN source INTEGER",
        "ALTER TABLE runs ADD COLUMN source INTEGER",
        "ALTER TABLE runs ADD COLUMN version INTEGER",
        "ALTER TABLE runs ADD COLUMN line INTEGER",
        """UPDATE runs SET source = json_extract(request, '$.start'),
        request = json_remove(request, '$.start', '$.rules.turn_at_stops')""",
        rewrite_as_versions,
        """INSERT OR IGNORE INTO parents
        SELECT version, earlier_version FROM history WHERE earlier_version NOTNULL""",
        "DROP TABLE undos",
        "ALTER TABLE districts DROP COLUMN document",
        "ALTER TABLE districts DROP COLUMN edition",
        *(
            f"ALTER TABLE scenarios DROP COLUMN {column}"
            for column in ("document", "buses", "revision", "is_baseline", "is_edited")
        ),
        "DELETE FROM notes WHERE key LIKE 'plan of %'",
    ),
)
