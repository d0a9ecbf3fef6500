"""Saved districts."""

import zlib
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from dashboard.storage.database import Database
from dashboard.storage.streets import (
    store_street_data,
    street_data,
    with_street_data,
    without_street_data,
)
from solver.io.serialisation import deserialise, serialise
from solver.model.district import District, Streets
from solver.travel.streets.cache import forget


class DistrictEntry(NamedTuple):
    id: int
    name: str
    made_up: bool
    """A made-up place is never drawn on real map tiles."""
    edition: int
    """Rises whenever its name or its contents change."""


class Districts:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, district: District, *, made_up: bool = False) -> int:
        document = _packed(district)
        with self._database.transaction() as connection:
            taken = {row["name"] for row in connection.execute("SELECT name FROM districts")}
            names = [district.name, *(f"{district.name} ({n + 2})" for n in range(len(taken)))]
            added = connection.execute(
                "INSERT INTO districts (name, made_up, document) VALUES (?, ?, ?) RETURNING id",
                (next(name for name in names if name not in taken), made_up, document),
            )
            number = int(added.fetchone()[0])
            store_street_data(connection, number, district)
            return number

    def change(self, number: int, edit: Callable[[District], District]) -> None:
        """Edit a district as it stands now, so that nothing saved meanwhile is lost.

        Its scenarios keep the district that they were made for.
        """
        with self._database.transaction() as connection:
            edited = edit(self.load(number))
            connection.execute(
                "UPDATE districts SET document = ?, edition = edition + 1 WHERE id = ?",
                (_packed(edited), number),
            )
            store_street_data(connection, number, edited)

    def entries(self) -> dict[int, DistrictEntry]:
        rows = self._database.rows(
            "SELECT id, name, made_up, edition FROM districts ORDER BY id DESC"
        )
        return {row["id"]: DistrictEntry(*row) for row in rows}

    def load(self, district: int) -> District:
        name, document = self._database.row(
            "SELECT name, document FROM districts WHERE id = ?", district
        )
        loaded = deserialise(District, zlib.decompress(document), name)
        return with_street_data(self._database, replace(loaded, name=name))

    def streets(self, digest: str) -> Streets:
        return Streets("", digest, street_data(self._database, digest))

    def rename(self, district: int, name: str) -> None:
        self._database.rows(
            "UPDATE districts SET name = ?, edition = edition + 1 WHERE id = ?", name, district
        )

    def delete(self, district: int) -> None:
        """Remove a district with its scenarios, runs and cached routes."""
        for [digest] in self._database.rows(
            "SELECT digest FROM streets WHERE district = ?", district
        ):
            forget(digest)
        self._database.rows("DELETE FROM districts WHERE id = ?", district)
        self._database.rows("PRAGMA wal_checkpoint(TRUNCATE)")  # the log would still hold it


def _packed(district: District) -> bytes:
    return zlib.compress(serialise(without_street_data(district)))
