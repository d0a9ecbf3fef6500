"""Count who walks, and how far, in a district whose stops were placed from a roster."""

from collections import Counter
from statistics import fmean
from typing import NamedTuple

from solver.model.district import District


class WalkFigures(NamedTuple):
    """A summary of students' walks. The field names are keys in `summary.json`."""

    walkers: int
    """The students who walk to school."""
    not_located: int
    met_at_home: int
    """The riders who have a home stop."""
    average_walk_miles: float
    longest_walk_miles: float
    """The average and the longest walk to a stop, over all who ride."""


def walk_figures(district: District) -> WalkFigures | None:
    """Summarize the students' walks, or return None unless stops were placed from a roster."""
    roster = district.roster
    if not (roster and roster.placement):
        return None
    # A student with two places counts once for each different status.
    student_statuses = {
        (rider.student.key, assignment.status) for rider, assignment in roster.assigned()
    }
    status_counts = Counter(status for _, status in student_statuses)
    walk_miles = [
        assignment.walk_miles
        for assignment in roster.placement.assignments
        if assignment.status == "rides"
    ]
    return WalkFigures(
        walkers=status_counts["walks"],
        not_located=status_counts["not located"],
        met_at_home=walk_miles.count(0),
        average_walk_miles=round(fmean(walk_miles or [0]), 3),
        longest_walk_miles=round(max(walk_miles, default=0), 3),
    )
