"""What happens around every stage: waiting for it to be ready, and recording its plan."""

from collections.abc import Sequence
from dataclasses import replace

from solver.evaluation.changes import moved_stops
from solver.evaluation.warnings import scenario_warnings
from solver.model.bound import Bound
from solver.model.district import District
from solver.model.errors import StoppedError
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario, Stage
from solver.model.search import SEARCH_STAGES, Search
from solver.model.wording import counted, no_fewer_sought
from solver.precompile import precompiling, wait_for_kernels
from solver.problem.busloads import Cuts, cuts_of
from solver.problem.finer_cuts import finer_cuts
from solver.problem.instance import Instance, to_instance
from solver.problem.runs import Seed
from solver.problem.solution import Solution
from solver.problem.to_plan import to_plan
from solver.runtime.progress import Progress
from solver.search.stage import (
    OnBetter,
    cheapest_fleet,
    fitted,
    lacking_count,
    needs_fitting,
    repair_plan,
    run_fleet_search,
)
from solver.travel import Travel, travel_for

STAGE_SHARES = {"matching": 1, "annealing": 1, "fleet": 12, "bells": 68, "updated": 1}
"""Roughly how the time divides, for the progress bar."""
SHARING_SHARE = 0.25
"""Of the search's budget, to go on with once stops have been shared."""


def prepare(
    district: District,
    rules: Rules,
    search: Search,
    progress: Progress,
    start: Plan | None = None,
    travel: Travel | None = None,
    cuts: Cuts | None = None,
) -> Instance:
    """Work out the travel times, unless they are given, and build each period's problem."""
    rules.periods(district)  # refuses before any waiting
    travel = travel or travel_for(district, rules, progress.during("routing"))
    return to_instance(district, rules, travel, start, search.shift_bells, cuts)


def unsolved(instance: Instance, search: Search, bound: Bound | None = None) -> Scenario:
    """A scenario with no stages yet."""
    source = instance.travel.source
    return Scenario(instance.district, instance.rules, search, travel_source=source, bound=bound)


def progress_by_stage(
    names: Sequence[str], instance: Instance, progress: Progress, earlier: Scenario | None = None
) -> dict[str, Progress]:
    """Each stage's part of the progress."""
    return progress.stages({name: STAGE_SHARES[name] for name in names}, instance.periods, earlier)


def wait_until_ready(stage: Progress, instance: Instance, *, repairs: bool = False) -> bool:
    """Wait for a stage's kernels, and for repair's if it needs those. False after a stop."""
    repairs |= stage.activity in SEARCH_STAGES and (instance.day.has_twins or instance.day.is_mixed)
    wait_for_kernels([stage.activity, *["repair"] * repairs], stage)
    if stage.should_stop():
        return False
    stage.advance(0)
    return True


def fit_to_fleet(
    instance: Instance, solution: Solution, search: Search, stage: Progress
) -> Solution:
    """Make a solution of matching or annealing keep to the fleet and to the same bus."""
    if not needs_fitting(solution):
        return solution
    wait_for_kernels(["repair"], stage)
    return fitted(instance, solution, search, stage)


def with_stops_shared(
    instance: Instance, solution: Solution, search: Search, stage: Progress
) -> tuple[Instance, Solution]:
    """Where buses are lacking and smaller ones are spare, share stops so that those can serve.

    It is the last resort, and is kept only if fewer buses are lacking for it.
    """
    district, rules, seed = instance.district, instance.rules, Seed(search.seed, stage.activity)
    while needs_fitting(solution) and not stage.should_stop():
        plan = to_plan(instance, solution)
        if not (cuts := finer_cuts(district, rules, plan)):
            break
        finer = to_instance(district, rules, instance.travel, plan, cuts=cuts)
        finer = replace(
            finer,
            bell_shifts=instance.bell_shifts,
            bell_steps=instance.bell_steps,
            todays=instance.todays,
        )
        found = fit_to_fleet(finer, repair_plan(finer, plan, seed, stage.quiet()), search, stage)
        if lacking_count(found) >= lacking_count(solution):
            break
        instance, solution = finer, found
        if stage.activity in SEARCH_STAGES:
            solution = run_fleet_search(
                instance, found, search, seed, stage.quiet(), lambda *_: None, share=SHARING_SHARE
            )
    return instance, solution


