"""Record in a district where its stops were placed, with what the planner should know of that."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from solver.model.district import District, Point, Stop
from solver.model.roster import Assignment, Placement
from solver.model.rules import Rules
from solver.model.wording import counted

Zones = tuple[tuple[str, tuple[tuple[Point, ...], ...]], ...]
NOT_LOCATED = Assignment("not located")


def with_placement(
    district: District,
    rules: Rules,
    stops: Sequence[Stop],
    assignments: Mapping[int, Assignment],
    zones: Zones,
    earlier: District | None = None,
) -> District:
    """`assignments` are by position in the roster's riders. The caller states the premises.

    A warning names each stop of the `earlier` district that was set by hand, and is gone.
    """
    roster = district.roster
    assert roster is not None
    in_order = tuple(assignments.get(at, NOT_LOCATED) for at in range(len(roster.riders)))
    walking = _walk_warnings(district, rules, stops, in_order) if roster.places_stops else ()
    lost = lost_stop_warnings(earlier, stops) if earlier else ()
    placement = Placement("", in_order, zones, (*lost, *walking))
    return replace(district, stops=tuple(stops), roster=replace(roster, placement=placement))


def lost_stop_warnings(earlier: District, stops: Sequence[Stop]) -> Iterator[str]:
    """Name each stop that the planner moved or renamed, and that is not among these."""
    remaining = {(stop.school, stop.id, stop.x, stop.y) for stop in stops}
    for stop in earlier.stops:
        if stop.is_set_by_hand and (stop.school, stop.id, stop.x, stop.y) not in remaining:
            yield (
                f"{earlier.place_name(earlier.stop_places[stop.school, stop.id])}, which you moved "
                "or renamed, is gone: its students have left, or can no longer use it."
            )


def _walk_warnings(
    district: District, rules: Rules, stops: Sequence[Stop], assignments: Sequence[Assignment]
) -> Iterator[str]:
    assert district.roster is not None
    if not district.streets and district.geographic:
        yield (
            "Without streets, walks are estimates, and may cross a main road or water. Add streets "
            "before this plan is issued."
        )
    elif district.streets and not district.streets.is_for_walking:
        yield "These streets were cut without their footways. Add the street file again for those."
    students = (rider.student for rider in district.roster.riders)
    assigned = list(zip(students, assignments, strict=True))
    home_stops = {stop.id for stop in stops if stop.is_home}
    strays = sum(a.stop in home_stops and not student.is_met_at_home for student, a in assigned)
    if district.roster.approved and strays:
        yield (
            f"{counted(strays, 'student has', 'students have')} no approved stop with room within "
            "a safe walk, and will be met at home."
        )
    walking = {student.school for student, assignment in assigned if assignment.status == "walks"}
    for school in district.schools:
        if rules.zone_miles(school) and school.id not in walking and district.streets:
            yield f"Nobody can walk safely to {school.name} within its walk zone."
