"""The fleet search, the choice of bells and the repair of a plan, for a whole day."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.model.plan import Plan
from solver.model.search import Search
from solver.problem.from_plan import days_from_plan
from solver.problem.instance import Instance
from solver.problem.kinds import LACKING_PRICE, counts_of, price_of, with_more_buses
from solver.problem.priorities import with_priorities
from solver.problem.runs import Seed
from solver.problem.solution import Solution, StopOrder, solution_of
from solver.problem.twins import mirrored
from solver.runtime.progress import Progress
from solver.search.bells import BellSearch
from solver.search.budget import Budget
from solver.search.city import search_class
from solver.search.day import DaySearch, busier_period, day_budget, record_buses
from solver.search.fleet import FleetSearch
from solver.search.mix import minimize_price
from solver.search.params import DRIVING_SHARE, FEWER_BUSES
from solver.search.periods import BELLS_RUN, DAY_RUN, PRIORITIES_RUN, REPAIR_RUN
from solver.search.repair import repair

FIXED_BELLS_SHARE, CHOOSING_BELLS_SHARE, NEW_BELLS_SHARE = 0.15, 0.7, 0.15
"""How the fleet search's budget divides when bells may move."""
PRICING_SHARE = 0.25
FITTING_STEPS_PER_STOP, FITTING_STEPS = 200, (20_000, 200_000)
"""For the search that brings a plan of matching or annealing within the district's fleet."""

OnBetter = Callable[[Instance, Callable[[], Solution]], None]


def run_fleet_search(
    instance: Instance,
    start: Solution,
    search: Search,
    seed: Seed,
    progress: Progress,
    on_better: OnBetter,
    *,
    enough_buses: int = 1,
    share: float = 1,
) -> Solution:
    """Search for a cheaper fleet, down to `enough_buses`, then the same bus, then less driving.

    It has this `share` of the budget, and `on_better` hears of better solutions on the way.
    Priorities wait until the day's fleet is settled, so that they cannot add to it.
    """
    day = DaySearch(instance, start, search, seed, share, lambda make: on_better(instance, make))
    weighs = bool(search.ride_weight or search.buses or instance.todays)
    last = 1 - DRIVING_SHARE * (weighs or day.is_joint)
    first = last - DRIVING_SHARE * instance.day.has_twins
    enough_buses = max(enough_buses, search.buses or 0)
    day.cheapen(enough_buses, progress.part(0, first), then_driving=not weighs)
    day.pair(progress.part(first, last))
    if weighs:
        budget, own = day.budget.times(day.left), progress.part(last, 1)
        return run_priorities(
            instance, day.best, search, seed, budget, enough_buses, own, on_better
        )
    if day.is_joint:
        day.shorten(progress.part(last, 1))
    return day.best


def run_priorities(
    instance: Instance,
    start: Solution,
    search: Search,
    seed: Seed,
    budget: Budget,
    buses: int,
    progress: Progress,
    on_better: OnBetter = lambda *_: None,
) -> Solution:
    """The solution that costs least in driving and priorities, with the start's buses or so many.

    Today's plan is the start instead, if its fleet is no dearer and it costs less.
    """
    plain, options, todays = instance.day, [start], list[list[StopOrder]]()
    if instance.todays:
        todays, kinds = days_from_plan(instance, instance.todays)
        options.append(repair(plain, todays, kinds, seed.rng("am", REPAIR_RUN)))
    problem = with_priorities(plain, search, todays)
    free = with_more_buses(plain.kinds, np.array(start.kinds), buses)
    free_price = price_of(plain.kinds, counts_of(plain.kinds, free)) + 0.01
    fitting = (solution_of(problem, own.buses) for own in options if own.price <= free_price)
    first = min(fitting, key=lambda own: own.cost)

    def offer(solution: Solution) -> None:
        on_better(instance, lambda: solution)

    offer(first)
    rngs = seed.rng("am", PRIORITIES_RUN).spawn(search.thread_count)
    kind = search_class(problem, first)
    found = kind(problem, first, budget, rngs, progress, offer).run_priorities(free)
    return solution_of(plain, found.buses)


def cheapest_fleet(
    instance: Instance, start: Solution, search: Search, progress: Progress
) -> Solution:
    """A short search for a cheaper fleet alone, to put a price on a rule."""
    seed = Seed(search.seed, "fleet")
    day = DaySearch(
        instance, start, search.replace(buses=None), seed, PRICING_SHARE, lambda _: None
    )
    day.cheapen(1, progress, then_driving=False)
    if instance.day.forbids_switches:
        day.pair(progress)
    return day.best


def needs_fitting(solution: Solution) -> bool:
    """Whether it has students switch buses who may not, or lacks buses of a mixed fleet."""
    return solution.price >= LACKING_PRICE


def lacking_count(solution: Solution) -> int:
    return int(solution.price // LACKING_PRICE)


def fitted(instance: Instance, solution: Solution, search: Search, progress: Progress) -> Solution:
    """A solution of matching or annealing, made to keep the rules that those do not know.

    It takes a set number of steps, and no more than it needs to lack no bus.
    """
    day, seed = instance.day, Seed(search.seed, progress.activity)
    if day.forbids_switches and solution.switch_seconds:
        buses = mirrored(day, solution.buses, busier_period(instance, solution))
        solution = repair(day, buses, np.array(solution.kinds), seed.rng("am", REPAIR_RUN))
    if solution.price < LACKING_PRICE:
        return solution
    steps = np.clip(FITTING_STEPS_PER_STOP * len(day.primaries), *FITTING_STEPS)
    problem = day._replace(has_twins=day.forbids_switches)
    rngs = seed.rng("am", DAY_RUN).spawn(search.thread_count)
    fitting = FleetSearch(problem, solution, Budget(np.inf, steps, steps), rngs, progress.quiet())
    with fitting.pool:
        minimize_price(fitting, FEWER_BUSES, 1, enough=LACKING_PRICE)
    return solution_of(day, fitting.best.buses)


def run_bell_search(
    instance: Instance, start: Solution, search: Search, progress: Progress, on_better: OnBetter
) -> tuple[Instance, Solution]:
    """Choose bells that need fewer buses. Returns the instance with them, and its solution."""
    seed = Seed(search.seed, "bells")
    problem = instance.day._replace(has_twins=instance.day.forbids_switches)
    choice = BellSearch(
        problem,
        solution_of(problem, start.buses),
        day_budget(instance, search).times(CHOOSING_BELLS_SHARE),
        seed.rng("am", BELLS_RUN).spawn(search.thread_count),
        progress.part(0, 0.85),
        lambda found: record_buses(instance, found, progress),
    )
    steps = choice.choose(search.most_moved, search.buses or 1)
    moved = replace(instance.with_shifts_of(choice.problem.schools), bell_steps=steps)
    return moved, run_fleet_search(
        moved,
        solution_of(moved.day, choice.best.buses),
        search,
        seed,
        progress.part(0.85, 1),
        on_better,
        enough_buses=len(choice.best.buses),
        share=NEW_BELLS_SHARE,
    )


def repair_plan(instance: Instance, plan: Plan, seed: Seed, progress: Progress) -> Solution:
    """A plan that was made for other stops or rules, changed only as far as it must be."""
    solution = repair(instance.day, *days_from_plan(instance, plan), seed.rng("am", REPAIR_RUN))
    record_buses(instance, solution, progress)
    return solution
