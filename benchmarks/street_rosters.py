"""Rosters on real streets: a map's own schools, with made-up families in homes along its roads."""

import csv
import math
from collections import Counter
from collections.abc import Iterator
from itertools import cycle, pairwise
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import osmium
import shapely

from solver.model.district import Point
from solver.travel.flat import LocalProjection

STUDENT_COUNT = 1500
MOST_STUDENTS_PER_SET_OF_SCHOOLS = 5000
"""A district has the schools of `LEVELS` once for every so many students."""
STREET_TYPES_WITH_HOMES = "residential", "unclassified", "tertiary", "secondary", "primary"
THROUGH_ROAD_TYPES = *STREET_TYPES_WITH_HOMES, "trunk", "living_street"
ENOUGH_MAPPED_ADDRESSES = 5000
"""A map with this many addresses needs no made-up homes."""
LOT_WIDTH_METERS = 25
SETBACK_METERS = 12, 28
"""The least and the most that a made-up home stands back from the middle of its street."""
MEDIAN_METERS = 60
"""The widest strip between the two sides of a divided road."""
FARTHEST_HOME_METERS = 2500
"""Every home is this near to one of the schools, in a straight line."""
CLOSEST_SCHOOLS_METERS = 700
DAYCARE_COUNT = 6
DAYCARE_SHARE = 0.03
"""The share of elementary students who go to a daycare after school."""
WHEELCHAIR_SHARE = 0.005
AIDE_SHARE = 0.013
MUST_BE_MET_SHARE = 0.02
"""The share of students who must be met, apart from kindergartners, who all must."""

Row = dict[str, str | float]


class Level(NamedTuple):
    """The elementary, middle or high schools. A school on the map may be given any level."""

    school_count: int
    grades: range
    start_time: str
    end_time: str
    walk_zone_miles: float


ELEMENTARY = Level(5, range(6), "08:50", "15:30", 0.5)
LEVELS = (
    Level(1, range(9, 13), "07:25", "14:10", 1.0),
    Level(2, range(6, 9), "08:05", "14:50", 0.75),
    ELEMENTARY,
)


class Site(NamedTuple):
    """A school, with its name, or a house, with its address."""

    name: str
    point: Point


class Road(NamedTuple):
    """A public road of the map."""

    tags: dict[str, str]
    points: list[Point]


class Town(NamedTuple):
    """What a roster needs from a map."""

    schools: list[Site]
    houses: list[Site]
    roads: list[Road]
    barriers: list[list[Point]]
    """The lines of railroads and freeways."""


def write_roster(
    extract: Path, folder: Path, seed: int = 1, student_count: int = STUDENT_COUNT
) -> None:
    """Make up a district on an OpenStreetMap extract, and write its three tables to `folder`.

    A larger district has more schools, as far as the map has them.
    """
    rng = np.random.default_rng(seed)
    town = _read_town(extract)
    flat = LocalProjection(town.schools[0].point)
    levels = [level for level in LEVELS for _ in range(level.school_count)]
    levels *= math.ceil(student_count / MOST_STUDENTS_PER_SET_OF_SCHOOLS)
    schools = dict(zip(_spread_schools(town.schools, flat, rng), levels, strict=False))
    houses = town.houses
    if len(houses) < ENOUGH_MAPPED_ADDRESSES:
        houses = list(_made_up_houses(town, flat, rng))
    houses = _reachable(houses, town.roads, flat)
    school_points = shapely.MultiPoint(flat.meters([school.point for school in schools]))
    house_points = shapely.points(flat.meters([house.point for house in houses]))
    nearby = np.flatnonzero(shapely.dwithin(school_points, house_points, FARTHEST_HOME_METERS))
    houses = [houses[index] for index in rng.permutation(nearby)]

    folder.mkdir(parents=True, exist_ok=True)
    _write_table(folder / "schools.csv", list(_school_rows(schools)))
    _write_table(folder / "students.csv", _student_rows(houses, schools, student_count, flat, rng))
    _write_table(
        folder / "buses.csv",
        [
            {"type": "Full size", "seats": 66, "wheelchairs": 0, "cost": 70_000},
            {"type": "Lift", "seats": 30, "wheelchairs": 3, "cost": 72_000},
        ],
    )


def _read_town(extract: Path) -> Town:
    """Read a map's named schools, its addresses and its public roads."""
    schools, houses, roads, barriers = {}, {}, [], []
    for feature in osmium.FileProcessor(extract).with_locations():
        if isinstance(feature, osmium.osm.Way):
            points = [(node.lon, node.lat) for node in feature.nodes if node.location.valid()]
        elif isinstance(feature, osmium.osm.Node) and feature.tags:
            points = [(feature.lon, feature.lat)]
        else:
            continue
        if len(points) < (2 if isinstance(feature, osmium.osm.Way) else 1):
            continue
        tags = dict(feature.tags)
        road_type = tags.get("highway", "").removesuffix("_link")
        if tags.get("amenity") == "school" and "School" in tags.get("name", ""):
            schools[tags["name"]] = _middle(points)
        elif tags.get("addr:housenumber", "").isdigit() and "addr:street" in tags:
            houses[f"{tags['addr:housenumber']} {tags['addr:street']}"] = _middle(points)
        elif road_type in THROUGH_ROAD_TYPES and tags.get("access") not in ("no", "private"):
            roads.append(Road(tags, points))
        elif road_type == "motorway" or tags.get("railway") == "rail":
            barriers.append(points)
    return Town(
        [Site(*school) for school in sorted(schools.items())],
        [Site(*house) for house in sorted(houses.items())],
        roads,
        barriers,
    )


def _middle(points: list[Point]) -> Point:
    x, y = np.mean(points, axis=0).round(6).tolist()
    return x, y


