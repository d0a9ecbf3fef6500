"""The list of a district's scenarios: adding, copying, naming and deleting them.

A *draft* is a scenario that the planner has not chosen to keep. It can be shown, but is in no list
of plans, and is dropped once there are enough newer ones of its kind.
"""

import sqlite3
from itertools import count

from dashboard.storage.database import Database, GoneError
from dashboard.storage.entries import ScenarioEntry, entries_where, kept_entry
from dashboard.storage.history import append_line, is_first_time
from dashboard.storage.versions import (
    Packed,
    Versions,
    delete_unused_versions,
    insert_version,
    packed,
)
from solver.model.errors import InputError
from solver.model.keys import fresh_keys, key_from
from solver.model.scenario import Scenario
from solver.scenarios.keying import with_keys

TRIAL, TRADE_OFF = "trial", "trade-off"
"""The kinds of draft: from moving a weight's slider, and a point of a trade-off."""
MOST_DRAFTS = 8


class Scenarios:
    def __init__(self, database: Database, versions: Versions) -> None:
        self._database, self._versions = database, versions

    def add(
        self,
        district: int,
        scenario: Scenario,
        name: str = "",
        *,
        title: str = "Solve",
        draft: str = "",
        source: int | None = None,
    ) -> int:
        """Start a scenario with this version. Without a name it is the next "Plan", or "Trial"."""
        version = packed_with_keys(scenario)
        with self._database.transaction() as connection:
            number = insert_scenario(connection, district, name, draft, source)
            append_line(
                connection, number, insert_version(connection, district, version), None, title
            )
            _drop_old_drafts(connection, district, draft)
            return number

    def copy(self, original: int, request: str) -> int | None:
        """Start a scenario from another's newest version. Returns None if the request was done."""
        with self._database.transaction() as connection:
            if not is_first_time(connection, request, original):
                return None
            entry = kept_entry(connection, original)
            number = insert_scenario(
                connection, entry.district, f"{entry.name}, copy", "", original
            )
            append_line(connection, number, entry.version, None, f"Copy {entry.name}")
            return number

    def save_for_run(self, run: int, version: Packed, name: str, title: str, draft: str) -> None:
        """Keep a run's best plan: in a new line of history at first, and in that line after."""
        with self._database.transaction() as connection:
            query = "SELECT * FROM runs WHERE id = ? AND state = 'running'"
            if (row := connection.execute(query, (run,)).fetchone()) is None:
                return
            district, scenario, line = row["district"], row["scenario"], row["line"]
            number = insert_version(connection, district, version)
            if line:
                connection.execute("UPDATE history SET version = ? WHERE id = ?", (number, line))
            elif scenario:
                line = append_line(connection, scenario, number, row["version"], title)
            else:
                scenario = insert_scenario(connection, district, name, draft, row["source"])
                line = append_line(connection, scenario, number, None, title)
            query = "UPDATE runs SET scenario = ?, line = ? WHERE id = ?"
            connection.execute(query, (scenario, line, run))
            _drop_old_drafts(connection, district, draft)
            delete_unused_versions(connection, district)

    def rename(self, number: int, name: str) -> None:
        self._database.rows("UPDATE scenarios SET name = ?, draft = '' WHERE id = ?", name, number)

    def keep(self, number: int) -> None:
        """Make a draft the district's next "Plan". Any other scenario stays as it is."""
        with self._database.transaction() as connection:
            if (entry := kept_entry(connection, number)).draft:
                name = _next_name(connection, entry.district, "")
                query = "UPDATE scenarios SET name = ?, draft = '' WHERE id = ?"
                connection.execute(query, (name, number))

    def delete(self, number: int) -> None:
        """Hide a scenario. It can be restored until its district is deleted."""
        with self._database.transaction() as connection:
            entry = entries_where(connection, "scenarios.id = ?", number).get(number)
            if entry and _listed(connection, entry.district).keys() == {number}:
                raise InputError("This is the district's only scenario, and it holds the data.")
            connection.execute("UPDATE scenarios SET is_deleted = 1 WHERE id = ?", (number,))

    def restore(self, number: int) -> None:
        self._database.rows("UPDATE scenarios SET is_deleted = 0 WHERE id = ?", number)

    def entry(self, number: int) -> ScenarioEntry:
        """Refuses a scenario that has been deleted."""
        with self._database.reading() as connection:
            return kept_entry(connection, number)

    def entries(self, district: int, also: int | None = None) -> dict[int, ScenarioEntry]:
        """List the scenarios with the newest first. Of the drafts, only `also` is listed."""
        with self._database.reading() as connection:
            return _listed(connection, district, also)

    def drafts(self, district: int, kind: str) -> dict[int, ScenarioEntry]:
        with self._database.reading() as connection:
            condition = "scenarios.district = ? AND draft = ? AND NOT is_deleted"
            return entries_where(connection, condition, district, kind)

    def deleted(self, district: int) -> dict[int, ScenarioEntry]:
        with self._database.reading() as connection:
            return entries_where(connection, "scenarios.district = ? AND is_deleted", district)

    def load(self, number: int) -> Scenario:
        """Load a scenario's newest version."""
        while True:
            entry = self.entry(number)
            try:
                return self._versions.load(entry.version, entry.name)
            except GoneError:
                if self.entry(number) == entry:  # otherwise a solve has just replaced it
                    raise


