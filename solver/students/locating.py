"""Give a district its streets, and find the homes of its roster."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from os import PathLike
from pathlib import Path

from solver.addresses.census import ask_census
from solver.addresses.gazetteer import Gazetteer
from solver.addresses.geocoder import Found, geocode
from solver.model.district import District, Streets
from solver.model.home_stops import with_roster
from solver.model.roster import Student
from solver.runtime.progress import Progress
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
    found = ask_census(addresses_to_find(district), progress)
    return _located(district, lambda address: found.get(address, Found("none")), overrules=False)


def with_findings_of(district: District, other: District) -> District:
    """With what was found meanwhile in a copy of it, for each address that is not located."""
    students = other.roster.students if other.roster else ()
    found = {
        own.whole_address: Found(own.quality, (own.home,) if own.home else own.guesses)
        for own in students
        if own.quality not in ("given", "by hand")
    }
    return _located(district, lambda address: found.get(address, Found("none")), overrules=False)


def addresses_to_find(district: District) -> list[str]:
    students = district.roster.unlocated if district.roster else ()
    return list(dict.fromkeys(own.whole_address for own in students if own.address))


def _located(district: District, find: Callable[[str], Found], *, overrules: bool) -> District:
    def placed(student: Student) -> Student:
        is_open = student.home is None or (
            overrules and student.quality not in ("given", "by hand")
        )
        if not (is_open and student.address):
            return student
        found, school = find(student.whole_address), district.school(student.school)
        points = tuple((round(x, 7), round(y, 7)) for x, y in found.points)
        if found.is_sure:
            [(x, y)] = points
            if max(abs(x - school.x), abs(y - school.y)) <= FARTHEST_DEGREES:
                return replace(student, home=(x, y), quality=found.quality, guesses=())
        quality = "several" if found.is_sure else found.quality
        if student.home or UNSURE.index(quality) < UNSURE.index(student.quality):
            return student
        return replace(student, quality=quality, guesses=points)

    if not (roster := district.roster) or not district.geographic:
        return district
    return with_roster(district, replace(roster, students=tuple(map(placed, roster.students))))
