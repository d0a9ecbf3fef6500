"""The way in to a district's walks: measure them between many places, or find given ones' paths."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District, Point
from solver.model.home_stops import street_of
from solver.model.road_notes import RoadNote
from solver.model.rules import Rules
from solver.model.units import METERS
from solver.travel.flat import LocalProjection
from solver.travel.streets.corrections import read_corrected
from solver.travel.walking.entrances import Frontages
from solver.travel.walking.sidewalks import Sidewalks
from solver.travel.walking.street_walks import StreetWalks
from solver.travel.walking.walks import StraightWalks, Walks

LONGEST_WALK_MILES = 3
"""A walk that is longer than this counts as impossible."""


class SafeWalk(NamedTuple):
    """The shortest safe walk from a home to a stop or a school."""

    miles: float
    path: tuple[Point, ...]
    """Its points in order from the home. Along a road they follow the center line."""


def walks_between(district: District, rules: Rules, points: Sequence[Point]) -> Walks:
    """Prepare to measure walks between these points: on the district's streets, or by estimate.

    The points are numbered in order.
    """
    if district.streets:
        return street_walks(district, points)
    school = district.schools[0]
    unit_meters = None if district.geographic else METERS[rules.plane_unit_of(district)]
    flat = LocalProjection((school.x, school.y), unit_meters)
    hazards = district.roster.hazards if district.roster else ()
    return StraightWalks(flat.meters(points), hazards, flat)


def street_walks(district: District, points: Sequence[Point]) -> StreetWalks:
    """Prepare to measure walks between these points on a district's street map."""
    sidewalks, frontages = _walking_map(district)
    school_points = {(school.x, school.y) for school in district.schools}
    schools = [number for number, point in enumerate(points) if point in school_points]
    hazards = district.roster.hazards if district.roster else ()
    riders = district.roster.riders if district.roster else ()
    wanted = set(points)
    at_points = (rider.place for rider in reversed(riders) if rider.place.point in wanted)
    addresses = {place.point: place.address for place in at_points if place.address}
    streets = {
        number: street
        for number, point in enumerate(points)
        if point in addresses and (street := street_of(addresses[point]))
    }
    places = sidewalks.flat.meters(points)
    return StreetWalks(places, hazards, sidewalks, frontages, schools, streets)


def sidewalks_of(district: District) -> Sidewalks:
    """Return where students may walk on a district's street map, with its road notes applied."""
    return _walking_map(district)[0]


def safe_walks(
    district: District,
    wanted: Sequence[tuple[Point, Point]],
    limit_miles: float = LONGEST_WALK_MILES,
) -> list[SafeWalk | None]:
    """Find the safe walk for each pair of a home and its stop or school, or None if it has none.

    A stop at the home or its driveway always has one. No other walk is known to be safe without a
    street map. Ask about all the walks in one call, which costs little more than asking about one.
    """
    found = {(home, end): SafeWalk(0.0, (home,)) for home, end in wanted if home == end}
    if district.streets and (pairs := [pair for pair in wanted if pair not in found]):
        found |= _walks_on_streets(district, pairs, limit_miles * METERS["miles"])
    return [found.get(pair) for pair in wanted]


def _walks_on_streets(
    district: District, pairs: Sequence[tuple[Point, Point]], limit_meters: float
) -> dict[tuple[Point, Point], SafeWalk]:
    """Return the safe walk for those pairs of a home and a destination that have one."""
    points = list(dict.fromkeys(point for pair in pairs for point in pair))
    numbers = {point: number for number, point in enumerate(points)}
    walks = street_walks(district, points)
    school_points = {(school.x, school.y) for school in district.schools}

    def walk_along(path: Array) -> SafeWalk:
        miles = np.hypot(*np.diff(path, axis=0).T).sum() / METERS["miles"]
        rounded = walks.flat.degrees(path).round(7).tolist()
        return SafeWalk(float(miles), tuple(dict.fromkeys((x, y) for x, y in rounded)))

    homes_by_end = defaultdict[int, set[int]](set)
    for home, end in pairs:
        if end in school_points or not walks.is_corner_lot[numbers[end]]:
            homes_by_end[numbers[end]].add(numbers[home])
    ends = np.array(list(homes_by_end), int)
    limits_meters = np.full(len(ends), limit_meters)
    found = {
        (points[home], points[end]): walk_along(path[::-1])
        for end, home, path in walks.paths(ends, limits_meters, list(homes_by_end.values()))
    }
    for home, end in pairs:
        if (home, end) not in found and walks.is_at_driveway(numbers[home], numbers[end]):
            found[home, end] = walk_along(walks.places[[numbers[home], numbers[end]]])
    return found


def _walking_map(district: District) -> tuple[Sidewalks, Frontages]:
    assert district.streets is not None
    school = district.schools[0]
    return _build_walking_map(district.streets.data, district.road_notes, (school.x, school.y))


@lru_cache(maxsize=2)
def _build_walking_map(
    pbf: bytes, notes: tuple[RoadNote, ...], origin: Point
) -> tuple[Sidewalks, Frontages]:
    sidewalks = Sidewalks(read_corrected(pbf, notes), LocalProjection(origin))
    return sidewalks, Frontages(sidewalks)
