"""What was done to a district that is in no scenario's history, and who did it.

An event holds no text that anyone typed, so it can never name a student.
"""

import sqlite3
from typing import Literal, NamedTuple

from dashboard.storage.database import Database

Action = Literal[
    "rename district",
    "change office",
    "mark baseline",
    "clear baseline",
    "rename scenario",
    "delete scenario",
    "restore scenario",
    "erase student",
]


class Event(NamedTuple):
    action: Action
    scenario_name: str | None
    """The present name of the scenario that it was done to, if there is one."""
    author: str
    """The name of who did it, which is empty for the owner."""
    created: str
    """When, in UTC."""


class Events:
    """The workspace's table of events."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def of_district(self, district_id: int) -> list[Event]:
        """List a district's events, with the oldest first."""
        rows = self._database.rows(
            "SELECT action, name, author, events.created FROM events "
            "LEFT JOIN scenarios ON scenarios.id = scenario "
            "WHERE events.district = ? ORDER BY events.id",
            district_id,
        )
        return [Event(*row) for row in rows]


def record_event(connection: sqlite3.Connection, action: Action, district_id: int) -> None:
    """Record what the connection's person did to a district, if it still exists."""
    connection.execute(
        "INSERT INTO events (district, action, author) "
        "SELECT id, ?, person() FROM districts WHERE id = ?",
        (action, district_id),
    )


def record_scenario_event(connection: sqlite3.Connection, action: Action, scenario_id: int) -> None:
    """Record what the connection's person did to a scenario, unless it is only temporary."""
    connection.execute(
        "INSERT INTO events (district, scenario, action, author) "
        "SELECT district, id, ?, person() FROM scenarios WHERE id = ? AND draft = ''",
        (action, scenario_id),
    )
