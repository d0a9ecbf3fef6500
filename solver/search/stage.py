"""The fleet search and the choice of bells, for every period of a day."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from solver.model.district import Period
from solver.model.plan import Plan
from solver.model.search import Search
from solver.problem.from_plan import buses_from_plan
from solver.problem.instance import Instance
from solver.problem.priorities import with_priorities
from solver.problem.runs import Seed
from solver.problem.solution import Solution, Solutions, solution_of
from solver.problem.whole_day import join, split
from solver.runtime.progress import Progress
from solver.search.bells import BellSearch
from solver.search.budget import Budget
from solver.search.fleet import FleetSearch
from solver.search.params import DRIVING_SHARE
from solver.search.repair import repair

FIXED_BELLS_SHARE, CHOOSING_BELLS_SHARE, NEW_BELLS_SHARE = 0.15, 0.75, 0.1
"""How the fleet search's budget divides when bells may move."""
PRICING_SHARE = 0.25
# Each use of random numbers within a stage has a run's number of its own.
FLEET_RUN, BELLS_RUN, REPAIR_RUN, PRIORITIES_RUN = range(4)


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
    Priorities wait until the day's fleet is settled, so that they cannot add to it.
    """
    best, left = dict(start), {}
    weighs = bool(search.ride_weight or search.buses or instance.todays)
    first_part = 1 - DRIVING_SHARE * weighs

    def keep(period: Period, solution: Solution) -> None:
        best[period] = solution
        progress.record_buses(period, len(solution.buses))
        on_better(instance, dict(best))

    enough_buses = max(enough_buses, search.buses or 0)
    periods = sorted(instance.periods, key=lambda period: -len(start[period].buses))
    for period, own in _turns(periods, progress.part(0, first_part)):
        problem = instance.problems[period]
        budget = Budget.of(search, len(problem.primaries)).times(share)
        rngs = seed.rng(period, FLEET_RUN).spawn(search.thread_count)
        fleet = FleetSearch(problem, start[period], budget, rngs, own, partial(keep, period))
        best[period] = fleet.run(enough_buses, then_driving=not weighs)
        left[period] = budget.times(max(DRIVING_SHARE, 1 - fleet.used()))
        enough_buses = max(enough_buses, len(best[period].buses))
    if weighs:
        last = progress.part(first_part, 1)
        run_priorities(instance, dict(best), search, seed, left, enough_buses, last, keep)
    return best


def run_priorities(
    instance: Instance,
    start: Solutions,
    search: Search,
    seed: Seed,
    budgets: Mapping[Period, Budget],
    buses: int,
    progress: Progress,
    keep: Callable[[Period, Solution], None],
) -> None:
    """Give `keep` each period's solutions that cost less in driving and priorities.

    They use up to this many buses. Today's plan is the start, if it fits those and costs less.
    """
    for period, own in _turns(instance.periods, progress):
        plain, options = instance.problems[period], [start[period].buses]
        todays = []
        if instance.todays:
            todays = buses_from_plan(instance, instance.todays, period)
            options.append(repair(plain, todays, seed.rng(period, REPAIR_RUN)).buses)
        problem = with_priorities(plain, search, todays)
        fitting = (solution_of(problem, own) for own in options if len(own) <= buses)
        keep(period, first := min(fitting, key=lambda own: own.cost))
        rngs = seed.rng(period, PRIORITIES_RUN).spawn(search.thread_count)
        found = partial(keep, period)
        FleetSearch(problem, first, budgets[period], rngs, own, found).run_priorities(buses)


def fewest_buses(
    instance: Instance, start: Solutions, search: Search, progress: Progress
) -> Solutions:
    """A short search for fewer buses alone, to put a price on a rule."""
    best, enough_buses, seed = {}, 1, Seed(search.seed, "fleet")
    for period in sorted(instance.periods, key=lambda period: -len(start[period].buses)):
        problem, rngs = instance.problems[period], seed.rng(period, FLEET_RUN)
        budget = Budget.of(search, len(problem.primaries)).times(PRICING_SHARE)
        fleet = FleetSearch(
            problem, start[period], budget, rngs.spawn(search.thread_count), progress
        )
        best[period] = fleet.run(enough_buses, then_driving=False)
        enough_buses = max(enough_buses, len(best[period].buses))
    return best


def _turns(periods: Sequence[Period], progress: Progress) -> Iterator[tuple[Period, Progress]]:
    for turn, period in enumerate(periods):
        yield period, progress.part(turn / len(periods), (turn + 1) / len(periods))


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
    most_moved = len(problem.schools) if search.most_moved is None else search.most_moved
    choice.choose(most_moved, search.buses or 1)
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
