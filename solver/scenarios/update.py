"""Bring a plan up to date with a changed district, moving as few other stops as it can."""

from dataclasses import replace

from solver.evaluation.changes import moved_stops, with_old_ids
from solver.model.district import District
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.problem.runs import Seed
from solver.runtime.progress import Progress
from solver.search.stage import repair_plan
from solver.stages import (
    prepare_repair,
    progress_by_stage,
    unsolved,
    with_stage,
)


def update_plan(old: Scenario, district: District, rules: Rules, progress: Progress) -> Scenario:
    """The old plan repaired for this district and these rules, under its own bus and trip ids."""
    search = old.search.replace(shift_bells=0)
    instance = prepare_repair(old, district, rules, search, progress)
    stage = progress_by_stage(["updated"], instance, progress)["updated"]
    stage.advance(0)
    repaired = repair_plan(instance, old.plan, Seed(search.seed, "updated"), stage)
    scenario = with_stage(unsolved(instance, search), instance, repaired, stage)
    plan = with_old_ids(scenario.plan, old.plan)
    note = (
        f"The update moved {counted(moved_stops(old.plan, plan), 'stop')} to another trip or bus."
    )
    return replace(
        scenario,
        stages=(replace(scenario.stages[-1], plan=plan),),
        warnings=(note, *scenario.warnings),
    )
