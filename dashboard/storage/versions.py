"""Versions of scenarios. A version never changes, and it is the only place where data is stored."""

import sqlite3
from collections import OrderedDict, deque
from copy import copy
from dataclasses import replace
from threading import RLock
from typing import NamedTuple

from dashboard.storage.chunks import delete_unused_chunks, join_chunks, store_chunks
from dashboard.storage.database import Database, GoneError
from dashboard.storage.lineage import Lineage, link
from dashboard.storage.rewriting import Rewriting
from solver.evaluation.rechecking import checked
from solver.io.serialization import deserialize, serialize
from solver.model.district import District, Streets
from solver.model.scenario import Scenario
from solver.scenarios.erasure.remeasuring import remeasured

MAX_CACHED_VERSIONS = 8
MAX_CACHED_EDITS = 24
"""This many edits' results are kept besides, since each shares most of its objects with the last.

Planners who work at once send requests for versions that are several edits old.
"""
VERSION_GONE_MESSAGE = "That version of the scenario is no longer saved."
DISTRICT_GONE_MESSAGE = "This district has been deleted, perhaps in another browser tab."


class PackedVersion(NamedTuple):
    """A version that is serialized and ready to be stored."""

    document: bytes
    buses: int | None
    """The number of buses in its plan, or None if it has no plan."""
    streets: Streets | None


def pack_version(scenario: Scenario) -> PackedVersion:
    """Serialize a scenario for storage. This is slow, so do it before opening a transaction.

    The document leaves out the names and the street file. They are stored separately, so that
    versions can share them.
    """
    streets = scenario.district.streets
    streets_without_file = replace(streets, data=b"") if streets else None
    district = replace(scenario.district, name="", key="", streets=streets_without_file)
    document = serialize(replace(scenario, name="", district=district))
    return PackedVersion(document, scenario.plan.fleet if scenario.has_plan else None, streets)


def insert_version(
    connection: sqlite3.Connection,
    district_id: int,
    packed: PackedVersion,
    same_as: int | None = None,
    parent: int | None = None,
) -> int:
    """Store a serialized version of a scenario, and return its id.

    `same_as` is the id of an earlier version that differs from it only in its settings, and
    `parent` that of the version that it was made from.
    """
    if not connection.execute("SELECT 1 FROM districts WHERE id = ?", (district_id,)).fetchone():
        raise GoneError(DISTRICT_GONE_MESSAGE)
    query = "SELECT ? < MIN(id) FROM versions WHERE district = ?"
    # A district's first version is always kept, and only an erasure gives it a later id.
    if connection.execute(query, (parent, district_id)).fetchone()[0]:
        raise GoneError("A student was erased in the meantime, so this was not saved. Try again.")
    if streets := packed.streets:
        connection.execute(
            "INSERT OR IGNORE INTO streets VALUES (?, ?, ?)",
            (district_id, streets.digest, streets.data),
        )
    chunk_ids = store_chunks(connection, district_id, packed.document)
    cursor = connection.execute(
        "INSERT INTO versions (district, buses, same_as, chunks) VALUES (?, ?, ?, ?) RETURNING id",
        (district_id, packed.buses, same_as, chunk_ids),
    )
    version_id = int(cursor.fetchone()[0])
    link(connection, version_id, [parent] if parent else [])
    return version_id


def delete_unused_versions(connection: sqlite3.Connection, district_id: int) -> None:
    """Delete the district's stored versions of scenarios that nothing refers to any longer.

    A version is kept for a scenario's history, the baseline, an issue, a cover, a running job or a
    sweep. Unused ones are left by temporary scenarios that were dropped, and by plans that a solve
    has improved on.
    """
    cursor = connection.execute(
        """DELETE FROM versions WHERE district = ? AND id NOT IN (
            SELECT version FROM history
            UNION SELECT earlier_version FROM history WHERE earlier_version NOTNULL
            UNION SELECT baseline_version FROM districts WHERE baseline_version NOTNULL
            UNION SELECT version FROM issues
            UNION SELECT version FROM issue_steps
            UNION SELECT version FROM covers
            UNION SELECT version FROM runs
            WHERE version NOTNULL AND (state = 'running' OR kind = 'sweep')
        )""",
        (district_id,),
    )
    if cursor.rowcount:
        delete_unused_chunks(connection, district_id)


def district_key(district_id: int) -> str:
    """Return the `District.key` of a stored district, under which its street routes are cached."""
    return f"district-{district_id}"


