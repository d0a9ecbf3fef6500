"""Show two versions of a scenario one day at a time, so that one-day code can compare them."""

from typing import NamedTuple

from solver.evaluation.fault_changes import FaultChanges, compare_faults
from solver.model.day_pairs import day_pairs
from solver.model.days import Day
from solver.model.findings import Finding
from solver.model.scenario import Scenario
from solver.model.week_findings import without_day


class ComparedDay(NamedTuple):
    """Both versions as they are on some days, with the rest of their weeks set aside."""

    day: Day
    before: Scenario
    after: Scenario
    has_same_data: bool
    """Whether the versions share one district, so that only their plans can differ."""


def compared_days(before: Scenario, after: Scenario) -> list[ComparedDay]:
    """Pair the two versions on each part of the week. Where days are alike, there is one pair."""
    has_same_data = before.district is after.district
    return [
        ComparedDay(pair.day, before.only(pair.before), after.only(pair.after), has_same_data)
        for pair in day_pairs(before.district, after.district)
    ]


def week_fault_changes(days: list[ComparedDay]) -> FaultChanges:
    """Find the faults that are new or worse on any day, and those that are gone from any day."""
    broken: list[Finding] = []
    fixed: list[Finding] = []
    remaining: set[Finding] = set()
    for _, before, after, _ in days:
        old, new = _by_dayless_form(before), _by_dayless_form(after)
        changes = compare_faults(
            list(map(without_day, before.broken_rules)), list(map(without_day, after.broken_rules))
        )
        broken += (new[fault] for fault in changes.broken)
        gone = [old[fault] for fault in changes.fixed]
        fixed += gone
        remaining |= set(before.broken_rules).difference(gone)
    fixed = [fault for fault in fixed if fault not in remaining]
    return FaultChanges(list(dict.fromkeys(broken)), list(dict.fromkeys(fixed)))


def _by_dayless_form(scenario: Scenario) -> dict[Finding, Finding]:
    """Index faults without their days, which change when kinds of day split or merge."""
    return {without_day(fault): fault for fault in scenario.broken_rules}
