"""What one solve is about: a district and its rules, and each period's problem."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solver.evaluation.check import refuse_broken_locks
from solver.evaluation.headings import with_headings
from solver.model.arrays import Array
from solver.model.district import District, Period
from solver.model.groups import proposed_groups
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import BellPoint
from solver.model.search import SHIFT_MINUTES
from solver.problem.arrays import Problem, with_shifts
from solver.problem.busloads import Cuts, busloads_of
from solver.problem.to_problem import to_problem
from solver.problem.twins import with_twins
from solver.problem.whole_day import whole_day
from solver.travel import Travel


@dataclass(frozen=True)
class Instance:
    """Everything that the stages read, and none of them changes."""

    district: District
    rules: Rules
    travel: Travel
    locked: Plan
    """The trips that must stay as they are."""
    problems: Mapping[Period, Problem]
    day: Problem
    """The periods as one problem. A solution of this is what the stages hand on."""
    bell_shifts: dict[str, int] = field(default_factory=dict)
    """Minutes by school, if the search has chosen the bells that `district` has."""
    bell_steps: tuple[BellPoint, ...] = ()
    todays: Plan | None = None
    """The plan whose routes are to be kept, as far as the search's weight for that says."""

    @property
    def periods(self) -> tuple[Period, ...]:
        return tuple(self.problems)

    def with_shifts_of(self, schools: Array) -> "Instance":
        """With the shifts that a search has given to these schools of a problem."""
        steps = dict(schools[["place", "shift"]].tolist())
        minutes = {
            school.id: SHIFT_MINUTES * steps.get(place, 0)
            for place, school in enumerate(self.district.schools)
        }
        moved = self.with_each_problem(
            lambda own: with_shifts(
                own, np.array([steps[p] for p in own.schools["place"].tolist()])
            )
        )
        district = self.district.with_bells_moved(minutes)
        if self.rules.share_trips:  # the new bells might form other groups
            formed = tuple(proposed_groups(self.district, self.rules))
            district = replace(district, formed_groups=formed)
        return replace(moved, district=district, bell_shifts=minutes)

    def with_each_problem(self, change: Callable[[Problem], Problem]) -> "Instance":
        problems = {period: change(own) for period, own in self.problems.items()}
        return replace(self, problems=problems, day=change(self.day))


def to_instance(
    district: District,
    rules: Rules,
    travel: Travel,
    start: Plan | None = None,
    shift_minutes: int = 0,
    cuts: Cuts | None = None,
) -> Instance:
    """Build every period's problem, around the trips that are locked in `start`."""
    periods = rules.periods(district)
    locked = Plan(tuple(bus for bus in (start or Plan(())).locked().buses if bus.period in periods))
    refuse_broken_locks(district, rules, travel, locked)
    untimed = locked.untimed().buses
    locked = Plan(tuple(with_headings(district, rules, travel, bus) for bus in untimed))
    busloads = busloads_of(district, rules, locked, cuts)
    problems = {
        period: to_problem(district, rules, travel, period, locked, shift_minutes, busloads[period])
        for period in periods
    }
    day = with_twins(whole_day(problems), busloads, travel.places, is_required=rules.same_bus)
    tables = np.split(day.between, np.cumsum([len(own.between) for own in problems.values()]))
    for period, table in zip(periods, tables, strict=False):  # so that they are held only once
        problems[period] = problems[period]._replace(between=table)
    return Instance(district, rules, travel, locked, problems, day)
