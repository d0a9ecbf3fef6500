"""Check a plan from anywhere: this solver, another one or a planner's table."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from solver.evaluation.check import find_faults
from solver.io.tables import Source
from solver.io.visits import read_visits
from solver.model.district import District
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.students.stage import with_stops
from solver.travel import travel_for
from solver.travel.interface import Travel


def check(
    district: District, plan: Plan | str | PathLike[str], rules: Rules | None = None
) -> list[str]:
    """One sentence for each fault of a plan or a visits.csv; none if it is valid."""
    rules = rules or Rules()
    district = with_stops(district, rules)
    if not isinstance(plan, Plan):
        plan = read_visits(Source.load(Path(plan)), district, rules)
    return find_faults(district, rules, travel_for(district, rules), plan)


def recheck(scenario: Scenario) -> Scenario:
    """A scenario from a file, with the faults that the check finds now, whatever the file says."""
    travel, stages = travel_for(scenario.district, scenario.rules), []
    for stage in scenario.stages:
        district = scenario.up_to(stage.name).district
        stages.append(replace(stage, faults=faults_in(scenario, district, travel, stage.plan)))
    return replace(scenario, stages=tuple(stages))


def faults_in(
    scenario: Scenario, district: District, travel: Travel, plan: Plan
) -> tuple[str, ...]:
    """Check a plan of a scenario. Times that release 0.1.0 stated are not held against it."""
    checked = plan.untimed() if scenario.has_old_street_times else plan
    return tuple(find_faults(district, scenario.rules, travel, checked))
