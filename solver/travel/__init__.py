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
    yard = rules.yard_point(district)
    points = [*district.points, yard] if yard else district.points
    kind = GlobeTravel if district.geographic else PlaneTravel
    return kind(np.array(points, dtype=float), rules)
