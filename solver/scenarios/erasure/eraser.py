"""Take a child out of a whole scenario: its data, its plans and its findings."""

from collections import Counter
from collections.abc import Iterable, Set
from dataclasses import replace

from solver.model.district import District
from solver.model.findings import Finding, about_students
from solver.model.placement_fingerprint import (
    has_current_stops,
    placement_fingerprint,
    with_placement_fingerprint,
)
from solver.model.plan import Plan, week_of
from solver.model.scenario import Scenario, Stage
from solver.scenarios.carry_over import without_plan
from solver.scenarios.erasure.data import DataEraser
from solver.scenarios.erasure.printed import with_same_printed_times
from solver.scenarios.erasure.rides import RideEraser
from solver.scenarios.erasure.traces import Traces


class Eraser:
    """Erases one child from a district's versions, which must come with the oldest first."""

    def __init__(self, traces: Traces) -> None:
        self._traces = traces
        self._data = DataEraser(traces)

    def without_child(self, before: Scenario) -> Scenario:
        """Return a scenario as if the child had never been in it, but with the same times."""
        old = before.district
        district = _with_same_days(self._data.without_child(old), before)
        if district.roster and has_current_stops(old, before.rules):
            premises = placement_fingerprint(district, before.rules)
            district = with_placement_fingerprint(district, premises)
        gone_stops = old.stop_places.keys() - district.stop_places.keys()
        after = replace(
            before,
            district=district,
            stages=tuple(self._stage(stage, before, district) for stage in before.stages),
            findings=self._findings(before.findings, district, gone_stops),
            printed_times=tuple(
                time for time in before.printed_times if (time.school, time.stop) not in gone_stops
            ),
        )
        return without_plan(after) if after.has_plan and not after.plan.buses else after

    def _stage(self, stage: Stage, before: Scenario, district: District) -> Stage:
        """Return a stage of `before` with a plan for the `district` that has lost the child."""
        old, keys = before.up_to(stage.name).district, self._traces.keys
        gone_stops = old.stop_places.keys() - district.stop_places.keys()
        plan = RideEraser(old, before.rules, keys, gone_stops).without_child(stage.plan)
        if district.days != old.days:
            plan = week_of((plan.only(day) for day in district.days), district.day)
        if stage is before.stages[-1]:
            plan = with_same_printed_times(plan, before)
        faults = self._findings(stage.broken_rules, district, gone_stops)
        # With one child fewer, a fault may have shrunk. With one school fewer, rules may differ.
        may_differ = bool(stage.broken_rules) and not keys.isdisjoint(old.students_by_key)
        may_differ |= _count_shared_calls(plan) != _count_shared_calls(stage.plan)
        shortened = {bus_id for bus_id, _ in _count_visits(stage.plan) - _count_visits(plan)}
        return replace(
            stage,
            plan=plan,
            broken_rules=faults,
            needs_check=stage.needs_check or may_differ,
            shortened_buses=tuple(sorted(shortened.union(stage.shortened_buses))),
        )

    def _findings(
        self, findings: Iterable[Finding], district: District, gone_stops: Set[tuple[str, str]]
    ) -> tuple[Finding, ...]:
        """Drop the findings about only the child or their stop, and take them out of the rest."""
        keys, scrub = self._traces.keys, self._traces.without_identity
        kept = []
        for finding in findings:
            subject, students = finding.subject, district.students_by_key
            if subject.student in keys or (subject.school, subject.stop) in gone_stops:
                continue
            if not keys.isdisjoint(finding.students):
                others = [students[key] for key in finding.students if key in students]
                if not others:
                    continue
                reworded = about_students(finding.kind, finding.template or finding.text, others)
                finding = replace(finding, text=reworded.text, students=reworded.students)
            kept.append(
                replace(finding, text=scrub(finding.text), template=scrub(finding.template))
            )
        return tuple(kept)


def _count_visits(plan: Plan) -> Counter[tuple[str, str]]:
    """Count a week's visits to stops, by bus number and period."""
    counts = Counter[tuple[str, str]]()
    for bus in plan.week_buses:
        counts[bus.id, bus.period] += sum(len(trip.visits) for trip in bus.trips)
    return counts


def _count_shared_calls(plan: Plan) -> int:
    return sum(len(trip.shared_calls) for bus in plan.week_buses for trip in bus.trips)


def _with_same_days(district: District, before: Scenario) -> District:
    """Keep apart the weekdays that differed only for the child, since each has its own times."""
    old_days = before.district.days
    if not before.has_plan or district.days == old_days:
        return district
    weekdays = (day.weekdays for day in old_days if not day.special)
    district = replace(district, route_days=tuple(dict.fromkeys([*district.route_days, *weekdays])))
    return district.on(district.days[0])
