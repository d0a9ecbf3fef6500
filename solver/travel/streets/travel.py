"""Travel on real streets, with estimates for the places that the streets do not reach."""

from collections.abc import Hashable, Iterator
from functools import cache, cached_property, lru_cache
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District, Period, Point, Side, Streets
from solver.model.findings import Finding, warnings_of
from solver.model.groups import groups_by_school
from solver.model.rules import Rules
from solver.runtime.progress import Progress
from solver.travel.globe import GlobeTravel
from solver.travel.interface import (
    Approaches,
    DrivingDirection,
    Floats,
    PullUp,
    RailroadCrossing,
    Turnaround,
)
from solver.travel.streets.approaches import UNREACHABLE_WARNING
from solver.travel.streets.bus_network import school_year_of
from solver.travel.streets.drives import Drives
from solver.travel.streets.driving_side import driving_side, driving_side_warnings
from solver.travel.streets.engine import Engine, valhalla_location
from solver.travel.streets.router import Router
from solver.travel.streets.survey import Survey, survey_streets

NO_DIRECTIONS = "The street map has no route for this drive, so its time is an estimate."


class StreetTravel(GlobeTravel):
    """Times each drive on the street map. A place that the streets miss gets estimates instead."""

    source = "streets"

    def __init__(
        self, points: Floats, rules: Rules, district: District, streets: Streets, progress: Progress
    ) -> None:
        super().__init__(points, rules)
        self._estimates = GlobeTravel(points, rules)
        self._door_side = driving_side(district, rules)
        survey = survey_streets(district, streets, rules, points, progress.part(0, 0.2))
        self._surveyed = [approach for approaches in survey.approaches for approach in approaches]
        self.locations = list(map(valhalla_location, self._surveyed))
        """Every point where a bus might stop, in Valhalla's format. `_surveyed` has its details."""
        for approach, location in zip(self._surveyed, self.locations, strict=True):
            if approach.has_bus_loop:
                location["has_bus_loop"] = True
        place_groups = _groups_of_places(district, rules, len(points))
        self._is_stop = place_groups >= 0
        self._school_count = len(district.schools)

        location_counts = [len(approaches) for approaches in survey.approaches]
        location_groups = np.repeat(place_groups, location_counts)
        self.loaded_drives, self._empty = self._time_drives(
            district, streets, survey, location_groups, progress.part(0.2, 1)
        )
        """The drives for a bus with students aboard, and for an empty one. Often they are one."""

        first_locations = accumulate(location_counts, initial=0)
        locations_by_place = [range(first, end) for first, end in pairwise(first_locations)]
        usable = self._usable_locations(district, locations_by_place)
        self._number_approaches(usable)
        self.estimated_places = tuple(place for place, indexes in enumerate(usable) if not indexes)
        self.findings = tuple(_street_findings(district, rules, survey, usable))

    @property
    def basis(self) -> Hashable:
        """Return a value for all that decides a drive, which includes the streets in use."""
        networks = self.loaded_drives.engine.folder, self._empty.engine.folder
        return super().basis, self._door_side, networks

    @cached_property
    def place_facts(self) -> list[Hashable]:
        """For each place, its point and each way in which a bus pulls up there."""
        # The extra None is what an index of -1 picks.
        surveyed = [*self._surveyed, None]
        ways = [*(surveyed[index] for index in self.location_indexes.tolist()), None]
        places = enumerate(zip(self.points.tolist(), self.second_approaches.tolist(), strict=True))
        return [(x, y, ways[place], ways[second]) for place, ((x, y), second) in places]

    def seconds(self, origins: Approaches, destinations: Approaches, period: Period) -> Floats:
        """Return the seconds to drive along the streets from each origin to its destination.

        Origins and destinations are numbers that each stand for a school, stop or yard and the way
        that the bus faces there. `period` chooses morning or afternoon traffic. A drive to or from
        a place that the streets do not reach is estimated from its straight-line distance.
        """
        seconds = self._seconds_and_meters(origins, destinations, period)[..., 0]
        seconds = seconds * self.rules.traffic_factor_for(period)
        if not self.estimated_places:
            return seconds
        estimates = self._estimates.seconds(self.places[origins], self.places[destinations], period)
        return np.where(np.isnan(seconds), estimates, seconds)

    def meters(self, origins: Approaches, destinations: Approaches, period: Period) -> Floats:
        """Return the meters to drive along the streets from each origin to its destination.

        Origins and destinations are numbers that each stand for a school, stop or yard and the way
        that the bus faces there. `period` is morning or afternoon. A drive to or from a place that
        the streets do not reach is estimated from its straight-line distance.
        """
        meters = self._seconds_and_meters(origins, destinations, period)[..., 1]
        if not self.estimated_places:
            return meters
        estimates = self._estimates.meters(self.places[origins], self.places[destinations], period)
        return np.where(np.isnan(meters), estimates, meters)

    def path(self, approaches: list[int], period: Period) -> list[Point]:
        """Return the points of the line that a bus follows along the streets, for drawing a map.

        `approaches` are the numbered schools, stops or yards that it passes, each with the way that
        the bus faces there. It skips any that the streets do not reach, since a straight line might
        cross a river.
        """
        on_streets = [approach for approach in approaches if self.location_indexes[approach] >= 0]
        line = []
        for origin, destination in pairwise(on_streets):
            drives, start, end = self._drive(origin, destination, period)
            line += drives.line(start, end)
        return line

    def directions_between(
        self, origin: int, destination: int, period: Period
    ) -> list[DrivingDirection]:
        """Return the driver's directions for one drive, or a note that the map has no route."""
        drives, start, end = self._drive(origin, destination, period)
        if min(start, end) >= 0 and drives.line(start, end):
            return drives.directions(start, end)
        meters = self.meters(np.array(origin), np.array(destination), period)
        return [DrivingDirection(NO_DIRECTIONS, float(meters))]

    def railroad_crossings(
        self, origin: int, destination: int, period: Period
    ) -> list[RailroadCrossing]:
        """List the railroad crossings of one drive between two approaches, in order."""
        drives, start, end = self._drive(origin, destination, period)
        if min(start, end) < 0:
            return []
        return drives.railroad_crossings(start, end)

    def turnarounds(self, origin: int, destination: int, period: Period) -> list[Turnaround]:
        """List the turnarounds of one drive between two approaches, in order."""
        drives, start, end = self._drive(origin, destination, period)
        if min(start, end) < 0:
            return []
        return drives.turnarounds(start, end)

    def pull_up(self, approach: int) -> PullUp | None:
        """Return where a bus really stops for an approach, or None if no street reaches it."""
        position = self.location_indexes[approach]
        if position < 0:
            return None
        found = self._surveyed[position]
        return PullUp(
            (found.x, found.y),
            found.street,
            found.road_class,
            found.side,
            found.meters_from_place,
            found.is_on_own_street,
            found.needs_door_on_side,
            found.crossed_road,
            found.crossed_class,
            found.needs_backing,
        )

    def side(self, approach: int) -> Side | None:
        """Return the side of the bus that the stop or school is on, or None if that is unknown.

        `approach` is the number for that place together with the way that the bus faces there.
        """
        position = self.location_indexes[approach]
        return self._surveyed[position].side if position >= 0 else None

    def across_the_street(self, approach: int) -> Point | None:
        """Return the point directly across the street from a stop, or None if that is unknown.

        `approach` is the number for the stop together with the way that the bus faces there.
        """
        if self.side(approach) is None:
            return None
        center = self._surveyed[self.location_indexes[approach]]
        x, y = self.points[self.places[approach]].tolist()
        return round(2 * center.x - x, 7), round(2 * center.y - y, 7)

    def must_cross(self, approach: int) -> bool:
        """Return whether students must cross the street to reach the bus's door.

        `approach` is the number for a stop or school together with the way that the bus faces
        there.
        """
        return self.side(approach) not in (None, self._door_side)

    def _time_drives(
        self,
        district: District,
        streets: Streets,
        survey: Survey,
        location_groups: Array,
        progress: Progress,
    ) -> tuple[Drives, Drives]:
        """Return two tables of driving times and distances: for a loaded bus, and for an empty bus.

        They are the same object unless the rules allow freeways only when no students are aboard.
        `survey` has the saved street map to use for each. `location_groups` has a number for each
        point where a bus pulls up: the same for stops that may share a trip, and -1 for schools and
        yards.
        """
        networks = list(dict.fromkeys([survey.loaded_network, survey.empty_network]))
        changes = streets.closures, district.driving_notes, school_year_of(district, self.rules)
        conditions = survey.loaded_network.folder.parent, changes, self.rules, self._door_side
        drives = []
        for index, network in enumerate(networks):
            part = progress.part(index / len(networks), (index + 1) / len(networks))
            router = _router_on(network) if network.timed else None
            # With a router, Valhalla starts only for directions, when this work is long over.
            engine_progress = Progress() if router else part
            engine = Engine(network, streets.name, self.rules.top_speed_mph, engine_progress)
            drives.append(
                Drives(engine, router, self.locations, location_groups, part, (conditions, index))
            )
        return drives[0], drives[-1]

    def _usable_locations(
        self, district: District, locations_by_place: list[range]
    ) -> list[list[int]]:
        """Drop the stopping points that a bus cannot drive to from school, or back from.

        `locations_by_place` lists the points where a bus might pull up for each school, stop and
        yard, as indexes into `locations`. The result has the same form. A stop must connect to its
        school, and a yard to every school that has riders.
        """
        school_places = district.school_places
        served_schools = tuple(
            school_places[school.id] for school in district.whole_week.served_schools
        )
        schools_by_place: list[tuple[int, ...]] = [() for _ in district.schools]
        schools_by_place += [(school_places[stop.school],) for stop in district.stops]
        schools_by_place += [served_schools for _ in self.rules.yards(district)]

        is_connected = self.loaded_drives.round_trips() & self._empty.round_trips()

        @cache
        def connects_to_all(schools: tuple[int, ...]) -> list[bool]:
            """Tell, for each location, whether a bus can go there from each school and back."""
            # The schools come first, so their locations are also the first rows.
            rows = [location for school in schools for location in locations_by_place[school]]
            return list(np.asarray(is_connected[rows].all(axis=0)).tolist())

        return [
            [location for location in locations if connects_to_all(schools)[location]]
            for locations, schools in zip(locations_by_place, schools_by_place, strict=True)
        ]

    def _number_approaches(self, usable: list[list[int]]) -> None:
        """Number each way that a bus can pull up at a school, stop or yard, and note its heading.

        `usable` lists each place's one or two ways, as indexes into `locations`. The first gets the
        place's own number, and second ones are numbered after all the places.
        """
        two_way_places = [place for place, locations in enumerate(usable) if len(locations) > 1]
        self.second_approaches[two_way_places] = len(usable) + np.arange(len(two_way_places))
        self.places = np.array([*range(len(usable)), *two_way_places])
        first_locations = [locations[0] if locations else -1 for locations in usable]
        second_locations = [usable[place][1] for place in two_way_places]
        self.location_indexes = np.array(first_locations + second_locations)
        """For each approach, its index in `locations`, or -1 if its drives are estimated."""
        # The extra None is what an index of -1 picks, and it becomes NaN.
        headings = [*(approach.heading for approach in self._surveyed), None]
        self.headings = np.array(headings, float)[self.location_indexes]

    def _has_students_aboard(self, origins: Any, destinations: Any, period: Period) -> Any:
        """Return whether each drive is routed as one with students on the bus.

        Those are the drives from a stop in the morning, to a stop in the afternoon, and between
        two schools.
        """
        serves_stop = self._is_stop[self.places[origins if period == "am" else destinations]]
        is_between_schools = np.maximum(origins, destinations) < self._school_count
        return serves_stop | is_between_schools

    def _seconds_and_meters(
        self, origins: Approaches, destinations: Approaches, period: Period
    ) -> Floats:
        """Look up each drive's seconds and meters without traffic, as a pair in the last axis.

        Both are NaN if either end is a place that the streets do not reach.
        """
        origins, destinations = np.broadcast_arrays(origins, destinations)
        starts, ends = self.location_indexes[origins], self.location_indexes[destinations]
        is_on_streets = (starts >= 0) & (ends >= 0)
        has_one_network = self.loaded_drives is self._empty
        uses_loaded = self._has_students_aboard(origins, destinations, period) | has_one_network
        cells = np.full((*origins.shape, 2), np.nan)
        for drives, uses_network in (self.loaded_drives, uses_loaded), (self._empty, ~uses_loaded):
            mask = uses_network & is_on_streets
            if mask.any():
                cells[mask] = drives.seconds_and_meters(starts[mask], ends[mask])
        return cells

    def _drive(self, origin: int, destination: int, period: Period) -> tuple[Drives, int, int]:
        """Return the network that one drive uses, and its ends as indexes into `locations`.

        An end is -1 if the streets do not reach it.
        """
        start, end = self.location_indexes[[origin, destination]].tolist()
        is_loaded = self._has_students_aboard(origin, destination, period)
        return self.loaded_drives if is_loaded else self._empty, start, end