def _reachable(houses: list[Site], roads: list[Road], flat: LocalProjection) -> list[Site]:
    """Leave out the houses whose road the edge of the map cuts off, in either direction."""
    graph = nx.DiGraph()
    for road in roads:
        if road.tags.get("oneway") != "-1":
            graph.add_edges_from(pairwise(road.points))
        if road.tags.get("oneway") != "yes":
            graph.add_edges_from(pairwise(reversed(road.points)))
    network = max(nx.strongly_connected_components(graph), key=len)
    pieces = list(graph.edges)
    lines = shapely.STRtree([shapely.LineString(flat.meters(piece)) for piece in pieces])
    nearest = lines.nearest(shapely.points(flat.meters([house.point for house in houses])))
    return [
        house
        for house, index in zip(houses, nearest, strict=True)
        if network.issuperset(pieces[index])
    ]


def _spread_schools(
    schools: list[Site], flat: LocalProjection, rng: np.random.Generator
) -> Iterator[Site]:
    """Yield schools in a random order, but none that is next door to an earlier one."""
    taken: list[Point] = []
    for index in rng.permutation(len(schools)):
        point = flat.meters([schools[index].point])[0]
        if all(math.dist(point, other) > CLOSEST_SCHOOLS_METERS for other in taken):
            taken.append(point)
            yield schools[index]


def _made_up_houses(town: Town, flat: LocalProjection, rng: np.random.Generator) -> Iterator[Site]:
    """Yield a house on each lot along the named streets, on both sides.

    A house on a corner may be nearer to another street than to the street of its address.
    """
    roads = town.roads
    lines = [shapely.LineString(flat.meters(road.points)) for road in roads]
    obstacles = shapely.STRtree(
        lines + [shapely.LineString(flat.meters(points)) for points in town.barriers]
    )
    lots_by_street = Counter[str]()
    for road, line in zip(roads, lines, strict=True):
        has_homes = road.tags["highway"] in STREET_TYPES_WITH_HOMES and "name" in road.tags
        if not has_homes or {"bridge", "tunnel", "junction"} & road.tags.keys():
            continue
        street = road.tags["name"]
        for along in np.arange(LOT_WIDTH_METERS / 2, line.length - 1, LOT_WIDTH_METERS):
            center, ahead = shapely.get_coordinates(line.interpolate([along, along + 0.1]))
            rightward = (ahead - center)[::-1] * (1, -1) / math.dist(center, ahead)
            lots_by_street[street] += 1
            for side, number in (1, 100), (-1, 101):
                point = center + side * rightward * rng.uniform(*SETBACK_METERS)
                # Another road close behind a one-way road makes the lot a median or an island.
                lot_depth = (
                    MEDIAN_METERS if road.tags.get("oneway") == "yes" else math.dist(center, point)
                )
                lot = shapely.LineString(
                    [center + side * rightward * meters for meters in (1, lot_depth)]
                )
                is_cut_off = obstacles.query(lot, "intersects").size > 0
                is_in_a_road = obstacles.query(shapely.Point(point), "dwithin", 10).size > 0
                if not (is_cut_off or is_in_a_road):
                    address = f"{number + 2 * lots_by_street[street]} {street}"
                    yield Site(address, _middle(flat.degrees(point).tolist()))


def _school_rows(schools: dict[Site, Level]) -> Iterator[Row]:
    for number, (school, level) in enumerate(schools.items(), start=1):
        yield {
            "id": f"S{number}",
            "name": school.name,
            "latitude": school.point[1],
            "longitude": school.point[0],
            "start_time": level.start_time,
            "end_time": level.end_time,
            "walk_zone_miles": level.walk_zone_miles,
        }


def _student_rows(
    houses: list[Site],
    schools: dict[Site, Level],
    count: int,
    flat: LocalProjection,
    rng: np.random.Generator,
) -> list[Row]:
    """Fill houses with one to three children each, at the nearest school for their grade.

    If the houses run out, each gets another family.
    """

    def nearest(sites: list[Site], house: Site) -> Site:
        return min(sites, key=lambda site: math.dist(*flat.meters([site.point, house.point])))

    daycares, homes = houses[:DAYCARE_COUNT], houses[DAYCARE_COUNT:]
    school_ids = {school: f"S{number}" for number, school in enumerate(schools, start=1)}
    rows: list[Row] = []
    for family, home in enumerate(cycle(homes), start=1):
        for child in range(1 + rng.binomial(2, 0.35)):
            grade = int(rng.integers(13))
            school = nearest([site for site in schools if grade in schools[site].grades], home)
            has_daycare = rng.random() < DAYCARE_SHARE and grade in ELEMENTARY.grades
            daycare = nearest(daycares, school)
            rows.append(
                {
                    "Student ID": 10_001 + len(rows),
                    "First name": ("Ada", "Ben", "Cleo")[child],
                    "Last name": f"Family {family}",
                    "Grade": grade or "K",
                    "School": school_ids[school],
                    "Address": home.name,
                    "Latitude": home.point[1],
                    "Longitude": home.point[0],
                    "PM address": daycare.name if has_daycare else "",
                    "PM latitude": daycare.point[1] if has_daycare else "",
                    "PM longitude": daycare.point[0] if has_daycare else "",
                    "Wheelchair": _yes(rng.random() < WHEELCHAIR_SHARE),
                    "Aide": _yes(rng.random() < AIDE_SHARE),
                    "Must be met": _yes(rng.random() < MUST_BE_MET_SHARE or grade == 0),
                }
            )
        if len(rows) >= count:
            break
    return rows[:count]


def _yes(is_so: bool) -> str:
    return "yes" if is_so else ""


def _write_table(path: Path, rows: list[Row]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
