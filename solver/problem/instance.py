"""`Instance`, the input of one solve: a district, its rules, and each period's problem."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solver.evaluation.check import refuse_broken_locks
from solver.evaluation.headings import with_headings
from solver.model.aides import needs_aides
from solver.model.arrays import Array
from solver.model.days import EVERY_DAY, Day
from solver.model.district import District, Period
from solver.model.groups import proposed_groups
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import BellPoint
from solver.model.search import SHIFT_MINUTES
from solver.problem.aide_loads import with_aide_students
from solver.problem.arrays import Problem, with_shifts
from solver.problem.busloads import Cuts, busloads_of
from solver.problem.margins import with_more_margin
from solver.problem.to_problem import to_problem
from solver.problem.twins import with_twins
from solver.problem.whole_day import whole_day
from solver.travel import Travel
from solver.week.starts import as_start


@dataclass(frozen=True)
class Instance:
    """Everything that the solver's stages read. None of them changes it."""

    district: District
    rules: Rules
    travel: Travel
    locked: Plan
    """The trips that must stay as they are."""
    problems: Mapping[Period, Problem]
    day: Problem
    """All the periods as one problem. Each stage hands a solution of this to the next."""
    bell_shifts: dict[str, int] = field(default_factory=dict)
    """If the search chose the bells that `district` has, the minutes that each school's moved."""
    bell_steps: tuple[BellPoint, ...] = ()
    """If the search chose the bells, the points of its curve of buses against schools moved."""
    locked_in: Plan | None = None
    """The whole plan in which the planner locked those trips."""
    todays: Plan | None = None
    """Today's plan, which the search stays close to as far as its `keep_minutes` asks."""
    week: District | None = None
    """If the days differ, the whole district. `district` is then the one day that is searched."""
    model_day: Day = EVERY_DAY
    """If the days differ, the one that is most like the day that is searched."""

    def start_from(self, plan: Plan) -> Plan:
        """Return a plan, which may be a whole week's, as a start for the day that is searched."""
        return as_start(self.district, self.rules, plan, self.model_day) if self.week else plan

    @property
    def periods(self) -> tuple[Period, ...]:
        """Return the halves of the day that are being planned: "am", "pm" or both."""
        return tuple(self.problems)

    def with_shifts_of(self, schools: Array) -> "Instance":
        """Return a copy of the solver's input with the new bell times that a search has chosen.

        `schools` is the `Problem.schools` array that the search ended with.
        """
        steps_by_place = dict(schools[["place", "shift"]].tolist())
        minutes_by_school = {school.id: 0 for school in self.district.real_schools}
        for place, steps in steps_by_place.items():
            minutes_by_school[self.district.schools[place].real_id] = SHIFT_MINUTES * steps

        def move_windows(problem: Problem) -> Problem:
            """Move the times allowed for each school's trips to match its new bell time."""
            steps = [steps_by_place[place] for place in problem.schools["place"].tolist()]
            return with_shifts(problem, np.array(steps))

        moved = self.with_each_problem(move_windows)
        district = self.district.with_bells_moved(minutes_by_school)
        week = self.week.with_bells_moved(minutes_by_school) if self.week else None
        if self.rules.share_trips:
            # The groups are pinned, because the new bells might form different ones.
            groups = tuple(proposed_groups(self.district, self.rules))
            district = replace(district, formed_groups=groups)
            week = replace(week, formed_groups=groups) if week else None
        return replace(moved, district=district, week=week, bell_shifts=minutes_by_school)

    def with_more_margin(self, seconds_short: Mapping[tuple[Period, int], float]) -> "Instance":
        """Return a copy with more margin at the schools whose trips missed the on-time target.

        `seconds_short` has the time that they lacked, by period and by the school's place.
        """
        return self.with_each_problem(
            lambda problem: problem._replace(
                schools=with_more_margin(problem.schools, seconds_short)
            )
        )

    def with_most_aides(self, most_aides: int) -> "Instance":
        """Return a copy in which a fleet pays dearly for each aide beyond this many."""
        kinds = self.day.kinds.copy()
        kinds["most_aides"] = most_aides
        return self.with_each_problem(lambda problem: problem._replace(kinds=kinds))

    def with_each_problem(self, change: Callable[[Problem], Problem]) -> "Instance":
        """Return a copy in which each `Problem` is replaced by `change(problem)`.

        A problem is the district in the solver's numeric form. There is one for each half of the
        day that is planned, and one for the whole day.
        """
        problems = {period: change(problem) for period, problem in self.problems.items()}
        return replace(self, problems=problems, day=change(self.day))


def to_instance(
    district: District,
    rules: Rules,
    travel: Travel,
    start: Plan | None = None,
    shift_minutes: int = 0,
    cuts: Cuts | None = None,
) -> Instance:
    """Build the solver's input: its arrays for the morning, the afternoon and the whole day.

    The trips that the planner has locked in the plan `start` will stay as they are. Bell times may
    move by `shift_minutes`, unless a school has its own range. `cuts` names stops to divide between
    trips even though they would fit on one bus.
    """
    periods = rules.periods(district)
    locked = _locked_trips(district, rules, travel, start or Plan(()))
    busloads = busloads_of(district, rules, locked, cuts)
    # An aide who costs nothing can join whichever buses need one, once the plan is made.
    if rules.aide_cost and needs_aides(district):
        busloads = with_aide_students(district, locked, busloads)
    offers_aides = any(load.aide_students for loads in busloads.values() for load in loads)
    problems = {
        period: to_problem(
            district,
            rules,
            travel,
            period,
            locked,
            shift_minutes,
            busloads[period],
            offers_aides=offers_aides,
        )
        for period in periods
    }
    day = with_twins(whole_day(problems), busloads, travel.places, is_required=rules.same_bus)

    # Each period gets a view of the day's table of drives, so that memory holds only one copy.
    table_ends = np.cumsum([len(problem.between) for problem in problems.values()])
    for period, table in zip(periods, np.split(day.between, table_ends), strict=False):
        problems[period] = problems[period]._replace(between=table)
    return Instance(district, rules, travel, locked, problems, day, locked_in=start)


def _locked_trips(district: District, rules: Rules, travel: Travel, plan: Plan) -> Plan:
    """Return a plan of only the trips that the planner has locked against change.

    It covers the halves of the day being planned. Its times are cleared, and the way that the bus
    faces at each stop is filled in. Raise `InputError` if one of the trips breaks a rule.
    """
    periods = rules.periods(district)
    locked = Plan(tuple(bus for bus in plan.locked().buses if bus.period in periods))
    refuse_broken_locks(district, rules, travel, locked)
    untimed_buses = locked.untimed().buses
    return Plan(tuple(with_headings(district, rules, travel, bus) for bus in untimed_buses))
