"""Find where buses stop for a district's places and which streets they need, and cache that."""

import json
from collections import defaultdict
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from solver.model.district import District, Point, Side, Streets
from solver.model.rules import Rules
from solver.runtime.cache_files import read_cached, write_cached
from solver.runtime.progress import Progress
from solver.travel.interface import Floats
from solver.travel.streets.access import Vehicle
from solver.travel.streets.approaches import (
    SAME_SPOT_METERS,
    Approach,
    ApproachFinder,
    PlaceAccess,
    TurnAroundRule,
    approach_finder,
)
from solver.travel.streets.bus_network import bus_network, reach_of, school_year_of
from solver.travel.streets.cache import cache_folder, cache_key, district_cache_name
from solver.travel.streets.driving_side import driving_side
from solver.travel.streets.network import Network
from solver.travel.streets.saved_networks import (
    SavedNetwork,
    load_network,
    saved_network,
    timed_streets_name,
)
from solver.travel.streets.school_drives import has_school_drive
from solver.travel.streets.spots import Spot

MOST_UNSAVED_PLACES = 100
"""A survey that took fewer new places than this is as quick to make again as to read."""


class Survey(NamedTuple):
    """Where buses stop for each school, stop and yard, and the networks to route them on."""

    approaches: list[list[Approach]]
    """Each place's approaches. A place that the streets do not reach has none."""
    warnings: list[list[str]]
    """Each place's warnings. Each is the rest of a sentence that starts with the place's name."""
    ineffective_closures: list[str]
    """The names of the closures that cover no street."""
    loaded_network: SavedNetwork
    """The streets for a bus that has students aboard."""
    empty_network: SavedNetwork
    """The same for an empty bus. The two are equal unless only an empty bus may use freeways."""


class _Wish(NamedTuple):
    """What the rules require of a bus at one school, stop or yard.

    The names of this class and its fields are part of the survey's cache key.
    """

    point: Point
    school: int | None
    """For a stop, its school's place number. It is None for a school or a yard."""
    turns: TurnAroundRule
    curb: bool
    """Whether the bus's door must be on the place's side of the street."""
    street: str = ""
    """The street of a home stop's address."""


def survey_streets(
    district: District, streets: Streets, rules: Rules, points: Floats, progress: Progress
) -> Survey:
    """Find where on the streets a bus pulls up for each school, stop and yard, and cache that.

    It also saves the streets that buses need, for the router. `points` has the coordinates of the
    schools, the stops and the yards, in that order.
    """
    side = driving_side(district, rules)
    loaded_uses_freeways = not (rules.avoid_motorways or rules.avoid_motorways_with_students)
    uses_freeways = loaded_uses_freeways, not rules.avoid_motorways
    wishes = _place_requirements(district, rules, points)
    vehicle = Vehicle.from_rules(rules)
    folder = cache_folder(district_cache_name(streets.digest, district.key))
    timed_file = timed_streets_name(rules)
    changes = streets.closures, district.driving_notes, school_year_of(district, rules)
    conditions = side, uses_freeways, vehicle, changes, timed_file
    surveyed = _surveyed_wishes(folder, conditions)
    file = None
    if not surveyed or sum(wish not in surveyed for wish in wishes) > MOST_UNSAVED_PLACES:
        file = folder / f"{cache_key(wishes, *conditions)}.json"
        if saved := _read_survey(file, rules):
            return saved
    else:
        progress = Progress()  # There is too little left to do to report, or to stop.
    progress.checkpoint(0)
    network = bus_network(district, rules)
    survey = _build_survey(network, wishes, side, uses_freeways, rules, folder, progress)
    if file:
        _write_survey(file, survey)
    surveyed.update(wishes)
    return survey


def _write_survey(file: Path, survey: Survey) -> None:
    """Cache a survey, with the names of its networks' folders in place of the networks."""
    names = [survey.loaded_network.folder.name, survey.empty_network.folder.name]
    fields = survey.approaches, survey.warnings, survey.ineffective_closures, names
    write_cached(file, json.dumps(fields).encode())


def _read_survey(file: Path, rules: Rules) -> Survey | None:
    """Return a cached survey, or None if it or one of its networks is absent or damaged."""
    data = read_cached(file)
    if data is None:
        return None
    saved_approaches, warnings, ineffective_closures, names = json.loads(data)
    loaded, empty = (load_network(file.parent / name, rules) for name in names)
    if loaded is None or empty is None:
        return None
    approaches = [[Approach(*fields) for fields in place] for place in saved_approaches]
    return Survey(approaches, warnings, ineffective_closures, loaded, empty)


@lru_cache(maxsize=2)
def _surveyed_wishes(_folder: Path, _conditions: object) -> set[_Wish]:
    """Return the store of the places that this process has surveyed under some conditions."""
    return set()


