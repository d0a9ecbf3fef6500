"""Saved scenarios, and the edits that can be undone.

A *draft* is a scenario that the planner has not chosen to keep. It can be shown, but is in no list
of plans, and is dropped once there are enough newer ones of its kind.
"""

import re
import sqlite3
import zlib
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from dashboard.storage.database import Database
from dashboard.storage.streets import store_street_data, with_street_data, without_street_data
from solver.io.serialisation import deserialise, serialise
from solver.model.errors import InputError
from solver.model.scenario import Scenario

MOST_UNDOS = 100
TRIAL, TRADE_OFF = "trial", "trade-off"
"""The kinds of draft: from moving a weight's slider, and a point of a trade-off."""
MOST_DRAFTS = 8
ENTRIES = (
    "SELECT id, name, buses, revision, is_baseline, "
    "(SELECT COUNT(*) FROM undos WHERE scenario = scenarios.id AND NOT is_redo), draft, "
    "(SELECT COUNT(*) FROM undos WHERE scenario = scenarios.id AND is_redo) "
    "FROM scenarios WHERE district = ? AND NOT is_deleted AND ({}) ORDER BY id DESC"
)


class ScenarioEntry(NamedTuple):
    id: int
    name: str
    buses: int
    revision: int
    """Rises whenever it changes, as it does while a solve runs."""
    is_baseline: bool
    undos: int
    draft: str
    """Its kind, or empty if it is none."""
    redos: int


class Scenarios:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, district: int, scenario: Scenario, name: str = "", draft: str = "") -> int:
        """Without a name it is the district's next "Plan", or "Trial"."""
        packed = _packed(scenario)
        self._database.row("SELECT id FROM districts WHERE id = ?", district)
        with self._database.transaction() as connection:
            store_street_data(connection, district, scenario.district)
            return _insert(connection, district, name, packed, draft)

    def save_for_run(self, run: int, scenario: Scenario, name: str = "", draft: str = "") -> None:
        """Keep a run's best plan: as a new scenario the first time, and in its place after."""
        packed = _packed(scenario)
        with self._database.transaction() as connection:
            owner = connection.execute("SELECT * FROM runs WHERE id = ?", (run,)).fetchone()
            if owner and owner["scenario"] is not None:
                _overwrite(connection, owner["scenario"], packed)
            elif owner:
                added = _insert(connection, owner["district"], name, packed, draft)
                connection.execute("UPDATE runs SET scenario = ? WHERE id = ?", (added, run))

    def save_edit(self, number: int, revision: int, edited: Scenario) -> int:
        """The first edit of a plan makes a copy, which later ones change. Returns which has it."""
        packed = _packed(edited)
        with self._database.transaction() as connection:
            old = _at_revision(connection, number, revision)
            if not old["is_edited"]:
                name = self.later_name(old["district"], old["name"], "edited")
                number = _insert(connection, old["district"], name, packed)
            else:
                _overwrite(connection, number, packed)
            connection.execute("DELETE FROM undos WHERE scenario = ? AND is_redo", (number,))
            connection.execute("UPDATE scenarios SET is_edited = 1 WHERE id = ?", (number,))
            connection.execute(
                "INSERT INTO undos (scenario, buses, document) VALUES (?, ?, ?)",
                (number, old["buses"], old["document"]),
            )
            connection.execute(
                "DELETE FROM undos WHERE id IN (SELECT id FROM undos WHERE scenario = ? ORDER BY "
                "id DESC LIMIT -1 OFFSET ?)",
                (number, MOST_UNDOS),
            )
        return number

    def undo_edit(self, number: int, revision: int, *, is_redo: bool = False) -> None:
        """Go back one edit, or with `is_redo` forward again."""
        with self._database.transaction() as connection:
            now = _at_revision(connection, number, revision)
            last = connection.execute(
                "SELECT * FROM undos WHERE scenario = ? AND is_redo = ? ORDER BY id DESC",
                (number, is_redo),
            ).fetchone()
            if last is None:
                raise InputError(f"There is nothing to {'redo' if is_redo else 'undo'}.")
            connection.execute("DELETE FROM undos WHERE id = ?", (last["id"],))
            connection.execute(
                "INSERT INTO undos (scenario, buses, document, is_redo) VALUES (?, ?, ?, ?)",
                (number, now["buses"], now["document"], not is_redo),
            )
            _overwrite(connection, number, (last["buses"], last["document"]))

    def later_name(self, district: int, name: str, verb: str) -> str:
        """Such as "Plan 1, edited 2", however many edits and updates came between."""
        stem = re.sub(r", (edited|updated)( \d+)?$", "", name)
        taken = {own.name for own in self.entries(district).values()}
        names = (f"{stem}, {verb}" + f" {number}" * (number > 1) for number in count(1))
        return next(own for own in names if own not in taken)

    def rename(self, number: int, name: str) -> None:
        self._database.rows(
            "UPDATE scenarios SET name = ?, draft = '', revision = revision + 1 WHERE id = ?",
            name,
            number,
        )

    def keep(self, district: int, number: int) -> None:
        """Make a draft the district's next "Plan". One that has been dropped is refused."""
        self._database.row("SELECT id FROM scenarios WHERE id = ?", number)
        with self._database.transaction() as connection:
            connection.execute(
                "UPDATE scenarios SET name = ?, draft = '', revision = revision + 1 "
                "WHERE id = ? AND draft != ''",
                (_next_name(connection, district, ""), number),
            )

    def set_deleted(self, number: int, deleted: bool) -> None:
        """A deleted scenario is only hidden, until its district is deleted."""
        self._database.rows("UPDATE scenarios SET is_deleted = ? WHERE id = ?", deleted, number)

    def make_baseline(self, district: int, number: int) -> None:
        if number:
            self.keep(district, number)
        self._database.rows(
            "UPDATE scenarios SET is_baseline = (id = ?) WHERE district = ?", number, district
        )

    def entries(self, district: int, also: int | None = None) -> dict[int, ScenarioEntry]:
        """The newest first. Of the drafts, only the one named by `also`."""
        rows = self._database.rows(ENTRIES.format("draft = '' OR id = ?"), district, also)
        return {row["id"]: ScenarioEntry(*row) for row in rows}

    def drafts(self, district: int, kind: str) -> dict[int, ScenarioEntry]:
        """The newest first."""
        rows = self._database.rows(ENTRIES.format("draft = ?"), district, kind)
        return {row["id"]: ScenarioEntry(*row) for row in rows}

    def load(self, number: int) -> Scenario:
        name, district_name, document = self._database.row(
            "SELECT s.name, d.name, s.document FROM scenarios s "
            "JOIN districts d ON d.id = s.district WHERE s.id = ?",
            number,
        )
        loaded = deserialise(Scenario, zlib.decompress(document), name)
        district = with_street_data(self._database, replace(loaded.district, name=district_name))
        return replace(loaded, name=name, district=district)


