"""The stateful test's steps for the plan in service, and what must hold after each."""

from dataclasses import replace
from datetime import timedelta

from dashboard.service import Proposal, Service
from solver import InputError
from solver.evaluation.check import find_faults
from solver.io.serialization import serialize
from solver.model.day_pairs import kind_of
from solver.model.days import Day
from solver.travel import travel_for
from tests.dashboard.service.office import START
from tests.dashboard.tabs import rides_of, stops_and_buses


class Calendar:
    """Today's date, and the plan that each earlier date must keep for good."""

    def __init__(self):
        self.today = START
        self.past = {}

    def issue(self, tab, days_ahead, replaces_waiting):
        """Issue a tab's scenario, accepting every objection, and check each date that follows."""
        service, district = Service(tab.workspace), tab.entry.district
        starts, options = self.today + timedelta(days_ahead), {"replaces_waiting": replaces_waiting}
        request, issues = tab.look().request(), service.issues(district)
        try:
            proposal = service.preview(request, starts, **options)
        except InputError:
            return
        if keys := [objection.key for objection in proposal.objections]:
            assert service.issue(request, starts, keys[1:], **options) == proposal
        assert service.issues(district) == issues
        before = service.on(district, starts)
        issue = service.issue(request, starts, keys, seen=proposal.seen, **options)
        assert not isinstance(issue, Proposal)
        assert service.issue(request, starts, keys, **options) == issue  # a double click
        assert service.on(district, starts).issue == issue
        assert service.reprints(issue.id) == proposal.reprints
        plan = service.load(issue)
        for step in issue.steps:
            then = tab.workspace.versions.load(step.version)
            check_accepted(then, issue.accepted)
            check_enrollment(plan, then, step.starts)
        old = service.load(before.issue).district.students_by_key if before else {}
        newcomers = plan.district.students_by_key.keys() - old
        for later in service.issues(district) if before else ():
            district_then = service.load(later).district
            if later.starts > starts and district_then.roster:
                schools = district_then.school_places
                students = (plan.district.students_by_key[key] for key in newcomers)
                placeable = {
                    each.title for each in students if (each.session or each.school) in schools
                }
                assert placeable <= {each.title for each in district_then.roster.students}

    def withdraw(self, tab):
        """Try to withdraw the last issue, which works just when it has not begun."""
        service, district = Service(tab.workspace), tab.entry.district
        for issue in (issues := service.issues(district))[-1:]:
            try:
                service.withdraw(issue.id)
            except InputError:
                assert service.issues(district) == issues
            else:
                assert issue.starts > self.today
                assert service.issues(district) == issues[:-1]

    def end_the_day(self, tab):
        if plan := stored_plan(tab, self.today):
            self.past[self.today] = plan
        self.today += timedelta(1)

    def check_the_past(self, tab):
        for day, plan in self.past.items():
            assert stored_plan(tab, day) == plan


def stored_plan(tab, day):
    service = Service(tab.workspace)
    running = service.on(tab.entry.district, day)
    plans = filter(None, [running, running and running.cover])
    return [serialize(replace(service.load(plan), name="")) for plan in plans]


def check_accepted(plan, accepted):
    """Assert that an issued plan has no fault, and no student without a bus, that went unsaid."""
    travel = travel_for(plan.district, plan.rules)
    assert accepted or not find_faults(plan.district, plan.rules, travel, plan.plan)
    texts = " ".join(objection.text for objection in accepted)
    planned = {bus.period for bus in plan.plan.week_buses}
    for key, rides in rides_of(plan).items():
        if any(
            period in planned and how != "walks" and not bus for period, how, _, bus, _ in rides
        ):
            assert plan.district.students_by_key[key].title in texts


def check_enrollment(issued, then, day):
    """Assert that a date has just the students enrolled on it, at their issued stops and buses."""
    students = issued.district.students_by_key
    enrolled = {key for key, student in students.items() if student.is_enrolled_on(day)}
    assert then.district.students_by_key.keys() == enrolled
    if not any(trip.midday for bus in issued.plan.week_buses for trip in bus.trips):
        for letter in "MW":
            old, new = (
                stops_and_buses(each.only(kind_of(each.district, Day(letter))))
                for each in (issued, then)
            )
            assert new == {key: rides for key, rides in old.items() if key in enrolled}
