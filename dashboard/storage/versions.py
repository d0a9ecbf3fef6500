"""Versions of scenarios. A version never changes, and is the only place where data is stored."""

import sqlite3
from collections import OrderedDict
from dataclasses import replace
from threading import RLock
from typing import NamedTuple

from dashboard.storage.chunks import delete_unused_chunks, join_chunks, store_chunks
from dashboard.storage.database import Database, GoneError
from solver.evaluation.rechecking import checked
from solver.io.serialization import deserialize, serialize
from solver.model.district import District, Streets
from solver.model.scenario import Scenario

MOST_CACHED = 8
GONE = "That version is no longer in the workspace."


class Packed(NamedTuple):
    """A version that is ready to be stored. Packing is slow, so it is done before a transaction."""

    document: bytes
    buses: int | None
    streets: Streets | None


def packed(scenario: Scenario) -> Packed:
    """Names and street files are stored apart, so that versions can share them."""
    streets = scenario.district.streets
    district = replace(
        scenario.district, name="", key="", streets=streets and replace(streets, data=b"")
    )
    document = serialize(replace(scenario, name="", district=district))
    return Packed(document, scenario.plan.fleet if scenario.has_plan else None, streets)


def insert_version(
    connection: sqlite3.Connection, district: int, version: Packed, same_as: int | None = None
) -> int:
    """Store a version. `same_as` is an earlier one that differs only in its settings."""
    if not connection.execute("SELECT 1 FROM districts WHERE id = ?", (district,)).fetchone():
        raise GoneError("This district has been deleted, perhaps in another tab.")
    if streets := version.streets:
        connection.execute(
            "INSERT OR IGNORE INTO streets VALUES (?, ?, ?)",
            (district, streets.digest, streets.data),
        )
    added = connection.execute(
        "INSERT INTO versions (district, buses, same_as, chunks) VALUES (?, ?, ?, ?) RETURNING id",
        (district, version.buses, same_as, store_chunks(connection, district, version.document)),
    )
    return int(added.fetchone()[0])


def delete_unused_versions(connection: sqlite3.Connection, district: int) -> None:
    """Delete what only a dropped draft or a solve's earlier plan had."""
    deleted = connection.execute(
        """DELETE FROM versions WHERE district = ? AND id NOT IN (
            SELECT version FROM history
            UNION SELECT earlier_version FROM history WHERE earlier_version NOTNULL
            UNION SELECT baseline_version FROM districts WHERE baseline_version NOTNULL
            UNION SELECT version FROM runs
            WHERE version NOTNULL AND (state = 'running' OR kind = 'sweep')
        )""",
        (district,),
    )
    if deleted.rowcount:
        delete_unused_chunks(connection, district)


def district_key(district: int) -> str:
    return f"district-{district}"


class Versions:
    def __init__(self, database: Database) -> None:
        self._database, self._lock = database, RLock()
        self._cache = OrderedDict[tuple[int, str], Scenario]()

    def load(self, version: int, name: str = "") -> Scenario:
        """Load a version under its scenario's name. Callers that ask together share one load."""
        owner = self._database.rows(
            "SELECT districts.id, name FROM versions JOIN districts ON districts.id = district "
            "WHERE versions.id = ?",
            version,
        )
        if not owner:
            raise GoneError(GONE)
        district, district_name = owner[0]
        with self._lock:
            alike = (cached for (number, _), cached in self._cache.items() if number == version)
            found = self._cache.get((version, name)) or next(alike, None)
            scenario = found or self._read(version, name, district)
            if scenario.district.name != district_name:
                renamed = replace(scenario.district, name=district_name)
                scenario = replace(scenario, district=renamed)
            scenario = scenario if scenario.name == name else replace(scenario, name=name)
            self.remember(version, scenario)
            return scenario

    def remember(self, version: int, scenario: Scenario) -> None:
        """Keep a version at hand that was just loaded or stored."""
        with self._lock:
            self._cache[version, scenario.name] = scenario
            self._cache.move_to_end((version, scenario.name))
            if len(self._cache) > MOST_CACHED:
                self._cache.popitem(last=False)

    def forget_all(self) -> None:
        with self._lock:
            self._cache.clear()

    def streets(self, digest: str) -> Streets:
        [data] = self._database.row("SELECT data FROM streets WHERE digest = ? LIMIT 1", digest)
        return Streets("", digest, bytes(data))

    def _read(self, version: int, name: str, district: int) -> Scenario:
        with self._database.reading() as connection:
            query = "SELECT chunks FROM versions WHERE id = ?"
            if (row := connection.execute(query, (version,)).fetchone()) is None:
                raise GoneError(GONE)
            document = join_chunks(connection, row["chunks"])
        scenario = deserialize(document, name)
        return checked(replace(scenario, district=self._completed(scenario.district, district)))

    def _completed(self, district: District, number: int) -> District:
        streets = district.streets
        streets = streets and replace(streets, data=self.streets(streets.digest).data)
        return replace(district, streets=streets, key=district_key(number))
