"""Gather the students who live together, and find the places where they could wait for the bus.

A place is identified by its number in `Candidates`.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District
from solver.model.groups import Group
from solver.model.rules import Rules
from solver.model.student import Rider
from solver.students.candidates import Candidates
from solver.students.choice import Household
from solver.students.drawbacks import TURNING
from solver.students.making_stops import METERS_PER_MILE, KeptStop

HouseholdKey = tuple[Group, int]
"""A school or a group of schools, and a home."""


def build_households(
    riders_by_key: Mapping[HouseholdKey, list[Rider]],
    joinable_stops: Mapping[Group, list[KeptStop]],
    district: District,
    rules: Rules,
    candidates: Candidates,
) -> dict[HouseholdKey, Household]:
    """Describe each household, with the places that it can walk to and their drawbacks.

    `joinable_stops` has each group's existing stops that other students may join.
    """
    roster = district.roster
    assert roster is not None
    is_apart = {
        key: any(rider.student.needs_separate_stop for rider in riders)
        for key, riders in riders_by_key.items()
    }
    limits_miles = {}
    for key, riders in riders_by_key.items():
        prefers_home = is_apart[key] or not roster.places_stops
        if not prefers_home or candidates.drawbacks_for(riders, key[1]):
            limits_miles[key] = shortest_walk_limit(riders, district, rules)
    walks = dict(_walks_from_homes(limits_miles, candidates))

    is_allowed, housemates_stops = {}, {}
    for group in {group for group, _ in walks}:
        homes = [
            key[1]
            for key, riders in riders_by_key.items()
            if key[0] == group
            and not is_apart[key]
            and candidates.drawbacks_for(riders, key[1]) <= TURNING
        ]
        stops = joinable_stops.get(group, [])
        is_allowed[group] = _allowed_places(district, candidates, homes, stops)
        housemates_stops[group] = _stop_by_home(stops, candidates)

    households = {}
    for key, riders in riders_by_key.items():
        group, home = key
        walk_meters: dict[int, float] = {}
        housemates_stop = None
        if key in walks:
            places, meters = walks[key]
            usable = is_allowed[group][places]
            if is_apart[key]:
                usable &= places < candidates.public_count
            walk_meters = dict(zip(places[usable].tolist(), meters[usable].tolist(), strict=True))
            housemates_stop = housemates_stops[group].get(home)
        drawbacks = {
            place: candidates.drawbacks_for(riders, place) for place in (*walk_meters, home)
        }
        walk_meters = {
            place: meters for place, meters in walk_meters.items() if drawbacks[place] <= TURNING
        }
        drawbacks = {place: drawbacks[place] for place in (*walk_meters, home)}
        # With a list of approved stops, a home stop is only for those whom none serves as well.
        if not (
            roster.approved and any(drawbacks[place] <= drawbacks[home] for place in walk_meters)
        ):
            walk_meters[home] = 0
        if is_apart[key] or housemates_stop not in walk_meters:
            housemates_stop = None
        households[key] = Household(
            home, len(riders), walk_meters, drawbacks, housemates_stop, is_apart[key]
        )
    return households


def shortest_walk_limit(riders: Sequence[Rider], district: District, rules: Rules) -> float:
    """Return the strictest of these students' limits on the walk to a bus stop, in miles."""
    return min(
        rules.walk_limit_miles(district.school(rider.school), rider.student, rider.place)
        for rider in riders
    )


def _walks_from_homes(
    limits_miles: Mapping[HouseholdKey, float], candidates: Candidates
) -> Iterator[tuple[HouseholdKey, tuple[Array, Array]]]:
    """Yield the places within each household's limit, and the meters to each, if it may walk."""
    keys = [key for key, miles in limits_miles.items() if miles > 0]
    if keys:
        origins = np.array([home for _, home in keys], int)
        limits_meters = METERS_PER_MILE * np.array([limits_miles[key] for key in keys])
        for index, reachable in candidates.walks.places_within(origins, limits_meters):
            yield keys[index], reachable


def _stop_by_home(kept_stops: list[KeptStop], candidates: Candidates) -> dict[int | None, int]:
    """Map each home to the existing stop that its students use, so that housemates can join them.

    A home that is not among the candidates is listed under None.
    """
    return {
        candidates.numbers.get(rider.place.point): candidates.numbers[stop.x, stop.y]
        for stop, riders in kept_stops
        for rider in riders
        if rider.place.point
    }


def _allowed_places(
    district: District, candidates: Candidates, homes: list[int], kept_stops: list[KeptStop]
) -> Array:
    """Return a mask of the places that students may be sent to for their stop.

    Street corners, or else the district's approved stops, are always allowed. So are these homes
    and existing stops, unless the roster has a list of approved stops or a stop at each home. A
    stop that could be reached only through a family's yard is not.
    """
    roster = district.roster
    assert roster is not None
    is_allowed = np.arange(len(candidates.points)) < candidates.public_count
    if roster.places_stops and not roster.approved:
        stop_places = [candidates.numbers[stop.x, stop.y] for stop, _ in kept_stops]
        is_allowed[homes + stop_places] = True
    for stop, _ in kept_stops:
        place = candidates.numbers[stop.x, stop.y]
        if stop.curb_side and candidates.sites[place].curb_drawbacks > TURNING:
            is_allowed[place] = False
    return np.asarray(is_allowed & candidates.is_shareable)
