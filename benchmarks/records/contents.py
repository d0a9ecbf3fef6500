"""Read what a workspace holds on disk, and judge whether an interrupted edit damaged it."""

import hashlib
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Literal, NamedTuple

from benchmarks.records.boston import SCENARIO_ID
from dashboard.storage import Workspace
from dashboard.storage.history import HistoryLine
from solver.io.serialization import serialize
from solver.model.errors import InputError
from solver.model.scenario import Scenario

DATABASE_FILE = "workspace.sqlite3"
Verdict = Literal["whole", "absent", "torn"]
"""What became of an edit: it was saved in full, left no trace, or did something in between."""


class DamageError(Exception):
    """A workspace fails SQLite's checks, or its roster, stops and plan disagree."""


class Contents(NamedTuple):
    """What a workspace holds, in a form that can be compared with another workspace's."""

    history: list[HistoryLine]
    """The scenario's lines of history, without the times at which they were made."""
    newest_version: str
    """A hash of the newest version's roster, stops, plan and settings."""
    stored_rows: str
    """A hash of every version, chunk and request, whether or not the history leads to it."""


def read_contents(folder: Path) -> Contents:
    """Open the dashboard's database in `folder` as a restarted server would, and summarize it.

    The summary has the edit history and hashes of the data, for comparing with another copy. It
    raises an error if the database is damaged.
    """
    workspace = Workspace(folder)
    scenario = workspace.scenarios.load(SCENARIO_ID)
    _check_agreement(scenario)
    history = [line._replace(created=None) for line in workspace.history.lines(SCENARIO_ID)]
    with closing(sqlite3.connect(folder / DATABASE_FILE)) as connection:
        _check_integrity(connection)
        rows = [
            connection.execute(f"SELECT * FROM {table} ORDER BY 1").fetchall()
            for table in ("versions", "chunks", "requests")
        ]
    return Contents(history, _sha256(serialize(scenario)), _sha256(repr(rows).encode()))


def judge_edit(folder: Path, before: Contents, after: Contents) -> Verdict:
    """Return whether an interrupted edit is "whole" (saved), "absent" or "torn" (partly saved).

    `folder` holds the dashboard's database. `before` and `after` are the contents of a copy that
    took the same edit undisturbed. A database that matches neither, or cannot be read, is torn.
    """
    try:
        contents = read_contents(folder)
    except (DamageError, InputError, sqlite3.Error, LookupError):
        return "torn"
    if contents == after:
        return "whole"
    return "absent" if contents == before else "torn"


def _check_integrity(connection: sqlite3.Connection) -> None:
    """Raise `DamageError` if the database fails SQLite's integrity or foreign key check."""
    report = connection.execute("PRAGMA integrity_check").fetchall()
    if report != [("ok",)]:
        raise DamageError(report)
    if faults := connection.execute("PRAGMA foreign_key_check").fetchall():
        raise DamageError(faults)


def _check_agreement(scenario: Scenario) -> None:
    """Raise `DamageError` unless the roster, the stops and the plan agree on who rides.

    The plan must carry each rider once from their stop, and nobody else. Each stop's count of
    riders must match the roster's.
    """
    district = scenario.district
    assert district.roster is not None
    rides_needed = Counter(
        (period, rider.student.school, assignment.stop, rider.student.key)
        for rider, assignment in district.roster.assigned()
        for period in scenario.plan.periods
        if assignment.status == "rides" and rider.rides_in(period)
    )
    rides_planned = Counter(
        (bus.period, *trip.stop_of(visit), student)
        for bus, trip in scenario.plan.trips()
        for visit in trip.visits
        for student in visit.riders
    )
    if rides_planned != rides_needed:
        raise DamageError("The plan does not carry the roster's riders.")
    riders_by_stop = Counter(
        {
            (period, stop.school, stop.id): stop.riders(period)
            for stop in district.stops
            for period in scenario.plan.periods
        }
    )
    needed_by_stop = Counter(
        (period, school, stop) for period, school, stop, _ in rides_needed.elements()
    )
    if riders_by_stop != needed_by_stop:
        raise DamageError("The numbers of riders at the stops do not match the roster.")


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
