"""Give a district its streets, and find its students' addresses on the map."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, lru_cache, partial
from os import PathLike
from pathlib import Path

from solver.addresses.census import ask_census
from solver.addresses.gazetteer import Gazetteer
from solver.addresses.geocoder import geocode
from solver.addresses.matches import AddressMatch
from solver.model.district import District, School, Streets
from solver.model.home_stops import with_roster
from solver.model.student import Place
from solver.runtime.progress import Progress
from solver.runtime.scratch import scratch_folder
from solver.students.known_homes import KnownHomes
from solver.students.stray_homes import stray_addresses
from solver.travel.streets.area import box_around, search_box
from solver.travel.streets.extract import cached_streets, cut_streets
from solver.travel.streets.osm import OsmData

MAX_DEGREES_FROM_SCHOOL = 1
"""A home that is found farther than this from its school counts only as a guess."""
UNLOCATED_QUALITIES = "none", "street only", "several", "close"
"""The results of a lookup that do not locate a home, from least to most helpful."""
FROM_THE_PLANNER = "given", "by hand"
"""The qualities of a point that came from the roster or from a click, and not from a lookup."""


def add_streets(district: District, extract: str | PathLike[str]) -> District:
    """Return the district with its part of an OpenStreetMap extract, for `solve` and `check`.

    Any addresses in its roster that are not yet located are looked up in the extract.
    """
    path = Path(extract)
    if not district.roster:
        return district.with_streets(cached_streets(district, path))
    return with_streets_from(district, path, path.name, Progress())


def with_streets_from(district: District, path: Path, name: str, progress: Progress) -> District:
    """Return the district with streets cut from this file and given this name, using no cache.

    Unlocated homes are first looked up over a wide area. The streets are then cut again, to fit
    the homes that were found.
    """
    walking, wide_box = bool(district.roster), search_box(district)
    streets = cut_streets(wide_box, path, name, progress.part(0, 0.7), walking=walking)
    district = locate_on_streets(district, streets)
    if district.stops and (box := box_around(district)) != wide_box:
        with scratch_folder() as scratch:
            wide_file = scratch / "wide.osm.pbf"
            wide_file.write_bytes(streets.data)
            streets = cut_streets(box, wide_file, name, progress.part(0.7, 1), walking=walking)
    return district.with_streets(streets)


def locate_on_streets(district: District, streets: Streets | None) -> District:
    """Return the district with its unlocated addresses looked up in these streets, if any."""
    if not (streets and district.roster and district.roster.unlocated):
        return district
    return locate_with_gazetteer(district, Gazetteer.of_map(OsmData.read(streets.data)))


def locate_with_gazetteer(
    district: District, gazetteer: Gazetteer, *, overrides: bool = False
) -> District:
    """Return the district with its unlocated addresses looked up in an index of addresses.

    With `overrides`, a sure match also replaces the point that another lookup found.
    """
    look_up = cache(partial(geocode, gazetteer))
    located = _locate_roster(district, look_up, overrides=overrides)
    doubtful = stray_addresses(located)
    if not gazetteer.is_complete:  # A map lacks many houses, so finding one settles nothing.
        doubtful |= _addresses_at_several_places(district)
    if not doubtful:
        return located

    def look_up_with_doubt(address: str) -> AddressMatch:
        found = look_up(address)
        is_doubted = address in doubtful and found.is_sure
        return found._replace(quality="several") if is_doubted else found

    return _locate_roster(district, look_up_with_doubt, overrides=overrides)


def _addresses_at_several_places(district: District) -> set[str]:
    """Return the addresses that an earlier lookup found more than one place for."""
    students = district.roster.unlocated if district.roster else ()
    places = (place for student in students for place in student.places)
    return {
        place.whole_address
        for place in places
        if place.quality == "several" and len(place.guesses) > 1
    }


def locate_with_census(district: District, progress: Progress) -> tuple[District, str]:
    """Return the district with its unlocated addresses looked up online by the Census geocoder.

    It also returns why some addresses got no answer, or "" if all did.
    """
    answers = ask_census(addresses_to_find(district), progress)
    return with_address_matches(district, answers.found), answers.problem


def with_close_matches_accepted(district: District) -> District:
    """Return the district with each address that has only a close match placed at that match."""
    roster = district.roster
    if not (roster and roster.unlocated):
        return district

    students = tuple(student.with_places(at_close_match) for student in roster.students)
    return with_roster(district, replace(roster, students=students))


def at_close_match(place: Place) -> Place:
    """Return a place at the similar address that was found for it, or unchanged if none was."""
    return place.at(place.guesses[0], "accepted") if place.quality == "close" else place


def with_address_matches(district: District, found: Mapping[str, AddressMatch]) -> District:
    """Return the district with lookup results applied to the addresses that lack coordinates.

    `found` has each result by the address's full text.
    """
    return _locate_roster(
        district, lambda address: found.get(address, AddressMatch("none")), overrides=False
    )


def address_matches_in(district: District) -> dict[str, AddressMatch]:
    """Return the result of looking up each of a district's addresses, by whole address.

    Places whose points came from the roster or were placed by hand are left out.
    """
    riders = district.roster.riders if district.roster else ()
    places = (rider.place for rider in riders)
    return {
        place.whole_address: AddressMatch(
            place.quality, (place.point,) if place.point else place.guesses
        )
        for place in places
        if place.quality not in FROM_THE_PLANNER
    }


def look_up_address(district: District, address: str) -> Place:
    """Look up one typed address, first among the students' homes and then in the street file.

    The place that is returned has no point unless the match is sure.
    """
    known_homes = KnownHomes(district.roster.students if district.roster else ())
    place = known_homes.locate(Place(address, quality="none"))
    if place.point is None and district.streets and address:
        found = geocode(_gazetteer_of(district.streets.data), address)
        if found.is_sure:
            return place.at(found.points[0], found.quality)
    return place


@lru_cache(maxsize=1)
def _gazetteer_of(pbf: bytes) -> Gazetteer:
    """Index the addresses in a street file, once for all that the planner types."""
    return Gazetteer.of_map(OsmData.read(pbf))


def addresses_to_find(district: District) -> list[str]:
    """List the roster's addresses that are not yet located, each only once."""
    students = district.roster.unlocated if district.roster else ()
    places = (place for student in students for place in student.places if place.point is None)
    return list(dict.fromkeys(place.whole_address for place in places if place.address))


