"""The results of one solve: its best solutions, its bells and its finished stages."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from solver.bound.counting import count_schools, counted_buses
from solver.evaluation.check import find_faults, refuse_broken_locks
from solver.evaluation.timetable import Timetable
from solver.evaluation.warnings import scenario_warnings
from solver.model.arrays import Array
from solver.model.bound import Bound, premises_of
from solver.model.district import District, Period
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario, Stage
from solver.model.search import SHIFT_MINUTES, Search
from solver.pace import Pace
from solver.problem.arrays import with_shifts
from solver.problem.solution import Solution
from solver.problem.to_plan import untimed_plan
from solver.problem.to_problem import buses_from_plan, to_problem
from solver.runtime.progress import Monitor, Pulse
from solver.search import repair
from solver.travel import Travel

STAGES = "matching", "annealing", "fleet", "bells", "updated"

MOST_STOPS_COUNTED = 3000


class InvalidPlanError(RuntimeError):
    """A stage made a plan that fails the check. The fault is Bellroute's, not the input's."""


class Journal:
    def __init__(
        self,
        district: District,
        rules: Rules,
        search: Search,
        travel: Travel,
        monitor: Monitor,
        locked: Plan,
    ) -> None:
        self.district, self.rules, self.search = district, rules, search
        self.travel, self.monitor = travel, monitor
        periods = rules.periods(district)
        stages = STAGES[: STAGES.index(search.until) + 1 + bool(search.shift_bells)]
        self.pace = Pace(monitor, len(periods), *stages)
        self.locked = Plan(tuple(bus for bus in locked.buses if bus.period in periods))
        refuse_broken_locks(district, rules, travel, self.locked)
        self.problems = {
            period: to_problem(district, rules, travel, period, self.locked, search.shift_bells)
            for period in periods
        }
        self.best: dict[Period, Solution] = {}
        self._bell_shifts: dict[str, int] = {}
        self._bound: Bound | None = None
        self._stages: list[Stage] = []
        self._resumed_at = 0

    def resume(self, scenario: Scenario) -> str:
        """Carry on from a scenario's earlier stages and clock. Returns the stage to go on with."""
        name = "bells" if scenario.bell_shifts else "fleet"
        self.pace.plan_stages(name)
        self._stages = [stage for stage in scenario.stages if stage.name not in (name, "edited")]
        self._bell_shifts = scenario.bell_shifts
        # It enters the seed, so that searching on from a plan never retraces its steps.
        self._resumed_at = round(1e6 * scenario.stages[-1].seconds)
        self.pace.resume(
            scenario.milestones,
            spent=sum(stage.seconds for stage in scenario.stages),
            before_stage=sum(stage.seconds for stage in self._stages),
        )
        return name

    def note_bound(self, known: int) -> None:
        """Take a proven lower bound, or 0, and raise it by counting where that is quick."""
        if not self.locked.buses and len(self.district.stops) <= MOST_STOPS_COUNTED:
            for problem in self.problems.values():
                known = max(known, counted_buses(count_schools(problem, self.rules)))
        if known:
            self._bound = Bound(known, premises_of(self.district, self.rules))

    @contextmanager
    def stage(self, name: str) -> Iterator[Pulse]:
        """Time a stage, and keep the best plan as it stands at the end."""
        pulse = self.pace.begin_stage(name)
        yield pulse
        self._stages.append(self._checked_stage())
        self.pace.end_stage(pulse)
        self.monitor.improved(self.scenario)

    def rng(self, period: Period, number: int) -> np.random.Generator:
        """Random numbers that depend on the seed, stage, period and run, and never on timing."""
        stream = [
            self.search.seed,
            STAGES.index(self.pace.stage),
            period == "pm",
            number,
            self._resumed_at,
        ]
        return np.random.default_rng(stream)

    def offer(self, period: Period, solution: Solution) -> None:
        """Keep a solution if it needs fewer buses than the best, or as many and no more driving."""
        self.pace.note(period, len(solution.buses))
        if period not in self.best or solution.is_as_good_as(self.best[period]):
            self.best[period] = solution

    def offer_mended(self, plan: Plan) -> None:
        """Offer a plan that was made for other stops or rules, changed as far as it must be."""
        for period, problem in self.problems.items():
            buses = buses_from_plan(problem, self.district, plan, period)
            self.offer(period, repair(problem, buses, self.rng(period, 2)))

    def note_fleet(self, day: Solution) -> None:
        """Record the count of a whole day's solution, whose bells are not yet settled."""
        for period in self.problems:
            self.pace.note(period, len(day.buses))

    def move_bells(self, schools: Array, solutions: dict[Period, Solution]) -> None:
        """Take on these schools' shifts, and the solutions that were made for them."""
        steps = dict(schools[["place", "shift"]].tolist())
        self._bell_shifts = {
            s.id: SHIFT_MINUTES * steps.get(place, 0)
            for place, s in enumerate(self.district.schools)
        }
        if any(self._bell_shifts.values()):
            self._bound = None
        self.district, self.best = self.district.with_bells_moved(self._bell_shifts), solutions
        for period, problem in self.problems.items():
            self.problems[period] = with_shifts(
                problem, np.array([steps[p] for p in problem.schools["place"].tolist()])
            )

    def improve(self, period: Period, solution: Solution) -> None:
        """Offer a solution in mid-stage, and let the monitor have the plan if it wants it."""
        self.offer(period, solution)
        self.monitor.improved(lambda: self.scenario(self._checked_stage()))

    def enough_buses(self, settled: list[Period]) -> int:
        """A count below which a period need not go, given the bound and the settled periods."""
        return max(
            [
                self._bound.buses if self._bound else 1,
                *(len(self.best[period].buses) for period in settled),
            ]
        )

    def scenario(self, *unfinished: Stage) -> Scenario:
        stages = (*self._stages, *unfinished)
        warnings = scenario_warnings(self.district, self.rules, self.travel, stages[-1].plan)
        return Scenario(
            self.district,
            self.rules,
            self.search,
            stages,
            self.pace.milestones,
            self.travel.source,
            warnings,
            self._bell_shifts,
            bound=self._bound,
        )

    def _checked_stage(self) -> Stage:
        solutions = {period: self.best[period] for period in self.problems}
        plan = Timetable(self.district, self.rules, self.travel).plan(
            untimed_plan(self.district, self.problems, solutions, self.locked)
        )
        if faults := find_faults(self.district, self.rules, self.travel, plan):
            raise InvalidPlanError(f"The {self.pace.stage} stage broke a rule: {faults[0]}")
        return Stage(self.pace.stage, plan, self.pace.stage_seconds())
