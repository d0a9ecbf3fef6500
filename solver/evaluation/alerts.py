"""The findings that are printed in red at the top of a page, each for its own readers."""

from collections.abc import Iterator, Sequence

from solver.evaluation.assignments import Journey
from solver.evaluation.lacking import lacking_sentence
from solver.evaluation.walks import unlocated_sentence
from solver.model.district import District
from solver.model.findings import Finding, Reader, Subject
from solver.model.fleet import is_extra
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import counted

STAFF: tuple[Reader, ...] = "planner", "board", "drivers", "schools"
NOT_FINAL = Finding(
    "not final",
    "This notice is not final, because the ride on it may still change.",
    audience=("families",),
)


def shortfalls(district: District, plan: Plan) -> Iterator[Finding]:
    """Warn of the buses that the plan lacks, and of the students that it leaves out."""
    if lacking := lacking_sentence(plan):
        yield Finding("lacking buses", lacking, audience=STAFF)
    if unlocated := unlocated_sentence(district):
        yield Finding("not located", unlocated, audience=STAFF)


def plan_alerts(scenario: Scenario) -> Iterator[Finding]:
    """Say why the plan as a whole is not ready, if it is not."""
    if scenario.broken_rules:
        places = counted(len(scenario.broken_rules), "place")
        text = f"This plan breaks its rules in {places}, and is not ready to be driven."
        yield Finding("not ready", text, "broken", audience=STAFF)
    yield from shortfalls(scenario.district, scenario.plan)


def family_alerts(scenario: Scenario, family: Sequence[Journey]) -> Iterator[Finding]:
    """A family hears only of what touches its own children: a broken rule, or a lacking bus."""
    lacks_a_bus = any(is_extra(ride.bus.id) for j in family for ride in j.rides.values())
    subjects = (finding.subject for finding in scenario.broken_rules)
    if lacks_a_bus or any(_concerns(subject, j) for subject in subjects for j in family):
        yield NOT_FINAL


def _concerns(subject: Subject, journey: Journey) -> bool:
    if subject.student:
        return subject.student == journey.student.key
    if subject.trip:
        return any(ride.trip.id == subject.trip for ride in journey.rides.values())
    if subject.bus:
        return any(ride.bus.id == subject.bus for ride in journey.rides.values())
    if subject.stop:
        return (subject.school, subject.stop) == (journey.student.school, journey.assignment.stop)
    return journey.stop is not None
