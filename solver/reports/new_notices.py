"""Find the households whose notice has changed since an earlier plan."""

from collections import defaultdict

from solver.model.keys import Key
from solver.model.roster import ChangeKind
from solver.model.scenario import Scenario
from solver.reports.households import Child, Household, households
from solver.reports.report_data import ReportData
from solver.students.changes import (
    ComparedRides,
    has_new_details,
    is_among,
    rides_to_compare,
    students_needing_notices,
)
from solver.students.pairing import match_students


def changed_households(
    data: ReportData, old: Scenario, *, counts_times: bool = True
) -> list[Household]:
    """List the households that need a new notice since the plan `old`.

    A child's two homes are judged apart, since a needless notice would tell one of them that
    something has changed at the other. Without `counts_times`, the caller judges times itself.
    """
    keys = set(students_needing_notices(data.scenario, old, counts_times=counts_times))
    families = households(data)
    children = [child for family in families for child in family if child.student.key in keys]
    with_two_homes = [child for child in children if child.has_other_home]
    ignored: set[ChangeKind | None] = {None} if counts_times else {None, "new time"}
    unchanged = _unchanged_homes(data, old, with_two_homes, ignored)
    return [
        family
        for family in families
        if any(child.student.key in keys and child not in unchanged for child in family)
    ]


def _unchanged_homes(
    data: ReportData, old: Scenario, children: list[Child], ignored: set[ChangeKind | None]
) -> list[Child]:
    """List those of these children whose household would be told the same as in the old plan."""
    if not children:
        return []
    old_records = match_students(
        tuple(data.district.students_by_key.values()), tuple(old.district.students_by_key.values())
    )
    old_homes = defaultdict[Key, list[Child]](list)
    for household in households(ReportData(old, data.display)):
        for child in household:
            old_homes[child.student.key].append(child)
    days = list(rides_to_compare(data.scenario, old))
    return [
        child
        for child in children
        if (record := old_records.get(child.student.key))
        and any(_is_told_the_same(child, before, days, ignored) for before in old_homes[record.key])
    ]


def _is_told_the_same(
    now: Child, before: Child, days: list[ComparedRides], ignored: set[ChangeKind | None]
) -> bool:
    if not is_among(now.home, (before.home,)) or has_new_details(now.student, before.student):
        return False
    return all(
        day.change(
            now.journeys_on(day.new.district.day),
            before.journeys_on(day.old.district.day),
            for_notices=True,
        )
        in ignored
        for day in days
    )
