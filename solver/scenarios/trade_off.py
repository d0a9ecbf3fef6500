"""Show what more buses would gain: find the plan with the fewest, and plans with several more."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from solver.evaluation.trade_off import trade_off_point
from solver.model.district import District
from solver.model.errors import StoppedError
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import TRADE_OFF_RIDE_WEIGHT, Search
from solver.problem.attempts import Seed
from solver.problem.busloads import cuts_of
from solver.problem.siblings import sibling_links
from solver.runtime.progress import Progress
from solver.search.day import day_budget
from solver.search.stage import repair_plan, run_priorities
from solver.solve import solve
from solver.stages import prepare_instance, progress_by_stage, with_stage, with_todays_plan

LARGER_FLEETS = 4
MOST_GROWTH = 0.25
"""The share by which the largest fleet exceeds the smallest. Each step adds at least one bus."""
FLEET_SHARE = 0.15
"""The share of a whole search's budget that each larger fleet gets."""
FIRST_SOLVE_PROGRESS = 0.6
"""The share of the progress bar that goes to finding the plan with the fewest buses."""


def trade_off(
    district: District,
    rules: Rules | None = None,
    search: Search | None = None,
    *,
    keep: Plan | None = None,
    progress: Progress | None = None,
    start: Plan | None = None,
    on_point: Callable[[Scenario], None] = lambda _: None,
) -> list[Scenario]:
    """Return plans with the fewest buses and with up to four larger fleets, smallest first.

    They show what adding buses would gain, such as shorter rides. If `search` gives students' ride
    time no weight, 1 is used, since more buses would otherwise gain little. Each search starts from
    the plan before, so its overall score for driving and the planner's other priorities is never
    worse. `keep` is the plan in use today, which the search avoids changing if its settings ask for
    that. The other keyword arguments are internal.
    """
    search, progress = search or Search(), progress or Progress()
    search = search.replace(
        ride_weight=search.ride_weight or TRADE_OFF_RIDE_WEIGHT, buses=None, until="fleet"
    )
    first_progress = progress.part(0, FIRST_SOLVE_PROGRESS)
    first = solve(
        district, rules, search, keep=keep, progress=first_progress, start=start, prices_spare=False
    )
    if progress.should_stop():  # A search that was cut short may be far from the fewest buses.
        raise StoppedError
    on_point(first)
    scenarios = [first]
    for scenario in _search_larger_fleets(first, search, keep, progress):
        if scenario.plan.fleet > scenarios[-1].plan.fleet:
            on_point(scenario)
            scenarios.append(scenario)
    points = tuple(map(trade_off_point, scenarios))
    return [replace(scenario, trade_off=points) for scenario in scenarios]


def _search_larger_fleets(
    first: Scenario, search: Search, keep: Plan | None, progress: Progress
) -> Iterator[Scenario]:
    """Yield a solved scenario for each of a few fleet sizes above `first`'s, until told to stop.

    `first` has the plan with the fewest buses. Each search starts from the plan before it, and need
    not use every bus that it is allowed. `keep` is the plan in use today, which the search avoids
    changing if its settings ask for that.
    """
    setup_progress = progress.part(0, FIRST_SOLVE_PROGRESS)
    cuts = cuts_of(first.district, first.plan)
    instance = prepare_instance(
        first.district, first.rules, search, setup_progress, first.plan, cuts=cuts
    )
    instance = with_todays_plan(instance, search, keep)
    best = repair_plan(instance, first.plan, Seed(search.seed, "fleet"), setup_progress.quiet())
    budget = day_budget(instance, search).scaled_by(FLEET_SHARE)
    before_last_stage = replace(first, stages=first.stages[:-1])
    stage_name = first.stages[-1].name
    sizes, links = larger_fleets(first.plan.fleet), sibling_links(instance)
    for index, buses in enumerate(sizes):
        remaining = progress.part(FIRST_SOLVE_PROGRESS, 1)
        size_progress = remaining.part(index / len(sizes), (index + 1) / len(sizes))
        stage_progress = progress_by_stage([stage_name], instance, size_progress, first)[stage_name]
        seed = Seed(search.seed, "fleet", 1 + index)
        search_progress = size_progress.during("trading")
        best = run_priorities(instance, links, best, search, seed, budget, buses, search_progress)
        if progress.should_stop():
            return
        scenario = replace(before_last_stage, search=search.replace(buses=buses))
        yield with_stage(scenario, instance, best, stage_progress)


def larger_fleets(fewest: int) -> list[int]:
    """List the evenly spaced fleet sizes to try above the `fewest` buses."""
    step = max(1, MOST_GROWTH * fewest / LARGER_FLEETS)
    return [fewest + round(step * number) for number in range(1, LARGER_FLEETS + 1)]
