"""Make a version's stops and plan follow a change to its data."""

from dataclasses import replace

from solver.commands.command import Context
from solver.model.district import Closure, District
from solver.model.errors import InputError
from solver.model.home_stops import with_roster
from solver.model.placing_premises import has_current_stops, placing_premises, with_premises
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress
from solver.scenarios.carry_over import carried_over, without_plan
from solver.scenarios.keying import district_with_keys
from solver.students.placement import lost_stop_warnings
from solver.travel import why_times_differ


def with_students(before: Scenario, roster: Roster, context: Context) -> Scenario:
    """The version after a change to a few students. Its stops stay good for the next solve."""
    district = with_stops_for_all(before, replace(before.district, roster=roster))
    if _has_good_stops(before):
        district = with_premises(district, placing_premises(district, before.rules))
    return with_district(before, district, context)


def with_wide_change(
    before: Scenario, district: District, context: Context, *, serves_new_stops: bool = True
) -> Scenario:
    """The version after a change that may touch any student.

    The stops stay good for the next solve if only the students have changed, and none of them
    needs a new stop. Otherwise that solve places afresh all that the planner has not set.
    """
    district = with_stops_for_all(before, district)
    if _has_good_stops(before) and _needs_no_other_stops(district, before):
        district = with_premises(district, placing_premises(district, before.rules))
    return with_district(before, district, context, serves_new_stops=serves_new_stops)


def with_closures(before: Scenario, closures: tuple[Closure, ...], context: Context) -> Scenario:
    """The version with these closures. Its stops stay good for the next solve if none is hit."""
    district = before.district.with_closures(closures)
    if _has_good_stops(before):
        from solver.students.closed_stops import stops_hit  # its libraries are slow to import

        rules, earlier_closures = before.rules, before.district.closures
        if not stops_hit(district.stops, district, rules, earlier_closures, detour_meters=1):
            district = with_premises(district, placing_premises(district, rules))
    return with_district(before, district, context)


def _has_good_stops(scenario: Scenario) -> bool:
    """Whether it has a plan for a roster, whose stops a solve would keep."""
    district = scenario.district
    return bool(
        scenario.has_plan and district.roster and has_current_stops(district, scenario.rules)
    )


def _needs_no_other_stops(district: District, before: Scenario) -> bool:
    """Whether all its stops are old ones, and nothing that placed them but students has changed."""
    earlier = before.district
    if not (district.roster and earlier.roster):
        return False
    with_old_students = replace(
        district, roster=replace(district.roster, students=earlier.roster.students)
    )
    premises, old_premises = (
        placing_premises(place, before.rules) for place in (with_old_students, earlier)
    )
    return premises == old_premises and district.stop_places.keys() <= earlier.stop_places.keys()


def with_stops_for_all(before: Scenario, district: District) -> District:
    """The district with a stop for each rider. Without a plan, each home stands in for one."""
    if district.roster is None:
        return district
    if not before.has_plan:
        return with_roster(district, district.roster)
    from solver.students.keeping import with_stops_kept  # its libraries are slow to import

    return with_stops_kept(district, before.district, before.rules, Progress(), repairs=False)


def with_district(
    before: Scenario, district: District, context: Context, *, serves_new_stops: bool = True
) -> Scenario:
    """The version with this district, whose stops are settled, and with its plan carried over."""
    district = district_with_keys(district, before.district, context.keys)
    if not before.has_plan:
        return replace(before, district=district)
    if district.stops_by_key.keys() != before.district.stops_by_key.keys():  # a moved one stays
        context.cautions += lost_stop_warnings(before.district, district.stops)
    if not all(map(district.riders, before.plan.periods)):
        if serves_new_stops:
            raise InputError("That would leave nobody to carry.")
        return without_plan(replace(before, district=district))
    if district.streets == before.district.streets and (reason := why_times_differ(before)):
        raise InputError(reason)
    travel = context.find_travel(district, before.rules)
    return carried_over(before, district, travel, serves_new_stops=serves_new_stops)
