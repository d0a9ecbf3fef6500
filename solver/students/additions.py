"""The files that may come with a roster: addresses, approved stops and hazards."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from solver.addresses.files import gazetteer_of
from solver.io.closures import shapes_in
from solver.io.point_tables import approved_stops
from solver.io.reading.inputs import with_parts
from solver.io.tables import Source
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.home_stops import with_roster
from solver.model.roster import Roster
from solver.students.locating import located_in


def add_addresses(district: District, path: str | PathLike[str]) -> District:
    """With its roster's homes found in a file of address points, or of TIGER address ranges."""
    return with_addresses(district, _loaded(path))


def add_approved_stops(district: District, path: str | PathLike[str]) -> District:
    """With a table of the only places, besides homes, at which stops may be placed."""
    return with_approved_stops(district, _loaded(path))


def add_hazards(district: District, path: str | PathLike[str]) -> District:
    """With the lines and areas of a GeoJSON file, which no student may cross on foot."""
    return with_hazards(district, _loaded(path))


def with_addresses(district: District, sources: Sequence[Source]) -> District:
    _roster_for(district, sources, needs_map=True)
    return located_in(district, gazetteer_of(sources), overrules=True)


def with_approved_stops(district: District, sources: Sequence[Source]) -> District:
    roster = _roster_for(district, sources, needs_map=False)
    return with_roster(district, replace(roster, approved=approved_stops(sources, district)))


def with_hazards(district: District, sources: Sequence[Source]) -> District:
    roster = _roster_for(district, sources, needs_map=True)
    hazards = (*roster.hazards, *(own for file in sources for own in shapes_in(file, "Hazard")))
    return with_roster(district, replace(roster, hazards=tuple(dict.fromkeys(hazards))))


def _loaded(path: str | PathLike[str]) -> list[Source]:
    return [Source.load(own) for own in with_parts(Path(path))]


def _roster_for(district: District, sources: Sequence[Source], *, needs_map: bool) -> Roster:
    if district.roster is None:
        raise InputError(
            f"{sources[0].name}: it is of use only where stops are placed from a roster."
        )
    if needs_map and not district.geographic:
        raise InputError(f"{sources[0].name}: it needs a district in latitude and longitude.")
    return district.roster
