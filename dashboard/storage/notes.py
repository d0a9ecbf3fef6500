"""Small things that the workspace remembers, as JSON by key."""

import json
from typing import Any

from dashboard.storage.database import Database


class Notes:
    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, key: str) -> dict[str, Any]:
        rows = self._database.rows("SELECT value FROM notes WHERE key = ?", key)
        return json.loads(rows[0]["value"]) if rows else {}

    def put(self, key: str, value: dict[str, Any]) -> None:
        self._database.rows("INSERT OR REPLACE INTO notes VALUES (?, ?)", key, json.dumps(value))
