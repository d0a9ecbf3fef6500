"""Alerts: the findings that are printed in red at the top of a page, each for certain readers."""

from collections.abc import Iterator, Sequence

from solver.evaluation.assignments import Journey
from solver.evaluation.extra_buses import extra_buses_sentence
from solver.evaluation.walks import unlocated_sentence
from solver.model.district import District
from solver.model.findings import Finding, Reader, Subject
from solver.model.fleet import is_extra
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import counted

ALL_BUT_FAMILIES: tuple[Reader, ...] = "planner", "board", "drivers", "schools"


def shortfalls(district: District, plan: Plan) -> Iterator[Finding]:
    """Warn of any extra buses that the plan needs, and of any students who are not located."""
    if extra_buses := extra_buses_sentence(plan):
        yield Finding("lacking buses", extra_buses, audience=ALL_BUT_FAMILIES)
    if unlocated := unlocated_sentence(district):
        yield Finding("not located", unlocated, audience=ALL_BUT_FAMILIES)


def plan_alerts(scenario: Scenario) -> Iterator[Finding]:
    """Yield each reason that the plan is not ready: broken rules, extra buses, missing students."""
    if scenario.broken_rules:
        broken_rules = counted(len(scenario.broken_rules), "broken rule")
        text = f"This plan has {broken_rules} and is not ready to be driven."
        yield Finding("not ready", text, "broken", audience=ALL_BUT_FAMILIES)
    yield from shortfalls(scenario.district, scenario.plan)


def has_unsettled_rides(scenario: Scenario, family: Sequence[Journey]) -> bool:
    """Tell whether a broken rule or an extra bus affects this family's children.

    A family is told nothing about problems elsewhere in the plan.
    """
    rides_an_extra_bus = any(
        is_extra(ride.bus.id) for journey in family for ride in journey.rides.values()
    )
    return rides_an_extra_bus or any(
        _affects(finding.subject, journey)
        for finding in scenario.broken_rules
        for journey in family
    )


def _affects(subject: Subject, journey: Journey) -> bool:
    """Return whether a problem in the plan affects one student's rides (`journey`).

    `subject` is the student, trip, bus or stop that the problem is about. A problem with the whole
    plan affects every student who has a stop.
    """
    if subject.student:
        return subject.student == journey.student.key
    if subject.trip:
        return any(ride.trip.id == subject.trip for ride in journey.rides.values())
    if subject.bus:
        return any(ride.bus.id == subject.bus for ride in journey.rides.values())
    if subject.stop:
        stop = journey.stop
        return stop is not None and (subject.school, subject.stop) == (stop.school, stop.id)
    return journey.stop is not None
