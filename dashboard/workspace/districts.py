"""Saved districts."""

import zlib
from dataclasses import replace
from typing import NamedTuple

from dashboard.workspace.database import Database
from solver.files.documents import from_document, to_document
from solver.model.district import District


class DistrictEntry(NamedTuple):
    id: int
    name: str
    made_up: bool
    """A made-up place is never drawn on real map tiles."""


class Districts:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, district: District, *, made_up: bool = False) -> int:
        document = zlib.compress(to_document(district))
        with self._database.transaction() as connection:
            taken = {row["name"] for row in connection.execute("SELECT name FROM districts")}
            names = [district.name, *(f"{district.name} ({n + 2})" for n in range(len(taken)))]
            added = connection.execute(
                "INSERT INTO districts (name, made_up, document) VALUES (?, ?, ?) RETURNING id",
                (next(name for name in names if name not in taken), made_up, document),
            )
            return int(added.fetchone()[0])

    def entries(self) -> dict[int, DistrictEntry]:
        rows = self._database.rows("SELECT id, name, made_up FROM districts ORDER BY id DESC")
        return {
            row["id"]: DistrictEntry(row["id"], row["name"], bool(row["made_up"])) for row in rows
        }

    def load(self, district: int) -> District:
        name, document = self._database.row(
            "SELECT name, document FROM districts WHERE id = ?", district
        )
        return replace(from_document(District, zlib.decompress(document), name), name=name)

    def rename(self, district: int, name: str) -> None:
        self._database.rows("UPDATE districts SET name = ? WHERE id = ?", name, district)

    def delete(self, district: int) -> None:
        """Remove a district with its scenarios and runs, overwriting what they held."""
        self._database.rows("DELETE FROM districts WHERE id = ?", district)
