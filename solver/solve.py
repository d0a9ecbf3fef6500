"""The stages in order."""

from dataclasses import replace

from solver.annealing.stage import run_annealing
from solver.bound.stage import counted_bound
from solver.matching.stage import run_matching
from solver.model.district import District
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.precompile import for_helpers, precompiling, wait_for_kernels
from solver.problem.runs import Seed, best_day
from solver.problem.solution import best_of
from solver.runtime.progress import Progress
from solver.search.stage import FIXED_BELLS_SHARE, repair_plan, run_bell_search, run_fleet_search
from solver.stages import (
    finish_stage,
    fit_to_fleet,
    keeping,
    prepare,
    preview_callback,
    progress_by_stage,
    unsolved,
    wait_until_ready,
    with_price_of_spare,
)
from solver.students.stage import with_valid_stops
from solver.travel import Travel


def solve(
    district: District,
    rules: Rules | None = None,
    search: Search | None = None,
    *,
    keep: Plan | None = None,
    progress: Progress | None = None,
    travel: Travel | None = None,
    start: Plan | None = None,
    known_bound: int = 0,
    prices_spare: bool = True,
) -> Scenario:
    """Plan a district: the cheapest fleet, then the same bus home, then the least driving.

    Every plan in the result has passed the check. `keep` is today's plan, whose routes count for
    as much as `search.keep_minutes` says.

    The other keyword arguments are internal. `start` is a plan whose locked trips are kept, and
    which the fleet search begins from if that is better. It tries for no fewer buses than
    `known_bound`, which must have been proven.
    """
    rules, search, progress = rules or Rules(), search or Search(), progress or Progress()
    with precompiling(for_helpers(search.stages)):
        if (placed := with_valid_stops(district, rules, progress)) is not district:
            district, travel = placed, None
        instance = keeping(prepare(district, rules, search, progress, start, travel), search, keep)
        scenario = unsolved(instance, search, counted_bound(instance, known_bound))
        stages = progress_by_stage(search.stages, instance, progress)

        stage = stages["matching"]
        wait_for_kernels(["matching"], stage)  # even after a stop it runs, or there is no plan
        matched = run_matching(instance, search, stage)
        best = fit_to_fleet(instance, best_day(instance, matched), search, stage)
        scenario = finish_stage(scenario, instance, best, stage)

        if "annealing" in stages and wait_until_ready(stage := stages["annealing"], instance):
            annealed = best_day(instance, matched, run_annealing(instance, matched, search, stage))
            earlier, best = best, best_of(best, fit_to_fleet(instance, annealed, search, stage))
            scenario = finish_stage(scenario, instance, best, stage, is_new=best != earlier)

        if "fleet" in stages and wait_until_ready(
            stage := stages["fleet"], instance, repairs=bool(start or instance.todays)
        ):
            seed = Seed(search.seed, "fleet")
            for plan in filter(None, [start, instance.todays]):
                best = best_of(best, repair_plan(instance, plan, seed, stage))
            is_last = "bells" not in stages  # priorities wait for the final fleet
            best = run_fleet_search(
                instance if is_last else replace(instance, todays=None),
                best,
                search if is_last else search.replace(ride_weight=0),
                seed,
                stage,
                preview_callback(scenario, stage),
                enough_buses=scenario.bound.buses if scenario.bound else 1,
                share=1 if is_last else FIXED_BELLS_SHARE,
            )
            scenario = finish_stage(scenario, instance, best, stage)

        if "bells" in stages and wait_until_ready(stage := stages["bells"], instance):
            instance, best = run_bell_search(
                instance, best, search, stage, preview_callback(scenario, stage)
            )
            scenario = finish_stage(scenario, instance, best, stage)
    if prices_spare and "fleet" in stages:
        return with_price_of_spare(scenario, instance, best, stages[search.stages[-1]])
    return scenario
