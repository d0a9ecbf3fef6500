"""Look up schools, stops and yards in address files and a street map, before there is a district.

Without a district there is no area to cut the map to. So the area comes from any coordinates in the
tables, or else from the addresses that are certain anywhere on the map.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from solver.addresses.files import read_address_files
from solver.addresses.gazetteer import NAME_TAGS, Gazetteer
from solver.addresses.geocoder import geocode
from solver.addresses.matches import AddressMatch
from solver.io.point_tables import PointFiles
from solver.io.reading.choices import Found
from solver.io.tables import Source
from solver.model.district import District, Point
from solver.model.street_spelling import DIRECTIONS, STREET_TYPES, standard_spelling, words_in
from solver.runtime.progress import Progress
from solver.runtime.scratch import scratch_folder
from solver.travel.streets.area import ADDRESS_SEARCH_DEGREES, Box
from solver.travel.streets.by_name import read_streets_named
from solver.travel.streets.cut import cut_extract

MAX_DEGREES_FROM_CENTER = 1
"""A point that is farther than this from the middle of the others is not taken on trust."""
DOUBTS = {
    "respelt": "was found only with its street spelled another way",
    "close": "was not found, though a similar address was",
    "several": "was not found for certain, and could be at more than one place",
    "street only": "was not found, though its street was",
    "none": "was not found",
}
"""The results that are not certain, from the most helpful to the least."""
AddressFiles = Callable[[], PointFiles] | None
"""What opens any address files. It is called only if there is something to look up."""


class MapFinder:
    """Finds addresses and corners, first in address files and then on a street map.

    It keeps what it has read, since the tables are read again after each answer to a question.
    """

    def __init__(self, streets: Path | Source | None, address_files: AddressFiles = None) -> None:
        self.streets = streets
        self.address_files = address_files
        self._file_gazetteer: Gazetteer | None = None
        self._gazetteers: dict[Box | frozenset[str], list[Gazetteer]] = {}

    def find(self, addresses: Sequence[str], near: Sequence[Point]) -> dict[str, Found]:
        """Return a result for each address. `near` has the district's known points, if any."""
        if not near:
            found = self._find_in(frozenset(_telling_words(" ".join(addresses))), addresses)
            near = [result.points[0] for result in found.values() if not result.doubt]
            if not near:
                return found
        return self._find_in(_box_around(near), addresses)

    def _find_in(self, scope: Box | frozenset[str], addresses: Sequence[str]) -> dict[str, Found]:
        """Look addresses up in a box, or else on all streets that have one of some words."""
        if scope not in self._gazetteers:
            self._gazetteers[scope] = list(self._read(scope))
        gazetteers = self._gazetteers[scope]
        box = scope if isinstance(scope, Box) else None
        return {
            address: _best_of([geocode(gazetteer, address) for gazetteer in gazetteers], box)
            for address in addresses
        }

    def _read(self, scope: Box | frozenset[str]) -> Iterator[Gazetteer]:
        if self.address_files and not self._file_gazetteer:
            box = scope.widened(MAX_DEGREES_FROM_CENTER) if isinstance(scope, Box) else None
            self._file_gazetteer = read_address_files(self.address_files(), box).gazetteer
        if self._file_gazetteer:
            yield self._file_gazetteer
        if not self.streets:
            return
        with _on_disk(self.streets) as path:
            if isinstance(scope, Box):
                data = cut_extract(path, self.streets.name, scope, Progress(), walking=True)
            else:
                data = read_streets_named(
                    path,
                    self.streets.name,
                    (*NAME_TAGS, "addr:street", "addr:place"),
                    lambda name: not scope.isdisjoint(_telling_words(name)),
                )
        yield Gazetteer.of_map(data)


def finder_for(
    streets: Path | Source | None, address_files: AddressFiles = None
) -> MapFinder | None:
    """Return a finder for these files, or None if there are none."""
    return MapFinder(streets, address_files) if streets or address_files else None


def map_of(district: District | None) -> Source | None:
    """Return the street map that a district has already, as a file."""
    streets = district.streets if district else None
    return Source(streets.name, streets.data, is_unpacked=True) if streets else None


@contextmanager
def _on_disk(file: Path | Source) -> Iterator[Path]:
    if isinstance(file, Path):
        yield file
        return
    with scratch_folder() as scratch:
        path = scratch / "streets"
        path.write_bytes(file.data)
        yield path


def _telling_words(text: str) -> set[str]:
    """Return the words of a street's name without its type and direction, if it has others."""
    words = set(standard_spelling(words_in(text)))
    general = {word for word in words if word in STREET_TYPES or word in DIRECTIONS}
    return words - general or words


def _box_around(points: Sequence[Point]) -> Box:
    """Return the area in which to look for a district's addresses, ignoring any stray points."""
    array = np.array(points)
    distances = np.abs(array - np.median(array, axis=0)).max(axis=1)
    close = array[distances <= distances.min() + MAX_DEGREES_FROM_CENTER]
    return Box(*close.min(axis=0).tolist(), *close.max(axis=0).tolist()).widened(
        ADDRESS_SEARCH_DEGREES
    )


def _best_of(matches: Sequence[AddressMatch], box: Box | None) -> Found:
    """Return the first certain match in the box, or else the most helpful of the others.

    A map lacks many houses, so it cannot settle which of an address file's places is meant.
    """
    if sum(not box or box.contains(*point) for point in matches[0].points) > 1:
        matches = matches[:1] if matches[0].quality == "several" else matches
    results = []
    for match in matches:
        points = tuple((round(x, 7), round(y, 7)) for x, y in match.points)
        if match.quality in DOUBTS:
            results.append(
                (list(DOUBTS).index(match.quality), Found(points, DOUBTS[match.quality]))
            )
        elif box and not box.contains(*points[0]):
            results.append((0, Found(points, "was found only far from the rest of the district")))
        else:
            is_estimated = match.quality == "interpolated"
            results.append((-1 if is_estimated else -2, Found(points, is_estimated=is_estimated)))
    return min(results, key=lambda result: result[0])[1]
