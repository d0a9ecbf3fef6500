"""Count who walks, and how far, in a district whose stops were placed from a roster."""

from collections import Counter, defaultdict
from statistics import fmean
from typing import NamedTuple

from solver.model.district import District
from solver.model.keys import Key
from solver.model.roster import Assignment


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
    """Summarize the students' walks, or return None unless stops were placed from a roster.

    A student with two addresses counts once: as a rider if they ride from either, with the longer
    of their walks to a stop. Shuttle rides do not count.
    """
    roster = district.roster
    if not (roster and roster.placement):
        return None
    assignments_by_student = defaultdict[Key, list[Assignment]](list)
    for rider, assignment in roster.assigned():
        if not rider.place.school:
            assignments_by_student[rider.student.key].append(assignment)
    status_counts, walk_miles = Counter[str](), []
    for assignments in assignments_by_student.values():
        statuses = {assignment.status for assignment in assignments}
        status_counts["not located"] += "not located" in statuses
        status_counts["walks"] += statuses == {"walks"}
        if "rides" in statuses:
            walk_miles.append(max(ride.walk_miles for ride in assignments if ride.stop))
    return WalkFigures(
        walkers=status_counts["walks"],
        not_located=status_counts["not located"],
        met_at_home=walk_miles.count(0),
        average_walk_miles=round(fmean(walk_miles or [0]), 3),
        longest_walk_miles=round(max(walk_miles, default=0), 3),
    )