def _packed(scenario: Scenario) -> tuple[int, bytes]:
    slim = replace(scenario, district=without_street_data(scenario.district))
    return scenario.plan.fleet, zlib.compress(serialise(slim), 1)


def _insert(
    connection: sqlite3.Connection,
    district: int,
    name: str,
    packed: tuple[int, bytes],
    draft: str = "",
) -> int:
    added = connection.execute(
        "INSERT INTO scenarios (district, name, buses, document, draft) VALUES (?, ?, ?, ?, ?) "
        "RETURNING id",
        (district, name or _next_name(connection, district, draft), *packed, draft),
    ).fetchone()
    connection.execute(
        "DELETE FROM scenarios WHERE id IN (SELECT id FROM scenarios WHERE district = ? AND "
        "draft = ? AND draft != '' ORDER BY id DESC LIMIT -1 OFFSET ?)",
        (district, draft, MOST_DRAFTS),
    )
    return int(added[0])


def _next_name(connection: sqlite3.Connection, district: int, draft: str) -> str:
    query = "SELECT name FROM scenarios WHERE district = ? AND draft = ? ORDER BY id"
    names = [row["name"] for row in connection.execute(query, (district, draft))]
    if draft != TRIAL:
        return f"Plan {len(names) + 1}"
    return f"Trial {int(names[-1].split()[-1]) + 1 if names else 1}"


def _overwrite(connection: sqlite3.Connection, number: int, packed: tuple[int, bytes]) -> None:
    change = "UPDATE scenarios SET buses = ?, document = ?, revision = revision + 1 WHERE id = ?"
    connection.execute(change, (*packed, number))


def _at_revision(connection: sqlite3.Connection, number: int, revision: int) -> sqlite3.Row:
    """Refuses to build on an old revision, which would lose what came after it."""
    row: sqlite3.Row | None = connection.execute(
        "SELECT * FROM scenarios WHERE id = ? AND revision = ?", (number, revision)
    ).fetchone()
    if row is None:
        raise InputError("This plan has changed, in another tab or by a solve. Reload the page.")
    return row
