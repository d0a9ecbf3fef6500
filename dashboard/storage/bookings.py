"""Store all that issuing or withdrawing a plan changes, in one transaction."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from dashboard.storage.database import Database
from dashboard.storage.entries import ScenarioEntry, find_entry
from dashboard.storage.history import OutdatedError, append_line, require_editable
from dashboard.storage.issues import Issue, Step, insert_issue, standing_issues
from dashboard.storage.lineage import link
from dashboard.storage.scenarios import keep_scenario
from dashboard.storage.versions import PackedVersion, insert_version, pack_version
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.service import Objection

STILL_SOLVING = (
    "The solver is still working on this plan, so it cannot be issued yet. Wait for the solver to "
    "finish, or press Stop."
)


@dataclass(eq=False)
class Version:
    """A version of a scenario, which has no id until it is stored."""

    scenario: Scenario
    id: int | None = None
    parents: tuple["Version", ...] = ()

    @cached_property
    def packed(self) -> PackedVersion:
        return pack_version(self.scenario)

    @property
    def stored_ids(self) -> list[int]:
        """List its own id or, if it has none, those of the stored versions that it comes from."""
        return [self.id] if self.id else [each for old in self.parents for each in old.stored_ids]


class NewIssue(NamedTuple):
    """An issue to store. Its first step is its start."""

    scenario: int
    version: Version
    steps: dict[date, Version]
    accepted: tuple[Objection, ...]
    replaces: int | None


class NewLine(NamedTuple):
    """A change to add to the history of a scenario, which must still be as in `entry`."""

    entry: ScenarioEntry
    version: Version
    title: str


@dataclass
class Booking:
    """The changes to make to a district's issues, and the state that they were worked out from."""

    district: int
    seen_issues: list[Issue]
    seen_entries: list[ScenarioEntry] = field(default_factory=list)
    issues: list[NewIssue] = field(default_factory=list)
    """The first is the one that the planner asked for, and the rest replace waiting ones."""
    withdrawn: list[Issue] = field(default_factory=list)
    lines: list[NewLine] = field(default_factory=list)
    links: list[tuple[Version, Version]] = field(default_factory=list)
    """Each pairs a version with another whose changes to students it already has."""

    def versions(self) -> Iterator[Version]:
        for issue in self.issues:
            yield from (issue.version, *issue.steps.values())
        yield from (line.version for line in self.lines)


class Bookings:
    """Carries out bookings."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def store(self, booking: Booking, today: date, token: str | None = None) -> None:
        """Store a booking, whose first issue can then be found by the request's `token`.

        Raise `OutdatedError` if the issues or scenarios that it rests on have changed.
        """
        unstored = _unstored(list(booking.versions()))
        packed = [version.packed for version in unstored]
        with self._database.transaction() as connection:
            _require_unchanged(connection, booking)
            ids = {}
            for version, document in zip(unstored, packed, strict=True):
                ids[version] = insert_version(connection, booking.district, document)

            def id_of(version: Version) -> int:
                return version.id or ids[version]

            for version in unstored:
                link(connection, id_of(version), map(id_of, version.parents))
            for version, parent in booking.links:
                link(connection, id_of(version), [id_of(parent)])
            for old in booking.withdrawn:
                connection.execute(
                    "UPDATE issues SET is_withdrawn = 1, withdrawn_by = person(), "
                    "withdrawn_at = CURRENT_TIMESTAMP WHERE id = ?",
                    (old.id,),
                )
            for new in booking.issues:
                keep_scenario(connection, new.scenario)
                steps = [Step(day, id_of(version)) for day, version in new.steps.items()]
                details = steps, new.accepted, today, new.replaces, token
                insert_issue(connection, new.scenario, id_of(new.version), *details)
                token = None
            for last in standing_issues(connection, booking.district)[-1:]:
                query = "UPDATE scenarios SET is_deleted = 0 WHERE id = ?"
                connection.execute(query, (last.scenario,))
            for entry, version, title in booking.lines:
                require_editable(connection, entry.id, entry.version)
                append_line(connection, entry.id, id_of(version), entry.version, title)


def _unstored(versions: list[Version]) -> list[Version]:
    """List those of these versions and of their parents that have no id, with parents first."""
    found = []
    for version in versions:
        if version.id is None:
            found += [*_unstored(list(version.parents)), version]
    return list(dict.fromkeys(found))


def _require_unchanged(connection: sqlite3.Connection, booking: Booking) -> None:
    """Raise `OutdatedError` if another planner got in first, or `InputError` during a solve."""
    issue_ids = [issue.id for issue in standing_issues(connection, booking.district)]
    entries = [find_entry(connection, entry.id) for entry in booking.seen_entries]
    if issue_ids != [issue.id for issue in booking.seen_issues] or entries != booking.seen_entries:
        raise OutdatedError("The plan in service has just changed in another tab. Review it.")
    query = "SELECT 1 FROM runs WHERE state = 'running' AND scenario = ?"
    if booking.issues and connection.execute(query, (booking.issues[0].scenario,)).fetchone():
        raise InputError(STILL_SOLVING)
