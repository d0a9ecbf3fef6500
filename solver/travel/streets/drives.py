"""Look up the time, length and route of a drive on one street network."""

from collections.abc import Hashable
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.district import Point
from solver.runtime.progress import Progress
from solver.travel.interface import DrivingDirection, RailroadCrossing, Turnaround
from solver.travel.streets.changed_blocks import changed_blocks
from solver.travel.streets.engine import Engine, Location, LocationId, location_id
from solver.travel.streets.landmarks import Landmarks
from solver.travel.streets.router import Router
from solver.travel.streets.routes import Routes
from solver.travel.streets.saved_networks import SavedNetwork
from solver.travel.streets.table_store import TableStore
from solver.travel.streets.tables import build_drive_tables

UNREACHABLE = 1e7
"""The seconds and meters of a drive that has no route. It is so long that no bus makes it."""
REMEMBERED_LINES = 50_000

_Ends = tuple[LocationId, LocationId]


class _Drawn(NamedTuple):
    """A drive's line, and what it passes."""

    line: list[Point]
    turnarounds: list[Turnaround]
    crossings: list[RailroadCrossing]


class _Known(NamedTuple):
    """What has been worked out on one network. It holds wherever the other stops may be."""

    landmarks: Landmarks
    tables: TableStore
    single_drives: dict[_Ends, Array]
    drawn: dict[_Ends, _Drawn]


@lru_cache(maxsize=4)
def _known_on(network: SavedNetwork, tables_folder: Path) -> _Known:
    """Return the store of what is known about a network, for the router with these tables."""
    return _Known(Landmarks(network.landmarks), TableStore(tables_folder), {}, {})


@lru_cache(maxsize=4)
def _last_used(_conditions: Hashable) -> list[tuple[Router, TableStore]]:
    """Return a list that holds the router and tables last used under some conditions, if any."""
    return []


def _inherit_tables(router: Router, tables: TableStore, conditions: Hashable) -> None:
    """Start a new network's tables from those of the last one, as far as they still hold."""
    last_used = _last_used(conditions)
    for old_router, old_tables in last_used[:]:
        if tables.is_unused and old_tables is not tables:
            tables.inherit(old_tables, changed_blocks(old_router, router))
    last_used[:] = [(router, tables)]


