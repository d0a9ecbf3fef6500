"""The entry point for placing stops. It imports no slow library until there is work to do."""

from dataclasses import replace

from solver.evaluation.roster_check import walk_faults
from solver.evaluation.safety_check import stop_faults
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.placement_fingerprint import placement_fingerprint, with_placement_fingerprint
from solver.model.roster import Placement
from solver.model.rules import Rules
from solver.model.sessions import with_sessions_settled
from solver.model.student import WHY_NOT_LOCATED, Student
from solver.model.wording import counted
from solver.runtime.progress import Progress
from solver.students.old_stops import with_needs_filled_in
from solver.travel import travel_for


class UnlocatedError(InputError):
    """Some homes are not located, and the planner has not chosen to plan without them.

    It has one problem for each such student.
    """


def with_stops(
    district: District,
    rules: Rules,
    progress: Progress | None = None,
    *,
    earlier: District | None = None,
    keeps_stops: bool = False,
) -> District:
    """Return the district with stops placed for its roster.

    A district with no roster, or whose stops are up to date, is returned as it is. The stops of an
    `earlier` district are reused if they were placed for the same students and rules. With
    `keeps_stops`, as many of them as possible are kept in any case. Otherwise the only stops kept
    are the district's own, and those that the planner moved or renamed. Raises `InputError` if
    homes are not located.
    """
    if not district.roster:
        return district
    district = with_sessions_settled(district)
    roster = district.roster
    assert roster is not None
    refuse_unlocated(district)
    fingerprint = placement_fingerprint(district, rules)
    if _placement_matching(district, fingerprint):
        return district
    if earlier and (placement := _placement_matching(earlier, fingerprint)):
        roster = replace(roster, placement=placement)
        return replace(district, stops=earlier.stops, roster=roster).recounted()
    return _place_stops(district, rules, progress, earlier if keeps_stops else None)


def with_valid_stops(
    district: District,
    rules: Rules,
    progress: Progress | None = None,
    *,
    earlier: District | None = None,
    keeps_stops: bool = False,
) -> District:
    """Return the district with stops placed for its roster, none unsafe or too far for anyone.

    It calls `with_stops`, where `keeps_stops` reuses the `earlier` district's stops. Then anyone
    whose walk is too long or whose stop is unsafe, as after the planner moves a stop by hand, gets
    another stop.
    """
    placed = with_stops(district, rules, progress, earlier=earlier, keeps_stops=keeps_stops)
    if placed.roster and placed.streets:
        placed = with_needs_filled_in(placed)
    if placed.roster and any(walk_faults(placed, rules)):
        return _place_stops(placed, rules, progress, placed)
    if placed.roster and placed.streets and _may_have_unsafe_stops(placed, rules, progress):
        repaired = _place_stops(placed, rules, progress, placed)
        if repaired.stops != placed.stops:
            return repaired
    return placed


def _may_have_unsafe_stops(district: District, rules: Rules, progress: Progress | None) -> bool:
    """Tell whether any stop was set by hand, or fails the check, as one of an old plan may."""
    if any(stop.is_set_by_hand for stop in district.stops):
        return True
    travel = travel_for(district, rules, (progress or Progress()).during("routing"))
    return any(stop_faults(district, rules, travel))


def _placement_matching(district: District, fingerprint: str) -> Placement | None:
    """Return the record of a district's placed stops if it is up to date, and otherwise None.

    It is up to date if it was made for the students and rules whose hash is `fingerprint`.
    """
    placement = district.roster.placement if district.roster else None
    return placement if placement and placement.premises == fingerprint else None


def _place_stops(
    district: District, rules: Rules, progress: Progress | None, earlier: District | None
) -> District:
    """Place a roster's stops, and mark them as up to date for the present data and rules.

    It keeps as many of the `earlier` district's stops as it can. Without one, it keeps only the
    district's own stops, or else those that the planner set by hand. Raises `InputError` if nobody
    needs a bus.
    """
    from solver.students.keeping import (
        with_planners_stops_kept,
        with_stops_kept,
    )
    from solver.students.placing import place_all_stops

    progress = (progress or Progress()).during("placing")
    progress.checkpoint(0)
    if district.roster and district.roster.has_own_stops:
        placed = with_stops_kept(district, earlier or district, rules, progress, repairs=True)
    elif earlier and earlier.roster and earlier.roster.placement:
        placed = with_stops_kept(district, earlier, rules, progress, repairs=True)
    elif any(stop.is_set_by_hand for stop in district.stops):
        placed = with_planners_stops_kept(district, rules, progress)
    else:
        placed = place_all_stops(district, rules, progress)
    if not placed.stops:
        raise InputError(
            "There is nothing to plan: every student whose address was found lives within the "
            "school's walk zone, so nobody needs a bus."
        )
    return with_placement_fingerprint(placed, placement_fingerprint(district, rules))


def refuse_unlocated(district: District) -> None:
    """Raise an error if the roster has addresses that were not found on the map.

    Students whom the planner has chosen to plan without are ignored, unless nobody is located at
    all. The error is an `UnlocatedError`, unless there are no streets and nothing was found.
    """
    roster = district.roster
    if not roster or not roster.unlocated or (district.stops and not roster.awaiting_location):
        return
    places = (place for student in roster.unlocated for place in student.places)
    has_near_misses = any(place.quality != "none" for place in places)
    if not (district.stops or district.streets or has_near_misses):
        addresses = counted(len(roster.students), "address", "addresses")
        raise InputError(
            f"The roster has {addresses}, and none has been found on the map. Add a street file "
            "that includes addresses, or a file of address points."
        )
    raise UnlocatedError(*map(_why_not_located, roster.awaiting_location or roster.unlocated))


def _why_not_located(student: Student) -> str:
    """Explain why a student's address is not located. The student is identified only by row."""
    quality = next(place.quality for place in student.places if place.point is None)
    return (
        f"The roster, row {student.row}: this student's address could not be placed on the map, "
        f"because {WHY_NOT_LOCATED[quality]}."
    )
