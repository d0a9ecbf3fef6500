"""Check a scenario again, where what it says of its own faults cannot be relied on."""

from dataclasses import replace

from solver.evaluation.check import find_faults
from solver.model.scenario import Scenario
from solver.travel import travel_for


def recheck(scenario: Scenario) -> Scenario:
    """The scenario with the faults that the check finds now, whatever its file says."""
    if not scenario.has_plan:
        return scenario
    travel, stages = travel_for(scenario.district, scenario.rules), []
    for stage in scenario.stages:
        district = scenario.up_to(stage.name).district
        faults = find_faults(district, scenario.rules, travel, stage.plan)
        stages.append(replace(stage, broken_rules=tuple(faults), needs_check=False))
    return replace(scenario, stages=tuple(stages))


def checked(scenario: Scenario) -> Scenario:
    """The scenario, checked again only if a migration has asked for that."""
    return recheck(scenario) if any(stage.needs_check for stage in scenario.stages) else scenario
