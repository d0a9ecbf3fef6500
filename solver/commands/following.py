"""Bring a scenario's stops and plan into line with a change to its data.

A roster's stops carry a fingerprint of the data and rules that they were placed for (their
"premises"). While it matches, the stops are current, and the next solve keeps them. So a change
that leaves the stops sound renews the fingerprint.
"""

from dataclasses import replace

from solver.commands.command import NOBODY_LEFT, Context
from solver.model.days import EVERY_DAY
from solver.model.district import Closure, District
from solver.model.errors import InputError
from solver.model.home_stops import with_roster
from solver.model.placement_fingerprint import (
    has_current_stops,
    placement_fingerprint,
    with_placement_fingerprint,
)
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.model.sessions import with_sessions_settled
from solver.runtime.progress import Progress
from solver.scenarios.carry_over import carry_plan_over, without_plan
from solver.scenarios.keying import district_with_keys
from solver.scenarios.week_bells import have_same_bells
from solver.students.placement import lost_stop_warnings
from solver.travel import why_times_differ


def with_students(before: Scenario, roster: Roster, context: Context) -> Scenario:
    """Return the scenario with a roster in which a few students changed, and its plan adjusted.

    The change does not make the next solve choose the stops' locations again.
    """
    return with_riders(before, replace(before.district, roster=roster), context)


def with_schools(before: Scenario, district: District, context: Context) -> Scenario:
    """Return the scenario with a district whose bells or sessions changed, and its plan adjusted.

    Students whose rides now keep another session's bell get stops for it.
    """
    district, old_roster = with_sessions_settled(district), before.district.roster
    if district.roster and old_roster and district.roster.students != old_roster.students:
        return with_riders(before, district, context)
    if district.school_places.keys() != before.district.school_places.keys() and old_roster:
        return with_riders(before, district, context)
    return with_district(before, district, context)


def with_riders(before: Scenario, district: District, context: Context) -> Scenario:
    """Do the same as `with_students`, for a district whose schools may have changed too."""
    district = _with_stops_for_all(before, _without_empty_shuttles(district))
    if _solve_would_keep_stops(before):
        district = with_placement_fingerprint(
            district, placement_fingerprint(district, before.rules)
        )
    return with_district(before, district, context)


def with_wide_change(
    before: Scenario, district: District, context: Context, *, serves_new_stops: bool = True
) -> Scenario:
    """Apply a change that may affect any student, such as a new roster, and adjust the plan.

    Returns the scenario `before` with the changed `district`. The next solve keeps the stops'
    locations if only the students have changed, and none of them needs a new stop. Otherwise it
    chooses them all again, except those that the planner set by hand. With `serves_new_stops`, each
    new stop joins a trip at once.
    """
    district = _with_stops_for_all(before, district)
    if _solve_would_keep_stops(before) and _old_stops_suffice(district, before):
        district = with_placement_fingerprint(
            district, placement_fingerprint(district, before.rules)
        )
    return with_district(before, district, context, serves_new_stops=serves_new_stops)


def with_closures(before: Scenario, closures: tuple[Closure, ...], context: Context) -> Scenario:
    """Return the scenario with exactly these street closures, and its plan retimed.

    A roster's stops that they close off are placed again at once. The next solve keeps the stops
    only if none was.
    """
    district = before.district.with_closures(closures)
    if before.has_plan:
        district = _with_stops_for_all(before, district)
    if _solve_would_keep_stops(before) and district.stops == before.district.stops:
        premises = placement_fingerprint(district, before.rules)
        district = with_placement_fingerprint(district, premises)
    return with_district(before, district, context)


def _without_empty_shuttles(district: District) -> District:
    if not (district.roster and any(school.shuttle_to for school in district.schools)):
        return district
    used = {ride.school for student in district.roster.students for ride in student.shuttle_rides}
    schools = (school for school in district.schools if not school.shuttle_to or school.id in used)
    return replace(district, schools=tuple(schools))


def _solve_would_keep_stops(scenario: Scenario) -> bool:
    """Tell whether a scenario has a plan for a roster, with stops placed for its present data."""
    district = scenario.district
    return bool(
        scenario.has_plan and district.roster and has_current_stops(district, scenario.rules)
    )


def _old_stops_suffice(district: District, before: Scenario) -> bool:
    """Tell whether the stops of the scenario `before` can stay for a changed `district`.

    They can if it needs no new stop, and nothing that decides where stops go has changed but the
    students.
    """
    earlier = before.district
    if not (district.roster and earlier.roster):
        return False
    with_old_students = replace(
        district, roster=replace(district.roster, students=earlier.roster.students)
    )
    if placement_fingerprint(with_old_students, before.rules) != placement_fingerprint(
        earlier, before.rules
    ):
        return False
    return district.stop_places.keys() <= earlier.stop_places.keys()


def _with_stops_for_all(before: Scenario, district: District) -> District:
    """Return the changed district with a stop for each rider, keeping the old stops where it can.

    If the scenario has no plan yet, each home stands in for a stop.
    """
    if district.roster and any(school.main_school for school in district.schools):
        # The old assignments are in the order of the old roster's riders.
        district = replace(district, roster=replace(district.roster, placement=None))
    district = with_sessions_settled(district)
    if district.roster is None:
        return district
    if not before.has_plan:
        return with_roster(district, district.roster)
    from solver.students.keeping import with_stops_kept  # Its libraries are slow to import.

    return with_stops_kept(district, before.district, before.rules, Progress(), repairs=False)


def with_district(
    before: Scenario, district: District, context: Context, *, serves_new_stops: bool = True
) -> Scenario:
    """Return the scenario with a changed district, and its plan adjusted to suit.

    The district's stops are used as they are. With `serves_new_stops`, each new stop joins a trip,
    and a change that leaves a planned morning or afternoon with no riders is refused. Without it,
    new stops stay unserved, and such a change drops the plan.
    """
    # Stops are followed by key, and a plan from `solve` or from a folder may have none.
    before = replace(before, district=district_with_keys(before.district, None, context.keys))
    district = district_with_keys(with_sessions_settled(district), before.district, context.keys)
    if not district.is_one_day:
        district = district.on(district.days[0] if before.has_plan else EVERY_DAY)
    if not before.has_plan:
        return replace(before, district=district)
    # A stop that was only moved keeps its key, and so is not lost.
    if district.stops_by_key.keys() != before.district.stops_by_key.keys():
        context.cautions += lost_stop_warnings(before.district, district.stops)
    periods = {bus.period for bus in before.plan.week_buses}
    if not all(any(district.on(day).riders(period) for day in district.days) for period in periods):
        if serves_new_stops:
            raise InputError(NOBODY_LEFT)
        return without_plan(replace(before, district=district))
    if district.streets == before.district.streets and (reason := why_times_differ(before)):
        raise InputError(reason)
    travel = context.find_travel(district, before.rules)
    after = carry_plan_over(before, district, travel, context, serves_new_stops=serves_new_stops)
    if after.has_plan and after.plan.fleet > before.plan.fleet and _has_new_bells(before, district):
        if not before.added_buses_sentence:
            after = replace(after, fleet_before_new_bells=before.plan.fleet)
        context.cautions.append(after.added_buses_sentence)
    return after


def _has_new_bells(before: Scenario, district: District) -> bool:
    """Tell whether any school or session that both versions have has other bells on some day."""
    old = before.district
    kept_ids = old.school_places.keys() & district.school_places.keys()
    return any(not have_same_bells(old.school(kept), district.school(kept)) for kept in kept_ids)
