"""Decide how much of a scenario must be checked again, and how much of its last check holds."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from solver.evaluation.check import DRIVING_KINDS, UNCARRIED, UNTIMABLE, KnownFaults, find_faults
from solver.evaluation.roster_check import ROSTER_KINDS
from solver.model.findings import Finding
from solver.model.plan import Bus, Plan
from solver.model.scenario import Scenario
from solver.travel import travel_for


def recheck(scenario: Scenario) -> Scenario:
    """The scenario with the faults that the check finds now, whatever its file says."""
    if not scenario.has_plan:
        return scenario
    travel, stages = travel_for(scenario.district, scenario.rules), []
    for stage in scenario.stages:
        district = scenario.up_to(stage.name).district
        faults = find_faults(district, scenario.rules, travel, stage.plan)
        stages.append(replace(stage, broken_rules=tuple(faults), needs_check=False))
    return replace(scenario, stages=tuple(stages))


def checked(scenario: Scenario) -> Scenario:
    """The scenario, checked again only if a migration has asked for that."""
    return recheck(scenario) if any(stage.needs_check for stage in scenario.stages) else scenario


def known_faults(scenario: Scenario, plan: Plan) -> KnownFaults:
    """Find which results of the scenario's last check still hold for an edit of its plan."""
    faults = scenario.broken_rules
    if not scenario.has_plan or any(fault.kind == UNTIMABLE for fault in faults):
        return KnownFaults()
    untouched = set(map(id, scenario.plan.buses)) & set(map(id, plan.buses))
    driving = {(bus.period, bus.id): list[Finding]() for bus in plan.buses if id(bus) in untouched}
    for fault in faults:
        if fault.kind in DRIVING_KINDS and fault.subject.period:
            driving.get((fault.subject.period, fault.subject.bus), []).append(fault)
    carried_before, carried_after = (
        _carried_by(bus for bus in version.buses if id(bus) not in untouched)
        for version in (scenario.plan, plan)
    )
    if carried_before != carried_after:
        return KnownFaults(driving)
    return KnownFaults(
        driving,
        uncarried=[fault for fault in faults if fault.kind == UNCARRIED],
        roster=[fault for fault in faults if fault.kind in ROSTER_KINDS],
    )


def _carried_by(buses: Iterable[Bus]) -> Counter[tuple[str, ...]]:
    """Count the students, wheelchairs and named riders of these buses, by period and stop."""
    carried = Counter[tuple[str, ...]]()
    for bus, trip in Plan(tuple(buses)).trips():
        for visit in trip.visits:
            call = bus.period, *trip.stop_of(visit)
            carried[*call, "students"] += visit.students
            carried[*call, "wheelchairs"] += visit.wheelchairs
            carried.update((*call, "rider", key) for key in visit.riders)
    return carried
