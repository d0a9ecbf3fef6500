"""The list of a district's scenarios: adding, copying, naming and deleting them.

A *draft* is a scenario that the planner has not chosen to keep. It can be shown, but it is not in
any list of plans, and it is dropped once there are enough newer drafts of its kind.
"""

import sqlite3
from itertools import count

from dashboard.storage.database import Database, GoneError
from dashboard.storage.entries import ScenarioEntry, entries_where, find_entry, require_entry
from dashboard.storage.events import record_scenario_event
from dashboard.storage.history import append_line, claim_request
from dashboard.storage.issues import Issue, standing_issues
from dashboard.storage.lineage import link
from dashboard.storage.versions import (
    DISTRICT_GONE_MESSAGE,
    PackedVersion,
    Versions,
    delete_unused_versions,
    insert_version,
    pack_version,
)
from solver.model.errors import InputError
from solver.model.keys import fresh_keys, key_from
from solver.model.scenario import Scenario
from solver.scenarios.keying import with_keys

TRIAL = "trial"
"""The kind of draft that is made by moving a weight's slider."""
TRADE_OFF = "trade-off"
"""The kind of draft that holds the plan for one fleet size in a trade-off."""
ON_TIME_COST = "on-time cost"
"""The kind of draft that holds the plan for one on-time target in a trade-off."""
WAY_TO_SAVE = "way to save"
"""The kind of draft that holds the plan for one way to save."""
MAX_DRAFTS = 8
"""How many drafts of each kind a district keeps."""
MAX_WAYS_TO_SAVE = 24
"""The same for ways to save. It is more than one search can make."""


