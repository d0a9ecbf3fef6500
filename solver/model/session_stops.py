"""Let stops be placed once for a whole week, and then share them out among sessions and days.

Placement works on a *folded* district, in which every student rides to their real school from each
of their places, every day. So a half-day child has one corner both ways, or walks both ways, and
the stops are the same whichever day is shown.
"""

from collections import defaultdict
from dataclasses import replace

from solver.model.days import EVERY_DAY
from solver.model.district import District, Stop
from solver.model.home_stops import shuttle_stop, stop_for, stop_ids
from solver.model.keys import Key
from solver.model.roster import Assignment, Roster
from solver.model.student import Place, RideNeed, Rider, Student, riders_of

_FoldedRider = tuple[Key, Place, str]
"""A student, one of their places, and a real school."""


def folded(district: District) -> District:
    """Return the district without its sessions, shuttles and days, but with any stops it has.

    A district that has none of these is returned as it is.
    """
    roster = district.roster
    if roster is None or not district.has_week:
        return district
    week = district.on(EVERY_DAY) if _has_aligned_placement(roster) else district
    # Students may still name a session that has just been removed.
    real_ids = {student.session: student.school for student in roster.students if student.session}
    real_ids |= {school.id: school.real_id for school in district.schools}
    students = (_folded_student(student, real_ids) for student in roster.students)
    curb_side_stops = (
        (real_ids.get(school, school), stop) for school, stop in roster.curb_side_stops
    )
    plain = replace(
        roster,
        students=tuple(student for student in students if student.needs),
        curb_side_stops=tuple(dict.fromkeys(curb_side_stops)),
        placement=None,
        day=EVERY_DAY,
        closed_schools=(),
    )
    if roster.placement and _has_aligned_placement(roster):
        assigned = _assignments_by_rider(roster, real_ids)
        assignments = tuple(assigned[_folded_rider(rider, real_ids)] for rider in plain.riders)
        plain = replace(plain, placement=replace(roster.placement, assignments=assignments))
    return replace(
        district,
        schools=tuple(replace(school.on(EVERY_DAY), week=()) for school in district.real_schools),
        stops=_folded_stops(week),
        roster=plain,
        day=EVERY_DAY,
        is_one_day=False,
    )


def unfolded(placed: District, district: District, earlier: District | None = None) -> District:
    """Return `district` with the stops that were `placed` for its folded form.

    Each session gets its own copy of the stops that its students use, and each shuttle a stop at
    the school that it goes to. A stop that the `earlier` district had keeps its key.
    """
    roster = district.roster
    if roster is None or not district.has_week:
        return placed
    assert placed.roster is not None
    assert placed.roster.placement is not None
    real_ids = {school.id: school.real_id for school in district.schools}
    assigned = _assignments_by_rider(placed.roster, real_ids)
    ends = {rider.place.point for rider in roster.riders if rider.place.school}
    end_ids = stop_ids(set(filter(None, ends)), {stop.id for stop in placed.stops})
    assignments = []
    riders_by_stop = defaultdict[tuple[str, str], list[Rider]](list)
    for rider in roster.riders:
        if rider.place.school and rider.place.point:
            assignments.append(Assignment("rides", end_ids[rider.place.point]))
        else:
            assignments.append(assigned[_folded_rider(rider, real_ids)])
        if assignments[-1].stop:
            riders_by_stop[rider.school, assignments[-1].stop].append(rider)
    keys = {(stop.school, stop.id): stop.key for stop in earlier.stops} if earlier else {}
    stops = []
    for (school_id, stop_id), riders in riders_by_stop.items():
        stop = _unfolded_stop(placed, real_ids[school_id], stop_id, riders)
        stops.append(replace(stop, key=keys.get((school_id, stop_id), "")))
    order = placed.stop_places
    in_order = sorted(stops, key=lambda stop: order.get((stop.school, stop.id), placed.yard_place))
    placement = replace(placed.roster.placement, assignments=tuple(assignments))
    whole = replace(district, stops=tuple(in_order), roster=replace(roster, placement=placement))
    return whole.recounted()


def _unfolded_stop(placed: District, real_id: str, stop_id: str, riders: list[Rider]) -> Stop:
    """Return the stop of one school, session or shuttle, with what its own riders need."""
    if riders[0].place.school:
        return shuttle_stop(stop_id, riders)
    stop = placed.stop(real_id, stop_id)
    needed = stop_for(stop.id, stop.name, (stop.x, stop.y), riders)
    return replace(
        stop, school=needed.school, max_ride_minutes=needed.max_ride_minutes, aide=needed.aide
    )


def _has_aligned_placement(roster: Roster) -> bool:
    """Tell whether a roster has no placement, or one with an assignment for each of its riders."""
    return not roster.placement or len(roster.placement.assignments) == len(roster.riders)


def _folded_rider(rider: Rider, real_ids: dict[str, str]) -> _FoldedRider:
    return rider.student.key, rider.place, real_ids.get(rider.school, rider.school)


def _assignments_by_rider(
    roster: Roster, real_ids: dict[str, str]
) -> dict[_FoldedRider, Assignment]:
    return {_folded_rider(rider, real_ids): assignment for rider, assignment in roster.assigned()}


def _folded_student(student: Student, real_ids: dict[str, str]) -> Student:
    """Return a student who needs each of their rides every day, and takes no shuttle."""
    needs: list[RideNeed] = []
    for rider in riders_of(student):
        if not rider.place.school:
            school = real_ids.get(rider.school, rider.school)
            other_school = "" if school == student.school else school
            periods = [need.period for need in rider.needs] or student.periods_at(rider.place)
            needs += (RideNeed(period, rider.place, school=other_school) for period in periods)
    return replace(student, needs=tuple(dict.fromkeys(needs)), session="")


def _folded_stops(district: District) -> tuple[Stop, ...]:
    """Merge the sessions' stops into their schools'. One that the planner set by hand prevails."""
    stops: dict[tuple[str, str], Stop] = {}
    for stop in district.stops:
        school = district.school(stop.school) if stop.school in district.school_places else None
        if school and not school.shuttle_to:
            other = stops.get((school.real_id, stop.id), stop)
            chosen = stop if stop.is_set_by_hand and not other.is_set_by_hand else other
            stops[school.real_id, stop.id] = replace(
                chosen,
                school=school.real_id,
                students=max(stop.students, other.students),
                curb_side=stop.curb_side or other.curb_side,
            )
    return tuple(stops.values())
