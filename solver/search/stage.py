"""The fleet search and the choice of bells, for every period of a day."""

from collections.abc import Callable

from solver.model.district import Period
from solver.model.plan import Plan
from solver.model.search import Search
from solver.problem.from_plan import buses_from_plan
from solver.problem.instance import Instance
from solver.problem.runs import Seed
from solver.problem.solution import Solution, Solutions
from solver.problem.whole_day import join, split
from solver.runtime.progress import Progress
from solver.search.bells import BellSearch
from solver.search.budget import Budget
from solver.search.fleet import FleetSearch
from solver.search.repair import repair

FIXED_BELLS_SHARE, CHOOSING_BELLS_SHARE, NEW_BELLS_SHARE = 0.15, 0.75, 0.1
"""How the fleet search's budget divides when bells may move."""
# Each use of random numbers within a stage has a run's number of its own.
FLEET_RUN, BELLS_RUN, REPAIR_RUN = range(3)


def run_fleet_search(
    instance: Instance,
    start: Solutions,
    search: Search,
    seed: Seed,
    progress: Progress,
    on_better: Callable[[Instance, Solutions], None],
    *,
    enough_buses: int = 1,
    share: float = 1,
) -> Solutions:
    """Search each period for fewer buses, down to `enough_buses`, and then for less driving.

    The busier period goes first, since the other gains nothing from using fewer buses than that.
    Each has this `share` of the budget, and `on_better` hears of better solutions on the way.
    """
    best = dict(start)
    periods = sorted(instance.periods, key=lambda period: -len(start[period].buses))
    for turn, period in enumerate(periods):

        def keep(solution: Solution, period: Period = period) -> None:
            best[period] = solution
            progress.record_buses(period, len(solution.buses))
            on_better(instance, dict(best))

        problem = instance.problems[period]
        budget = Budget.of(search, len(problem.primaries)).times(share)
        rngs = seed.rng(period, FLEET_RUN).spawn(search.thread_count)
        own = progress.part(turn / len(periods), (turn + 1) / len(periods))
        best[period] = FleetSearch(problem, start[period], budget, rngs, own, keep).run(
            enough_buses
        )
        enough_buses = max(enough_buses, len(best[period].buses))
    return best


def run_bell_search(
    instance: Instance,
    start: Solutions,
    search: Search,
    progress: Progress,
    on_better: Callable[[Instance, Solutions], None],
) -> tuple[Instance, Solutions]:
    """Choose bells that need fewer buses. Returns the instance with them, and its solutions."""

    def record(day: Solution) -> None:
        for period in instance.periods:
            progress.record_buses(period, len(day.buses))

    seed, (problem, day) = Seed(search.seed, "bells"), join(instance.problems, start)
    budget = Budget.of(search, len(instance.district.stops))
    choice = BellSearch(
        problem,
        day,
        budget.times(CHOOSING_BELLS_SHARE * len(instance.periods)),
        seed.rng("am", BELLS_RUN).spawn(search.thread_count),
        progress.part(0, 0.9),
        record,
    )
    choice.choose(len(problem.schools) if search.most_moved is None else search.most_moved)
    moved = instance.with_shifts_of(choice.problem.schools)
    return moved, run_fleet_search(
        moved,
        split(instance.problems, choice.best),
        search,
        seed,
        progress.part(0.9, 1),
        on_better,
        enough_buses=len(choice.best.buses),
        share=NEW_BELLS_SHARE,
    )


def repair_plan(instance: Instance, plan: Plan, seed: Seed, progress: Progress) -> Solutions:
    """A plan that was made for other stops or rules, changed only as far as it must be."""
    solutions = {}
    for period, problem in instance.problems.items():
        buses = buses_from_plan(instance, plan, period)
        solutions[period] = repair(problem, buses, seed.rng(period, REPAIR_RUN))
        progress.record_buses(period, len(solutions[period].buses))
    return solutions