def _place_requirements(district: District, rules: Rules, points: Floats) -> list[_Wish]:
    """List whether a bus may turn around, and must stop curbside, at each school, stop and yard.

    A shuttle pulls up where the other school's own buses do.
    """
    wishes: list[_Wish] = []
    school_count = len(district.schools)
    for place, (x, y) in enumerate(points.tolist()):
        if place < school_count:
            wishes.append(_Wish((x, y), None, "on quiet roads", rules.curb_side))
        elif place < district.yard_place:
            stop = district.stops[place - school_count]
            school = district.school_places[stop.school]
            if destination := district.schools[school].shuttle_to:
                wishes.append(wishes[district.school_places[destination]])
            else:
                curb_side = rules.curb_side or stop.curb_side
                wishes.append(_Wish((x, y), school, "nowhere", curb_side, stop.street))
        else:
            wishes.append(_Wish((x, y), None, "anywhere", False))
    return wishes


def _build_survey(
    network: Network,
    wishes: list[_Wish],
    side: Side,
    uses_freeways: tuple[bool, bool],
    rules: Rules,
    folder: Path,
    progress: Progress,
) -> Survey:
    """Find where a bus pulls up for each school, stop and yard, and save the streets needed.

    They are saved under `folder`. `wishes` has each place's point and its rules on turning around
    and stopping curbside. `side` is the side of the road that buses drive on. `uses_freeways` says
    whether a bus may use them with students aboard, and when it is empty.
    """
    loaded_uses_freeways, empty_uses_freeways = uses_freeways
    schools = tuple(dict.fromkeys(wish.point for wish in wishes if wish.turns == "on quiet roads"))
    finder = approach_finder(network, side, schools, allows_freeways=loaded_uses_freeways)
    accesses = _find_accesses(finder, wishes, progress)
    accesses = [
        _with_bus_loop(network, wish, access) if wish.turns == "on quiet roads" else access
        for wish, access in zip(wishes, accesses, strict=True)
    ]
    served_edges = {edge for access in accesses for edge in access.edges}
    networks = {}
    for allowed in dict.fromkeys(uses_freeways):
        reach = reach_of(network, allows_freeways=allowed)
        edges = reach.along_same_streets(served_edges) if rules.road_delays else served_edges
        is_usable = reach.usable_edges(edges)
        networks[allowed] = saved_network(network, reach, is_usable, side, rules, folder)
    return Survey(
        [access.approaches for access in accesses],
        [access.warnings for access in accesses],
        [closure.name for closure in network.ineffective_closures],
        networks[loaded_uses_freeways],
        networks[empty_uses_freeways],
    )


def _find_accesses(
    finder: ApproachFinder, wishes: list[_Wish], progress: Progress
) -> list[PlaceAccess]:
    """Decide where a bus pulls up for each school, stop and yard, and which ways it may face.

    `wishes` has each one's point and its rules on turning around and stopping curbside. A stop is
    served from streets that reach its school.
    """
    spots: list[Spot | None] = []
    used_meters = defaultdict[int, list[float]](list)  # where buses stop along each block
    accesses = []
    for place, wish in enumerate(wishes):
        progress.checkpoint(place / len(wishes))
        if wish.school is None:
            spot = finder.find_school_spot(wish.point)
        else:
            school_spot = spots[wish.school]
            region = school_spot.region if school_spot else None
            spot = finder.spots.find_spot(wish.point, region, wish.street)
        spots.append(spot)
        meters = _shared_meters(spot, used_meters[spot.block]) if spot else None
        access = finder.find_access(
            wish.point, spot, turn_around=wish.turns, curb_side=wish.curb, shared_meters=meters
        )
        if wish.school is None and len(access.approaches) > 1:
            # A school or yard can have only one approach, so it gets one that faces either way.
            any_way = finder.find_access(
                wish.point, spot, turn_around="anywhere", curb_side=False, shared_meters=meters
            )
            access = any_way._replace(warnings=access.warnings)
        accesses.append(access)
    return accesses


def _shared_meters(spot: Spot, used_meters: list[float]) -> float:
    """Return how far along its block a bus stops for a spot, and add that to `used_meters`.

    A place beside an earlier one is served from the same point.
    """
    for meters in used_meters:
        if abs(meters - spot.meters_along) < SAME_SPOT_METERS:
            return meters
    used_meters.append(spot.meters_along)
    return spot.meters_along


def _with_bus_loop(network: Network, wish: _Wish, access: PlaceAccess) -> PlaceAccess:
    """Let a bus turn in a school's drive if the map shows one, and the rules do not forbid it."""
    approaches = [
        approach._replace(has_bus_loop=has_school_drive(network, wish.point, approach[:2]))
        if approach.heading is not None and not wish.curb
        else approach
        for approach in access.approaches
    ]
    return access._replace(approaches=approaches)
