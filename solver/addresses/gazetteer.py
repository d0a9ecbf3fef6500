"""The houses, ranges of numbers and corners that are known, by street."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from solver.addresses.parsing import (
    Words,
    number_key,
    numbers_in,
    postcode_key,
    street_key,
    words_in,
)
from solver.addresses.street_names import StreetNames
from solver.model.district import Point
from solver.travel.flat import Flat
from solver.travel.streets.osm import OsmData, Tags, address_tags, is_road

NAME_TAGS = "name", "name:en", "alt_name", "official_name", "ref"
SETBACK_METERS = 12
"""How far from the middle of the street an interpolated home is put, so that it has a side."""
BY_TOWN_METERS = 2000
GAP_METERS = 600
"""Pieces of one name that are farther apart are two streets."""


class House(NamedTuple):
    number: str
    """Or its name."""
    street: str
    point: Point
    town: str = ""
    postcode: str = ""


class Span(NamedTuple):
    """The numbers from `first` to `last` along a line."""

    first: int
    last: int
    street: str
    line: tuple[Point, ...]
    side: int = 0
    """1 for houses to the left of the line, -1 to the right, and 0 on it."""
    postcode: str = ""
    step: int = 2

    def holds(self, number: int) -> bool:
        low, high = sorted((self.first, self.last))
        return low <= number <= high and (number - low) % self.step == 0

    def point_of(self, number: int) -> Point:
        flat = Flat(self.line[0])
        line = shapely.LineString(flat.meters(self.line))
        share = (number - self.first) / (self.last - self.first) if self.last != self.first else 0.5
        margin = min(SETBACK_METERS, line.length / 2) * abs(self.side)  # clear of the corners
        along = margin + share * (line.length - 2 * margin)
        behind, at, ahead = shapely.get_coordinates(
            line.interpolate([max(0, along - 1), along, along + 1])
        )
        east, north = (ahead - behind) / (np.hypot(*(ahead - behind)) or 1)
        x, y = flat.degrees(at + self.side * SETBACK_METERS * np.array([-north, east]))[0].tolist()
        return x, y


class Gazetteer:
    def __init__(self, entries: Iterable[House | Span], *, is_complete: bool = True) -> None:
        self.is_complete = is_complete
        """Whether it has every house, as a county's own file does and a map does not."""
        self.houses = defaultdict[str, dict[str, list[House]]](dict)
        """By street key and number key."""
        self.spans = defaultdict[str, list[Span]](list)
        self.roads = defaultdict[str, dict[int, Point]](dict)
        """The nodes of each street, by their ids."""
        self.towns = defaultdict[str, list[Point]](list)
        """The houses of each word in a town's name."""
        self._town_trees: dict[str, Any] = {}
        self._lines = defaultdict[str, list[list[Point]]](list)
        self._names: set[Words] = set()
        self._pieces: dict[str, list[list[Point]]] = {}
        for own in entries:
            key = self._key(own.street)
            if isinstance(own, Span):
                self.spans[key].append(own._replace(postcode=postcode_key(own.postcode)))
                continue
            for word in words_in(own.town):
                self.towns[word].append(own.point)
            house, whole = own._replace(postcode=postcode_key(own.postcode)), number_key(own.number)
            for number in {whole, *numbers_in(whole)}:
                self.houses[key].setdefault(number, []).append(house)

    @classmethod
    def of_map(cls, data: OsmData) -> "Gazetteer":
        known = cls([*_houses_in(data), *_spans_in(data)], is_complete=False)
        for way in (own for own in data.ways.values() if is_road(own.tags)):
            for name in {
                own for tag in NAME_TAGS for own in way.tags.get(tag, "").split(";") if own
            }:
                known.roads[known._key(name)] |= {node: data.nodes[node] for node in way.nodes}
                known._lines[known._key(name)].append([data.nodes[node] for node in way.nodes])
        return known

    def _key(self, name: str) -> str:
        self._names.add(words_in(name))
        return street_key(words_in(name))

    @cached_property
    def names(self) -> StreetNames:
        return StreetNames(sorted(own for own in self._names if own))

    def is_by_town(self, word: str, point: Point) -> bool:
        """Whether some house of that town is near, as where a village has a city's post."""
        flat = Flat(self.towns[word][0])
        if word not in self._town_trees:
            self._town_trees[word] = shapely.STRtree(shapely.points(flat.meters(self.towns[word])))
        at = shapely.Point(flat.meters(point)[0])
        return bool(len(self._town_trees[word].query_nearest(at, BY_TOWN_METERS)))

    def pieces(self, street: str) -> list[list[Point]]:
        """The points of each separate street that has this name."""
        if street not in self._pieces:
            houses = (own.point for some in self.houses.get(street, {}).values() for own in some)
            lines = [
                *self._lines.get(street, []),
                *(own.line for own in self.spans.get(street, [])),
            ]
            self._pieces[street] = _connected([*lines, *([own] for own in dict.fromkeys(houses))])
        return self._pieces[street]


def _connected(lines: Sequence[Sequence[Point]]) -> list[list[Point]]:
    from scipy.sparse import coo_array  # the server starts without SciPy
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    points = [point for line in lines for point in line]
    if not points:
        return []
    starts = np.repeat(np.cumsum([0, *map(len, lines[:-1])]), list(map(len, lines)))
    cells, firsts, owners = np.unique(
        (Flat(points[0]).meters(points) / 50).round(),
        return_index=True,
        return_inverse=True,
        axis=0,
    )
    near = firsts[KDTree(50 * cells).query_pairs(GAP_METERS, output_type="ndarray")]
    every = np.arange(len(points))
    links = np.vstack([near, np.c_[every, starts], np.c_[every, firsts[owners.ravel()]]])
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(len(points),) * 2)
    count, labels = connected_components(graph, directed=False)
    return [[points[at] for at in np.flatnonzero(labels == own)] for own in range(count)]


def _street_in(tags: Tags) -> str:
    return tags.get("addr:street") or tags.get("addr:place", "")


def _houses_in(data: OsmData) -> Iterator[House]:
    for node, tags in data.node_tags.items():
        if address_tags(tags) and (street := _street_in(tags)):
            town = f"{tags.get('addr:city', '')} {tags.get('addr:suburb', '')}".strip()
            for number in filter(None, map(tags.get, ("addr:housenumber", "addr:housename"))):
                yield House(number, street, data.nodes[node], town, tags.get("addr:postcode", ""))


def _spans_in(data: OsmData) -> Iterator[Span]:
    for way in data.ways.values():
        if (kind := way.tags.get("addr:interpolation")) not in ("odd", "even", "all"):
            continue
        tags = [way.tags | data.node_tags.get(node, {}) for node in way.nodes]
        numbered = [
            at for at, own in enumerate(tags) if own.get("addr:housenumber", "").isdecimal()
        ]
        for start, end in pairwise(numbered):
            if street := _street_in(tags[start]):
                yield Span(
                    *(int(tags[start]["addr:housenumber"]), int(tags[end]["addr:housenumber"])),
                    street,
                    tuple(data.nodes[node] for node in way.nodes[start : end + 1]),
                    postcode=tags[start].get("addr:postcode", ""),
                    step=1 if kind == "all" else 2,
                )
