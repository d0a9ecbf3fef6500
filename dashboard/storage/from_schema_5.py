"""Turn release 0.2.0's scenarios, undo stacks and district rows into lines of versions.

It works on raw JSON, and imports nothing from today's model.
"""

import json
import sqlite3
import zlib
from typing import Any

from dashboard.storage.chunks import store_chunks
from solver.io.migrations import migrate
from solver.io.migrations.from_v2 import schools_as_given

Json = dict[str, Any]
FORMAT_VERSION = 3


def rewrite_as_versions(connection: sqlite3.Connection) -> None:
    for district in connection.execute("SELECT id, document FROM districts").fetchall():
        query = "SELECT * FROM scenarios WHERE district = ? ORDER BY id"
        kept = []
        for scenario in connection.execute(query, (district["id"],)).fetchall():
            newest = _rewrite_scenario(connection, scenario)
            if newest and not (scenario["is_deleted"] or scenario["draft"]):
                kept.append(newest)
        _keep_unplanned_data(connection, district, kept)


def _rewrite_scenario(connection: sqlite3.Connection, scenario: sqlite3.Row) -> Json | None:
    """Store what could be undone, the scenario itself and what could be redone, in that order."""
    query = "SELECT * FROM undos WHERE scenario = ? ORDER BY id"
    stack = connection.execute(query, (scenario["id"],)).fetchall()
    done = [*(row for row in stack if not row["is_redo"]), scenario]
    undone = [row for row in reversed(stack) if row["is_redo"]]
    version: int | None = None
    newest = None
    for number, row in enumerate([*done, *undone]):
        content = _content(row["document"])
        earlier, version = version, _store(connection, scenario["district"], row, content)
        title = "An edit in an earlier release" if number else "As an earlier release stored it"
        _add_line(connection, scenario["id"], version, earlier, title, is_done=number < len(done))
        if row is scenario:
            newest = content
            if scenario["is_baseline"]:
                connection.execute(
                    "UPDATE districts SET baseline_scenario = ?, baseline_version = ? WHERE id = ?",
                    (scenario["id"], version, scenario["district"]),
                )
    return newest


def _keep_unplanned_data(
    connection: sqlite3.Connection, district: sqlite3.Row, kept: list[Json]
) -> None:
    """A district's own row becomes a scenario without a plan, unless one of the others has it."""
    content = _content(district["document"])
    if content is None and kept:
        return
    if content:
        facts = _facts(content["district"], {})
        for scenario in kept:  # the row has the bells from before the search, or else adopted ones
            data = scenario["district"]
            if facts in (_facts(data, scenario["bell_shifts"]), _facts(data, {})):
                return
        content |= {name: kept[-1][name] if kept else {} for name in ("rules", "search")}
    added = connection.execute(
        "INSERT INTO scenarios (district, name, buses, document) VALUES (?, ?, 0, '') RETURNING id",
        (district["id"], "Latest data" if kept else "Plan 1"),
    ).fetchone()
    version = _store(connection, district["id"], district, content)
    _add_line(
        connection, added["id"], version, None, "As an earlier release stored it", is_done=True
    )


def _content(document: bytes) -> Json | None:
    """Migrate a stored scenario or district. One that is damaged must not lock the rest away."""
    try:
        stored = json.loads(zlib.decompress(document))
        content: Json = stored["content"]
        if stored["format"] == "bellroute-district":
            bare = {"stages": [], "warnings": [], "travel_source": "", "bell_shifts": {}}
            content = {"district": content, "rules": {}, "search": {}, **bare}
        migrate(content, stored["version"], FORMAT_VERSION)
    except (zlib.error, ValueError, LookupError, TypeError):
        return None
    return content


def _facts(district: Json, bell_shifts: dict[str, int]) -> list[Any]:
    """Gather a district's data, without what a solve adds to it."""
    riders = district["stops"]
    if roster := district.get("roster"):
        riders = {
            key: value for key, value in roster.items() if key not in ("placement", "changes")
        }
    others = [district.get(name) or None for name in ("yard", "yards", "fleet", "streets")]
    return [schools_as_given(district, bell_shifts), riders, *others]


def _store(
    connection: sqlite3.Connection, district: int, row: sqlite3.Row, content: Json | None
) -> int:
    stored = {"format": "bellroute-scenario", "version": FORMAT_VERSION, "content": content}
    document = json.dumps(stored, separators=(",", ":")).encode() if content else row["document"]
    added = connection.execute(
        "INSERT INTO versions (district, buses, chunks) VALUES (?, ?, ?) RETURNING id",
        (district, dict(row).get("buses"), store_chunks(connection, district, document)),
    )
    return int(added.fetchone()[0])


def _add_line(
    connection: sqlite3.Connection,
    scenario: int,
    version: int,
    earlier: int | None,
    title: str,
    *,
    is_done: bool,
) -> None:
    connection.execute(
        "INSERT INTO history (scenario, version, earlier_version, title, state, created) "
        "VALUES (?, ?, ?, ?, ?, NULL)",
        (scenario, version, earlier, title, "done" if is_done else "undone"),
    )
