"""The list of districts. A district is a name and a baseline: its data is in its scenarios."""

import sqlite3
from typing import NamedTuple

from dashboard.storage.database import Database
from dashboard.storage.entries import ScenarioEntry, entries_where, kept_entry
from dashboard.storage.history import append_line
from dashboard.storage.scenarios import insert_scenario, packed_with_keys
from dashboard.storage.versions import Versions, district_key, insert_version
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.travel.streets.cache import forget, routes_name


class DistrictEntry(NamedTuple):
    id: int
    name: str
    made_up: bool
    """A made-up place is never drawn on real map tiles."""


class Districts:
    def __init__(self, database: Database, versions: Versions) -> None:
        self._database, self._versions = database, versions

    def add(self, first: Scenario, *, made_up: bool = False) -> ScenarioEntry:
        """Add a district with its first scenario, and return that scenario."""
        version, name = packed_with_keys(first), first.district.name
        with self._database.transaction() as connection:
            taken = {row["name"] for row in connection.execute("SELECT name FROM districts")}
            names = [name, *(f"{name} ({n + 2})" for n in range(len(taken)))]
            [district] = connection.execute(
                "INSERT INTO districts (name, made_up) VALUES (?, ?) RETURNING id",
                (next(name for name in names if name not in taken), made_up),
            ).fetchone()
            scenario = insert_scenario(connection, district, first.name, "", None)
            number = insert_version(connection, district, version)
            append_line(connection, scenario, number, None, "Load the district")
            return kept_entry(connection, scenario)

    def entries(self) -> dict[int, DistrictEntry]:
        """List the districts with the newest first."""
        rows = self._database.rows("SELECT id, name, made_up FROM districts ORDER BY id DESC")
        return {row["id"]: DistrictEntry(*row) for row in rows}

    def rename(self, district: int, name: str) -> None:
        self._database.rows("UPDATE districts SET name = ? WHERE id = ?", name, district)

    def baseline(self, district: int) -> ScenarioEntry | None:
        """Find the baseline: a scenario at the version that it had when it was marked."""
        with self._database.reading() as connection:
            return _baseline(connection, district)

    def mark_baseline(self, scenario: int) -> None:
        """Make a scenario's newest version the baseline. Later changes leave that as it is."""
        with self._database.transaction() as connection:
            entry = kept_entry(connection, scenario)
            if entry.buses is None:
                raise InputError("A baseline needs a plan. Press Solve, or import today's plan.")
            _keep_old_baseline(connection, entry.district, scenario)
            connection.execute(
                "UPDATE districts SET baseline_scenario = ?, baseline_version = ? WHERE id = ?",
                (scenario, entry.version, entry.district),
            )

    def clear_baseline(self, district: int) -> None:
        with self._database.transaction() as connection:
            _keep_old_baseline(connection, district, None)
            connection.execute(
                "UPDATE districts SET baseline_scenario = NULL, baseline_version = NULL "
                "WHERE id = ?",
                (district,),
            )

    def delete(self, district: int) -> None:
        """Remove a district with its scenarios, runs and cached routes."""
        streets = self._database.rows("SELECT digest FROM streets WHERE district = ?", district)
        self._database.rows("DELETE FROM districts WHERE id = ?", district)
        self._versions.forget_all()
        for [digest] in streets:
            for key in district_key(district), "":  # the command line's routes have no key
                forget(routes_name(digest, key))


def _baseline(connection: sqlite3.Connection, district: int) -> ScenarioEntry | None:
    marked = connection.execute(
        "SELECT baseline_scenario, COALESCE(same_as, versions.id), buses FROM districts "
        "JOIN versions ON versions.id = baseline_version WHERE districts.id = ?",
        (district,),
    ).fetchone()
    if marked is None:
        return None
    scenario, version, buses = marked
    entry = entries_where(connection, "scenarios.id = ?", scenario).get(scenario)
    if entry is None or entry.is_deleted:
        return None
    if entry.drawn_version == version:
        return entry
    name = f"{entry.name} before its changes"
    return entry._replace(name=name, version=version, drawn_version=version, buses=buses)


def _keep_old_baseline(connection: sqlite3.Connection, district: int, marked: int | None) -> None:
    """A baseline whose scenario has moved on becomes a scenario, so it can be chosen again.

    Marking that same scenario again is meant to replace it.
    """
    old = _baseline(connection, district)
    if old and old.id != marked and old != kept_entry(connection, old.id):
        scenario = insert_scenario(connection, district, old.name, "", old.id)
        append_line(connection, scenario, old.version, None, "Keep the earlier baseline")
