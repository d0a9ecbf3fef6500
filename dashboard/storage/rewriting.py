"""Rewrite what a district has stored, which only erasing a child may do.

The district's versions get new ids, so an id still stands for one content forever. Whatever holds
an old one, such as a cache, an open tab or another server, finds that it is gone.
"""

import json
import sqlite3
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple

from dashboard.access import Right
from dashboard.storage.chunks import (
    Chunk,
    ChunkReader,
    delete_unused_chunks,
    split_into_chunks,
    store_chunk_lists,
)
from dashboard.storage.database import Database, DiskFullError
from dashboard.storage.events import record_event
from dashboard.storage.notes import forget_chosen_places
from solver.model.errors import InputError
from solver.scenarios.erasure.traces import Traces

VERSION_COLUMNS = (
    ("history", "version"),
    ("history", "earlier_version"),
    ("parents", "version"),
    ("parents", "parent"),
    ("issues", "version"),
    ("issue_steps", "version"),
    ("covers", "version"),
    ("covers", "covered_version"),
    ("runs", "version"),
    ("districts", "baseline_version"),
    ("versions", "same_as"),
    ("versions", "id"),
)
"""Every column that holds a version's id, with the ids themselves last."""
IN_DISTRICT = "district = :district"
IN_ITS_SCENARIOS = "scenario IN (SELECT id FROM scenarios WHERE district = :district)"


class TextColumn(NamedTuple):
    """A column whose text may mention a child."""

    table: str
    name: str
    condition: str
    """Which rows are a district's."""
    is_json: bool = False
    is_about_students: bool = True
    """If not, a name of one word is more likely a town's or a school's."""


TEXT_COLUMNS = (
    TextColumn("history", "title", IN_ITS_SCENARIOS),
    TextColumn("history", "summary", IN_ITS_SCENARIOS),
    TextColumn("scenarios", "name", IN_DISTRICT),
    TextColumn("runs", "error", IN_DISTRICT),
    TextColumn("exports", "what", IN_DISTRICT),
    TextColumn("issues", "accepted", IN_DISTRICT, is_json=True),
    TextColumn("runs", "progress", IN_DISTRICT, is_json=True),
    TextColumn("runs", "request", IN_DISTRICT, is_json=True, is_about_students=False),
    TextColumn("districts", "name", "id = :district", is_about_students=False),
    TextColumn("districts", "office", "id = :district", is_json=True, is_about_students=False),
    TextColumn("notes", "value", "TRUE", is_json=True, is_about_students=False),
)
BUSY_MESSAGE = (
    "The solver is working, and its plan may hold this student. Nothing was erased. Wait for it to "
    "finish or press Stop, and then try again."
)


class StoredVersion(NamedTuple):
    """A version as it is stored."""

    id: int
    district: int
    document: bytes


class NewContent(NamedTuple):
    """What is to take the place of a version."""

    chunks: list[Chunk]
    buses: int | None


class Rewriting:
    """Reads all versions, and replaces some. The slow work is done before the one transaction."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._reader = ChunkReader()
        self._new_chunks: dict[bytes, Chunk] = {}

    def version_ids(self) -> list[int]:
        return [row[0] for row in self._database.rows("SELECT id FROM versions ORDER BY id")]

    def read(self, version_ids: Collection[int]) -> Iterator[StoredVersion]:
        """Yield those of these versions that are still stored."""
        for version_id in version_ids:
            with self._database.snapshot() as connection:
                query = "SELECT district, chunks FROM versions WHERE id = ?"
                row = connection.execute(query, (version_id,)).fetchone()
                document = row and self._reader.join(connection, row["chunks"])
            if row:
                yield StoredVersion(version_id, row["district"], document)

    def content(self, document: bytes, buses: int | None) -> NewContent:
        """Prepare a document for `replace`. All documents share their memory, as they do disk."""
        chunks = split_into_chunks(document)
        return NewContent(
            [self._new_chunks.setdefault(each.digest, each) for each in chunks], buses
        )

    @contextmanager
    def alone(self) -> Iterator[sqlite3.Connection]:
        """Open the one transaction, during which nobody else can write. Refuse during a run."""
        with self._database.transaction() as connection:
            if connection.execute("SELECT 1 FROM runs WHERE state = 'running'").fetchone():
                raise InputError(BUSY_MESSAGE)
            connection.execute("PRAGMA defer_foreign_keys = ON")
            yield connection

    def compact(self) -> None:
        """Write the file afresh, since SQLite may leave old bytes in pages that it rearranges."""
        with suppress(DiskFullError, sqlite3.OperationalError):
            self._database.granting(*Right).rows("VACUUM")  # It copies the accounts too.


def rewrite_district(
    connection: sqlite3.Connection,
    district_id: int,
    contents: Mapping[int, NewContent],
    traces: Traces,
) -> None:
    """Give a district's versions new `contents` by id, and take `traces` out of its other text."""
    packed = store_chunk_lists(connection, district_id, (new.chunks for new in contents.values()))
    for (version_id, content), packed_ids in zip(contents.items(), packed, strict=True):
        query = "UPDATE versions SET chunks = ?, buses = ? WHERE id = ?"
        connection.execute(query, (packed_ids, content.buses, version_id))
    delete_unused_chunks(connection, district_id)
    connection.execute("DELETE FROM told WHERE district = ?", (district_id,))
    forget_chosen_places(connection)
    _renumber_versions(connection, district_id)
    record_event(connection, "erase student", district_id)

    for column in TEXT_COLUMNS:
        scrub = traces.without_anything if column.is_about_students else traces.without_identity
        change = partial(_scrubbed_json, scrub) if column.is_json else scrub
        connection.create_function("scrubbed", 1, change)
        connection.execute(
            f"UPDATE {column.table} SET {column.name} = scrubbed({column.name}) "
            f"WHERE {column.condition}",
            {"district": district_id},
        )


def _scrubbed_json(scrub: Callable[[str], str], text: str) -> str:
    scrubbed = _with_strings_changed(value := json.loads(text), scrub)
    return text if scrubbed == value else json.dumps(scrubbed)


def _renumber_versions(connection: sqlite3.Connection, district_id: int) -> None:
    """Give a district's versions ids that were never used, in the same order."""
    [offset] = connection.execute(
        "SELECT seq + 1 - (SELECT MIN(id) FROM versions WHERE district = ?) "
        "FROM sqlite_sequence WHERE name = 'versions'",
        (district_id,),
    ).fetchone()
    if offset is None:
        return
    for table, column in VERSION_COLUMNS:
        connection.execute(
            f"UPDATE {table} SET {column} = {column} + ? "
            f"WHERE {column} IN (SELECT id FROM versions WHERE district = ?)",
            (offset, district_id),
        )
    connection.execute(
        "UPDATE sqlite_sequence SET seq = MAX(seq, (SELECT MAX(id) FROM versions)) "
        "WHERE name = 'versions'"
    )


def _with_strings_changed(value: Any, change: Callable[[str], str]) -> Any:
    """Apply `change` to every string in some JSON, including the keys."""
    if isinstance(value, dict):
        return {change(key): _with_strings_changed(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_strings_changed(item, change) for item in value]
    return change(value) if isinstance(value, str) else value
