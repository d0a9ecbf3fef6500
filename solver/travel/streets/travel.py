"""Travel on real streets, with estimates for the places that the streets do not reach."""

from itertools import pairwise

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District, Point, Streets
from solver.model.rules import Rules
from solver.runtime.progress import Progress
from solver.travel.globe import GlobeTravel
from solver.travel.interface import Floats, Places, Turn
from solver.travel.streets.engine import FARTHEST_METRES, Engine, location
from solver.travel.streets.routes import Route, Routes
from solver.travel.streets.tables import drive_tables

NO_WAY = 1e7
"""Seconds and metres between two networks that do not meet, so that no bus serves both."""
ESTIMATED_TURN = "No street was found for this drive. Its time is an estimate."


class StreetTravel(GlobeTravel):
    source = "streets"

    def __init__(
        self, points: Floats, rules: Rules, district: District, streets: Streets, progress: Progress
    ) -> None:
        super().__init__(points, rules)
        self._estimates = GlobeTravel(points, rules)
        schools = len(district.schools)
        self._owners = np.arange(len(points))
        self._owners[schools : district.yard_place] = [
            district.school_places[s.school] for s in district.stops
        ]
        hubs = np.flatnonzero(self._owners == np.arange(len(points)))
        groups = [np.flatnonzero(self._owners == school)[1:] for school in range(schools)]
        self._hub_rows = np.full(len(points), -1)
        self._hub_rows[hubs] = np.arange(len(hubs))
        self._rows, self._columns, cells = (
            np.zeros_like(self._owners),
            np.zeros_like(self._owners),
            0,
        )
        for own in groups:
            self._columns[own] = np.arange(len(own))
            self._rows[own] = cells + len(own) * self._columns[own]
            cells += len(own) ** 2

        self.locations = [
            location(x, y, curb_side=rules.curb_side and place != district.yard_place)
            for place, (x, y) in enumerate(points.tolist())
        ]
        self.engine = Engine(streets, motorways=not rules.avoid_motorways, progress=progress)
        self._tables = drive_tables(self.engine, self.locations, hubs, groups, progress)
        self._routes = Routes(self.engine, self.locations)
        self._is_estimated = self._find_cut_off(district, groups)
        self.estimated_places = tuple(np.flatnonzero(self._is_estimated).tolist())
        self.warnings = tuple(self._warning(district, place) for place in self.estimated_places)

    def seconds(self, origins: Places, destinations: Places) -> Floats:
        driven = self._cells(origins, destinations)[..., 0] * self.rules.traffic_factor
        guessed = self._is_estimated[origins] | self._is_estimated[destinations]
        return np.where(guessed, self._estimates.seconds(origins, destinations), driven)

    def metres(self, origins: Places, destinations: Places) -> Floats:
        guessed = self._is_estimated[origins] | self._is_estimated[destinations]
        return np.where(
            guessed,
            self._estimates.metres(origins, destinations),
            self._cells(origins, destinations)[..., 1],
        )

    def path(self, places: list[int]) -> list[Point]:
        """Without the places timed by estimate, since a straight line might cross a river."""
        legs = pairwise(place for place in places if not self._is_estimated[place])
        return [point for leg in legs if (route := self._route(*leg)) for point in route.line]

    def turns(self, origin: int, destination: int) -> list[Turn]:
        if route := self._route(origin, destination):
            return route.turns
        return [Turn(ESTIMATED_TURN, float(self.metres(np.array(origin), np.array(destination))))]

    def _route(self, origin: int, destination: int) -> Route | None:
        if self._is_estimated[[origin, destination]].any():
            return None
        return self._routes.between(origin, destination)

    def _cells(self, origins: Places, destinations: Places) -> Floats:
        tables = self._tables
        start, end = np.broadcast_arrays(origins, destinations)
        leaves_hub, reaches_hub = self._hub_rows[start] >= 0, self._hub_rows[end] >= 0
        among_stops = ~leaves_hub & ~reaches_hub
        if np.any(among_stops & (self._owners[start] != self._owners[end])):
            raise ValueError("No bus drives from a stop of one school to a stop of another")
        cells = np.where(
            leaves_hub[..., None],
            tables.from_hubs[self._hub_rows[start], end],
            tables.to_hubs[self._hub_rows[end], start],
        )
        within = tables.within[np.where(among_stops, self._rows[start] + self._columns[end], 0)]
        cells = np.where(among_stops[..., None], within, cells).astype(float)
        return np.where((start == end)[..., None], 0, np.nan_to_num(cells, nan=NO_WAY))

    def _find_cut_off(self, district: District, groups: list[Array]) -> Array:
        """Places far from any street, or with no way there and back from their school."""
        tables = self._tables
        round_trips = np.isfinite(tables.from_hubs[..., 0] + tables.to_hubs[..., 0])
        cut_off: Array = ~tables.near_street
        for school, own in enumerate(groups):
            usable = own[tables.near_street[own]]
            # When a school is what is cut off, its stops still have streets between them.
            if len(usable) > 1 and not round_trips[school, usable].any():
                cut_off[school] = True
            if not cut_off[school]:
                cut_off[own] |= ~round_trips[school, own]
        for place in range(district.yard_place, len(cut_off)):
            served = [
                school for school, own in enumerate(groups) if len(own) and not cut_off[school]
            ]
            cut_off[place] |= not round_trips[served, place].all()
        return cut_off

    def _warning(self, district: District, place: int) -> str:
        cause = (
            "cannot be reached by the streets"
            if self._tables.near_street[place]
            else f"is outside the street file or over {FARTHEST_METRES} metres from a street"
        )
        return f"{district.place_name(place)} {cause}, so its drives are timed by estimate."
