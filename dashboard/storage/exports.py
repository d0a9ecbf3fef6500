"""The log of who took students' details off the server, and in what."""

from typing import NamedTuple

from dashboard.storage.database import Database


class Export(NamedTuple):
    """One time that students' details left the server."""

    what: str
    author: str
    created: str
    """When, in UTC."""


class Exports:
    """The workspace's log of exports. A line is removed only with its district."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def record(self, district_id: int, what: str) -> None:
        """Record that this workspace's person exported students. `what` must name no student."""
        self._database.row(
            "INSERT INTO exports (district, what, author) "
            "SELECT id, ?, person() FROM districts WHERE id = ? RETURNING 1",
            what,
            district_id,
        )

    def of_district(self, district_id: int) -> list[Export]:
        """List a district's exports, with the oldest first."""
        query = "SELECT what, author, created FROM exports WHERE district = ? ORDER BY id"
        return [Export(*row) for row in self._database.rows(query, district_id)]
