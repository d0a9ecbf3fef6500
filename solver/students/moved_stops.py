"""Measure the walks to a stop that the planner has moved."""

from dataclasses import replace

import numpy as np

from solver.model.district import District
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.units import METERS
from solver.model.wording import counted

FARTHEST_MILES = 3


def with_walks_to(district: District, rules: Rules, stop_id: str) -> District:
    """With the walks to a stop measured afresh, since it has moved."""
    from solver.students.walks import walks_between

    roster = district.roster
    if not (roster and roster.placement):
        return district
    assignments = list(roster.placement.assignments)
    riders = [at for at, own in enumerate(assignments) if own.stop == stop_id]
    point = next((own.x, own.y) for own in district.stops if own.id == stop_id)
    homes = [roster.riders[at].place.point or point for at in riders]
    walks = walks_between(district, rules, [point, *homes])
    [(_, reach)] = walks.within(np.array([0]), np.array([FARTHEST_MILES * METERS["miles"]]))
    meters = dict(zip(*(own.tolist() for own in reach), strict=True))
    if cut_off := len(homes) - len(meters.keys() - {0}):
        raise InputError(f"{counted(cut_off, 'student')} of that stop could not walk there safely.")
    for place, at in enumerate(riders, start=1):
        assignments[at] = assignments[at]._replace(walk_miles=meters[place] / METERS["miles"])
    placement = replace(roster.placement, assignments=tuple(assignments))
    return replace(district, roster=replace(roster, placement=placement))
