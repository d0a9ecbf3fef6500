"""Saved scenarios."""

import zlib
from dataclasses import replace
from typing import NamedTuple

from dashboard.workspace.database import Database
from dashboard.workspace.streets import with_street_data, without_street_data
from solver.files.documents import from_document, to_document
from solver.model.scenario import Scenario


class ScenarioEntry(NamedTuple):
    id: int
    name: str
    buses: int
    revision: int
    """Rises whenever the plan changes, as it does while a solve runs."""


class Scenarios:
    def __init__(self, database: Database) -> None:
        self._database = database

    def save_for_run(self, run: int, scenario: Scenario) -> None:
        """Keep a run's best plan: as a new scenario the first time, and in its place after."""
        slim = replace(scenario, district=without_street_data(scenario.district))
        plan = scenario.plan.fleet, zlib.compress(to_document(slim), 1)
        with self._database.transaction() as connection:
            owner = connection.execute("SELECT * FROM runs WHERE id = ?", (run,)).fetchone()
            if owner is None:
                return
            if owner["scenario"] is not None:
                connection.execute(
                    "UPDATE scenarios SET buses = ?, document = ?, revision = revision + 1 "
                    "WHERE id = ?",
                    (*plan, owner["scenario"]),
                )
                return
            added = connection.execute(
                "INSERT INTO scenarios (district, name, buses, document) "
                "SELECT ?1, 'Plan ' || (COUNT(*) + 1), ?2, ?3 FROM scenarios WHERE district = ?1",
                (owner["district"], *plan),
            )
            connection.execute("UPDATE runs SET scenario = ? WHERE id = ?", (added.lastrowid, run))

    def entries(self, district: int) -> dict[int, ScenarioEntry]:
        """The newest first."""
        rows = self._database.rows(
            "SELECT id, name, buses, revision FROM scenarios WHERE district = ? ORDER BY id DESC",
            district,
        )
        return {row["id"]: ScenarioEntry(*row) for row in rows}

    def load(self, scenario: int) -> Scenario:
        name, district_name, document = self._database.row(
            "SELECT s.name, d.name, s.document FROM scenarios s "
            "JOIN districts d ON d.id = s.district WHERE s.id = ?",
            scenario,
        )
        loaded = from_document(Scenario, zlib.decompress(document), name)
        district = with_street_data(self._database, replace(loaded.district, name=district_name))
        return replace(loaded, district=district)
