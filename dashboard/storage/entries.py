"""A scenario as the workspace lists it: its name, and which version of it is the newest."""

import sqlite3
from typing import Any, NamedTuple

from dashboard.storage.database import GoneError

ENTRIES = """
SELECT scenarios.id, scenarios.district, name, versions.id, COALESCE(same_as, versions.id), buses,
    draft, source, is_deleted
FROM scenarios JOIN versions ON versions.id = (
    SELECT version FROM history WHERE scenario = scenarios.id AND state = 'done'
    ORDER BY id DESC LIMIT 1
)
WHERE {} ORDER BY scenarios.id DESC
"""


class ScenarioEntry(NamedTuple):
    id: int
    district: int
    name: str
    version: int
    drawn_version: int
    """The first version with this one's data and plan. Later ones changed only the settings."""
    buses: int | None
    """None if it has no plan."""
    draft: str
    """Its kind of draft, or empty if it is none."""
    source: int | None
    """The saved scenario that it was made from."""
    is_deleted: bool


def entries_where(
    connection: sqlite3.Connection, condition: str, *values: Any
) -> dict[int, ScenarioEntry]:
    """Find scenarios by id, with the newest first."""
    rows = connection.execute(ENTRIES.format(condition), values)
    return {row[0]: ScenarioEntry(*row) for row in rows}


def kept_entry(connection: sqlite3.Connection, scenario: int) -> ScenarioEntry:
    """Find a scenario, and refuse one that has been deleted."""
    entry = entries_where(connection, "scenarios.id = ?", scenario).get(scenario)
    if entry is None or entry.is_deleted:
        raise GoneError("This scenario has been deleted, perhaps in another tab.")
    return entry
