"""Who is new, who moved and who left, between two rosters."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace

from solver.evaluation.assignments import journeys
from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.home_stops import with_roster
from solver.model.roster import ChangeKind, Roster, RosterChange, Student
from solver.model.scenario import Scenario


def _place(student: Student) -> Hashable:
    return _address(student) or student.home


def _address(student: Student) -> str:
    return " ".join(student.whole_address.casefold().split())


LIKENESSES: tuple[Callable[[Student], Hashable], ...] = (
    lambda own: own.id and (own.id, own.am, own.pm),
    lambda own: own.id,
    lambda own: not own.id and (own.name, own.school, _place(own)),
    lambda own: not own.id and own.name and (own.name, own.school),
    lambda own: not own.id and own.name and (own.name, _place(own)),
)
"""Ways to know a student again, the surest first. A row's number is none."""


def pairs_of(new: Roster, old: Roster) -> dict[int, int]:
    """For each student who is in both, their position in the old roster by that in the new."""
    pairs: dict[int, int] = {}
    for likeness in LIKENESSES:
        free, taken = defaultdict[Hashable, list[int]](list), set(pairs.values())
        for at, student in reversed(list(enumerate(old.students))):
            if at not in taken and (key := likeness(student)):
                free[key].append(at)
        for at, student in enumerate(new.students):
            if at not in pairs and (alike := free.get(likeness(student))):
                pairs[at] = alike.pop()
    return pairs


def changes_between(
    new: Roster, old: Roster, others: Mapping[int, ChangeKind]
) -> tuple[RosterChange, ...]:
    """`others` has what else changed for any student, by their position in the new roster."""
    pairs, changes = pairs_of(new, old), []
    for at, own in enumerate(new.students):
        was = old.students[pairs[at]] if at in pairs else None
        if was is None:
            changes.append(RosterChange("new", own.label, own.name, own.school))
        elif was.school != own.school:
            changes.append(RosterChange("changed school", own.label, own.name, own.school))
        elif _place(was) != _place(own) and (own.home is None or was.home != own.home):
            changes.append(RosterChange("moved", own.label, own.name, own.school))
        elif at in others:
            changes.append(RosterChange(others[at], own.label, own.name, own.school))
    stayed = set(pairs.values())
    gone = (own for at, own in enumerate(old.students) if at not in stayed)
    return (*changes, *(RosterChange("left", own.label, own.name, own.school) for own in gone))


def with_answers_of(district: District, old: District) -> District:
    """With the homes that were found for the old roster, and what the planner added to that."""
    if not (district.roster and old.roster and district.geographic == old.geographic):
        return district
    found = {_address(own): own for own in old.roster.students if own.home and own.address}
    pairs, students = pairs_of(district.roster, old.roster), list(district.roster.students)
    for at, own in enumerate(students):
        was = old.roster.students[pairs[at]] if at in pairs else None
        known = found.get(_address(own)) if own.address else was
        is_by_hand = known and known.quality == "by hand" and _address(known) == _address(own)
        if known and (is_by_hand or (own.address and own.home is None)):
            students[at] = replace(own, home=known.home, quality=known.quality, guesses=())
    roster = replace(
        district.roster,
        students=tuple(students),
        approved=district.roster.approved or old.roster.approved,
        hazards=district.roster.hazards or old.roster.hazards,
        curb_side_stops=old.roster.curb_side_stops,
    )
    return with_roster(district, roster)


def changed_journeys(new: Scenario, old: Scenario) -> dict[int, ChangeKind]:
    """Those who need a new notice, by their position in the new roster."""
    if not (new.district.roster and old.district.roster):
        return {}
    ours, theirs, changed = journeys(new), journeys(old), dict[int, ChangeKind]()
    for at, was in pairs_of(new.district.roster, old.district.roster).items():
        now, then = ours[at], theirs[was]
        rides = [(own, then.rides[p]) for p, own in now.rides.items() if p in then.rides]
        places = {own.stop and (own.stop.x, own.stop.y) for own in (now, then)}
        if now.assignment[:2] != then.assignment[:2] or len(places) > 1:
            changed[at] = "new stop"
        elif any(a.bus.id != b.bus.id for a, b in rides):
            changed[at] = "new bus"
        elif any(abs(a.visit.arrive - b.visit.arrive) > SAME_TIME_SECONDS for a, b in rides):
            changed[at] = "new time"
    return changed


def needing_notices(new: Scenario, old: Scenario) -> tuple[int, ...]:
    """The positions in the new roster of those who are new to it, or whose journey has changed."""
    ours, theirs = new.district.roster, old.district.roster
    if not (ours and theirs):
        raise InputError("To tell whose notice has changed, both plans must be made from a roster.")
    pairs, changed = pairs_of(ours, theirs), changed_journeys(new, old)
    return tuple(
        at
        for at, own in enumerate(ours.students)
        if at in changed or at not in pairs or theirs.students[pairs[at]].school != own.school
    )


def with_changes_since(
    district: District, old: District, others: Mapping[int, ChangeKind] | None = None
) -> District:
    if not (district.roster and old.roster):
        return district
    changes = changes_between(district.roster, old.roster, others or {})
    return replace(district, roster=replace(district.roster, changes=changes))
