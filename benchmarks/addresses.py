"""How well addresses are found, once they are respelt as people type them."""

import time
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

import numpy as np

from benchmarks.park import Park
from benchmarks.table import Table
from solver.addresses.gazetteer import Gazetteer
from solver.addresses.geocoder import geocode
from solver.model.district import Point
from solver.runtime.progress import Progress
from solver.travel.flat import Flat
from solver.travel.streets.area import Box
from solver.travel.streets.cut import cut_extract
from solver.travel.streets.osm import OsmData, is_road

Case = tuple[str, Point | None]
"""What is typed, and where that is if it exists."""

SHORT = {
    **{"Road": "Rd", "Street": "St", "Avenue": "Ave", "Close": "Cl", "Drive": "Dr"},
    **{"Crescent": "Cres", "Place": "Pl", "Lane": "Ln", "Terrace": "Terr", "Court": "Ct"},
}


def address_accuracy(park: Park) -> None:
    table = Table(
        "Addresses",
        *("Case", "Count", "Within 30 m", "Flagged", "Over 150 m, not flagged", "Seconds"),
    )
    rng, folder = np.random.default_rng(0), park.folder.parent / "streets"
    newport, alameda = folder / "newport.osm.pbf", folder / "alameda.osm.pbf"
    houses, corners = _houses(_read(newport)), _corners(_read(alameda))
    for name, extract, cases in (
        ("Newport's addresses", newport, list(_typed(houses, 1000, rng))),
        ("Addresses that do not exist", newport, list(_invented(houses, 100, rng))),
        ("Alameda's corners", alameda, list(_typed_corners(corners, 1000, rng))),
        ("Newport's, for speed", newport, list(_typed(houses, 20_000, rng))),
    ):
        began, known = time.perf_counter(), Gazetteer.of_map(_read(extract))
        found = [geocode(known, text) for text, _ in cases]
        seconds = time.perf_counter() - began
        meters = [
            np.hypot(*Flat(truth).meters(own.points[0])[0]) if truth else np.inf
            for own, (_, truth) in zip(found, cases, strict=True)
            if own.is_sure
        ]
        near, far = sum(own <= 30 for own in meters), sum(own > 150 for own in meters)
        table.add(name, len(cases), int(near), len(cases) - len(meters), int(far), seconds)


def _read(extract: Path) -> OsmData:
    return cut_extract(extract, extract.name, Box(-180, -90, 180, 90), Progress(), walking=True)


def _houses(data: OsmData) -> list[tuple[str, str, Point]]:
    return [
        (tags["addr:housenumber"], tags["addr:street"], data.nodes[node])
        for node, tags in sorted(data.node_tags.items())
        if "addr:housenumber" in tags and "addr:street" in tags
    ]


def _corners(data: OsmData) -> list[tuple[list[str], Point]]:
    names: dict[int, set[str]] = {}
    for way in data.ways.values():
        for node in way.nodes if is_road(way.tags) and "name" in way.tags else ():
            names.setdefault(node, set()).add(way.tags["name"])
    meetings: dict[tuple[str, str], list[Point]] = {}
    for node, own in sorted(names.items()):
        for pair in combinations(sorted(own), 2):
            meetings.setdefault(pair, []).append(data.nodes[node])
    return [(list(pair), _middle(points)) for pair, points in meetings.items()]


def _middle(points: list[Point]) -> Point:
    """Of a divided road's junction. Of two streets that meet twice, it is their first meeting."""
    near = np.hypot(*Flat(points[0]).meters(points).T) < 100
    x, y = np.array(points)[near].mean(axis=0).tolist()
    return x, y


def _respelt(street: str, rng: np.random.Generator, slips: float = 0.25) -> str:
    words = street.split()
    if rng.random() < 0.5:
        words = [SHORT.get(own, own) for own in words]
    longest = max(range(len(words)), key=lambda at: len(words[at]))
    if rng.random() < slips and len(word := words[longest]) > 4 and word.isalpha():
        at, letter = int(rng.integers(1, len(word) - 1)), chr(rng.integers(97, 123))
        middles = "", letter + word[at + 1], word[at + 1] + word[at], word[at : at + 2] + letter
        middle = middles[rng.integers(4)] or word[at + 1]
        words[longest] = word[:at] + middle + word[at + 2 :]
    return (str, str.upper, str.lower)[rng.integers(3)](" ".join(words))


def _typed(
    houses: list[tuple[str, str, Point]], count: int, rng: np.random.Generator
) -> Iterator[Case]:
    forms = "{} {}", "{} {}", "{} {}, Newport", "Flat 2, {} {}", "{} {} Apt 4B", "{}, {}"
    for at in rng.integers(len(houses), size=count):
        number, street, point = houses[at]
        yield forms[rng.integers(len(forms))].format(number, _respelt(street, rng)), point


def _invented(
    houses: list[tuple[str, str, Point]], count: int, rng: np.random.Generator
) -> Iterator[Case]:
    """In turn: a number beyond a real street's, another type of street, and a made-up name."""
    streets = {street for _, street, _ in houses}
    for turn, at in enumerate(rng.integers(len(houses), size=count)):
        number, street, _ = houses[at]
        stem = street.rpartition(" ")[0] or street
        other = next(f"{stem} {kind}" for kind in SHORT if f"{stem} {kind}" not in streets)
        typed = f"{2000 + turn} {street}", f"{number} {other}", f"{number} Tamar{stem.lower()} Road"
        yield typed[turn % 3], None


def _typed_corners(
    corners: list[tuple[list[str], Point]], count: int, rng: np.random.Generator
) -> Iterator[Case]:
    for at in rng.integers(len(corners), size=count):
        names, point = corners[at]
        pair = (_respelt(own, rng, 0.125) for own in rng.permutation(names)[:2].tolist())
        yield (" & ", " and ", " at ", "/")[rng.integers(4)].join(pair), point
