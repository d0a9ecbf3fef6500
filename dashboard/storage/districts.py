"""The workspace's list of districts.

A stored district is only a name, a baseline and its office's details. Its data is in its scenarios.
The baseline is the version of one scenario that the planner has marked for other plans to be
compared with.
"""

import json
import sqlite3
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import NamedTuple

from dashboard.access import Right
from dashboard.storage.chunks import forget_last_document
from dashboard.storage.database import Database, GoneError
from dashboard.storage.entries import ScenarioEntry, find_entry, require_entry
from dashboard.storage.events import record_event, record_scenario_event
from dashboard.storage.history import append_line
from dashboard.storage.notes import forget_chosen_places
from dashboard.storage.rewriting import Rewriting
from dashboard.storage.scenarios import insert_scenario, pack_with_keys
from dashboard.storage.versions import DISTRICT_GONE_MESSAGE, Versions, district_key, insert_version
from solver.model.errors import InputError
from solver.model.office import Office
from solver.model.scenario import Scenario
from solver.runtime.scratch import remove_leftovers
from solver.travel.streets.cache import (
    delete_cache_except,
    delete_cache_folders,
    district_cache_name,
)

SET_BASELINE = "UPDATE districts SET baseline_scenario = ?, baseline_version = ? WHERE id = ?"


class DistrictEntry(NamedTuple):
    """One row of the list of districts."""

    id: int
    name: str
    made_up: bool
    """Whether it is a fictional place, which is never drawn on real map tiles."""


class Districts:
    """The workspace's table of districts."""

    def __init__(self, database: Database, versions: Versions) -> None:
        self._database = database
        self._versions = versions

    def add(
        self, first_scenario: Scenario, *, made_up: bool = False, is_baseline: bool = False
    ) -> ScenarioEntry:
        """Add a district with its first scenario, and return that scenario's entry.

        `made_up` marks a fictional place. A name that is already in use gets a number added.
        With `is_baseline`, later plans are compared with this one.
        """
        packed = pack_with_keys(first_scenario)
        with self._database.transaction() as connection:
            name = _unused_district_name(connection, first_scenario.district.name)
            [district_id] = connection.execute(
                "INSERT INTO districts (name, made_up) VALUES (?, ?) RETURNING id", (name, made_up)
            ).fetchone()
            scenario_id = insert_scenario(connection, district_id, first_scenario.name, "", None)
            version_id = insert_version(connection, district_id, packed)
            append_line(connection, scenario_id, version_id, None, "Load the district")
            if is_baseline:
                connection.execute(SET_BASELINE, (scenario_id, version_id, district_id))
            return require_entry(connection, scenario_id)

    def entries(self) -> dict[int, DistrictEntry]:
        """Return the districts by id, with the newest first."""
        rows = self._database.rows("SELECT id, name, made_up FROM districts ORDER BY id DESC")
        return {row["id"]: DistrictEntry(*row) for row in rows}

    def rename(self, district_id: int, name: str) -> None:
        with self._database.transaction() as connection:
            connection.execute("UPDATE districts SET name = ? WHERE id = ?", (name, district_id))
            record_event(connection, "rename district", district_id)

    def office(self, district_id: int) -> Office:
        """Return the phone number, message and logo that go on a district's papers."""
        rows = self._database.rows("SELECT office FROM districts WHERE id = ?", district_id)
        return Office(**json.loads(rows[0]["office"])) if rows else Office()

    def set_office(self, district_id: int, office: Office) -> None:
        document = json.dumps(asdict(office))
        with self._database.transaction() as connection:
            query = "UPDATE districts SET office = ? WHERE id = ?"
            connection.execute(query, (document, district_id))
            record_event(connection, "change office", district_id)

    def baseline(self, district_id: int) -> ScenarioEntry | None:
        """Return the scenario marked for comparisons, at the version it had when it was marked.

        Return None if the district has no baseline, or if that scenario has been deleted.
        """
        with self._database.snapshot() as connection:
            return _find_baseline(connection, district_id)

    def mark_baseline(self, scenario_id: int) -> None:
        """Make a scenario's newest version the plan that its district's others are compared with.

        Later changes to the scenario do not change the baseline. It must have a plan.
        """
        with self._database.transaction() as connection:
            entry = require_entry(connection, scenario_id)
            if entry.buses is None:
                raise InputError(
                    "This scenario has no plan yet, so it cannot be the baseline. Press Solve, or "
                    "import today's plan."
                )
            _preserve_old_baseline(connection, entry.district, scenario_id)
            connection.execute(SET_BASELINE, (scenario_id, entry.version, entry.district))
            record_scenario_event(connection, "mark baseline", scenario_id)

    def clear_baseline(self, district_id: int) -> None:
        """Unmark the plan that the district's others are compared with. It stays as a scenario."""
        with self._database.transaction() as connection:
            _preserve_old_baseline(connection, district_id, None)
            record_event(connection, "clear baseline", district_id)
            connection.execute(
                "UPDATE districts SET baseline_scenario = NULL, baseline_version = NULL "
                "WHERE id = ?",
                (district_id,),
            )

    def delete(self, district_id: int) -> None:
        """Permanently delete a district, with its scenarios, jobs, notes and cached street routes.

        If its cache cannot be deleted, raise `InputError` and keep it for another try.
        """
        self._database.person.require(Right.EDIT)
        # The command line caches its routes with an empty key, and so does an upload.
        keys = district_key(district_id), ""
        streets = self._street_digests(district_id)
        caches = [district_cache_name(digest, key) for digest in streets for key in keys]
        delete_cache_folders(caches)
        with self._database.transaction() as connection:
            connection.execute("DELETE FROM districts WHERE id = ?", (district_id,))
            connection.execute(
                "DELETE FROM notes WHERE key LIKE '% of district ' || :id "
                "OR key = 'trial origins ' || :id",
                {"id": district_id},
            )
            forget_chosen_places(connection)
        self._forget_versions()
        Rewriting(self._database).compact()
        delete_cache_folders(caches)  # for work that was under way
        remove_leftovers()

    def delete_street_caches_with_child(self, district_ids: Container[int]) -> None:
        """Delete each street cache that may hold the home of a child who is in these districts.

        Only the other districts' are known not to. Uploads and the command line make caches too.
        """
        self._database.person.require(Right.EDIT)
        self._forget_versions()
        delete_cache_except(
            district_cache_name(digest, district_key(district_id))
            for district_id, digest in self._database.rows("SELECT district, digest FROM streets")
            if district_id not in district_ids
        )

    def _forget_versions(self) -> None:
        self._versions.clear_cache()
        forget_last_document()

    @contextmanager
    def working_on(self, district_id: int) -> Iterator[None]:
        """Enclose work that may cache street routes, in case of a deletion or an erasure meanwhile.

        After either, remove what the work has cached since. If the district is gone, also raise
        `GoneError` for any outcome.
        """
        query = "SELECT MIN(id) FROM versions WHERE district = ?"
        streets = self._street_digests(district_id)
        [first_version] = self._database.row(query, district_id)
        try:
            yield
        finally:
            [first_now] = self._database.row(query, district_id)
            if first_now != first_version:
                key = district_key(district_id)
                delete_cache_folders(district_cache_name(digest, key) for digest in streets)
            if first_now is None:
                raise GoneError(DISTRICT_GONE_MESSAGE)

    def _street_digests(self, district_id: int) -> list[str]:
        rows = self._database.rows("SELECT digest FROM streets WHERE district = ?", district_id)
        return [digest for [digest] in rows]


