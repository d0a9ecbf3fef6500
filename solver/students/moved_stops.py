"""Measure the walks to a stop that the planner has moved."""

from dataclasses import replace

import numpy as np

from solver.model.district import District
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.units import METERS
from solver.model.wording import counted

LONGEST_WALK_MILES = 3
"""A walk that is longer than this counts as impossible."""


def with_walks_remeasured(district: District, rules: Rules, stop_id: str) -> District:
    """Return the district with its students' walks to this stop measured again, after it moved.

    Raises `InputError` if any of them has no safe walk there.
    """
    from solver.students.walks import walks_between  # its libraries are slow to import

    roster = district.roster
    if not (roster and roster.placement):
        return district
    assignments = list(roster.placement.assignments)
    rider_indexes = [
        index for index, assignment in enumerate(assignments) if assignment.stop == stop_id
    ]
    stop_point = next((stop.x, stop.y) for stop in district.stops if stop.id == stop_id)
    homes = [roster.riders[index].place.point or stop_point for index in rider_indexes]

    # The stop is place 0, and the homes are numbered from 1.
    walks = walks_between(district, rules, [stop_point, *homes])
    limit_meters = LONGEST_WALK_MILES * METERS["miles"]
    [(_, (places, meters))] = walks.places_within(np.array([0]), np.array([limit_meters]))
    meters_by_place = dict(zip(places.tolist(), meters.tolist(), strict=True))
    stranded_count = len(homes) - len(meters_by_place.keys() - {0})
    if stranded_count:
        raise InputError(
            f"The stop cannot be moved there, because {counted(stranded_count, 'student')} at this "
            "stop could not walk there safely. Choose another spot."
        )
    for place, index in enumerate(rider_indexes, start=1):
        walk_miles = meters_by_place[place] / METERS["miles"]
        assignments[index] = assignments[index]._replace(walk_miles=walk_miles)
    placement = replace(roster.placement, assignments=tuple(assignments))
    return replace(district, roster=replace(roster, placement=placement))