def _locate_roster(
    district: District, look_up: Callable[[str], AddressMatch], *, overrides: bool
) -> District:
    """Return the district with coordinates from `look_up` for the roster addresses that lack them.

    With `overrides`, the addresses that an earlier lookup located are looked up again too.
    """
    roster = district.roster
    if not roster or not district.geographic:
        return district

    def locate(school: School, place: Place) -> Place:
        """Look up a student's address, unless it is blank or has coordinates that must stay."""
        may_change = place.point is None or (overrides and place.quality not in FROM_THE_PLANNER)
        if not (may_change and place.address):
            return place
        return _with_lookup_result(place, look_up(place.whole_address), school)

    students = tuple(
        student.with_places(partial(locate, district.school(student.school)))
        for student in roster.students
    )
    return with_roster(district, replace(roster, students=students))


def _with_lookup_result(place: Place, found: AddressMatch, school: School) -> Place:
    """Give a student's address the point that a lookup found, if it is sure and near the school.

    Otherwise the points found are kept as guesses for the planner to check, unless the address
    already has a point or better guesses.
    """
    points = tuple((round(x, 7), round(y, 7)) for x, y in found.points)
    quality = found.quality
    if found.is_sure or quality == "close":
        [(x, y)] = points
        if max(abs(x - school.x), abs(y - school.y)) > MAX_DEGREES_FROM_SCHOOL:
            quality = "several"
        elif found.is_sure:
            return place.at((x, y), quality)
    if place.point or UNLOCATED_QUALITIES.index(quality) < UNLOCATED_QUALITIES.index(place.quality):
        return place
    if quality == place.quality == "several":
        points = max(points, place.guesses, key=len)
    return replace(place, quality=quality, guesses=points or place.guesses)