class Versions:
    """Loads stored versions, and caches those that were used most recently."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._lock, self._reading_lock = RLock(), RLock()
        self._edits = deque[tuple[int, Scenario]](maxlen=MAX_CACHED_EDITS)
        self._cache = OrderedDict[tuple[int, str], Scenario]()
        """Scenarios by version id and scenario name, with the most recently used last."""

    def through(self, database: Database) -> "Versions":
        """Return these versions with another person's rights. The cache is shared.

        That is safe because `load` asks the database before it looks in the cache.
        """
        limited = copy(self)
        limited._database = database
        return limited

    def load(self, version_id: int, name: str = "") -> Scenario:
        """Load a stored version of a scenario, with this `name` and its district's current name.

        Callers that ask at the same time share one load. Raise `GoneError` if it has been deleted.
        """
        districts = self._database.rows(
            "SELECT districts.id, name FROM versions JOIN districts ON districts.id = district "
            "WHERE versions.id = ?",
            version_id,
        )
        if not districts:
            raise GoneError(VERSION_GONE_MESSAGE)
        district_id, district_name = districts[0]
        with self._lock:
            found = self._find_cached(version_id, name)
        if found is None:
            # Reading is slow, and must not hold up those who want a version that is in memory.
            with self._reading_lock:
                with self._lock:
                    found = self._find_cached(version_id, name)
                found = found or self._read(version_id, name, district_id)
                self.add_to_cache(version_id, found)
        with self._lock:
            scenario = self._find_cached(version_id, name) or found
            if scenario.district.name != district_name:
                renamed = replace(scenario.district, name=district_name)
                scenario = replace(scenario, district=renamed)
            if scenario.name != name:
                scenario = replace(scenario, name=name)
            self.add_to_cache(version_id, scenario)
            return scenario

    def rewriting(self) -> Rewriting:
        """Begin to go through every stored version, in order to erase a child."""
        return Rewriting(self._database)

    def lineage(self, district_id: int) -> Lineage:
        """Read which of a district's versions come from which."""
        with self._database.snapshot() as connection:
            return Lineage(connection, district_id)

    def drawn(self, version_id: int) -> int:
        """Return the id of the first version that has the same data and plan as this one."""
        query = "SELECT COALESCE(same_as, id) FROM versions WHERE id = ?"
        return int(self._database.row(query, version_id)[0])

    def add_to_cache(self, version_id: int, scenario: Scenario) -> None:
        """Keep a scenario version in memory. A full cache drops the least recently used."""
        with self._lock:
            self._cache[version_id, scenario.name] = scenario
            self._cache.move_to_end((version_id, scenario.name))
            if len(self._cache) > MAX_CACHED_VERSIONS:
                self._cache.popitem(last=False)

    def add_edit_to_cache(self, version_id: int, scenario: Scenario) -> None:
        """Keep in memory a version that an edit has just made."""
        with self._lock:
            self._edits.append((version_id, scenario))
            self.add_to_cache(version_id, scenario)

    def clear_cache(self) -> None:
        with self._lock:
            self._edits.clear()
            self._cache.clear()

    def streets(self, digest: str) -> Streets:
        """Load the stored street map file that has this hash, without its name or road closures."""
        [data] = self._database.row("SELECT data FROM streets WHERE digest = ? LIMIT 1", digest)
        return Streets("", digest, bytes(data))

    def _find_cached(self, version_id: int, name: str) -> Scenario | None:
        """Return a scenario version from the cache in memory, or None if it is not there.

        A copy cached with this scenario `name` is preferred, but one with another name will do.
        """
        if scenario := self._cache.get((version_id, name)):
            return scenario
        for (cached_id, _), scenario in self._cache.items():
            if cached_id == version_id:
                return scenario
        return next(
            (edit for edit_id, edit in reversed(self._edits) if edit_id == version_id), None
        )

    def _read(self, version_id: int, name: str, district_id: int) -> Scenario:
        """Read a version of a scenario from the database, and give it this `name`.

        Its plan is checked against the rules if an upgrade from an older format left that to do.
        """
        with self._database.snapshot() as connection:
            query = "SELECT chunks FROM versions WHERE id = ?"
            row = connection.execute(query, (version_id,)).fetchone()
            if row is None:
                raise GoneError(VERSION_GONE_MESSAGE)
            document = join_chunks(connection, row["chunks"])
        scenario = deserialize(document, name)
        district = self._with_streets_and_key(scenario.district, district_id)
        return checked(remeasured(replace(scenario, district=district)))

    def _with_streets_and_key(self, district: District, district_id: int) -> District:
        """Return a loaded district with the two things that are not stored in its versions.

        Those are its street map file, and the key under which its street routes are cached.
        """
        streets = district.streets
        if streets:
            streets = replace(streets, data=self.streets(streets.digest).data)
        return replace(district, streets=streets, key=district_key(district_id))
