"""Who walks and how far, where stops were placed from a roster."""

from collections import Counter
from statistics import fmean
from typing import NamedTuple

from solver.model.district import District


class WalkFigures(NamedTuple):
    walkers: int
    """Those who walk to school."""
    not_located: int
    met_at_home: int
    average_walk_miles: float
    longest_walk_miles: float
    """To a stop, over all who ride."""


def walk_figures(district: District) -> WalkFigures | None:
    if not (district.roster and district.roster.placement):
        return None
    assignments = district.roster.placement.assignments
    students = {(rider.student.key, own.status) for rider, own in district.roster.assigned()}
    statuses = Counter(status for _, status in students)
    miles = [own.walk_miles for own in assignments if own.status == "rides"]
    return WalkFigures(
        *(statuses["walks"], statuses["not located"], miles.count(0)),
        *(round(fmean(miles or [0]), 3), round(max(miles, default=0), 3)),
    )
