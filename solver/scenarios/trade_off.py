"""What more buses buy: the plan with the fewest, and plans with several more."""

from collections.abc import Callable
from dataclasses import replace

from solver.evaluation.trade_off import point_of
from solver.model.district import District
from solver.model.errors import StoppedError
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import TRADE_OFF_RIDE_WEIGHT, Search
from solver.problem.busloads import cuts_of
from solver.problem.runs import Seed
from solver.runtime.progress import Progress
from solver.search.day import day_budget
from solver.search.stage import repair_plan, run_priorities
from solver.solve import solve
from solver.stages import keeping, prepare, progress_by_stage, with_stage

LARGER_FLEETS = 4
MOST_GROWTH = 0.25
"""The share by which the largest fleet exceeds the smallest, if that makes a bus a step."""
FLEET_SHARE = 0.15
"""Of the search's budget, for each larger fleet."""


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
    """Plans with the fewest buses and with up to four larger fleets, smallest first.

    All have the search's ride weight, or 1 if that is 0, since more buses would then buy little.
    Each is searched from the one before, so it is never worse in driving and priorities together.
    `keep` is as for `solve`. The other keyword arguments are internal.
    """
    search, progress = search or Search(), progress or Progress()
    search = search.replace(
        ride_weight=search.ride_weight or TRADE_OFF_RIDE_WEIGHT, buses=None, until="fleet"
    )
    own = progress.part(0, 0.6)
    first = solve(district, rules, search, keep=keep, progress=own, start=start, prices_spare=False)
    if progress.should_stop():  # it may be far from the fewest
        raise StoppedError
    on_point(first)
    plans, counts = [first], larger_fleets(first.plan.fleet)
    cuts = cuts_of(first.district, first.plan)
    instance = prepare(first.district, first.rules, search, own, first.plan, cuts=cuts)
    instance = keeping(instance, search, keep)
    best = repair_plan(instance, first.plan, Seed(search.seed, "fleet"), own.quiet())
    budget = day_budget(instance, search).times(FLEET_SHARE)
    earlier, name = replace(first, stages=first.stages[:-1]), first.stages[-1].name
    for turn, buses in enumerate(counts):
        own = progress.part(0.6, 1).part(turn / len(counts), (turn + 1) / len(counts))
        stage = progress_by_stage([name], instance, own, first)[name]
        seed, trying = Seed(search.seed, "fleet", 1 + turn), own.during("trading")
        best = run_priorities(instance, best, search, seed, budget, buses, trying)
        if progress.should_stop():
            break
        found = with_stage(
            replace(earlier, search=search.replace(buses=buses)), instance, best, stage
        )
        if found.plan.fleet > plans[-1].plan.fleet:
            on_point(found)
            plans.append(found)
    points = tuple(map(point_of, plans))
    return [replace(plan, trade_off=points) for plan in plans]


def larger_fleets(fewest: int) -> list[int]:
    step = max(1, MOST_GROWTH * fewest / LARGER_FLEETS)
    return [fewest + round(step * number) for number in range(1, LARGER_FLEETS + 1)]
