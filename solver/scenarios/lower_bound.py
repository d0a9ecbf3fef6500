"""How few buses are possible for a district, or for a scenario's data and rules."""

import math

from solver.bound.stage import prove_bound
from solver.model.bound import PROOF_SECONDS, why_no_bound
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.precompile import precompiling, wait_for_kernels
from solver.runtime.progress import Progress
from solver.solve import solve
from solver.stages import prepare
from solver.students.stage import with_stops
from solver.travel import why_times_differ

PLAN_SHARE, MOST_PLAN_SECONDS = 0.05, 1.5
"""Of the time, for finding a plan to start from."""


def lower_bound(
    district: District,
    rules: Rules | None = None,
    seconds: float = PROOF_SECONDS,
    *,
    plan: Plan | None = None,
    progress: Progress | None = None,
) -> int:
    """A number of buses that no plan under these rules can go below, whenever the time runs out.

    It is 1 where none is proven: for a mixed fleet, wheelchairs, a seat rule, a stop's own limit
    or shared trips.

    The keyword arguments are internal. A valid `plan` speeds the proof up, and ends it once met.
    """
    rules, progress = rules or Rules(), progress or Progress()
    if not 0 <= seconds < math.inf:
        raise InputError(f"The time limit cannot be {seconds:g} seconds: it must be 0 or more.")
    district = district if plan else with_stops(district, rules, progress)
    if why_no_bound(district, rules):
        return 1
    search = Search(seconds=min(MOST_PLAN_SECONDS, PLAN_SHARE * seconds))
    needed = [*(() if plan else search.stages), "proving"]
    with precompiling(needed):
        instance = prepare(district, rules, search, progress)
        wait_for_kernels(needed, progress)

    def find_plan(own: Progress) -> Plan:
        return plan or solve(district, rules, search, progress=own, travel=instance.travel).plan

    return prove_bound(instance, find_plan, seconds, progress.during("proving"))


def bound_for(scenario: Scenario, seconds: float, progress: Progress) -> int:
    """Prove a bound for a scenario's data and rules, starting from its plan if valid."""
    if reason := why_no_bound(scenario.district, scenario.rules):
        raise InputError(reason)
    if reason := why_times_differ(scenario):
        raise InputError(f"No bound proven here would hold for this plan's times. {reason}")
    plan = None if scenario.faults else scenario.plan
    return lower_bound(scenario.district, scenario.rules, seconds, plan=plan, progress=progress)
