"""Travel on real streets, with estimates for the places that the streets do not reach."""

from itertools import pairwise
from typing import Any

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District, Period, Point, Side, Streets
from solver.model.findings import Finding, warnings_of
from solver.model.groups import groups_by_school
from solver.model.rules import Rules
from solver.runtime.progress import Progress
from solver.travel.globe import GlobeTravel
from solver.travel.interface import Approaches, Floats, Turn
from solver.travel.streets.cache import folder_for, routes_name
from solver.travel.streets.drives import Drives
from solver.travel.streets.driving_side import driving_side, side_warnings
from solver.travel.streets.engine import Engine, location
from solver.travel.streets.routes import Route
from solver.travel.streets.survey import survey_of

ESTIMATED_TURN = "No street was found for this drive. Its time is an estimate."
CUT_OFF = "cannot be reached by the streets, so its drives are timed by estimate"


class StreetTravel(GlobeTravel):
    source = "streets"

    def __init__(
        self, points: Floats, rules: Rules, district: District, streets: Streets, progress: Progress
    ) -> None:
        super().__init__(points, rules)
        self._estimates, self._door = GlobeTravel(points, rules), driving_side(district, rules)
        survey = survey_of(district, streets, rules, points, progress.part(0, 0.2))
        self._surveyed = [approach for own in survey.approaches for approach in own]
        counts = [len(own) for own in survey.approaches]
        schools, groups = np.full(len(points), -1), groups_by_school(district, rules)
        schools[len(district.schools) : district.yard_place] = [
            district.school_places[groups[stop.school][0]] for stop in district.stops
        ]
        self._is_hub, self._schools = schools < 0, len(district.schools)
        self.locations = list(map(location, self._surveyed))
        networks, drives = list(dict.fromkeys([survey.loaded, survey.empty])), []
        for number, name in enumerate(networks):
            own = progress.part(0.2, 1).part(number / len(networks), (number + 1) / len(networks))
            engine = Engine(
                folder_for(routes_name(streets.digest, district.key)) / name,
                streets.name,
                rules.top_speed_mph,
                own,
            )
            drives.append(Drives(engine, self.locations, np.repeat(schools, counts), own))
        self.loaded, self._empty = drives[0], drives[-1]

        usable = self._usable(district, np.split(np.arange(sum(counts)), np.cumsum(counts)[:-1]))
        self._number_approaches(usable)
        self.estimated_places = tuple(place for place, own in enumerate(usable) if not own)
        idle = (f'The closure "{name}" covers no street.' for name in survey.idle_closures)
        self.findings = (
            *warnings_of("streets", [*side_warnings(district, rules), *idle]),
            *(
                Finding(
                    "streets",
                    f"{district.place_name(place)} {doubt}.",
                    subject=district.subject_at(place),
                )
                for place, doubts in enumerate(survey.doubts)
                for doubt in ([CUT_OFF] if counts[place] and not usable[place] else doubts)
            ),
        )

    def seconds(self, origins: Approaches, destinations: Approaches, period: Period) -> Floats:
        driven = self._driven(origins, destinations, period)[..., 0]
        driven = driven * self.rules.traffic_factor_for(period)
        if not self.estimated_places:
            return driven
        guessed = self._estimates.seconds(self.places[origins], self.places[destinations], period)
        return np.where(np.isnan(driven), guessed, driven)

    def meters(self, origins: Approaches, destinations: Approaches, period: Period) -> Floats:
        driven = self._driven(origins, destinations, period)[..., 1]
        if not self.estimated_places:
            return driven
        guessed = self._estimates.meters(self.places[origins], self.places[destinations], period)
        return np.where(np.isnan(driven), guessed, driven)

    def path(self, approaches: list[int], period: Period) -> list[Point]:
        """Without the places timed by estimate, since a straight line might cross a river."""
        legs = pairwise(own for own in approaches if self.positions[own] >= 0)
        return [
            point for leg in legs if (route := self._route(*leg, period)) for point in route.line
        ]

    def turns(self, origin: int, destination: int, period: Period) -> list[Turn]:
        if route := self._route(origin, destination, period):
            return route.turns
        meters = self.meters(np.array(origin), np.array(destination), period)
        return [Turn(ESTIMATED_TURN, float(meters))]

    def side(self, approach: int) -> Side | None:
        position = self.positions[approach]
        return self._surveyed[position].side if position >= 0 else None

    def across_the_street(self, approach: int) -> Point | None:
        if self.side(approach) is None:
            return None
        middle, (x, y) = (
            self._surveyed[self.positions[approach]],
            self.points[self.places[approach]].tolist(),
        )
        return round(2 * middle.x - x, 7), round(2 * middle.y - y, 7)

    def must_cross(self, approach: int) -> bool:
        return self.side(approach) not in (None, self._door)

    def _usable(self, district: District, surveyed: list[Array]) -> list[list[int]]:
        """Each place's locations that have a way there and back from the schools that it serves."""
        places = district.school_places
        needed: list[list[int]] = [
            *([] for _ in district.schools),
            *([places[stop.school]] for stop in district.stops),
            *[[places[school.id] for school in district.served_schools]]
            * len(self.rules.yards(district)),
        ]
        return [
            [
                position
                for position in own.tolist()
                if all(
                    drives.has_round_trip(hub, position)
                    for school in schools
                    for hub in surveyed[school]
                    for drives in (self.loaded, self._empty)
                )
            ]
            for own, schools in zip(surveyed, needed, strict=True)
        ]

    def _number_approaches(self, usable: list[list[int]]) -> None:
        doubled = [place for place, own in enumerate(usable) if len(own) > 1]
        self.second_approaches[doubled] = len(usable) + np.arange(len(doubled))
        self.places = np.array([*range(len(usable)), *doubled])
        self.positions = np.array(
            [*(own[0] if own else -1 for own in usable), *(usable[place][1] for place in doubled)]
        )
        """For each approach, its position in `locations`; -1 where it is timed by estimate."""
        headings = [*(approach.heading for approach in self._surveyed), None]
        self.headings = np.array(headings, float)[self.positions]

    def _is_loaded(self, origins: Any, destinations: Any, period: Period) -> Any:
        """Students are aboard between schools, from a stop in the morning and to one later."""
        at_stop = ~self._is_hub[self.places[origins if period == "am" else destinations]]
        return at_stop | (np.maximum(origins, destinations) < self._schools)

    def _driven(self, origins: Approaches, destinations: Approaches, period: Period) -> Floats:
        """Seconds and meters in the last axis; NaN for a drive that is timed by estimate."""
        origins, destinations = np.broadcast_arrays(origins, destinations)
        start, end = self.positions[origins], self.positions[destinations]
        is_loaded = self._is_loaded(origins, destinations, period) | (self.loaded is self._empty)
        cells = np.full((*origins.shape, 2), np.nan)
        for drives, own in (self.loaded, is_loaded), (self._empty, ~is_loaded):
            if (wanted := own & (start >= 0) & (end >= 0)).any():
                cells[wanted] = drives.cells(start[wanted], end[wanted])
        return cells

    def _route(self, origin: int, destination: int, period: Period) -> Route | None:
        start, end = self.positions[[origin, destination]].tolist()
        drives = self.loaded if self._is_loaded(origin, destination, period) else self._empty
        return drives.route(start, end) if min(start, end) >= 0 else None
