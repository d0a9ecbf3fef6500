"""Proven lower bounds. Every scenario with the same data and rules shares one."""

from typing import NamedTuple

from dashboard.storage.database import Database
from solver.model.scenario import Scenario


class Proven(NamedTuple):
    buses: int
    seconds: float
    """The longest time limit of a proof that has ended."""


class Bounds:
    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, premises: str) -> Proven:
        buses, seconds = self._database.row(
            "SELECT MAX(buses), MAX(seconds) FROM bounds WHERE premises = ?", premises
        )
        return Proven(buses or 0, seconds or 0)

    def record(self, district: int, premises: str, proven: Proven) -> None:
        """Neither figure ever falls. Nothing is kept for a district that has been deleted."""
        self._database.rows(
            "INSERT INTO bounds SELECT id, ?, ?, ? FROM districts WHERE id = ? "
            "ON CONFLICT DO UPDATE SET buses = MAX(buses, excluded.buses), "
            "seconds = MAX(seconds, excluded.seconds)",
            premises,
            *proven,
            district,
        )

    def added_to(self, scenario: Scenario) -> Scenario:
        return scenario.with_bound(self.get(scenario.premises).buses)
