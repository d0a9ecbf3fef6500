"""Prove how few buses are possible for a district, or for a scenario's data and rules."""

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
from solver.stages import prepare_instance
from solver.students.stage import with_stops
from solver.travel import why_times_differ
from solver.week.hardest import hardest_day, is_week

PLAN_SHARE = 0.05
"""The share of a proof's time limit that goes to finding a plan to start from."""
MOST_PLAN_SECONDS = 1.5


def lower_bound(
    district: District,
    rules: Rules | None = None,
    seconds: float = PROOF_SECONDS,
    *,
    plan: Plan | None = None,
    progress: Progress | None = None,
) -> int:
    """Return a number of buses that no plan for this district and these rules can go below.

    The bound holds even if the proof is cut short after `seconds`. It is 1 where no bound can be
    proven: with several bus types, wheelchairs, fewer than three students to a bench, a stop with
    its own limit on riding time, or trips that serve several schools.

    The keyword arguments are internal. A valid `plan` speeds up the proof, which ends as soon as
    the bound reaches that plan's number of buses.
    """
    rules, progress = rules or Rules(), progress or Progress()
    if not 0 <= seconds < math.inf:
        raise InputError(f"The time limit cannot be {seconds:g} seconds. Use 0 or more.")
    if not plan:
        district = with_stops(district, rules, progress)
    if why_no_bound(district, rules):
        return 1
    if is_week(district):  # What one day needs, the week needs.
        day = hardest_day(district, rules)
        district, plan = district.only(day), plan.only(day) if plan else None
    search = Search(seconds=min(MOST_PLAN_SECONDS, PLAN_SHARE * seconds))
    needed_stages = ["proving"] if plan else [*search.stages, "proving"]
    with precompiling(needed_stages):
        instance = prepare_instance(district, rules, search, progress)
        wait_for_kernels(needed_stages, progress)

    def find_plan(plan_progress: Progress) -> Plan:
        """Return the given plan, or else solve briefly for one, to help the proof along."""
        if plan:
            return plan
        return solve(district, rules, search, progress=plan_progress, travel=instance.travel).plan

    return prove_bound(instance, find_plan, seconds, progress.during("proving"))


def prove_scenario_bound(scenario: Scenario, seconds: float, progress: Progress) -> int:
    """Prove a lower bound on the buses that a scenario needs, starting from its plan if valid.

    Raises `InputError` with the reason if no bound can be proven for it.
    """
    if reason := why_no_bound(scenario.district, scenario.rules):
        raise InputError(reason)
    if reason := why_times_differ(scenario):
        raise InputError(
            f"A lower bound on the number of buses cannot be proven for this plan. {reason}"
        )
    plan = None if scenario.faults else scenario.plan
    return lower_bound(scenario.district, scenario.rules, seconds, plan=plan, progress=progress)
