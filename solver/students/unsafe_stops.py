"""Find the students whose stop is unsafe, or could be safer, and so must be placed again."""

from collections import defaultdict

from solver.model.district import District, Stop
from solver.model.groups import groups_by_school
from solver.model.roster import Assignment
from solver.model.rules import Rules
from solver.model.student import Rider
from solver.students import drawbacks
from solver.students.candidates import Candidates
from solver.students.households import HouseholdKey, build_households


def without_unsafe_stops(
    kept: dict[int, Assignment],
    district: District,
    earlier: District,
    rules: Rules,
    candidates: Candidates,
    *,
    repairs: bool,
) -> dict[int, Assignment]:
    """Drop from `kept` each student who walks to an unsafe stop, or could walk to a better one.

    `kept` has their stops in the `earlier` district, by index in the roster's `riders`. A stop that
    the planner set by hand, or that is the district's own, is given up only if the bus cannot reach
    it, or with `repairs` if it is unsafe in any way.
    """
    roster = district.roster
    assert roster is not None
    groups = groups_by_school(district, rules)
    riders_by_key = defaultdict[HouseholdKey, list[Rider]](list)
    old_stops: dict[int, tuple[HouseholdKey, Stop]] = {}
    for index, assignment in kept.items():
        rider = roster.riders[index]
        if assignment.stop and rider.place.point:
            key = groups[rider.school], candidates.numbers[rider.place.point]
            riders_by_key[key].append(rider)
            old_stops[index] = key, earlier.stop(rider.school, assignment.stop)

    tolerated_by_hand = drawbacks.TURNING if repairs else drawbacks.UNREACHABLE - 1
    unsafe, doubts = set(), {}
    for index, (key, stop) in old_stops.items():
        place, (_, home) = candidates.numbers[stop.x, stop.y], key
        found = candidates.drawbacks_for(riders_by_key[key], place)
        curb_drawbacks = candidates.sites[place].curb_drawbacks
        if stop.curb_side and place != home and curb_drawbacks > drawbacks.TURNING:
            found |= curb_drawbacks
        is_chosen_by_people = stop.is_set_by_hand or roster.has_own_stops
        if found <= (tolerated_by_hand if is_chosen_by_people else 0):
            continue
        if found > drawbacks.TURNING and place != home:
            unsafe.add(index)
        else:
            doubts[index] = key, found
    doubtful_riders = {key: riders_by_key[key] for key, _ in doubts.values()}
    households = build_households(doubtful_riders, {}, district, rules, candidates)
    unsafe |= {
        index
        for index, (key, found) in doubts.items()
        if min(households[key].drawbacks.values()) < found
    }
    return {index: assignment for index, assignment in kept.items() if index not in unsafe}
