"""Small things that the workspace remembers, such as preferences, stored as JSON by key."""

import json
from typing import Any

from dashboard.storage.database import Database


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
