"""Bring a plan up to date with a changed district, moving as few other stops as it can."""

from dataclasses import replace

from solver.evaluation.extra_buses import extra_buses_by_type
from solver.model.district import District
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.problem.attempts import Seed
from solver.runtime.progress import Progress
from solver.search.stage import extra_buses_needed_by, repair_plan
from solver.stages import (
    divide_stops_for_idle_buses,
    fit_to_fleet,
    prepare_repair,
    progress_by_stage,
    unsolved_scenario,
    with_stage,
)
from solver.students.changes import changed_journeys, with_changes_since
from solver.students.stage import with_valid_stops


def update_plan(old: Scenario, district: District, rules: Rules, progress: Progress) -> Scenario:
    """Return a scenario with the old plan repaired to suit a changed district and rules.

    Buses and trips keep their ids. A roster records which students' rides have changed.
    """
    search = old.search.replace(shift_bells=0)
    district = with_valid_stops(district, rules, progress, earlier=old.district, keeps_stops=True)
    instance = prepare_repair(old, district, rules, search, progress, on_real_day=True)
    stage_progress = progress_by_stage(["updated"], instance, progress)["updated"]
    stage_progress.advance(0)
    repaired = repair_plan(instance, old.plan, Seed(search.seed, "updated"), stage_progress)
    if extra_buses_needed_by(repaired) > sum(extra_buses_by_type(old.plan).values()):
        # It is worth moving more stops to avoid needing more buses than the fleet has.
        repaired = fit_to_fleet(instance, repaired, search, stage_progress)
        instance, repaired = divide_stops_for_idle_buses(instance, repaired, search, stage_progress)
    updated = with_stage(
        unsolved_scenario(instance, search), instance, repaired, stage_progress, old.plan
    )
    changes = changed_journeys(updated, old)
    district = with_changes_since(updated.district, old.district, changes)
    return replace(updated, district=district, fleet_before_new_bells=old.fleet_before_new_bells)
