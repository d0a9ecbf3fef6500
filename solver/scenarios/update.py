"""Bring a plan up to date with a changed district, and change as little as it can for others."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from solver.evaluation.check import find_faults
from solver.evaluation.extra_buses import extra_buses_by_type
from solver.evaluation.fault_changes import compare_faults
from solver.evaluation.safety_check import (
    CROSSES_TO_BUS,
    FORBIDDEN_TURNAROUND,
    PARTED_FAMILY,
    SAFETY_KINDS,
)
from solver.evaluation.timetable import Timetable
from solver.evaluation.warnings import scenario_warnings
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.findings import Finding
from solver.model.keys import fresh_keys
from solver.model.plan import Plan, week_of
from solver.model.rules import Rules
from solver.model.scenario import Scenario, Stage
from solver.model.wording import counted, listed
from solver.problem.attempts import Seed
from solver.runtime.progress import Progress
from solver.scenarios.carry_over import CarriedWeek, promises_by_day, size_when_fresh
from solver.scenarios.disturbance import others_disturbed, siblings_of_changed
from solver.scenarios.drift import with_drift_warning
from solver.scenarios.keying import district_with_keys
from solver.scenarios.retiming import with_times_held
from solver.scenarios.standing_faults import standing_faults
from solver.scenarios.steady_rides import with_everyone_carried
from solver.scenarios.waiting import waiting_parties
from solver.search.stage import extra_buses_needed_by, repair_plan
from solver.stages import (
    divide_stops_for_idle_buses,
    fit_to_fleet,
    prepare_repair,
    progress_by_stage,
    unsolved_scenario,
    with_stage,
)
from solver.students.changes import changed_journeys, with_changes_since
from solver.students.stage import with_valid_stops
from solver.travel import Travel, travel_for
from solver.week.bus_changes import stops_moved_in_week
from solver.week.hardest import days_to_plan, naming_day

MOST_NEW_SHARE, ALWAYS_FEW_PARTIES = 0.25, 20
"""If more of the riders are new than this, and at more stops, they are not placed one by one."""
REPAIRABLE_SAFETY_KINDS = PARTED_FAMILY, CROSSES_TO_BUS, FORBIDDEN_TURNAROUND


def update_plan(
    old: Scenario,
    district: District,
    rules: Rules,
    progress: Progress,
    *,
    earlier: Scenario | None = None,
    accepted: Sequence[Finding] = (),
    repairs: bool | None = None,
) -> Scenario:
    """Return a scenario with the old plan adjusted to suit a changed district and rules.

    Students who need a bus get one while everyone else keeps their stop, bus and time. Other stops
    move only if the plan would otherwise break a rule or need a bus that the fleet lacks. Buses
    and trips keep their ids. A roster records which students' rides have changed.

    Only an update that `repairs` moves anyone for a rule that the plan broke already, unless it is
    unsafe and not `accepted`. By default it repairs if the riders have not changed. `earlier` is
    the version from before they changed, if `old` is not.
    """
    standing = standing_faults(earlier or old, district, accepted, repairs=repairs)
    district = with_valid_stops(district, rules, progress, earlier=old.district, keeps_stops=True)
    for day in days_to_plan(district, rules):
        with naming_day(district, day):
            rules.periods(district if district.is_one_day else district.on(day))
    travel = travel_for(district, rules, progress.during("routing"))
    stage = progress.stages({"updated": 1}, old.plan.periods, None)["updated"]
    stage.checkpoint(0)
    updated = _steady_update(old, district, rules, travel, standing, stage.part(0, 0.6))
    if updated is None:
        updated = _repaired(old, old, district, rules, travel, stage.part(0.6, 0.9))
    elif any(_shortcomings(updated, old, standing)):
        has_faults = _shortcomings(updated, old, standing)[0]
        try:
            start = updated if has_faults else old
            repaired = _repaired(old, start, district, rules, travel, stage.part(0.6, 0.9))
            updated = min(updated, repaired, key=lambda each: _shortcomings(each, old, standing))
        except InputError:
            if has_faults:
                raise
    changes = changed_journeys(updated, old)
    updated = replace(
        updated,
        district=with_changes_since(updated.district, old.district, changes),
        findings=scenario_warnings(
            updated.district, rules, travel, updated.plan, _notes(old, updated, standing)
        ),
        fleet_before_new_bells=old.fleet_before_new_bells,
        size_when_fresh=size_when_fresh(old) if rules == old.rules else None,
    )
    return with_drift_warning(updated, travel, stage)


def _steady_update(
    old: Scenario,
    district: District,
    rules: Rules,
    travel: Travel,
    standing: list[Finding],
    progress: Progress,
) -> Scenario | None:
    """Keep everyone on their bus, and find one for the rest. Return None if too much is new."""
    district = district if district.day == district.days[0] else district.on(district.days[0])
    periods = {bus.period for bus in old.plan.week_buses}
    needed = {
        period
        for day in days_to_plan(district, rules)
        for period in rules.periods(district.on(day))
    }
    if periods != needed or old.district.geographic != district.geographic:
        return None
    # Stops are followed by key, and those of a plan folder may have none.
    keys = fresh_keys("update")
    earlier = district_with_keys(old.district, None, keys)
    keyed = district_with_keys(district, earlier, keys)
    carried = CarriedWeek(
        replace(old, district=earlier), keyed, rules, travel, standing, joins=False
    )
    finder, week = carried.way_finder(), carried.plans
    parties = waiting_parties(finder.districts, week, carried.periods)
    riders = sum(stop.students for stop in district.stops)
    new_riders = sum(party.students for party in parties)
    if len(parties) > ALWAYS_FEW_PARTIES and new_riders > MOST_NEW_SHARE * riders:
        return None
    week = with_everyone_carried(finder, week, carried.periods, progress)
    if not week[district.day].buses:
        return None
    plan = carried.reconnected(week)
    faults = tuple(find_faults(district, rules, travel, plan))
    return Scenario(
        district,
        rules,
        old.search.replace(shift_bells=0),
        (Stage("updated", plan, progress.seconds, faults),),
        travel_source=travel.source,
    )


def _shortcomings(updated: Scenario, old: Scenario, standing: list[Finding]) -> tuple[int, int]:
    """Count what moving other stops might cure: new faults, and buses that the fleet lacks."""
    faults = sum(
        fault.kind not in SAFETY_KINDS or fault.kind in REPAIRABLE_SAFETY_KINDS
        for fault in compare_faults(standing, updated.broken_rules).broken
    )
    lacking = _lacking_buses(updated.plan) - _lacking_buses(old.plan)
    return faults, max(0, lacking)


def _lacking_buses(plan: Plan) -> int:
    return sum(extra_buses_by_type(plan).values())


def _repaired(
    old: Scenario,
    start: Scenario,
    district: District,
    rules: Rules,
    travel: Travel,
    progress: Progress,
) -> Scenario:
    """Repair the plan of `start` by moving few stops, and keep what it can of the `old` times."""
    search = old.search.replace(shift_bells=0)
    instance = prepare_repair(start, district, rules, search, progress, on_real_day=True)
    stage = progress_by_stage(["updated"], instance, progress)["updated"]
    stage.advance(0)
    solution = repair_plan(instance, start.plan, Seed(search.seed, "updated"), stage)
    if extra_buses_needed_by(solution) > _lacking_buses(old.plan):
        # It is worth moving more stops to avoid needing more buses than the fleet has.
        solution = fit_to_fleet(instance, solution, search, stage)
        instance, solution = divide_stops_for_idle_buses(instance, solution, search, stage)
    unsolved = unsolved_scenario(instance, search)
    repaired = with_stage(unsolved, instance, solution, stage, start.plan)
    district, promises = repaired.district, promises_by_day(old, repaired.district, rules, travel)
    held = week_of(
        with_times_held(Timetable(district.only(day.day), rules, travel), day, promises[day.day])
        if day.day in promises
        else day
        for day in repaired.plan.each_day()
    )
    return replace(repaired, stages=(replace(repaired.stages[-1], plan=held),))


def _notes(old: Scenario, updated: Scenario, standing: list[Finding]) -> tuple[str, ...]:
    """Tell the planner how many stops moved, who else is affected, and of any added buses."""
    stops = counted(stops_moved_in_week(old.plan, updated.plan), "stop")
    notes = [f"The update moved {stops} to another trip or bus."]
    others = others_disturbed(old, updated)
    kinds = Counter[str](others.values())
    effects = [
        f"{counted(kinds[kind], 'other student')} {effect}"
        for kind, effect in (
            ("new stop", "another stop"),
            ("new bus", "another bus"),
            ("new time", "a time that differs by over 2 minutes"),
        )
        if kinds[kind]
    ]
    if effects:
        notes.append(f"The update gave {listed(effects)}.")
    moved = {key for key, kind in others.items() if kind in ("new stop", "new bus")}
    siblings = moved & siblings_of_changed(old, updated) if moved else set()
    if siblings:
        notes.append(
            f"Of those with another stop or bus, {counted(len(siblings), 'has', 'have')} a brother "
            "or sister who is new or has new needs. A family waits and rides together."
        )
    if count := sum(others[key] == "new stop" for key in moved - siblings):
        notes.append(
            f"{counted(count, 'other student has', 'other students have')} another stop because "
            "the old one breaks a rule or is closed off, or because a safer one is now possible."
        )
    if updated.plan.fleet > old.plan.fleet:
        buses = counted(updated.plan.fleet - old.plan.fleet, "bus", "buses")
        notes.append(f"The update added {buses}.")
    new_faults = compare_faults(standing, updated.broken_rules).broken
    if left := len(updated.broken_rules) - len(new_faults):
        notes.append(
            f"The plan still breaks {counted(left, 'rule')} that it broke before. To repair it, "
            "which may move other students, update it again in the dashboard, or with --repair."
        )
    return tuple(notes)
