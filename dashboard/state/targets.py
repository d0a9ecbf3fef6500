"""The places that a link, such as one in a warning, can send the page to."""

from typing import TypedDict

from dashboard.state.days import closest_day, day_value
from solver.model.district import Period
from solver.model.findings import Finding
from solver.model.keys import Key
from solver.model.scenario import Scenario

TAB_BY_FINDING_KIND = {"lacking buses": "fleet", "bus changes": "fleet", "not located": "students"}
"""For each kind of finding about the whole plan, the tab that has the details."""


class Target(TypedDict, total=False):
    """Where a link leads: a trip, stop, student or safety item, with a period; a school; a tab."""

    day: str
    """The kind of day to switch to, as `day_value` writes it."""
    period: Period
    trip: Key
    stop: Key
    student: Key
    item: Key
    school: Key
    tab: str


def target_of(finding: Finding, scenario: Scenario) -> Target | None:
    """Return where a click on a warning or broken rule should take the page, or None if nowhere.

    That is the student that it is about or, failing that, its stop, its trip, its school, or the
    dashboard tab that has the details. If it holds on some days only, the page goes to one of them.
    """
    day = finding.subject.day
    if day is None or not scenario.has_plan:
        return _subject_target(finding, scenario)
    day = closest_day(scenario.district.days, day)
    target = _subject_target(finding, scenario.on(day)) or Target()
    target["day"] = day_value(day)
    return target


def _subject_target(finding: Finding, scenario: Scenario) -> Target | None:
    """Return what a finding is about, on the day that the scenario shows."""
    subject, district = finding.subject, scenario.district
    if subject.student:
        target = Target(student=subject.student)
        if subject.period:
            target["period"] = subject.period
        return target
    if (subject.school, subject.stop) in district.stop_places:
        target = Target(stop=district.stop(subject.school, subject.stop).key)
        if subject.period:
            target["period"] = subject.period
        return target
    if subject.bus:
        for bus, trip in scenario.plan.trips():
            is_in_period = subject.period in (None, bus.period)
            if bus.id == subject.bus and is_in_period and subject.trip in ("", trip.id):
                return Target(period=bus.period, trip=trip.key)
    if subject.school in district.school_places:
        return Target(school=district.real_school(subject.school).key)
    if finding.kind in TAB_BY_FINDING_KIND:
        return Target(tab=TAB_BY_FINDING_KIND[finding.kind])
    return None
