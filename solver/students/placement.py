"""Record placed stops in a district, with the warnings that the planner should see about them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from solver.model.district import District, Point, School, Stop
from solver.model.roster import Assignment, Placement
from solver.model.rules import Rules
from solver.model.wording import counted

Zones = tuple[tuple[str, tuple[tuple[Point, ...], ...]], ...]
"""The id of each school that has a walk zone, with that zone's outlines."""
NOT_LOCATED = Assignment("not located")


def with_placement(
    district: District,
    rules: Rules,
    stops: Sequence[Stop],
    assignments: Mapping[int, Assignment],
    zones: Zones,
    earlier: District | None = None,
) -> District:
    """Return the district with the result of placing stops recorded, and warnings about it.

    `assignments` give each student's stop, or say that they walk, by index in the roster's
    `riders`. A student with none is "not located". `zones` outline the areas from which students
    walk to school. A warning names each stop that the planner set by hand in `earlier` and that is
    now gone. The hash of the inputs (`Placement.premises`) is left for the caller to fill in.
    """
    roster = district.roster
    assert roster is not None
    in_order = tuple(assignments.get(index, NOT_LOCATED) for index in range(len(roster.riders)))
    warnings: list[str] = []
    if earlier:
        warnings += lost_stop_warnings(earlier, stops)
    if roster.places_stops:
        warnings += _walk_warnings(district, rules, stops, in_order)
    old_placement = earlier.roster.placement if earlier and earlier.roster else None
    moves = old_placement.moves if old_placement and roster.has_own_stops else ()
    placement = Placement("", in_order, zones, tuple(warnings), moves)
    return replace(district, stops=tuple(stops), roster=replace(roster, placement=placement))


def widest_walk_zones(district: District, rules: Rules) -> dict[School, float]:
    """Return the miles of each school's widest walk zone, leaving out the schools with none."""
    assert district.roster is not None
    if not district.roster.places_stops:
        return {}
    miles_by_id = defaultdict[str, list[float]](list)
    # Among those who may walk at all, only the grade makes a difference to the zone.
    one_of_each_grade = {
        (school_id, student.grade, student.may_be_young): student
        for student, _, _, _, school_id, _ in district.roster.riders
        if not (student.needs_home_stop or student.aide)
    }
    for (school_id, *_), student in one_of_each_grade.items():
        miles_by_id[school_id].append(
            rules.walk_zone_miles_for(district.school(school_id), student)
        )
    widest = {
        school: max(miles_by_id[school.id], default=rules.walk_zone_miles_for(school))
        for school in district.real_schools
    }
    return {school: miles for school, miles in widest.items() if miles}


def lost_stop_warnings(earlier: District, stops: Sequence[Stop]) -> Iterator[str]:
    """Yield a warning for each stop that the planner moved or renamed, if `stops` now lacks it."""
    remaining = {(stop.school, stop.id, stop.x, stop.y) for stop in stops}
    for stop in earlier.stops:
        if stop.is_set_by_hand and (stop.school, stop.id, stop.x, stop.y) not in remaining:
            name = earlier.place_name(earlier.stop_places[stop.school, stop.id])
            yield (
                f"{name}, which you moved or renamed, was removed because its students have left "
                "or can no longer use it."
            )


def _walk_warnings(
    district: District, rules: Rules, stops: Sequence[Stop], assignments: Sequence[Assignment]
) -> Iterator[str]:
    """Yield warnings for the planner about students' walks, once the stops are placed.

    They cover walks measured without a full street map, students picked up at home for lack of an
    approved stop, and schools where nobody can walk although those nearby are meant to.
    """
    assert district.roster is not None
    if not district.streets and district.geographic:
        yield (
            "This district has no street map, so walks to stops are estimated and may cross a main "
            "road or water. Add streets before you send out this plan."
        )
    elif district.streets and not district.streets.is_for_walking:
        yield (
            "The street map was loaded without its sidewalks and footpaths, so walks follow only "
            "roads. Add the street file again to include them."
        )
    assigned = list(zip(district.roster.riders, assignments, strict=True))
    home_stop_ids = {stop.id for stop in stops if stop.is_home}
    unplanned_count = sum(
        assignment.stop in home_stop_ids and not rider.student.needs_home_stop
        for rider, assignment in assigned
    )
    if district.roster.approved and unplanned_count:
        yield (
            f"{counted(unplanned_count, 'student has', 'students have')} no approved stop with "
            "room that they can walk to, and will be picked up at home instead."
        )
    if district.roster.has_own_stops:
        return  # A child who rides today keeps the bus, even inside a walk zone.
    schools_with_walkers = {
        rider.school for rider, assignment in assigned if assignment.status == "walks"
    }
    for school in widest_walk_zones(district, rules):
        if school.id not in schools_with_walkers and district.streets:
            yield (
                f"{school.name} has a walk zone, but none of its students can walk safely to "
                "school within that distance, so none is listed as a walker."
            )
