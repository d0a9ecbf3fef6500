"""What the page can be sent to, as by a link in a warning."""

from typing import TypedDict

from solver.model.district import Period
from solver.model.findings import Finding
from solver.model.keys import Key
from solver.model.scenario import Scenario

TABS = {"lacking buses": "fleet", "bus changes": "fleet", "not located": "students"}
"""The tab that has the details of each kind of finding about the whole plan."""


class Target(TypedDict, total=False):
    """A selection, with the period to show it in; or a school, or a tab."""

    period: Period
    trip: Key
    stop: Key
    student: Key
    school: Key
    tab: str


def target_of(finding: Finding, scenario: Scenario) -> Target | None:
    """Find the place that a finding is about, if it is about one."""
    subject, district = finding.subject, scenario.district
    if subject.student:
        return Target(student=subject.student)
    if (subject.school, subject.stop) in district.stop_places:
        stop = Target(stop=district.stop(subject.school, subject.stop).key)
        return stop | Target(period=subject.period) if subject.period else stop
    for bus, trip in scenario.plan.trips() if subject.bus else ():
        if bus.id == subject.bus and subject.trip in ("", trip.id):
            return Target(period=bus.period, trip=trip.key)
    if subject.school in district.school_places:
        return Target(school=district.school(subject.school).key)
    return Target(tab=TABS[finding.kind]) if finding.kind in TABS else None
