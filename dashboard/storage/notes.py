"""Small things that the workspace remembers, such as preferences, stored as JSON by key."""

import json
import sqlite3
from typing import Any

from dashboard.storage.database import Database

READING_CHOICES_NOTE = "reading choices"
"""The workspace note that remembers how the planner chose to read earlier files."""


class Notes:
    """The workspace's key-value store."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, key: str) -> dict[str, Any]:
        """Return the dictionary stored under a key, or an empty one if there is none."""
        rows = self._database.rows("SELECT value FROM notes WHERE key = ?", key)
        return json.loads(rows[0]["value"]) if rows else {}

    def put(self, key: str, value: dict[str, Any]) -> None:
        """Store a dictionary under a key, replacing whatever was there."""
        self._database.rows("INSERT OR REPLACE INTO notes VALUES (?, ?)", key, json.dumps(value))


def forget_chosen_places(connection: sqlite3.Connection) -> None:
    """Forget which point the planner chose for each unclear address, since any may be a home."""
    query = "SELECT value FROM notes WHERE key = ?"
    for [value] in connection.execute(query, (READING_CHOICES_NOTE,)).fetchall():
        document = json.loads(value)
        for table in document.get("tables", ()):
            answers = table.get("choices", {}).get("answers", {})
            for key in [key for key in answers if key.startswith("place.")]:
                del answers[key]
        query = "UPDATE notes SET value = ? WHERE key = ?"
        connection.execute(query, (json.dumps(document), READING_CHOICES_NOTE))
