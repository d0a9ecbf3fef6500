"""Each scenario's history, which has one line for each change.

A change adds a line. Undo and redo only mark lines, and the last line that is marked as done names
the scenario's newest version.
"""

import sqlite3
from typing import Literal, NamedTuple

from dashboard.storage.database import Database
from dashboard.storage.entries import ScenarioEntry, require_entry
from dashboard.storage.versions import PackedVersion, insert_version
from solver.model.errors import InputError

SELECT_LINES = """
SELECT id, version, earlier_version, title, summary, state, created, author, marked_by FROM history
"""


class OutdatedError(InputError):
    """A change was made for a version that is no longer the scenario's newest."""


class HistoryLine(NamedTuple):
    """One change in a scenario's history."""

    id: int
    version: int
    """The id of the version that the change produced."""
    earlier_version: int | None
    """The id of the version that it was applied to. A scenario's first line has none."""
    title: str
    summary: str
    """One sentence about its effect on rides and rules, or empty if it had none."""
    state: Literal["done", "undone", "abandoned"]
    """An undone line can be redone until another change is made. Then it is abandoned."""
    created: str | None
    """When it was made, in UTC. This is not known for what an earlier release stored."""
    author: str | None
    """The name of who made it, which is empty for the owner. An earlier release stored none."""
    marked_by: str | None
    """The name of who last undid or redid it, if anyone has."""


class History:
    """The workspace's table of changes to scenarios."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def lines(self, scenario_id: int) -> list[HistoryLine]:
        """List every change to a scenario, including undone ones, with the oldest first."""
        rows = self._database.rows(f"{SELECT_LINES} WHERE scenario = ? ORDER BY id", scenario_id)
        return [HistoryLine(*row) for row in rows]

    def next_undo_and_redo(self, scenario_id: int) -> tuple[HistoryLine | None, HistoryLine | None]:
        """Return the change that Undo would take back, and the one that Redo would bring back."""
        with self._database.snapshot() as connection:
            return _line_to_undo(connection, scenario_id), _line_to_redo(connection, scenario_id)

    def is_request_done(self, token: str) -> bool:
        """Return whether the edit request with this unique token has already been carried out."""
        return bool(self._database.rows("SELECT 1 FROM requests WHERE token = ?", token))

    def append(
        self,
        scenario_id: int,
        seen_version_id: int,
        token: str,
        packed: PackedVersion,
        title: str,
        summary: str,
        *,
        only_settings: bool,
    ) -> int | None:
        """Store a scenario's next version, record the change, and return the version's id.

        `packed` is the serialized version, and `title` and `summary` describe the change. Return
        None if the request with this `token` has already been carried out. Raise `OutdatedError` if
        `seen_version_id`, which the change was made to, is no longer the newest version.
        `only_settings` says that the change leaves the data and the plan as they are.
        """
        with self._database.transaction() as connection:
            if not claim_request(connection, token, scenario_id):
                return None
            entry = require_editable(connection, scenario_id, seen_version_id)
            same_as = entry.drawn_version if only_settings else None
            version_id = insert_version(connection, entry.district, packed, same_as, entry.version)
            append_line(connection, scenario_id, version_id, seen_version_id, title, summary)
            return version_id

    def undo_or_redo(
        self, scenario_id: int, seen_version_id: int, token: str, *, is_redo: bool
    ) -> HistoryLine | None:
        """Undo or redo one change to a scenario, and return its line of history.

        Return None if the request with this `token` has already been carried out. Raise
        `OutdatedError` if `seen_version_id` is no longer the newest version.
        """
        with self._database.transaction() as connection:
            if not claim_request(connection, token, scenario_id):
                return None
            require_editable(connection, scenario_id, seen_version_id)
            find_line = _line_to_redo if is_redo else _line_to_undo
            line = find_line(connection, scenario_id)
            if line is None:
                raise InputError(f"There is nothing to {'redo' if is_redo else 'undo'}.")
            state = "done" if is_redo else "undone"
            query = "UPDATE history SET state = ?, marked_by = person() WHERE id = ?"
            connection.execute(query, (state, line.id))
            return line


def append_line(
    connection: sqlite3.Connection,
    scenario_id: int,
    version_id: int,
    earlier_version_id: int | None,
    title: str,
    summary: str = "",
) -> int:
    """Record a change in a scenario's history, and return the record's id.

    The change led from the version `earlier_version_id` to `version_id`. Changes that were undone
    before it can no longer be redone.
    """
    connection.execute(
        "UPDATE history SET state = 'abandoned' WHERE scenario = ? AND state = 'undone'",
        (scenario_id,),
    )
    cursor = connection.execute(
        "INSERT INTO history (scenario, version, earlier_version, title, summary, author) "
        "VALUES (?, ?, ?, ?, ?, person()) RETURNING id",
        (scenario_id, version_id, earlier_version_id, title, summary),
    )
    return int(cursor.fetchone()[0])


def claim_request(connection: sqlite3.Connection, token: str, scenario_id: int) -> bool:
    """Record a request's unique token, and return whether this is the first time it has arrived.

    This is how a request that is sent twice is carried out once. If the token cannot be recorded
    and the scenario has been deleted, raise `GoneError`.
    """
    cursor = connection.execute(
        "INSERT OR IGNORE INTO requests SELECT ?, id FROM scenarios WHERE id = ?",
        (token, scenario_id),
    )
    if not cursor.rowcount:
        require_entry(connection, scenario_id)
    return bool(cursor.rowcount)


def require_editable(
    connection: sqlite3.Connection, scenario_id: int, seen_version_id: int
) -> ScenarioEntry:
    """Return a scenario's summary row if it can be changed now, and otherwise raise `InputError`.

    A change is refused if `seen_version_id`, which it was made to, is not the newest version, or if
    a running solve would overwrite it.
    """
    entry = require_entry(connection, scenario_id)
    run = connection.execute("SELECT * FROM runs WHERE state = 'running'").fetchone()
    if run and run["scenario"] == scenario_id:
        raise InputError(
            "The solver is working on this scenario, so it cannot be changed right now. Wait for "
            "the solver to finish, or press Stop."
        )
    if entry.version != seen_version_id:
        raise OutdatedError(
            "This scenario has just changed in another tab. Review it, and then try again."
        )
    return entry


def _line_to_undo(connection: sqlite3.Connection, scenario_id: int) -> HistoryLine | None:
    """Return a scenario's latest change that is not undone, or None if that is its creation."""
    query = f"{SELECT_LINES} WHERE scenario = ? AND state = 'done' ORDER BY id DESC LIMIT 1"
    row = connection.execute(query, (scenario_id,)).fetchone()
    return HistoryLine(*row) if row and row["earlier_version"] else None


def _line_to_redo(connection: sqlite3.Connection, scenario_id: int) -> HistoryLine | None:
    """Return the change that Redo would bring back (the earliest undone one), or None."""
    query = f"{SELECT_LINES} WHERE scenario = ? AND state = 'undone' ORDER BY id LIMIT 1"
    row = connection.execute(query, (scenario_id,)).fetchone()
    return HistoryLine(*row) if row else None
