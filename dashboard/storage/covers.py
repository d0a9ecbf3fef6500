"""Covers: the plans for dates on which some buses are out. They never change an issue."""

import json
import sqlite3
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from dashboard.access import Right
from dashboard.storage.database import Database
from dashboard.storage.issues import require_issue
from dashboard.storage.versions import PackedVersion, insert_version


class Cover(NamedTuple):
    """A plan that stands in for an issue's on some dates."""

    id: int
    district: int
    issue: int
    covered_version: int
    """The version in service that it was made from."""
    version: int
    dates: tuple[date, ...]
    buses: tuple[str, ...]
    """The numbers of the buses that are out."""
    author: str
    """The name of who made it, which is empty for the owner."""
    created: str
    """When it was made, in UTC."""
    made_for: tuple[date, ...]
    """Its dates before any were canceled."""
    ended_by: str | None
    """The name of who canceled it, if anyone has."""
    ended_at: str | None


class Covers:
    """The workspace's table of covers."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(
        self,
        issue_id: int,
        covered_version_id: int,
        dates: Sequence[date],
        buses: Sequence[str],
        packed: PackedVersion,
        token: str,
    ) -> Cover:
        """Store a cover and return it. A repeated `token` returns the one that it first made."""
        self._database.person.require(Right.COVER)
        # A cover's plan is a version, which a dispatcher may store in no other way.
        with self._database.granting(Right.EDIT).transaction() as connection:
            row = connection.execute("SELECT * FROM covers WHERE token = ?", (token,)).fetchone()
            if row is None:
                district_id = require_issue(connection, issue_id).district
                version_id = insert_version(connection, district_id, packed)
                lists = json.dumps([day.isoformat() for day in dates]), json.dumps(list(buses))
                row = connection.execute(
                    "INSERT INTO covers (district, issue, covered_version, version, dates, buses, "
                    "token, made_for, author) VALUES (?, ?, ?, ?, ?, ?, ?, ?, person()) "
                    "RETURNING *",
                    (
                        district_id,
                        issue_id,
                        covered_version_id,
                        version_id,
                        *lists,
                        token,
                        lists[0],
                    ),
                ).fetchone()
            return _cover_from(row)

    def get(self, cover_id: int) -> Cover:
        return _cover_from(self._database.row("SELECT * FROM covers WHERE id = ?", cover_id))

    def of_district(self, district_id: int) -> list[Cover]:
        """List a district's covers that still have a date, with the oldest first."""
        query = "SELECT * FROM covers WHERE district = ? AND dates != '[]' ORDER BY id"
        return [_cover_from(row) for row in self._database.rows(query, district_id)]

    def ever_made(self, district_id: int) -> list[Cover]:
        """List a district's covers, even canceled ones, with the oldest first."""
        query = "SELECT * FROM covers WHERE district = ? ORDER BY id"
        return [_cover_from(row) for row in self._database.rows(query, district_id)]

    def end_before(self, cover_id: int, day: date) -> None:
        """Take this date and all later ones off a cover."""
        self._database.rows(
            "UPDATE covers SET dates = (SELECT json_group_array(value) FROM json_each(dates) "
            "WHERE value < ?), ended_by = COALESCE(ended_by, person()), "
            "ended_at = COALESCE(ended_at, CURRENT_TIMESTAMP) WHERE id = ?",
            day.isoformat(),
            cover_id,
        )


def _cover_from(row: sqlite3.Row) -> Cover:
    return Cover(
        id=row["id"],
        district=row["district"],
        issue=row["issue"],
        covered_version=row["covered_version"],
        version=row["version"],
        dates=tuple(map(date.fromisoformat, json.loads(row["dates"]))),
        buses=tuple(json.loads(row["buses"])),
        author=row["author"],
        created=row["created"],
        made_for=tuple(map(date.fromisoformat, json.loads(row["made_for"]))),
        ended_by=row["ended_by"],
        ended_at=row["ended_at"],
    )
