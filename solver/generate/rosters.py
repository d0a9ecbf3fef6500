"""Made-up houses along a sample's streets, and a roster of made-up students who live in them."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.addresses.gazetteer import House
from solver.io.district_tables import district_files
from solver.io.escaping import csv_bytes
from solver.model.district import District
from solver.travel.flat import Flat
from solver.travel.streets.osm import OsmData, is_road

FOLDER = "roster"
SETBACK_METERS = 16
GIVEN_NAMES = (
    "Ada Amir Ana Ben Cleo Dev Eli Emi Finn Gia Hugo Ida Jun Kai Lena Leo Mia Nia Noor Omar Pia "
    "Ravi Rosa Sam Tess Uma Vic Wen Yara Zeke"
)
FAMILY_HALVES = (
    "Amber Bramble Clover Fern Heather Moss Pebble Reed Sorrel Thistle Wren Yarrow",
    "brook combe dale field ford gate holt mere ridge stead wick worth",
)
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
    """Put houses on the map, most of them near the district's stops."""
    rng, flat = np.random.default_rng(seed), Flat(district.points[0])
    plots = list(_plots(streets, flat, rng))
    points, stops = flat.meters([own.point for own in plots]), flat.meters(district.points)
    away = np.linalg.norm(points[:, None] - stops, axis=2).min(axis=1)
    chance = np.exp(-away / np.median(away))
    chosen = rng.choice(len(plots), count, replace=False, p=chance / chance.sum())
    houses = [plots[at] for at in sorted(chosen)]
    for node, own in enumerate(houses, start=max(streets.nodes) + 1):
        streets.nodes[node] = own.point
        streets.node_tags[node] = {"addr:housenumber": own.number, "addr:street": own.street}
    return houses


def _plots(streets: OsmData, flat: Flat, rng: np.random.Generator) -> Iterator[House]:
    """One beside each piece of each street, odd on its left and even on its right."""
    numbers = Counter[str]()
    for way in streets.ways.values():
        points = flat.meters([streets.nodes[node] for node in way.nodes])
        for start, end in (
            pairwise(points) if is_road(way.tags) and "bridge" not in way.tags else ()
        ):
            name, is_left = way.tags["name"], int(rng.integers(2))
            numbers[name] += 10
            east, north = (end - start) / np.hypot(*(end - start))
            aside = (2 * is_left - 1) * SETBACK_METERS * np.array([-north, east])
            x, y = (
                flat.degrees(start + rng.uniform(0.4, 0.6) * (end - start) + aside)[0]
                .round(6)
                .tolist()
            )
            yield House(str(100 + numbers[name] + is_left), name, (x, y))


def roster_files(
    district: District, houses: list[House], zone_miles: Callable[[str], float | None], seed: int
) -> dict[str, bytes]:
    """Each child goes to the nearest school of their level, which is its name's last word."""
    rng, flat = np.random.default_rng(seed), Flat(district.points[0])
    levels = sorted({own.name.split()[-1] for own in district.schools})
    chances = np.array([2.0 if own == "Elementary" else 1.0 for own in levels])
    rows: list[tuple[str, ...]] = []
    for house in houses:
        family = "".join(rng.choice(own.split()) for own in FAMILY_HALVES)
        for name in rng.choice(
            GIVEN_NAMES.split(), 1 + rng.binomial(2, 0.35), replace=False
        ).tolist():
            level = rng.choice(levels, p=chances / chances.sum())
            school = min(
                (own for own in district.schools if own.name.endswith(level)),
                key=lambda own: np.hypot(*np.subtract(*flat.meters([(own.x, own.y), house.point]))),
            )
            lift = bool(district.fleet) and rng.random() < 0.006
            marks = ("yes" * own for own in (rng.random() < 0.02 or lift, lift))
            address = f"{house.number} {house.street}"
            rows.append((str(40001 + len(rows)), name, family, address, school.id, *marks))
    schools = tuple(replace(own, walk_zone_miles=zone_miles(own.name)) for own in district.schools)
    files = district_files(replace(district, schools=schools))
    del files["stops.csv"]
    files["students.csv"] = csv_bytes([HEADINGS, *rows])
    return {f"{FOLDER}/{name}": data for name, data in files.items()}