class Drives:
    """Every drive that a plan may need on one street network.

    Origins and destinations are indexes into `locations`. `groups` has, for each location, a number
    for the school or group of schools whose stop it is. It has -1 for a *hub*: a school or a yard.
    """

    def __init__(
        self,
        engine: Engine,
        router: Router | None,
        locations: list[Location],
        groups: Array,
        progress: Progress,
        conditions: Hashable,
    ) -> None:
        """`router` finds the drives, with their delays. Without one, Valhalla (`engine`) does.

        `conditions` is equal only for networks that differ in no more than the lanes to stops.
        """
        self.engine = engine
        self._router, self._locations, self._groups = router or engine, locations, groups
        self._known = _known_on(engine.network, self._router.tables_folder)
        if router:
            _inherit_tables(router, self._known.tables, conditions)
        self.routes = Routes(engine, router, self._known.landmarks, locations)
        hubs = np.flatnonzero(groups < 0)
        self._hub_rows = np.full(len(groups), -1)
        self._hub_rows[hubs] = np.arange(len(hubs))

        self._row_starts, self._columns = np.zeros_like(groups), np.zeros_like(groups)
        """An origin's row start plus a destination's column is their cell in `within_groups`."""
        group_members, cell_count = [], 0
        for group in np.unique(groups[groups >= 0]):
            members = np.flatnonzero(groups == group)
            self._columns[members] = np.arange(len(members))
            self._row_starts[members] = cell_count + len(members) * self._columns[members]
            cell_count += len(members) ** 2
            group_members.append(members.tolist())
        self._tables = build_drive_tables(
            self._router, self._known.tables, locations, hubs.tolist(), group_members, progress
        )

    def seconds_and_meters(self, origins: Array, destinations: Array) -> Array:
        """Look up the time and length of the drive from each origin to its destination.

        The two arrays have the same shape, and hold indexes into the list of points where a bus
        pulls up. The result has one more axis, which holds each drive's seconds and meters. A drive
        between stops of schools that never share a trip is in no table, and is searched for by
        itself. Only a bus that goes from a midday trip home to a trip to school makes one.
        """
        leaves_hub = self._groups[origins] < 0
        reaches_hub = ~leaves_hub & (self._groups[destinations] < 0)
        between_stops = ~leaves_hub & ~reaches_hub
        between_groups = between_stops & (self._groups[origins] != self._groups[destinations])
        between_stops &= ~between_groups
        cells, tables = np.empty((*origins.shape, 2)), self._tables
        cells[leaves_hub] = tables.from_hubs[
            self._hub_rows[origins[leaves_hub]], destinations[leaves_hub]
        ]
        cells[reaches_hub] = tables.to_hubs[
            self._hub_rows[destinations[reaches_hub]], origins[reaches_hub]
        ]
        cells[between_stops] = tables.within_groups[
            self._row_starts[origins[between_stops]] + self._columns[destinations[between_stops]]
        ]
        if between_groups.any():
            ends = origins[between_groups].tolist(), destinations[between_groups].tolist()
            cells[between_groups] = list(map(self._single_drive, *ends))
        cells[origins == destinations] = 0
        return np.fmin(cells, UNREACHABLE)  # this also replaces NaN

    def _single_drive(self, origin: int, destination: int) -> Array:
        """Search for the seconds and meters of a drive that is in no table."""
        ends, known = (self._ids[origin], self._ids[destination]), self._known.single_drives
        if ends not in known:
            sources, targets = [self._locations[origin]], [self._locations[destination]]
            known[ends] = self._router.matrix(sources, targets)[0, 0].astype(np.float32)
        return known[ends]

    @cached_property
    def _ids(self) -> list[LocationId]:
        return list(map(location_id, self._locations))

    def _drawn(self, origin: int, destination: int) -> _Drawn:
        """Find one drive's line and its landmarks, unless they are known."""
        ends, known = (self._ids[origin], self._ids[destination]), self._known
        drawn = known.drawn.get(ends)
        if drawn is None:
            if len(known.drawn) >= REMEMBERED_LINES:
                known.drawn.clear()
            line = self.routes.line(origin, destination, self._seconds(origin, destination))
            drawn = known.drawn[ends] = _Drawn(
                line, known.landmarks.turnarounds(line), known.landmarks.railroad_crossings(line)
            )
        return drawn

    def line(self, origin: int, destination: int) -> list[Point]:
        """Return one drive's line on the map, which is empty if there is no route.

        `origin` and `destination` are indexes into the list of points where a bus pulls up.
        """
        return self._drawn(origin, destination).line

    def turnarounds(self, origin: int, destination: int) -> list[Turnaround]:
        """List the turnarounds along one drive's `line`, in order."""
        return list(self._drawn(origin, destination).turnarounds)

    def railroad_crossings(self, origin: int, destination: int) -> list[RailroadCrossing]:
        """List the railroad crossings along one drive's `line`, in order."""
        return list(self._drawn(origin, destination).crossings)

    def directions(self, origin: int, destination: int) -> list[DrivingDirection]:
        """Return the directions along one drive's `line`."""
        seconds, line = self._seconds(origin, destination), self.line(origin, destination)
        return self.routes.directions(origin, destination, seconds, line)

    def _seconds(self, origin: int, destination: int) -> float:
        """Return the time of one drive."""
        return float(self.seconds_and_meters(np.array([origin]), np.array([destination]))[0, 0])

    def round_trips(self) -> Array:
        """Return whether a bus can drive from each hub (a row) to each location, and back."""
        return np.asarray(
            np.isfinite(self._tables.from_hubs[..., 0] + self._tables.to_hubs[..., 0])
        )
