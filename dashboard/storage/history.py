"""Each scenario's line of versions. A change adds to it, and undo and redo move along it."""

import sqlite3
from typing import Literal, NamedTuple

from dashboard.storage.database import Database
from dashboard.storage.entries import ScenarioEntry, kept_entry
from dashboard.storage.versions import Packed, insert_version
from solver.model.errors import InputError

LINES = "SELECT id, version, earlier_version, title, summary, state, created FROM history"


class OutdatedError(InputError):
    """The scenario has moved on from the version that a change was made for."""


class HistoryLine(NamedTuple):
    id: int
    version: int
    earlier_version: int | None
    """The version that it changed. The first line has none."""
    title: str
    summary: str
    state: Literal["done", "undone", "abandoned"]
    """An undone line can be redone, until another change abandons it."""
    created: str | None
    """In UTC. It is not known for what an earlier release stored."""


class History:
    def __init__(self, database: Database) -> None:
        self._database = database

    def lines(self, scenario: int) -> list[HistoryLine]:
        """List a scenario's lines, with the oldest first."""
        rows = self._database.rows(f"{LINES} WHERE scenario = ? ORDER BY id", scenario)
        return [HistoryLine(*row) for row in rows]

    def next_steps(self, scenario: int) -> tuple[HistoryLine | None, HistoryLine | None]:
        """Find the line that an undo would take back, and the one that a redo would bring back."""
        with self._database.reading() as connection:
            return _to_undo(connection, scenario), _to_redo(connection, scenario)

    def has_done(self, request: str) -> bool:
        return bool(self._database.rows("SELECT 1 FROM requests WHERE token = ?", request))

    def append(
        self,
        scenario: int,
        seen: int,
        request: str,
        version: Packed,
        title: str,
        summary: str,
        *,
        only_settings: bool,
    ) -> int | None:
        """Store the version that follows the `seen` one. Returns None if the request was done."""
        with self._database.transaction() as connection:
            if not is_first_time(connection, request, scenario):
                return None
            entry = _open_for_change(connection, scenario, seen, only_settings=only_settings)
            number = insert_version(
                connection, entry.district, version, entry.drawn_version if only_settings else None
            )
            append_line(connection, scenario, number, seen, title, summary)
            return number

    def step(self, scenario: int, seen: int, request: str, *, is_redo: bool) -> HistoryLine | None:
        """Undo or redo one line, and return it. Returns None if the request was done already."""
        with self._database.transaction() as connection:
            if not is_first_time(connection, request, scenario):
                return None
            _open_for_change(connection, scenario, seen, only_settings=False)
            line = (_to_redo if is_redo else _to_undo)(connection, scenario)
            if line is None:
                raise InputError(f"There is nothing to {'redo' if is_redo else 'undo'}.")
            state = "done" if is_redo else "undone"
            connection.execute("UPDATE history SET state = ? WHERE id = ?", (state, line.id))
            return line


def append_line(
    connection: sqlite3.Connection,
    scenario: int,
    version: int,
    earlier_version: int | None,
    title: str,
    summary: str = "",
) -> int:
    connection.execute(
        "UPDATE history SET state = 'abandoned' WHERE scenario = ? AND state = 'undone'",
        (scenario,),
    )
    added = connection.execute(
        "INSERT INTO history (scenario, version, earlier_version, title, summary) "
        "VALUES (?, ?, ?, ?, ?) RETURNING id",
        (scenario, version, earlier_version, title, summary),
    )
    return int(added.fetchone()[0])


def is_first_time(connection: sqlite3.Connection, request: str, scenario: int) -> bool:
    """Record a request, so that one which comes twice is carried out once."""
    added = connection.execute(
        "INSERT OR IGNORE INTO requests SELECT ?, id FROM scenarios WHERE id = ?",
        (request, scenario),
    )
    if not added.rowcount:
        kept_entry(connection, scenario)
    return bool(added.rowcount)


def _open_for_change(
    connection: sqlite3.Connection, scenario: int, seen: int, *, only_settings: bool
) -> ScenarioEntry:
    """Refuse a change that a running solve would overwrite, or would leave out of its new plan."""
    entry = kept_entry(connection, scenario)
    run = connection.execute("SELECT * FROM runs WHERE state = 'running'").fetchone()
    is_written_to = run and run["scenario"] == scenario
    is_planned_from = run and run["source"] == scenario and run["kind"] in ("solve", "improve")
    if is_written_to or (is_planned_from and not only_settings):
        raise InputError("The solver is working on this scenario. Wait for it, or stop it first.")
    if entry.version != seen:
        raise OutdatedError("This scenario has just changed in another tab. Look, and try again.")
    return entry


def _to_undo(connection: sqlite3.Connection, scenario: int) -> HistoryLine | None:
    query = f"{LINES} WHERE scenario = ? AND state = 'done' ORDER BY id DESC LIMIT 1"
    row = connection.execute(query, (scenario,)).fetchone()
    return HistoryLine(*row) if row and row["earlier_version"] else None


def _to_redo(connection: sqlite3.Connection, scenario: int) -> HistoryLine | None:
    query = f"{LINES} WHERE scenario = ? AND state = 'undone' ORDER BY id LIMIT 1"
    row = connection.execute(query, (scenario,)).fetchone()
    return HistoryLine(*row) if row else None
