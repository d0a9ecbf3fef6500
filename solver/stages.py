"""What happens around every stage of a solve: preparing for it, and recording its plan.

An argument named `stage` is that stage's `Progress`, whose `activity` is the stage's name.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from solver.evaluation.safety_check import PARTED_FAMILY, safety_faults
from solver.evaluation.warnings import scenario_warnings
from solver.model.bound import Bound
from solver.model.district import District
from solver.model.errors import StoppedError
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario, Stage
from solver.model.search import SEARCH_STAGES, Search
from solver.model.wording import bus_allowance_sentence, counted
from solver.on_time import on_time_plan
from solver.precompile import precompiling, wait_for_kernels
from solver.problem.attempts import Seed
from solver.problem.busloads import Cuts, cuts_of
from solver.problem.finer_cuts import finer_cuts
from solver.problem.instance import Instance, to_instance
from solver.problem.solution import Solution
from solver.problem.to_plan import to_plan, unchecked_plan
from solver.runtime.progress import Progress
from solver.search.stage import (
    OnBetter,
    extra_buses_needed_by,
    fit_to_fleet_and_same_bus,
    needs_fitting,
    repair_plan,
    run_fleet_search,
    search_for_cheaper_fleet,
)
from solver.travel import Travel, travel_for
from solver.week.bus_changes import stops_moved_in_week
from solver.week.hardest import days_to_plan, is_week, naming_day
from solver.week_planning.searched_day import fit_for_keeping, week_instance
from solver.week_planning.week_planner import WeekPlanner

STAGE_SHARES = {"matching": 1, "annealing": 1, "fleet": 12, "bells": 68, "updated": 1}
"""Roughly how long each stage takes compared with the others, for the progress bar."""
DIVIDED_STOPS_BUDGET_SHARE = 0.25
"""The share of the search's budget with which it continues after stops have been divided."""


def prepare_instance(
    district: District,
    rules: Rules,
    search: Search,
    progress: Progress,
    start: Plan | None = None,
    travel: Travel | None = None,
    cuts: Cuts | None = None,
    *,
    on_real_day: bool = False,
) -> Instance:
    """Build the solver's input, first working out the travel times unless they are given.

    The trips that the planner has locked in the plan `start` will stay as they are. `cuts` names
    stops to divide between trips even though they would fit on one bus. If the days differ,
    the input is for a made-up day that is as hard as any or, if `on_real_day`, for the hardest.
    """
    for day in days_to_plan(district, rules):
        # This refuses missing bell times before the wait for travel times.
        with naming_day(district, day):
            rules.periods(district if district.is_one_day else district.on(day))
    travel = travel or travel_for(district, rules, progress.during("routing"))
    if is_week(district):
        return week_instance(district, rules, travel, search, start, cuts, on_real_day=on_real_day)
    return to_instance(district, rules, travel, start, search.shift_bells, cuts)


def prepare_repair(
    old: Scenario,
    district: District,
    rules: Rules,
    search: Search,
    progress: Progress,
    *,
    on_real_day: bool = False,
) -> Instance:
    """Build the solver's input for adapting the `old` scenario's plan to this district and rules.

    It also waits for the code that repairs plans to be compiled. Raise `StoppedError` if the user
    asks to stop, since the old plan then simply stays.
    """
    with precompiling(["repair"]):
        parted = [fault.subject for fault in old.broken_rules if fault.kind == PARTED_FAMILY]
        to_join = {(subject.school, subject.stop) for subject in parted}
        old_cuts = cuts_of(district, old.plan)
        cuts = {stop: parts for stop, parts in old_cuts.items() if stop not in to_join}
        instance = prepare_instance(
            district, rules, search, progress, old.plan, cuts=cuts, on_real_day=on_real_day
        )
        wait_for_kernels(["repair"], progress)
    if progress.should_stop():
        raise StoppedError
    return instance


def with_todays_plan(instance: Instance, search: Search, todays_plan: Plan | None) -> Instance:
    """Return the solver's input with the plan in use today as the one to stay close to.

    The plan is left out if the `search` settings give no weight to staying close to it.
    """
    if todays_plan and search.keep_minutes:
        instance = fit_for_keeping(instance, search, todays_plan.unlocked())
        return replace(instance, todays=todays_plan.unlocked())
    return replace(instance, todays=None)


def unsolved_scenario(instance: Instance, search: Search, bound: Bound | None = None) -> Scenario:
    """Make a scenario from the solver's input and settings, with no plan in it yet.

    `bound` is a proven lower bound on its buses, if one is known.
    """
    source = instance.travel.source
    return Scenario(
        instance.week or instance.district,
        instance.rules,
        search,
        travel_source=source,
        bound=bound,
    )


