"""Proven lower bounds on the number of buses.

A bound is stored under a fingerprint: a hash of the data, the rules and the source of travel
times, which is `Scenario.premises`. All scenarios with the same fingerprint share one bound.
"""

from typing import NamedTuple

from dashboard.storage.database import Database
from solver.model.scenario import Scenario


class ProvenBound(NamedTuple):
    """The best lower bound that has been proven for one set of data and rules."""

    buses: int
    """No plan can use fewer buses than this. It is 0 if nothing has been proven."""
    seconds: float
    """The longest time limit of any proof that has ended, so that the proof is not repeated."""


class Bounds:
    """The workspace's table of proven lower bounds."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, fingerprint: str) -> ProvenBound:
        """Return the best lower bound on buses stored for this hash of data and rules, or zeros."""
        buses, seconds = self._database.row(
            "SELECT MAX(buses), MAX(seconds) FROM bounds WHERE premises = ?", fingerprint
        )
        return ProvenBound(buses or 0, seconds or 0)

    def record(self, district_id: int, fingerprint: str, proven: ProvenBound) -> None:
        """Store a proven lower bound on buses under this hash of data and rules.

        The stored bound, and the longest time limit tried, only ever rise. Nothing is stored for a
        deleted district.
        """
        self._database.rows(
            "INSERT INTO bounds SELECT id, ?, ?, ? FROM districts WHERE id = ? "
            "ON CONFLICT DO UPDATE SET buses = MAX(buses, excluded.buses), "
            "seconds = MAX(seconds, excluded.seconds)",
            fingerprint,
            *proven,
            district_id,
        )

    def with_stored_bound(self, scenario: Scenario) -> Scenario:
        """Return the scenario with the stored lower bound on buses, if that beats its own."""
        return scenario.with_bound(self.get(scenario.premises).buses)
