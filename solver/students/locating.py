"""Give a district its streets, and find the homes of its roster."""

import tempfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from os import PathLike
from pathlib import Path

from solver.addresses.census import ask_census
from solver.addresses.gazetteer import Gazetteer
from solver.addresses.geocoder import Found, geocode
from solver.model.district import District, School, Streets
from solver.model.home_stops import with_roster
from solver.model.roster import Place
from solver.runtime.progress import Progress
from solver.students.known_homes import KnownHomes
from solver.travel.streets.area import box_around, search_box
from solver.travel.streets.extract import cached_streets, cut_streets
from solver.travel.streets.osm import OsmData

FARTHEST_DEGREES = 1
"""A home that is found farther than this from its school is only a guess."""
UNSURE = "none", "street only", "several"
"""The least helpful first."""


def add_streets(district: District, extract: str | PathLike[str]) -> District:
    """The district with its part of an OpenStreetMap extract, for `solve` and `check`.

    Any addresses of its roster that are not yet located are looked for there.
    """
    path = Path(extract)
    if not district.roster:
        return district.with_streets(cached_streets(district, path))
    return with_streets_from(district, path, path.name, Progress())


def with_streets_from(district: District, path: Path, name: str, progress: Progress) -> District:
    """Without the cache. Homes are looked for widely, and the streets are then cut to them."""
    walking, wide = bool(district.roster), search_box(district)
    streets = cut_streets(wide, path, name, progress.part(0, 0.7), walking=walking)
    district = located_on(district, streets)
    if district.stops and (box := box_around(district)) != wide:
        with tempfile.TemporaryDirectory(prefix="bellroute-") as scratch:
            (first := Path(scratch, "wide.osm.pbf")).write_bytes(streets.data)
            streets = cut_streets(box, first, name, progress.part(0.7, 1), walking=walking)
    return district.with_streets(streets)


def located_on(district: District, streets: Streets | None) -> District:
    if not (streets and district.roster and district.roster.unlocated):
        return district
    return located_in(district, Gazetteer.of_map(OsmData.read(streets.data)))


def located_in(district: District, known: Gazetteer, *, overrules: bool = False) -> District:
    """With `overrules`, what it is sure of replaces what another source found."""
    return _located(district, cache(partial(geocode, known)), overrules=overrules)


def located_by_census(district: District, progress: Progress) -> District:
    return located_at(district, ask_census(addresses_to_find(district), progress))


def located_at(district: District, found: Mapping[str, Found]) -> District:
    """With what has been found, by whole address, for the places that are not located."""
    return _located(district, lambda address: found.get(address, Found("none")), overrules=False)


def findings_in(district: District) -> dict[str, Found]:
    """What the geocoders have made of each of a district's addresses."""
    places = (rider.place for rider in (district.roster.riders if district.roster else ()))
    return {
        place.whole_address: Found(place.quality, (place.point,) if place.point else place.guesses)
        for place in places
        if place.quality not in ("given", "by hand")
    }


def located_place(district: District, address: str) -> Place:
    """A typed address, at the home of others who live there or where the streets are sure it is."""
    known = KnownHomes(district.roster.students if district.roster else ())
    place = known.located(Place(address, quality="none"))
    if place.point is None and district.streets and address:
        found = geocode(Gazetteer.of_map(OsmData.read(district.streets.data)), address)
        if found.is_sure:
            return place.at(found.points[0], found.quality)
    return place


def addresses_to_find(district: District) -> list[str]:
    students = district.roster.unlocated if district.roster else ()
    places = (place for student in students for place in student.places if place.point is None)
    return list(dict.fromkeys(place.whole_address for place in places if place.address))


def _located(district: District, find: Callable[[str], Found], *, overrules: bool) -> District:
    def placed(school: School, place: Place) -> Place:
        is_open = place.point is None or (overrules and place.quality not in ("given", "by hand"))
        if not (is_open and place.address):
            return place
        found = find(place.whole_address)
        points = tuple((round(x, 7), round(y, 7)) for x, y in found.points)
        if found.is_sure:
            [(x, y)] = points
            if max(abs(x - school.x), abs(y - school.y)) <= FARTHEST_DEGREES:
                return place.at((x, y), found.quality)
        quality = "several" if found.is_sure else found.quality
        if place.point or UNSURE.index(quality) < UNSURE.index(place.quality):
            return place
        return replace(place, quality=quality, guesses=points)

    if not (roster := district.roster) or not district.geographic:
        return district
    students = (s.with_places(partial(placed, district.school(s.school))) for s in roster.students)
    return with_roster(district, replace(roster, students=tuple(students)))