class Scenarios:
    """The workspace's table of scenarios."""

    def __init__(self, database: Database, versions: Versions) -> None:
        self._database = database
        self._versions = versions

    def add(
        self,
        district_id: int,
        scenario: Scenario,
        name: str = "",
        *,
        title: str = "Solve",
        draft: str = "",
        source: int | None = None,
        parent: int | None = None,
    ) -> int:
        """Store a new scenario in a district, and return its id.

        Without a `name`, it gets the next one like "Plan 3" or "Trial 3". `title` is for the first
        line of its history. `draft` is a kind, such as `TRIAL`, for a temporary, unlisted scenario.
        `source` is the id of the scenario that it was made from, and `parent` that of the version,
        if it is not the source's newest. Issuing goes by that to find the students whom it lacks.
        """
        packed = pack_with_keys(scenario)
        with self._database.transaction() as connection:
            scenario_id = insert_scenario(connection, district_id, name, draft, source)
            if parent is None and (origin := find_entry(connection, source)):
                parent = origin.version
            version_id = insert_version(connection, district_id, packed, parent=parent)
            append_line(connection, scenario_id, version_id, None, title)
            _drop_old_drafts(connection, district_id, draft)
            return scenario_id

    def copy(self, original_id: int, token: str) -> int | None:
        """Start a new scenario from another's newest version, and return the copy's id.

        Return None if the request with this unique `token` has already been carried out.
        """
        with self._database.transaction() as connection:
            if not claim_request(connection, token, original_id):
                return None
            original = require_entry(connection, original_id)
            name = f"{original.name}, copy"
            copy_id = insert_scenario(connection, original.district, name, "", original_id)
            append_line(connection, copy_id, original.version, None, f"Copy {original.name}")
            return copy_id

    def copy_issue(self, issue: Issue, name: str, token: str) -> int | None:
        """Do the same as `copy` for the version that was issued, and give the copy this name."""
        with self._database.transaction() as connection:
            if not claim_request(connection, token, issue.scenario):
                return None
            copy_id = insert_scenario(connection, issue.district, name, "", issue.scenario)
            append_line(connection, copy_id, issue.version, None, f"Copy {issue.name}, as issued")
            return copy_id

    def save_for_run(
        self,
        run_id: int,
        packed: PackedVersion,
        name: str,
        title: str,
        draft: str,
        caught_up_with: int | None = None,
    ) -> None:
        """Store a background job's best plan so far. Do nothing if the job is no longer running.

        `packed` is the serialized scenario. The first plan is recorded in the history as a change
        with this `title`, and each later plan replaces it there. If the job has no scenario to
        write to yet, one is added with this `name`. That is temporary if `draft` names a kind of
        temporary scenario, such as "trial". `caught_up_with` is the id of a later version of the
        job's source, if the plan has its data.
        """
        with self._database.transaction() as connection:
            query = "SELECT * FROM runs WHERE id = ? AND state = 'running'"
            run = connection.execute(query, (run_id,)).fetchone()
            if run is None:
                return
            district_id, scenario_id, line_id = run["district"], run["scenario"], run["line"]
            version_id = insert_version(connection, district_id, packed, parent=run["version"])
            link(connection, version_id, [caught_up_with] if caught_up_with else [])
            if line_id:
                query = "UPDATE history SET version = ? WHERE id = ?"
                connection.execute(query, (version_id, line_id))
            elif scenario_id:
                line_id = append_line(connection, scenario_id, version_id, run["version"], title)
            else:
                scenario_id = insert_scenario(connection, district_id, name, draft, run["source"])
                line_id = append_line(connection, scenario_id, version_id, None, title)
            query = "UPDATE runs SET scenario = ?, line = ? WHERE id = ?"
            connection.execute(query, (scenario_id, line_id, run_id))
            _drop_old_drafts(connection, district_id, draft)
            delete_unused_versions(connection, district_id)

    def rename(self, scenario_id: int, name: str) -> None:
        """Rename a scenario. Naming a temporary one also makes it permanent."""
        query = "UPDATE scenarios SET name = ?, draft = '' WHERE id = ?"
        with self._database.transaction() as connection:
            record_scenario_event(connection, "rename scenario", scenario_id)
            connection.execute(query, (name, scenario_id))

    def keep(self, scenario_id: int) -> None:
        """Make a temporary scenario permanent, with a name like "Plan 3". Leave any other alone."""
        with self._database.transaction() as connection:
            require_entry(connection, scenario_id)
            keep_scenario(connection, scenario_id)

    def delete(self, scenario_id: int) -> None:
        """Mark a scenario as deleted. It can be restored until its district is deleted.

        Raise `InputError` if it is the district's only scenario, or the one that was last issued.
        """
        with self._database.transaction() as connection:
            entry = find_entry(connection, scenario_id)
            if entry and _listed_entries(connection, entry.district).keys() == {scenario_id}:
                raise InputError(
                    "This is the district's only scenario and it holds the district's data, so it "
                    "cannot be deleted. To remove it, delete the district."
                )
            issues = standing_issues(connection, entry.district) if entry else []
            if issues and issues[-1].scenario == scenario_id:
                raise InputError(
                    "Changes to the plan in service gather in this scenario, so it cannot be "
                    "deleted until another is issued."
                )
            if entry and not entry.is_deleted:
                record_scenario_event(connection, "delete scenario", scenario_id)
            connection.execute("UPDATE scenarios SET is_deleted = 1 WHERE id = ?", (scenario_id,))

    def restore(self, scenario_id: int) -> None:
        """Bring back a scenario that was deleted."""
        query = "UPDATE scenarios SET is_deleted = 0 WHERE id = ? AND is_deleted"
        with self._database.transaction() as connection:
            if connection.execute(query, (scenario_id,)).rowcount:
                record_scenario_event(connection, "restore scenario", scenario_id)

    def entry(self, scenario_id: int, *, even_if_deleted: bool = False) -> ScenarioEntry:
        """Return a scenario's summary row, without its data. Raise `GoneError` if it is deleted."""
        with self._database.snapshot() as connection:
            if even_if_deleted and (entry := find_entry(connection, scenario_id)):
                return entry
            return require_entry(connection, scenario_id)

    def entries(self, district_id: int, draft_id: int | None = None) -> dict[int, ScenarioEntry]:
        """Return a summary row for each of a district's scenarios, by id, with the newest first.

        Deleted scenarios are left out. So are temporary ones, except the one whose id is
        `draft_id`.
        """
        with self._database.snapshot() as connection:
            return _listed_entries(connection, district_id, draft_id)

    def drafts(self, district_id: int, kind: str) -> dict[int, ScenarioEntry]:
        """Return a district's temporary scenarios of one kind, by id, with the newest first.

        `kind` is `TRIAL`, `TRADE_OFF`, `ON_TIME_COST` or `WAY_TO_SAVE`.
        """
        with self._database.snapshot() as connection:
            condition = "scenarios.district = ? AND draft = ? AND NOT is_deleted"
            return entries_where(connection, condition, district_id, kind)

    def deleted(self, district_id: int) -> dict[int, ScenarioEntry]:
        """Return a district's deleted scenarios, by id, with the newest first."""
        with self._database.snapshot() as connection:
            return entries_where(connection, "scenarios.district = ? AND is_deleted", district_id)

    def load(self, scenario_id: int) -> Scenario:
        """Load a scenario's newest version."""
        while True:
            entry = self.entry(scenario_id)
            try:
                return self._versions.load(entry.version, entry.name)
            except GoneError:
                # If the entry has changed, a solve has just replaced that version, so try again.
                if self.entry(scenario_id) == entry:
                    raise


