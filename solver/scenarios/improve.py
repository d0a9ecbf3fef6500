"""Go on searching from a finished plan."""

from dataclasses import replace

from solver.bound.stage import counted_bound
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.problem.runs import Seed
from solver.runtime.progress import Progress
from solver.search.stage import repair_plan, run_fleet_search
from solver.stages import (
    finish_stage,
    keeping,
    prepare_repair,
    preview_callback,
    progress_by_stage,
    unsolved,
    with_price_of_spare,
)
from solver.students.stage import with_valid_stops
from solver.travel import why_times_differ


def keep_improving(
    old: Scenario, search: Search, progress: Progress, keep: Plan | None = None
) -> Scenario:
    """More of the fleet search, under the plan's own bells. Its earlier stages are kept."""
    name = "bells" if old.bell_shifts else "fleet"
    district = with_valid_stops(
        old.district, old.rules, progress, earlier=old.district, keeps_stops=True
    )
    instance = keeping(prepare_repair(old, district, old.rules, search, progress), search, keep)
    stage = progress_by_stage([name], instance, progress, old)[name]
    is_same_problem = district is old.district and not why_times_differ(old)
    known = old.lower_bound if is_same_problem else None
    earlier = old.stages if district is old.district else ()
    scenario = replace(
        unsolved(instance, search, counted_bound(instance, known or 0)),
        stages=tuple(own for own in earlier if own.name not in (name, "edited")),
        bell_shifts=old.bell_shifts,
        bell_steps=old.bell_steps,
        continuations=old.continuations + 1,
    )
    seed = Seed(search.seed, name, scenario.continuations)
    best = run_fleet_search(
        instance,
        repair_plan(instance, old.plan, seed, stage),
        search,
        seed,
        stage,
        preview_callback(scenario, stage),
        enough_buses=scenario.bound.buses if scenario.bound else 1,
    )
    return with_price_of_spare(finish_stage(scenario, instance, best, stage), instance, best, stage)
