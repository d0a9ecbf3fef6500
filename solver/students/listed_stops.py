"""Give students the stops that their roster lists for them, in a district that has its own."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from solver.addresses.gazetteer import Gazetteer
from solver.addresses.geocoder import geocode
from solver.io.reading.vocabulary import folded, id_key
from solver.model.district import District, Point, Stop
from solver.model.home_stops import stop_ids
from solver.model.roster import Assignment, StopMove
from solver.model.rules import Rules
from solver.model.student import ListedStop, RideNeed, Rider, Student
from solver.students.own_stops import (
    SAME_POINT_METERS,
    OwnStop,
    build_stop,
    measure_walks,
    projection_for,
)
from solver.students.pairing import match_students
from solver.travel.streets.osm import OsmData


def label_of(stop: ListedStop | OwnStop) -> str:
    """Return what a stop is known by in every file: its number, or else its name or its point."""
    return id_key(stop.id) if stop.id else folded(stop.name) or str(stop.point)


def have_same_listed_stops(first: Student, second: Student) -> bool:
    """Return whether two records list the same stop for each ride, in whatever layout."""
    is_identical = first.listed_stops == second.listed_stops
    return is_identical or _labels_by_ride(first) == _labels_by_ride(second)


def _labels_by_ride(student: Student) -> dict[tuple[str, str], str]:
    return {
        (stop.period, day): label_of(stop) for stop in student.listed_stops for day in stop.days
    }


def with_place_for_each_listed_stop(student: Student) -> Student:
    """Mark the rides of a student who has several stops for one address, each with its stop."""
    labels = _labels_by_ride(student)
    student = student.with_places(lambda place: replace(place, stop=""))
    needs = []
    for need in student.needs:
        rides = (other for other in student.home_rides if other.place == need.place)
        at_place = {labels.get((ride.period, day)) for ride in rides for day in ride.days}
        if len(at_place - {None}) < 2:
            needs.append(need)
            continue
        days_by_label = defaultdict[str, str](str)
        for day in need.days:
            days_by_label[labels.get((need.period, day), "")] += day
        for label, days in days_by_label.items():
            needs.append(replace(need, days=days, place=replace(need.place, stop=label)))
    return replace(student, needs=tuple(needs))


def listed_stop_of(rider: Rider) -> ListedStop | None:
    """Return the stop that the roster lists for a rider. The home's is never a daycare's too."""
    student, place = rider.student, rider.place
    options = [
        stop
        for stop in student.listed_stops
        if any(need.period == stop.period for need in rider.needs)
    ]
    if place.stop:
        return next((stop for stop in options if label_of(stop) == place.stop), None)
    days = {day for need in _rides_at(student, place.point) for day in need.days}
    options = [stop for stop in options if not days.isdisjoint(stop.days)]
    if place.point != student.home.point:
        labels, home_rides = _labels_by_ride(student), _rides_at(student, student.home.point)
        at_home = {labels.get((need.period, day)) for need in home_rides for day in need.days}
        options = [stop for stop in options if label_of(stop) not in at_home]
    return options[0] if options else None


def _rides_at(student: Student, point: Point | None) -> list[RideNeed]:
    return [need for need in student.home_rides if need.place.point == point]


class Listed(NamedTuple):
    """The riders whose stop in the roster is new, by their index in its `riders`."""

    assignments: dict[int, Assignment]
    stops: tuple[Stop, ...]
    """The stops that they need and that their schools did not have."""
    moves: tuple[StopMove, ...]
    """The earlier district's, without these students', and with any whose stop was not found."""


def newly_listed(district: District, earlier: District, rules: Rules) -> Listed:
    """Put newcomers at the stop that the roster lists, and so too anyone whose entry has changed.

    Both districts are folded. The stops are taken whatever rules they break, for the check to find.
    """
    assert district.roster is not None
    assert earlier.roster is not None
    assert earlier.roster.placement is not None
    riders, known = district.roster.riders, _KnownStops(district, earlier, rules)
    changed = {student.key for student in _with_new_entries(district, earlier)}
    moves = [move for move in earlier.roster.placement.moves if move.student not in changed]
    stops = {}
    for index, rider in enumerate(riders):
        home = rider.place.point
        if rider.student.key in changed and home and (listed := listed_stop_of(rider)):
            if stop := known.find(listed, rider):
                stops[index] = stop
            else:
                moves.append(StopMove(rider.student.key, home, None, "not found"))
    walks = {
        index: (riders[index].place.point or (stop.x, stop.y), (stop.x, stop.y))
        for index, stop in stops.items()
    }
    miles = measure_walks(district, list(walks.values()), projection_for(district, rules))
    assignments = {
        index: Assignment("rides", stop.id, miles[walks[index]]) for index, stop in stops.items()
    }
    return Listed(assignments, tuple(known.added), tuple(moves))


def _with_new_entries(district: District, earlier: District) -> Iterator[Student]:
    """Yield the students for whom the roster lists a stop that the earlier one did not."""
    assert district.roster is not None
    assert earlier.roster is not None
    if district.roster.has_own_stops:
        old_records = match_students(district.roster.students, earlier.roster.students)
        for student in district.roster.students:
            old = old_records.get(student.key)
            if student.listed_stops and not (old and have_same_listed_stops(student, old)):
                yield student


class _KnownStops:
    """An earlier district's stops, to which those that a roster lists are added as they come."""

    def __init__(self, district: District, earlier: District, rules: Rules) -> None:
        assert district.roster is not None
        self._flat = projection_for(district, rules)
        self._look_up = street_lookup(district)
        self._approved = district.roster.approved
        self._by_label = defaultdict[str, list[Stop]](list)
        self._points_by_id = defaultdict[str, set[Point]](set)
        self.added: list[Stop] = []
        for stop in earlier.stops:
            self._remember(stop, [id_key(stop.id), folded(stop.name)])

    def _remember(self, stop: Stop, labels: Iterable[str]) -> None:
        self._points_by_id[stop.id].add((stop.x, stop.y))
        for label in labels:
            self._by_label[label].append(stop)

    def find(self, listed: ListedStop, rider: Rider) -> Stop | None:
        """Return the stop of a rider's school that an entry names, or None if it has no place."""
        alike = [stop for stop in self._by_label[label_of(listed)] if self._may_be(stop, listed)]
        alike = [stop for stop in alike if stop.school == rider.school] or alike
        if len({(stop.x, stop.y) for stop in alike}) == 1:
            if alike[0].school == rider.school:
                return alike[0]
            own = OwnStop(alike[0].id, alike[0].name, (alike[0].x, alike[0].y))
        elif point := listed.point or self._point_of(listed):
            own = OwnStop(self._free_id(listed.id, point), listed.name, point)
        else:
            return None
        stop = build_stop(own, [rider], None)
        self.added.append(stop)
        self._remember(stop, [label_of(listed)])
        return stop

    def _may_be(self, stop: Stop, listed: ListedStop) -> bool:
        """Return whether a stop with an entry's label is at its point, or was moved from there."""
        if listed.point is None or stop.is_set_by_hand:
            return True
        here, there = self._flat.meters([(stop.x, stop.y), listed.point])
        return bool(np.hypot(*(here - there)) <= SAME_POINT_METERS)

    def _point_of(self, listed: ListedStop) -> Point | None:
        points = {
            stop.point
            for stop in self._approved
            if label_of(listed) in (id_key(stop.id), folded(stop.name))
        }
        return points.pop() if len(points) == 1 else self._look_up(listed.name)

    def _free_id(self, number: str, point: Point) -> str:
        """Return a stop's own number, with a suffix if a stop at another point has that."""
        if not number:
            return stop_ids([point], self._points_by_id)[point]
        stop_id, repeat = number, 1
        while self._points_by_id.get(stop_id, {point}) != {point}:
            repeat += 1
            stop_id = f"{number}-{repeat}"
        return stop_id


def street_lookup(district: District) -> Callable[[str], Point | None]:
    """Return a function that finds a corner or an address on the district's streets, if sure."""

    @cache
    def gazetteer() -> Gazetteer:
        assert district.streets is not None
        return Gazetteer.of_map(OsmData.read(district.streets.data))

    @cache
    def look_up(name: str) -> Point | None:
        if not (name and district.streets):
            return None
        found = geocode(gazetteer(), name)
        return found.points[0] if found.is_sure else None

    return look_up