def progress_by_stage(
    names: Sequence[str], instance: Instance, progress: Progress, earlier: Scenario | None = None
) -> dict[str, Progress]:
    """Divide the progress bar among the named stages, and return each stage's part.

    The clock and the record of bus counts continue from the `earlier` scenario, if one is given.
    """
    return progress.stages({name: STAGE_SHARES[name] for name in names}, instance.periods, earlier)


def wait_until_ready(stage: Progress, instance: Instance, *, needs_repair: bool = False) -> bool:
    """Wait until a solver stage's Numba code is compiled. Return False if the user asked to stop.

    `stage` is that stage's progress reporter. The code that repairs plans is also waited for if
    `needs_repair`, and for a search that has several types of bus or students who ride both morning
    and afternoon.
    """
    is_search = stage.activity in SEARCH_STAGES
    activities = [stage.activity]
    if needs_repair or (is_search and (instance.day.has_twins or instance.day.is_mixed)):
        activities.append("repair")
    wait_for_kernels(activities, stage)
    if stage.should_stop():
        return False
    stage.advance(0)
    return True


def fit_to_fleet(
    instance: Instance, solution: Solution, search: Search, stage: Progress
) -> Solution:
    """Adapt a solution to the buses that the district owns, and to any same-bus rule.

    That rule sends students home on the bus that brought them. The solver's first two stages know
    about neither. A solution that meets both is returned as it is.
    """
    if not needs_fitting(solution):
        return solution
    wait_for_kernels(["repair"], stage)
    return fit_to_fleet_and_same_bus(instance, solution, search, stage)


def divide_stops_for_idle_buses(
    instance: Instance, solution: Solution, search: Search, stage: Progress
) -> tuple[Instance, Solution]:
    """Split stops' students between trips, so that unused small buses replace ones the fleet lacks.

    Return the solver's input with those split stops, and its solution. This is a last resort, so a
    split is kept only if the district is then short of fewer buses.
    """
    district, rules = instance.district, instance.rules
    seed = Seed(search.seed, stage.activity)
    while needs_fitting(solution) and not stage.should_stop():
        plan = unchecked_plan(instance, solution)
        cuts = finer_cuts(district, rules, plan)
        if not cuts:
            break
        divided = replace(
            to_instance(district, rules, instance.travel, plan, cuts=cuts),
            bell_shifts=instance.bell_shifts,
            bell_steps=instance.bell_steps,
            todays=instance.todays,
            week=instance.week,
            model_day=instance.model_day,
        )
        repaired = repair_plan(divided, plan, seed, stage.quiet())
        candidate = fit_to_fleet(divided, repaired, search, stage)
        if extra_buses_needed_by(candidate) >= extra_buses_needed_by(solution):
            break
        instance, solution = divided, candidate
        if stage.activity in SEARCH_STAGES:
            solution = run_fleet_search(
                instance,
                solution,
                search,
                seed,
                stage.quiet(),
                lambda *_: None,
                share=DIVIDED_STOPS_BUDGET_SHARE,
            )
    return instance, solution


def with_stage(
    scenario: Scenario,
    instance: Instance,
    solution: Solution,
    stage: Progress,
    plan_being_updated: Plan | None = None,
    *,
    is_final: bool = False,
    numbered_like: Plan | None = None,
) -> Scenario:
    """Return the scenario with a solver stage's result added: this solution as a checked plan.

    `stage` is that stage's progress reporter, which has its name and time. If the solution is an
    update of `plan_being_updated`, it keeps that plan's buses and numbers. The scenario's warnings
    are worked out again for the new plan. `is_final` says that a search has ended, so that it may
    be resumed if the plan misses the on-time target. A bus takes the number of the one in
    `numbered_like` that has the most of its stops.
    """
    is_search = stage.activity in SEARCH_STAGES
    todays_plan = instance.todays if is_search else None
    old_plan = plan_being_updated or todays_plan or numbered_like
    keeps_old, may_search = plan_being_updated is not None, is_search and is_final
    district, rules, travel = instance.week or instance.district, instance.rules, instance.travel
    notes = []
    if instance.week:
        planner = WeekPlanner(instance, scenario.search, stage, may_search=may_search)
        plan, faults = planner.checked_week(solution, old_plan, keeps_old=keeps_old)
        notes += planner.notes
    else:
        make_plan = partial(to_plan, old=old_plan, keeps_old=keeps_old)
        plan = on_time_plan(
            instance, solution, make_plan, scenario.search, stage, may_search=may_search
        )
        faults = safety_faults(district, rules, travel, plan)
    if is_search:
        notes += _search_notes(plan, todays_plan, scenario.search.buses)
    new_stage = Stage(stage.activity, plan, stage.seconds - scenario.seconds, tuple(faults))
    return replace(
        scenario,
        district=district,
        stages=(*scenario.stages, new_stage),
        milestones=stage.milestones,
        findings=scenario_warnings(district, rules, travel, plan, tuple(notes)),
        bell_shifts=instance.bell_shifts or scenario.bell_shifts,
        bell_steps=instance.bell_steps or scenario.bell_steps,
    )