def keep_scenario(connection: sqlite3.Connection, scenario_id: int) -> None:
    """Do the same as `Scenarios.keep`, within a transaction."""
    entry = find_entry(connection, scenario_id)
    if entry and entry.draft:
        name = _next_default_name(connection, entry.district, "")
        query = "UPDATE scenarios SET name = ?, draft = '' WHERE id = ?"
        connection.execute(query, (name, scenario_id))


def pack_with_keys(scenario: Scenario) -> PackedVersion:
    """Serialize a scenario for storage, first giving its stops, trips and so on permanent ids.

    Those that have such an id (a key) keep it. A scenario from outside the dashboard may have none.
    """
    seed = key_from(scenario.district.points, scenario.plan if scenario.has_plan else False)
    return pack_version(with_keys(scenario, None, fresh_keys(seed)))


def insert_scenario(
    connection: sqlite3.Connection, district_id: int, name: str, draft: str, source_id: int | None
) -> int:
    """Add a row for a scenario that has no version yet, and return its id.

    An empty `name` becomes the next default name, and one that is in use gets a number added.
    `draft` is the kind of temporary scenario, or empty for a saved one. `source_id` is the
    scenario that it was made from; if that is a draft, the draft's own source is recorded instead.
    """
    source = find_entry(connection, source_id)
    if source and source.draft:
        source_id = source.source
    if name:
        name = _unused_scenario_name(connection, district_id, name)
    else:
        name = _next_default_name(connection, district_id, draft)
    row = connection.execute(
        "INSERT INTO scenarios (district, name, draft, source) "
        "SELECT id, ?, ?, ? FROM districts WHERE id = ? RETURNING id",
        (name, draft, source_id, district_id),
    ).fetchone()
    if row is None:
        raise GoneError(DISTRICT_GONE_MESSAGE)
    return int(row[0])


def _listed_entries(
    connection: sqlite3.Connection, district_id: int, draft_id: int | None = None
) -> dict[int, ScenarioEntry]:
    """Return a district's scenarios by id, without deleted or temporary ones.

    The temporary scenario whose id is `draft_id` is included.
    """
    condition = "scenarios.district = ? AND NOT is_deleted AND (draft = '' OR scenarios.id = ?)"
    return entries_where(connection, condition, district_id, draft_id)


def _unused_scenario_name(connection: sqlite3.Connection, district_id: int, name: str) -> str:
    """Return `name` if no listed scenario has it, or else the first free "name 2", "name 3"…"""
    names_in_use = {entry.name for entry in _listed_entries(connection, district_id).values()}
    candidate, number = name, 1
    while candidate in names_in_use:
        number += 1
        candidate = f"{name} {number}"
    return candidate


def _next_default_name(connection: sqlite3.Connection, district_id: int, draft: str) -> str:
    """Return the name for a district's next unnamed scenario, like "Plan 3".

    `draft` is its kind if it is temporary. A trial of the solver's weights is named like "Trial 3".
    """
    query = "SELECT name FROM scenarios WHERE district = ? AND draft = ? ORDER BY id"
    names = [row["name"] for row in connection.execute(query, (district_id, draft))]
    if draft == TRIAL:
        last_number = int(names[-1].split()[-1]) if names else 0
        return f"Trial {last_number + 1}"
    candidates = (f"Plan {number}" for number in count(len(names) + 1))
    return next(name for name in candidates if name not in names)


def _drop_old_drafts(connection: sqlite3.Connection, district_id: int, draft: str) -> None:
    """Permanently delete all but a district's newest few temporary scenarios of one kind.

    `draft` is the kind, such as "trial". If it is empty, nothing is deleted.
    """
    cursor = connection.execute(
        "DELETE FROM scenarios WHERE id IN (SELECT id FROM scenarios WHERE district = ? AND "
        "draft = ? AND draft != '' ORDER BY id DESC LIMIT -1 OFFSET ?)",
        (district_id, draft, MAX_WAYS_TO_SAVE if draft == WAY_TO_SAVE else MAX_DRAFTS),
    )
    if cursor.rowcount:
        delete_unused_versions(connection, district_id)
