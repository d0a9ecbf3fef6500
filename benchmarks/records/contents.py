"""What a workspace holds on disk, and the verdict on an edit that was interrupted."""

import hashlib
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Literal, NamedTuple

from benchmarks.records.boston import SCENARIO
from dashboard.storage import Workspace
from dashboard.storage.history import HistoryLine
from solver.io.serialization import serialize
from solver.model.errors import InputError
from solver.model.scenario import Scenario

DATABASE = "workspace.sqlite3"
Verdict = Literal["whole", "absent", "torn"]


class DamageError(Exception):
    """A workspace fails SQLite's checks, or its roster, stops and plan disagree."""


class Contents(NamedTuple):
    history: list[HistoryLine]
    """Without their times."""
    newest_version: str
    """A hash of its roster, stops, plan and settings."""
    stored_rows: str
    """A hash of every version, chunk and request, whether or not the history leads to it."""


def contents_of(folder: Path) -> Contents:
    """Open a workspace afresh, as a restarted server does, then check it and read it."""
    workspace = Workspace(folder)
    scenario = workspace.scenarios.load(SCENARIO)
    _check_agreement(scenario)
    history = [line._replace(created=None) for line in workspace.history.lines(SCENARIO)]
    with closing(sqlite3.connect(folder / DATABASE)) as connection:
        _check_integrity(connection)
        rows = [
            connection.execute(f"SELECT * FROM {table} ORDER BY 1").fetchall()
            for table in ("versions", "chunks", "requests")
        ]
    return Contents(history, _hash(serialize(scenario)), _hash(repr(rows).encode()))


def verdict_on(folder: Path, before: Contents, after: Contents) -> Verdict:
    """Compare a workspace with a copy, before and after that took the same edit undisturbed."""
    try:
        found = contents_of(folder)
    except (DamageError, InputError, sqlite3.Error, LookupError):
        return "torn"
    if found == after:
        return "whole"
    return "absent" if found == before else "torn"


def _check_integrity(connection: sqlite3.Connection) -> None:
    if (faults := connection.execute("PRAGMA integrity_check").fetchall()) != [("ok",)]:
        raise DamageError(faults)
    if faults := connection.execute("PRAGMA foreign_key_check").fetchall():
        raise DamageError(faults)


def _check_agreement(scenario: Scenario) -> None:
    """The plan must carry each rider once from their stop, and nobody else."""
    district = scenario.district
    assert district.roster is not None
    needed = Counter(
        (period, rider.student.school, assignment.stop, rider.student.key)
        for rider, assignment in district.roster.assigned()
        for period in scenario.plan.periods
        if assignment.status == "rides" and rider.rides_in(period)
    )
    carried = Counter(
        (bus.period, *trip.stop_of(visit), student)
        for bus, trip in scenario.plan.trips()
        for visit in trip.visits
        for student in visit.riders
    )
    if carried != needed:
        raise DamageError("The plan does not carry the roster's riders.")
    counts = Counter(
        {
            (period, stop.school, stop.id): stop.riders(period)
            for stop in district.stops
            for period in scenario.plan.periods
        }
    )
    if counts != Counter(ride[:3] for ride in needed.elements()):
        raise DamageError("The stops do not count the roster's riders.")


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
