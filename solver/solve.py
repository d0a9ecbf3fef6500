"""The stages in order."""

from solver.annealing.stage import run_annealing
from solver.bound.stage import counted_bound
from solver.matching.stage import run_matching
from solver.model.district import District
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.precompile import precompiling, wait_for_kernels
from solver.problem.runs import Seed, best_runs
from solver.problem.solution import best_of
from solver.runtime.progress import Progress
from solver.search.stage import FIXED_BELLS_SHARE, repair_plan, run_bell_search, run_fleet_search
from solver.stages import (
    finish_stage,
    prepare,
    preview_callback,
    progress_by_stage,
    unsolved,
    wait_until_ready,
)
from solver.travel import Travel


def solve(
    district: District,
    rules: Rules | None = None,
    search: Search | None = None,
    *,
    progress: Progress | None = None,
    travel: Travel | None = None,
    start: Plan | None = None,
    known_bound: int = 0,
) -> Scenario:
    """Plan a district: the fewest buses, then the least driving.

    Every plan in the result has passed the check. The keyword arguments are internal; `start` is a
    plan whose locked trips are kept, and which the fleet search begins from if that is better.
    It tries for no fewer buses than `known_bound`, which must have been proven.
    """
    rules, search, progress = rules or Rules(), search or Search(), progress or Progress()
    with precompiling(search.stages):
        instance = prepare(district, rules, search, progress, start, travel)
        scenario = unsolved(instance, search, counted_bound(instance, known_bound))
        stages = progress_by_stage(search.stages, instance, progress)

        stage = stages["matching"]
        wait_for_kernels(["matching"], stage)  # even after a stop it runs, or there is no plan
        matched = run_matching(instance, search, stage)
        best = best_runs(matched)
        scenario = finish_stage(scenario, instance, best, stage)

        if "annealing" in stages and wait_until_ready(stage := stages["annealing"]):
            best = best_runs(matched, run_annealing(instance, matched, search, stage))
            scenario = finish_stage(scenario, instance, best, stage)

        if "fleet" in stages and wait_until_ready(
            stage := stages["fleet"], repairs=start is not None
        ):
            seed = Seed(search.seed, "fleet")
            if start:
                best = best_of(best.items(), repair_plan(instance, start, seed, stage).items())
            best = run_fleet_search(
                instance,
                best,
                search,
                seed,
                stage,
                preview_callback(scenario, stage),
                enough_buses=scenario.bound.buses if scenario.bound else 1,
                share=FIXED_BELLS_SHARE if "bells" in stages else 1,
            )
            scenario = finish_stage(scenario, instance, best, stage)

        if "bells" in stages and wait_until_ready(stage := stages["bells"]):
            instance, best = run_bell_search(
                instance, best, search, stage, preview_callback(scenario, stage)
            )
            scenario = finish_stage(scenario, instance, best, stage)
    return scenario
