"""Check a scenario again, and work out how much of its last check still holds after an edit."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from solver.evaluation.check import REPEATED_BUS, UNCARRIED, UNTIMABLE, KnownFaults, find_faults
from solver.evaluation.printed_check import printed_faults
from solver.evaluation.roster_check import ROSTER_KINDS
from solver.evaluation.safety_check import STOP_KINDS
from solver.evaluation.vehicle_check import DRIVING_KINDS
from solver.evaluation.warnings import OLD_MAP, old_map_warnings
from solver.evaluation.week_check import planned_days
from solver.model.days import Day
from solver.model.findings import Finding, holding_on
from solver.model.plan import Bus, Plan
from solver.model.scenario import Scenario
from solver.model.week_findings import without_day
from solver.travel import Travel, travel_for, why_times_differ

UNCHECKED = "unchecked"


def recheck(scenario: Scenario, travel: Travel | None = None) -> Scenario:
    """Check the plan from each solver stage against the rules again, and store the new faults."""
    if not scenario.has_plan:
        return scenario
    travel = travel or travel_for(scenario.district, scenario.rules)
    stages = []
    for stage in scenario.stages:
        district = scenario.up_to(stage.name).district
        faults = find_faults(district, scenario.rules, travel, stage.plan)
        faults += printed_faults(district, scenario.rules, stage.plan, scenario.printed_times)
        stages.append(replace(stage, broken_rules=tuple(faults), needs_check=False))
    return replace(scenario, stages=tuple(stages))


def checked(scenario: Scenario) -> Scenario:
    """Return the scenario, checked against the rules again if it is marked as needing that.

    The mark is set when a scenario is converted from an older file format. If this computer cannot
    time the plan as it was timed, the mark stays and a warning says so.
    """
    if not any(stage.needs_check for stage in scenario.stages):
        return scenario
    stored = (finding for finding in scenario.findings if finding.kind not in (UNCHECKED, OLD_MAP))
    others = *stored, *old_map_warnings(scenario.district)
    if reason := why_times_differ(scenario):
        text = (
            "This plan was made by an earlier release, and could not be checked against today's "
            f"safety rules. {reason}"
        )
        return replace(scenario, findings=(Finding(UNCHECKED, text), *others))
    return recheck(replace(scenario, findings=others))


def distrusted(scenario: Scenario) -> Scenario:
    """Return a scenario from a file with the faults that its plan has, whatever the file claims.

    If this computer cannot time the plan as it was timed, a warning says that it was not checked.
    """
    if any(stage.needs_check for stage in scenario.stages):
        return checked(scenario)
    if scenario.travel_source != "streets":
        without_streets = replace(scenario.district, streets=None)
        return recheck(scenario, travel_for(without_streets, scenario.rules))
    others = tuple(finding for finding in scenario.findings if finding.kind != UNCHECKED)
    if reason := why_times_differ(scenario):
        warning = Finding(UNCHECKED, f"This plan could not be checked. {reason}")
        return replace(scenario, findings=(warning, *others))
    return recheck(replace(scenario, findings=others))


def known_faults(scenario: Scenario, plan: Plan) -> dict[Day, KnownFaults]:
    """Find which results of the scenario's last check still hold for `plan`, an edit of its plan.

    A vehicle counts as unchanged on a day only if both plans hold the very same objects for it.
    """
    if not scenario.has_plan or scenario.stages[-1].needs_check:
        return {}
    days = planned_days(scenario.district, plan)
    known = {}
    for day, (_, old) in planned_days(scenario.district, scenario.plan).items():
        if day in days and old.buses:
            faults = [without_day(fault) for fault in holding_on(day, scenario.broken_rules)]
            known[day] = _known_on_day(old, days[day][1], faults)
    return known


def _known_on_day(old: Plan, plan: Plan, faults: list[Finding]) -> KnownFaults:
    """Find which of the `faults` of one day's `old` plan still hold for that day's new one."""
    if any(fault.kind in (UNTIMABLE, REPEATED_BUS) for fault in faults):
        return KnownFaults()
    unchanged = {id(bus) for bus in old.buses} & {id(bus) for bus in plan.buses}
    changed = {bus.id for bus in (*old.buses, *plan.buses) if id(bus) not in unchanged}
    driving = {bus.id: list[Finding]() for bus in plan.buses if bus.id not in changed}
    for fault in faults:
        if fault.kind in DRIVING_KINDS and fault.subject.bus in driving:
            driving[fault.subject.bus].append(fault)
    carried_before = _carried_by(bus for bus in old.buses if id(bus) not in unchanged)
    carried_after = _carried_by(bus for bus in plan.buses if id(bus) not in unchanged)
    if carried_before != carried_after:
        return KnownFaults(driving)
    return KnownFaults(
        driving,
        uncarried=[fault for fault in faults if fault.kind == UNCARRIED],
        roster=[fault for fault in faults if fault.kind in (*ROSTER_KINDS, *STOP_KINDS)],
    )


def _carried_by(buses: Iterable[Bus]) -> Counter[tuple[str, ...]]:
    """Count the students and wheelchairs on these buses, and note who rides, by period and stop."""
    carried = Counter[tuple[str, ...]]()
    for bus, trip in Plan(tuple(buses)).trips():
        for visit in trip.visits:
            period_and_stop = bus.period, *trip.stop_of(visit)
            carried[*period_and_stop, "students"] += visit.students
            carried[*period_and_stop, "wheelchairs"] += visit.wheelchairs
            carried.update((*period_and_stop, "rider", key) for key in visit.riders)
    return carried
