"""Travel between a district's numbered places, behind one interface."""

import numpy as np

from solver.model.district import District
from solver.model.rules import Rules
from solver.travel.globe import GlobeTravel
from solver.travel.interface import Travel
from solver.travel.plane import PlaneTravel

__all__ = ["SOURCE_NOTES", "Travel", "travel_for"]

SOURCE_NOTES = {
    "plane": "Times are worked out on a plane",
    "estimate": "Times are estimated from straight lines",
}


def travel_for(district: District, rules: Rules) -> Travel:
    points = [(school.x, school.y) for school in district.schools]
    points += [(stop.x, stop.y) for stop in district.stops]
    if yard := rules.yard_point(district):
        points.append(yard)
    kind = GlobeTravel if district.geographic else PlaneTravel
    return kind(np.array(points, dtype=float), rules)