def _search_notes(plan: Plan, todays_plan: Plan | None, allowed_buses: int | None) -> list[str]:
    """Return sentences for the planner about the `plan` that a search found.

    They say how many stops it moves from `todays_plan`, the one in use, and whether it stays within
    `allowed_buses`, the number of buses that the planner asked for. Either may be None.
    """
    notes = []
    if todays_plan:
        stops = counted(stops_moved_in_week(todays_plan, plan), "stop")
        notes.append(f"Compared with today's plan, this plan moves {stops} to another trip or bus.")
    if allowed_buses and plan.fleet > allowed_buses:
        notes.append(
            f"You asked for a plan with {counted(allowed_buses, 'bus', 'buses')}, but none was "
            f"found. This plan needs {counted(plan.fleet, 'bus', 'buses')}."
        )
    elif allowed_buses:
        notes.append(bus_allowance_sentence(allowed_buses))
    return notes


def finish_stage(
    scenario: Scenario,
    instance: Instance,
    solution: Solution,
    stage: Progress,
    *,
    is_new: bool = True,
    numbered_like: Plan | None = None,
) -> Scenario:
    """Add a finished solver stage's plan to the scenario, report it, and return the scenario.

    If the plan needs buses that the district lacks, stops may be split between trips to avoid that.
    This affects only this stage's plan, and the next stage gets the stops whole. `is_new` is False
    if the solution is the same as the last stage's, whose plan then need not be timed and checked
    again. `numbered_like` is as for `with_stage`.
    """
    if is_new or needs_fitting(solution):
        instance, solution = divide_stops_for_idle_buses(instance, solution, scenario.search, stage)
        finished = with_stage(
            scenario, instance, solution, stage, is_final=True, numbered_like=numbered_like
        )
    else:
        seconds = stage.seconds - scenario.seconds
        repeated = Stage(stage.activity, scenario.plan, seconds, scenario.broken_rules)
        stages = (*scenario.stages, repeated)
        finished = replace(scenario, stages=stages, milestones=stage.milestones)
    stage.advance(1)
    stage.on_plan(lambda: finished)
    return finished


def with_layover_cost(
    scenario: Scenario, instance: Instance, solution: Solution, progress: Progress
) -> Scenario:
    """Return the scenario with a count of the buses that its layover (buffer between trips) costs.

    The count comes from a short further search with no layover. The scenario is returned unchanged
    if it has no layover, if it did not seek the fewest buses, if its solution needs buses that the
    district lacks, or if the user asks to stop.
    """
    if needs_fitting(solution):  # the scenario's plan may have divided stops that this one has not
        return scenario
    sought_fewest_buses = scenario.plan.fleet > (scenario.search.buses or 0)
    if not instance.rules.spare_minutes or not sought_fewest_buses or progress.should_stop():
        return scenario
    progress.during("spare").advance(1)
    no_layover = instance.with_each_problem(lambda problem: problem._replace(layover_seconds=0.0))
    no_layover = replace(no_layover, rules=instance.rules.replace(spare_minutes=0))
    cheapest = search_for_cheaper_fleet(no_layover, solution, scenario.search, progress.quiet())
    buses_without_layover = unchecked_plan(no_layover, cheapest).fleet
    if progress.should_stop():
        return scenario
    # Any bus that the week needs beyond the day that was searched is not due to the layover.
    buses = unchecked_plan(instance, solution).fleet if instance.week else scenario.plan.fleet
    spare_buses = min(buses, scenario.plan.fleet) - buses_without_layover
    return replace(scenario, spare_buses=max(0, spare_buses))


def preview_callback(scenario: Scenario, stage: Progress) -> OnBetter:
    """Make the callback with which a running search offers each better plan to `stage.on_plan`.

    The plan is timed and checked only if the receiver asks for it.
    """

    def offer_plan(instance: Instance, make_solution: Callable[[], Solution]) -> None:
        """Tell the progress listener that the search has found a better plan.

        The listener gets a function that builds the scenario from `make_solution`, so that this
        work is done only if the listener wants the plan.
        """
        stage.on_plan(lambda: with_stage(scenario, instance, make_solution(), stage))

    return offer_plan
