"""One network's drives between a district's approaches: their times, lengths and routes."""

import numpy as np

from solver.model.arrays import Array
from solver.runtime.progress import Progress
from solver.travel.streets.engine import Engine, Location
from solver.travel.streets.routes import Route, Routes
from solver.travel.streets.tables import drive_tables

NO_WAY = 1e7
"""Seconds and meters between two networks that do not meet, so that no bus serves both."""


class Drives:
    """Its numbers are positions in `locations`. `owners` has each one's group, or -1 for a hub."""

    def __init__(
        self, engine: Engine, locations: list[Location], owners: Array, progress: Progress
    ) -> None:
        self.engine, self.routes, self._owners = engine, Routes(engine, locations), owners
        self._known: dict[tuple[int, int], Route | None] = {}
        hubs = np.flatnonzero(owners < 0)
        groups = [np.flatnonzero(owners == school) for school in np.unique(owners[owners >= 0])]
        self._hub_rows = np.full(len(owners), -1)
        self._hub_rows[hubs] = np.arange(len(hubs))
        self._rows, self._columns, cells = np.zeros_like(owners), np.zeros_like(owners), 0
        for own in groups:
            self._columns[own] = np.arange(len(own))
            self._rows[own] = cells + len(own) * self._columns[own]
            cells += len(own) ** 2
        listed = [own.tolist() for own in groups]
        self._tables = drive_tables(engine, locations, hubs.tolist(), listed, progress)

    def cells(self, origins: Array, destinations: Array) -> Array:
        """Seconds and meters, in the last axis, for two arrays of one shape."""
        start, end = origins, destinations
        leaves_hub = self._owners[start] < 0
        reaches_hub = ~leaves_hub & (self._owners[end] < 0)
        among_stops = ~leaves_hub & ~reaches_hub
        if np.any(among_stops & (self._owners[start] != self._owners[end])):
            raise ValueError("No bus drives from a stop of one group of schools to one of another")
        cells, tables = np.empty((*start.shape, 2)), self._tables
        cells[leaves_hub] = tables.from_hubs[self._hub_rows[start[leaves_hub]], end[leaves_hub]]
        cells[reaches_hub] = tables.to_hubs[self._hub_rows[end[reaches_hub]], start[reaches_hub]]
        cells[among_stops] = tables.within[
            self._rows[start[among_stops]] + self._columns[end[among_stops]]
        ]
        cells[start == end] = 0
        return np.fmin(cells, NO_WAY)  # also in place of NaN

    def route(self, origin: int, destination: int) -> Route | None:
        if (origin, destination) not in self._known:
            seconds, _ = self.cells(np.array([origin]), np.array([destination]))[0]
            self._known[origin, destination] = self.routes.between(origin, destination, seconds)
        return self._known[origin, destination]

    def has_round_trip(self, hub: int, other: int) -> bool:
        row = self._hub_rows[hub]
        there, back = self._tables.from_hubs[row, other, 0], self._tables.to_hubs[row, other, 0]
        return bool(np.isfinite(there + back))
