"""Add the files that may come with a roster: addresses, approved stops and hazards."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from solver.addresses.files import read_gazetteer
from solver.io.closures import read_shapes
from solver.io.point_tables import approved_stops
from solver.io.reading.inputs import with_shapefile_parts
from solver.io.tables import Source
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.home_stops import with_roster
from solver.model.roster import Roster
from solver.students.locating import locate_with_gazetteer


def add_addresses(district: District, path: str | PathLike[str]) -> District:
    """Return the district with its students' homes looked up in an address file.

    The file holds address points, or the Census Bureau's TIGER address ranges.
    """
    return with_addresses(district, _load_sources(path))


def add_approved_stops(district: District, path: str | PathLike[str]) -> District:
    """Return the district with its approved stops read from the table at `path`.

    They are the only places, besides students' homes, where stops may then be put.
    """
    return with_approved_stops(district, _load_sources(path))


def add_hazards(district: District, path: str | PathLike[str]) -> District:
    """Return the district with a GeoJSON file's shapes added as hazards that no walk may cross."""
    return with_hazards(district, _load_sources(path))


def with_addresses(district: District, sources: Sequence[Source]) -> District:
    """Return the district with its students' homes looked up in these loaded address files.

    A sure match replaces what another lookup found, but never coordinates that came with the roster
    or were placed by hand.
    """
    _require_roster(district, sources, needs_latitude=True)
    return locate_with_gazetteer(district, read_gazetteer(sources), overrides=True)


def with_approved_stops(district: District, sources: Sequence[Source]) -> District:
    """Return the district with its list of approved stops replaced by those in these files.

    Approved stops are the only places, besides students' homes, where stops may be put.
    """
    roster = _require_roster(district, sources, needs_latitude=False)
    return with_roster(district, replace(roster, approved=approved_stops(sources, district)))


def with_hazards(district: District, sources: Sequence[Source]) -> District:
    """Return the district with the shapes in these GeoJSON files added to its walking hazards."""
    roster = _require_roster(district, sources, needs_latitude=True)
    new_hazards = [
        hazard for source in sources for hazard in read_shapes(source, "Hazard", district)
    ]
    distinct_hazards = tuple(dict.fromkeys([*roster.hazards, *new_hazards]))
    return with_roster(district, replace(roster, hazards=distinct_hazards))


def _load_sources(path: str | PathLike[str]) -> list[Source]:
    """Load a file, and if it is a shapefile, the other files that belong with it."""
    return [Source.load(file) for file in with_shapefile_parts(Path(path))]


def _require_roster(
    district: District, sources: Sequence[Source], *, needs_latitude: bool
) -> Roster:
    """Return the district's roster, which the files being added (`sources`) need.

    Raises `InputError`, naming the first file, if there is no roster. With `needs_latitude`, a
    district in x and y coordinates is refused too.
    """
    if district.roster is None:
        raise InputError(
            f"{sources[0].name}: this file can be used only when stops are placed from a student "
            "roster, and this district has no roster."
        )
    if needs_latitude and not district.geographic:
        raise InputError(
            f"{sources[0].name}: this file can be used only with latitude and longitude, and this "
            "district has x and y coordinates."
        )
    return district.roster
