"""The workspace's tables, as the migrations that build them."""

import sqlite3
import zlib
from collections.abc import Callable
from contextlib import suppress

from solver.io.migrations import premises_v1
from solver.io.serialisation import deserialise
from solver.model.errors import InputError
from solver.model.scenario import Scenario

Step = str | Callable[[sqlite3.Connection], None]


def _rekey_bounds(connection: sqlite3.Connection) -> None:
    """Move each bound from format 1's digest of its premises to today's."""
    old = {
        (district, premises): proven
        for district, premises, *proven in connection.execute("SELECT * FROM bounds")
    }
    connection.execute("DELETE FROM bounds")
    new: dict[tuple[int, str], set[str]] = {}
    for district, document in connection.execute("SELECT district, document FROM scenarios"):
        with suppress(InputError, zlib.error):  # one damaged scenario must not lock the rest away
            scenario = deserialise(Scenario, zlib.decompress(document), "")
            new.setdefault((district, premises_v1(scenario)), set()).add(scenario.premises)
    for key, digests in new.items():
        # The old digest left out the source of travel times, so with two it is not known which.
        if key in old and len(digests) == 1:
            row = key[0], *digests, *old[key]
            connection.execute("INSERT OR IGNORE INTO bounds VALUES (?, ?, ?, ?)", row)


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
        _rekey_bounds,
    ),
    ("ALTER TABLE scenarios ADD COLUMN draft TEXT NOT NULL DEFAULT ''",),
    ("ALTER TABLE undos ADD COLUMN is_redo INTEGER NOT NULL DEFAULT 0",),
)