def packed_with_keys(scenario: Scenario) -> Packed:
    """Pack a scenario that may come from outside the workspace, and so may have no keys."""
    seed = key_from(scenario.district.points, scenario.has_plan and scenario.plan)
    return packed(with_keys(scenario, None, fresh_keys(seed)))


def insert_scenario(
    connection: sqlite3.Connection, district: int, name: str, draft: str, source: int | None
) -> int:
    """A name that is taken gains a number. A draft's source is passed on in place of the draft."""
    parent = entries_where(connection, "scenarios.id = ?", source).get(source or 0)
    source = parent.source if parent and parent.draft else source
    taken = {entry.name for entry in _listed(connection, district).values()}
    names = (name if number == 1 else f"{name} {number}" for number in count(1))
    name = (
        next(n for n in names if n not in taken)
        if name
        else _next_name(connection, district, draft)
    )
    added = connection.execute(
        "INSERT INTO scenarios (district, name, draft, source) "
        "SELECT id, ?, ?, ? FROM districts WHERE id = ? RETURNING id",
        (name, draft, source, district),
    ).fetchone()
    if added is None:
        raise GoneError("This district has been deleted, perhaps in another tab.")
    return int(added[0])


def _listed(
    connection: sqlite3.Connection, district: int, also: int | None = None
) -> dict[int, ScenarioEntry]:
    condition = "scenarios.district = ? AND NOT is_deleted AND (draft = '' OR scenarios.id = ?)"
    return entries_where(connection, condition, district, also)


def _next_name(connection: sqlite3.Connection, district: int, draft: str) -> str:
    query = "SELECT name FROM scenarios WHERE district = ? AND draft = ? ORDER BY id"
    names = [row["name"] for row in connection.execute(query, (district, draft))]
    if draft == TRIAL:
        return f"Trial {int(names[-1].split()[-1]) + 1 if names else 1}"
    return next(name for n in count(len(names) + 1) if (name := f"Plan {n}") not in names)


def _drop_old_drafts(connection: sqlite3.Connection, district: int, draft: str) -> None:
    dropped = connection.execute(
        "DELETE FROM scenarios WHERE id IN (SELECT id FROM scenarios WHERE district = ? AND "
        "draft = ? AND draft != '' ORDER BY id DESC LIMIT -1 OFFSET ?)",
        (district, draft, MOST_DRAFTS),
    )
    if dropped.rowcount:
        delete_unused_versions(connection, district)