def prepare_repair(
    old: Scenario, district: District, rules: Rules, search: Search, progress: Progress
) -> Instance:
    """`prepare`, for work that starts from a plan. A stop abandons it, since that plan is kept."""
    with precompiling(["repair"]):
        instance = prepare(
            district, rules, search, progress, old.plan, cuts=cuts_of(district, old.plan)
        )
        wait_for_kernels(["repair"], progress)
    if progress.should_stop():
        raise StoppedError
    return instance


def with_stage(
    scenario: Scenario,
    instance: Instance,
    solution: Solution,
    stage: Progress,
    updated: Plan | None = None,
) -> Scenario:
    """The scenario with one more stage, whose plan has been timed and has passed the check.

    If it is the update of a plan, it keeps that one's buses and numbers.
    """
    todays = instance.todays if stage.activity in SEARCH_STAGES else None
    plan, notes = to_plan(instance, solution, updated or todays, keeps_old=bool(updated)), []
    if updated:
        moved = counted(moved_stops(updated, plan), "stop")
        notes.append(f"The update moved {moved} to another trip or bus.")
        if (added := plan.fleet - updated.fleet) > 0:
            buses = counted(added, "bus", "buses")
            notes.append(f"It added {buses}. Solving afresh may need fewer, but moves more stops.")
    if stage.activity in SEARCH_STAGES:
        if instance.todays:
            moved = counted(moved_stops(instance.todays, plan), "stop")
            notes.append(f"Against today's plan, this one moves {moved} to another trip or bus.")
        if (allowed := scenario.search.buses) and plan.fleet > allowed:
            fewer = counted(allowed, "bus", "buses")
            notes.append(f"No plan with {fewer} was found. This one has {plan.fleet:,}.")
        elif allowed:
            notes.append(no_fewer_sought(allowed))
    premises = instance.district, instance.rules, instance.travel
    return replace(
        scenario,
        district=instance.district,
        stages=(*scenario.stages, Stage(stage.activity, plan, stage.seconds - scenario.seconds)),
        milestones=stage.milestones,
        findings=scenario_warnings(*premises, plan, tuple(notes)),
        bell_shifts=instance.bell_shifts or scenario.bell_shifts,
        bell_steps=instance.bell_steps or scenario.bell_steps,
    )


def finish_stage(
    scenario: Scenario,
    instance: Instance,
    solution: Solution,
    stage: Progress,
    *,
    is_new: bool = True,
) -> Scenario:
    """`with_stage`, and tell whoever is watching. Stops that it shares stay whole for the next.

    A solution that is not new has the last stage's plan, which need not be timed and checked again.
    """
    if is_new or needs_fitting(solution):
        shared = with_stops_shared(instance, solution, scenario.search, stage)
        finished = with_stage(scenario, *shared, stage)
    else:
        same = Stage(stage.activity, scenario.plan, stage.seconds - scenario.seconds)
        finished = replace(scenario, stages=(*scenario.stages, same), milestones=stage.milestones)
    stage.advance(1)
    stage.on_plan(lambda: finished)
    return finished


def keeping(instance: Instance, search: Search, todays: Plan | None) -> Instance:
    """The instance with today's plan, if there is one and the search gives it any weight."""
    return replace(instance, todays=todays.unlocked() if todays and search.keep_minutes else None)


def with_price_of_spare(
    scenario: Scenario, instance: Instance, solution: Solution, progress: Progress
) -> Scenario:
    """With the buses that its spare time costs, found by searching on without it."""
    sought_fewest = scenario.plan.fleet > (scenario.search.buses or 0)
    if needs_fitting(solution):  # its stops may have been shared since
        return scenario
    if not (instance.rules.spare_minutes and sought_fewest) or progress.should_stop():
        return scenario
    progress.during("spare").advance(1)
    bare = instance.with_each_problem(lambda own: own._replace(spare=0.0))
    bare = replace(bare, rules=instance.rules.replace(spare_minutes=0))
    fewest = to_plan(bare, cheapest_fleet(bare, solution, scenario.search, progress.quiet())).fleet
    if progress.should_stop():
        return scenario
    return replace(scenario, spare_buses=max(0, scenario.plan.fleet - fewest))


def preview_callback(scenario: Scenario, stage: Progress) -> OnBetter:
    """A callback that offers a stage's plans so far to whoever is watching."""
    return lambda instance, make: stage.on_plan(
        lambda: with_stage(scenario, instance, make(), stage)
    )