def _unused_district_name(connection: sqlite3.Connection, name: str) -> str:
    """Return `name` if no district has it, or else the first free "name (2)", "name (3)"…"""
    names_in_use = {row["name"] for row in connection.execute("SELECT name FROM districts")}
    candidate, number = name, 1
    while candidate in names_in_use:
        number += 1
        candidate = f"{name} ({number})"
    return candidate


def _find_baseline(connection: sqlite3.Connection, district_id: int) -> ScenarioEntry | None:
    """Return the scenario marked for comparisons, at the version it had when marked, or None.

    If the scenario has been edited since it was marked, the returned entry's name says so.
    """
    row = connection.execute(
        "SELECT baseline_scenario, COALESCE(same_as, versions.id), buses FROM districts "
        "JOIN versions ON versions.id = baseline_version WHERE districts.id = ?",
        (district_id,),
    ).fetchone()
    if row is None:
        return None
    scenario_id, version_id, buses = row
    entry = find_entry(connection, scenario_id)
    if entry is None or entry.is_deleted:
        return None
    if entry.drawn_version == version_id:
        return entry
    name = f"{entry.name} before its changes"
    return entry._replace(name=name, version=version_id, drawn_version=version_id, buses=buses)


def _preserve_old_baseline(
    connection: sqlite3.Connection, district_id: int, new_baseline_id: int | None
) -> None:
    """Keep the plan marked for comparisons (the baseline) from being lost when it is unmarked.

    If its scenario has been edited since it was marked, the marked version is saved as a new
    scenario, so that the planner can choose it again. Nothing is saved if `new_baseline_id` is the
    same scenario, because marking a scenario again is meant to replace its earlier version.
    """
    baseline = _find_baseline(connection, district_id)
    if baseline is None or baseline.id == new_baseline_id:
        return
    if baseline != require_entry(connection, baseline.id):
        scenario_id = insert_scenario(connection, district_id, baseline.name, "", baseline.id)
        append_line(connection, scenario_id, baseline.version, None, "Keep the earlier baseline")
