"""The plans that a district has issued, each with the date from which it is in service."""

import json
import sqlite3
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import NamedTuple

from dashboard.storage.database import Database, GoneError
from solver.model.service import Objection

SELECT_ISSUES = """
SELECT issues.*, scenarios.name FROM issues JOIN scenarios ON scenarios.id = scenario
WHERE {} ORDER BY starts, issues.id
"""


class Step(NamedTuple):
    """An issue's plan from one date on, with only the students who are enrolled then."""

    starts: date
    version: int


class Issue(NamedTuple):
    """A version of a scenario that is in service from a date."""

    id: int
    district: int
    scenario: int
    name: str
    """The scenario's present name."""
    version: int
    """The version that was issued. It has every student, whatever their start and exit dates."""
    starts: date
    made: date
    accepted_json: str
    """Read this through `accepted`. Most lookups have no need to parse it."""
    steps: tuple[Step, ...]
    """The plan on its first day, and on each later date on which a student starts or leaves."""
    replaces: int | None
    """The id of the issue with the same start that this one took the place of."""
    is_withdrawn: bool
    author: str
    """The name of who issued it, which is empty for the owner."""
    created: str
    """When it was issued, in UTC."""
    withdrawn_by: str | None
    withdrawn_at: str | None

    @property
    def accepted(self) -> tuple[Objection, ...]:
        """Return what the planner accepted in order to issue it."""
        return tuple(Objection(**fields) for fields in json.loads(self.accepted_json))

    def step_on(self, day: date) -> Step:
        """Return the step that holds on a date, or the first for a date before the issue starts."""
        return next((step for step in reversed(self.steps) if step.starts <= day), self.steps[0])


class Issues:
    """The workspace's table of issues."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def of_district(self, district_id: int) -> list[Issue]:
        """List a district's issues by their starts, and then as made, without withdrawn ones."""
        with self._database.snapshot() as connection:
            return standing_issues(connection, district_id)

    def ever_made(self, district_id: int) -> list[Issue]:
        """List a district's issues as they were made, even withdrawn ones."""
        with self._database.snapshot() as connection:
            issues = _issues_where(connection, "issues.district = ?", district_id)
        return sorted(issues, key=lambda issue: issue.id)

    def get(self, issue_id: int) -> Issue:
        """Return an issue, even a withdrawn one. Raise `GoneError` if its district is deleted."""
        with self._database.snapshot() as connection:
            return require_issue(connection, issue_id)

    def made_by(self, token: str) -> Issue | None:
        """Return the issue that the request with this token made, if it has been carried out."""
        with self._database.snapshot() as connection:
            return next(iter(_issues_where(connection, "token = ?", token)), None)


def standing_issues(connection: sqlite3.Connection, district_id: int) -> list[Issue]:
    return _issues_where(connection, "issues.district = ? AND NOT is_withdrawn", district_id)


def require_issue(connection: sqlite3.Connection, issue_id: int) -> Issue:
    if issues := _issues_where(connection, "issues.id = ?", issue_id):
        return issues[0]
    raise GoneError("That issue no longer exists, because its district has been deleted.")


def insert_issue(
    connection: sqlite3.Connection,
    scenario_id: int,
    version_id: int,
    steps: Sequence[Step],
    accepted: Sequence[Objection],
    made: date,
    replaces: int | None,
    token: str | None,
) -> int:
    """Store an issue that starts with the first of its `steps`, and return its id."""
    accepted_json = json.dumps([asdict(objection) for objection in accepted])
    dates = steps[0].starts.isoformat(), made.isoformat()
    [issue_id] = connection.execute(
        "INSERT INTO issues "
        "(district, scenario, version, starts, made, accepted, replaces, token, author) "
        "SELECT district, id, ?, ?, ?, ?, ?, ?, person() FROM scenarios WHERE id = ? RETURNING id",
        (version_id, *dates, accepted_json, replaces, token, scenario_id),
    ).fetchone()
    connection.executemany(
        "INSERT INTO issue_steps VALUES (?, ?, ?)",
        [(issue_id, step.starts.isoformat(), step.version) for step in steps],
    )
    return int(issue_id)


def _issues_where(connection: sqlite3.Connection, condition: str, *values: object) -> list[Issue]:
    rows = connection.execute(SELECT_ISSUES.format(condition), values).fetchall()
    return [_issue_from(connection, row) for row in rows]


def _issue_from(connection: sqlite3.Connection, row: sqlite3.Row) -> Issue:
    query = "SELECT starts, version FROM issue_steps WHERE issue = ? ORDER BY starts"
    steps = connection.execute(query, (row["id"],))
    return Issue(
        id=row["id"],
        district=row["district"],
        scenario=row["scenario"],
        name=row["name"],
        version=row["version"],
        starts=date.fromisoformat(row["starts"]),
        made=date.fromisoformat(row["made"]),
        accepted_json=row["accepted"],
        steps=tuple(Step(date.fromisoformat(starts), version) for starts, version in steps),
        replaces=row["replaces"],
        is_withdrawn=bool(row["is_withdrawn"]),
        author=row["author"],
        created=row["created"],
        withdrawn_by=row["withdrawn_by"],
        withdrawn_at=row["withdrawn_at"],
    )