_router_on = lru_cache(maxsize=4)(Router)


def _groups_of_places(district: District, rules: Rules, place_count: int) -> Array:
    """Give each school, stop and yard a number, the same for all stops that may share a trip.

    For a stop it is the index of its school, or of the first of the schools that share its trips.
    For a school or yard it is -1.
    """
    groups = groups_by_school(district, rules)
    place_groups = np.full(place_count, -1)
    place_groups[len(district.schools) : district.yard_place] = [
        district.school_places[groups[stop.school][0]] for stop in district.stops
    ]
    return place_groups


def _street_findings(
    district: District, rules: Rules, survey: Survey, usable: list[list[int]]
) -> Iterator[Finding]:
    """Yield warnings about the driving side, closures that do nothing, and schools and yards.

    What is wrong at a stop goes on the safety review instead. `survey` has the warnings from
    finding where buses pull up. `usable` lists, for each school, stop and yard, the stopping points
    that connect to its schools.
    """
    yield from warnings_of("streets", driving_side_warnings(district, rules))
    for name in survey.ineffective_closures:
        yield Finding(
            "streets",
            f'The closure "{name}" covers no street, so it has no effect. Check where it is drawn.',
        )
    for place, warnings in enumerate(survey.warnings):
        if len(district.schools) <= place < district.yard_place:
            continue
        if place < len(district.schools) and district.schools[place].main_school:
            continue
        is_cut_off = survey.approaches[place] and not usable[place]
        for warning in [UNREACHABLE_WARNING] if is_cut_off else warnings:
            text = f"{district.place_name(place)} {warning}."
            yield Finding("streets", text, subject=district.subject_at(place))
