"""A planner's changes to a roster whose stops are placed. Everyone else keeps their stop."""

from dataclasses import replace

import numpy as np

from solver.addresses.gazetteer import Gazetteer
from solver.addresses.geocoder import geocode
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.home_stops import with_roster
from solver.model.roster import Roster, Student
from solver.model.rules import Rules
from solver.model.units import METRES
from solver.model.wording import counted
from solver.students.stage import with_stops
from solver.travel.streets.osm import OsmData

FARTHEST_MILES = 3


def located(district: District, student: Student) -> Student:
    """With the home of others at that address, or else the one that the streets are sure of."""
    address = student.whole_address.casefold()
    for own in district.roster.students if district.roster and address else ():
        if own.home and address in (own.address.casefold(), own.whole_address.casefold()):
            return replace(student, home=own.home, quality=own.quality)
    if district.streets and address:
        found = geocode(Gazetteer.of_map(OsmData.read(district.streets.data)), address)
        if found.is_sure:
            return replace(student, home=found.points[0], quality=found.quality)
    return student


def with_students(district: District, rules: Rules, roster: Roster) -> District:
    """With a changed roster. If stops were placed for the old one, as many as can stay."""
    changed = with_roster(district, roster)
    if not (district.roster and district.roster.placement):
        return changed
    return with_stops(changed, rules, earlier=district, keeps_stops=True)


def with_walks_to(district: District, rules: Rules, stop_id: str) -> District:
    """With the walks to a stop measured afresh, since it has moved."""
    from solver.students.walks import walks_between

    roster = district.roster
    if not (roster and roster.placement):
        return district
    assignments = list(roster.placement.assignments)
    riders = [at for at, own in enumerate(assignments) if own.stop == stop_id]
    point = next((own.x, own.y) for own in district.stops if own.id == stop_id)
    homes = [roster.students[at].home or point for at in riders]
    walks = walks_between(district, rules, [point, *homes])
    [(_, reach)] = walks.within(np.array([0]), np.array([FARTHEST_MILES * METRES["miles"]]))
    metres = dict(zip(*(own.tolist() for own in reach), strict=True))
    if cut_off := len(homes) - len(metres.keys() - {0}):
        raise InputError(f"{counted(cut_off, 'student')} of that stop could not walk there safely.")
    for place, at in enumerate(riders, start=1):
        assignments[at] = assignments[at]._replace(walk_miles=metres[place] / METRES["miles"])
    placement = replace(roster.placement, assignments=tuple(assignments))
    return replace(district, roster=replace(roster, placement=placement))
