"""Make up houses along a sample's streets, and a roster of the students who live in them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.addresses.gazetteer import House
from solver.io.district_tables import district_files
from solver.io.escaping import csv_bytes
from solver.model.district import District, School
from solver.travel.flat import LocalProjection
from solver.travel.streets.osm import OsmData, is_road

FOLDER = "roster"
"""The subfolder of a sample that holds its roster."""
SETBACK_METERS = 16
"""How far a house stands from the middle of its street."""
WHEELCHAIR_SHARE = 0.006
DOOR_TO_DOOR_SHARE = 0.02
FIRST_STUDENT_ID = 40001
FIRST_NAMES = (
    "Ada Amir Ana Ben Cleo Dev Eli Emi Finn Gia Hugo Ida Jun Kai Lena Leo Mia Nia Noor Omar Pia "
    "Ravi Rosa Sam Tess Uma Vic Wen Yara Zeke"
)
LAST_NAME_HALVES = (
    "Amber Bramble Clover Fern Heather Moss Pebble Reed Sorrel Thistle Wren Yarrow",
    "brook combe dale field ford gate holt mere ridge stead wick worth",
)
"""A last name joins one word from each of these, as in "Fernbrook"."""
HEADINGS = (
    "Student ID",
    "First name",
    "Last name",
    "Address",
    "School",
    "Door to door",
    "Wheelchair",
)


def add_houses(streets: OsmData, district: District, count: int, seed: int) -> list[House]:
    """Add `count` houses to `streets` as address points, and return them.

    Most of them are near the district's stops.
    """
    rng = np.random.default_rng(seed)
    flat = LocalProjection(district.points[0])
    lots = list(_building_lots(streets, flat, rng))
    lot_points = flat.meters([lot.point for lot in lots])
    stop_points = flat.meters(district.points)
    meters_to_stop = np.linalg.norm(lot_points[:, None] - stop_points, axis=2).min(axis=1)
    weights = np.exp(-meters_to_stop / np.median(meters_to_stop))
    chosen = rng.choice(len(lots), count, replace=False, p=weights / weights.sum())
    houses = [lots[index] for index in sorted(chosen)]
    for node, house in enumerate(houses, start=max(streets.nodes) + 1):
        streets.nodes[node] = house.point
        streets.node_tags[node] = {"addr:housenumber": house.number, "addr:street": house.street}
    return houses


def _building_lots(
    streets: OsmData, flat: LocalProjection, rng: np.random.Generator
) -> Iterator[House]:
    """Yield places where a made-up student's house could stand, each with its street address.

    There is one on a random side of each street segment, except on bridges. House numbers are odd
    on the street's left, and even on its right. `flat` converts between degrees and meters.
    """
    last_numbers = Counter[str]()
    for way in streets.ways.values():
        if not is_road(way.tags) or "bridge" in way.tags:
            continue
        street_name = way.tags["name"]
        points = flat.meters([streets.nodes[node] for node in way.nodes])
        for start, end in pairwise(points):
            is_left = bool(rng.integers(2))
            last_numbers[street_name] += 10
            house_number = last_numbers[street_name] + (101 if is_left else 100)
            east, north = (end - start) / np.hypot(*(end - start))
            meters_left = SETBACK_METERS if is_left else -SETBACK_METERS
            on_street = start + rng.uniform(0.4, 0.6) * (end - start)
            beside_street = on_street + meters_left * np.array([-north, east])
            x, y = flat.degrees(beside_street)[0].round(6).tolist()
            yield House(str(house_number), street_name, (x, y))


def roster_files(
    district: District, houses: list[House], walk_zone_miles: Mapping[str, float], seed: int
) -> dict[str, bytes]:
    """Return a made-up district's files by path, with a roster of students in place of stops.

    `walk_zone_miles` gives the distance within which students walk to school, for each level of
    school, such as "Middle", that has one.
    """
    schools = tuple(
        replace(school, walk_zone_miles=walk_zone_miles.get(_level_of(school)))
        for school in district.schools
    )
    files = district_files(replace(district, schools=schools))
    del files["stops.csv"]
    files["students.csv"] = csv_bytes([HEADINGS, *_student_rows(district, houses, seed)])
    return {f"{FOLDER}/{name}": contents for name, contents in files.items()}


def _student_rows(district: District, houses: list[House], seed: int) -> list[tuple[str, ...]]:
    """Make up one to three children for each house, as rows of a sample's student roster.

    Each child is given a random level, such as "Middle", and attends the nearest such school.
    """
    rng = np.random.default_rng(seed)
    flat = LocalProjection(district.points[0])
    levels = sorted({_level_of(school) for school in district.schools})
    level_weights = np.array([2.0 if level == "Elementary" else 1.0 for level in levels])
    rows: list[tuple[str, ...]] = []
    for house in houses:
        last_name = "".join(rng.choice(halves.split()) for halves in LAST_NAME_HALVES)
        children = 1 + rng.binomial(2, 0.35)
        for first_name in rng.choice(FIRST_NAMES.split(), children, replace=False).tolist():
            level = rng.choice(levels, p=level_weights / level_weights.sum())
            school = _nearest_school(district, level, house, flat)
            uses_wheelchair = bool(district.fleet) and rng.random() < WHEELCHAIR_SHARE
            is_door_to_door = rng.random() < DOOR_TO_DOOR_SHARE or uses_wheelchair
            rows.append(
                (
                    str(FIRST_STUDENT_ID + len(rows)),
                    first_name,
                    last_name,
                    f"{house.number} {house.street}",
                    school.id,
                    "yes" if is_door_to_door else "",
                    "yes" if uses_wheelchair else "",
                )
            )
    return rows


def _level_of(school: School) -> str:
    """Return a sample school's level, which is its name's last word, such as "Elementary"."""
    return school.name.split()[-1]


def _nearest_school(district: District, level: str, house: House, flat: LocalProjection) -> School:
    """Find the school of this level, such as "Middle", nearest to a house in a straight line."""

    def meters_away(school: School) -> float:
        school_point, house_point = flat.meters([(school.x, school.y), house.point])
        return float(np.hypot(*(school_point - house_point)))

    schools = [school for school in district.schools if _level_of(school) == level]
    return min(schools, key=meters_away)
