"""Make sure of the on-time target: simulate, raise the margins that fall short, and repair."""

from collections.abc import Callable

import numpy as np

from solver.model.district import Period
from solver.model.plan import Plan
from solver.model.search import Search
from solver.precompile import wait_for_kernels
from solver.problem.attempts import Seed
from solver.problem.instance import Instance
from solver.problem.solution import Solution, best_of
from solver.problem.to_plan import NotOnTimeError
from solver.runtime.progress import Progress
from solver.search.periods import REPAIR_STREAM
from solver.search.repair import repair
from solver.search.stage import extra_buses_needed_by, fit_to_fleet_and_same_bus, run_fleet_search

MOST_ROUNDS = 20
"""The extra margins double each round, so by then a late trip is alone on its bus."""
LEAST_RAISE_SECONDS = 5.0
SEARCH_SHARE = 0.2
"""The share of the search's budget for winning back a bus that the larger margins have cost."""


def on_time_plan(
    instance: Instance,
    solution: Solution,
    make_plan: Callable[[Instance, Solution], Plan],
    search: Search,
    progress: Progress,
    *,
    may_search: bool,
) -> Plan:
    """Return the solution as a checked plan, first changing it if it misses the on-time target.

    The margins are only an estimate, and the check that `make_plan` runs is what decides. If
    `may_search`, the fleet search tries to win back any bus that the change adds.
    """
    for round_number in range(1, MOST_ROUNDS):
        try:
            return make_plan(instance, solution)
        except NotOnTimeError as error:
            raises = margin_raises(error)
        instance = instance.with_more_margin(raises)
        wait_for_kernels(["repair"], progress)
        seed = Seed(search.seed, "fleet", round_number)
        rng = seed.rng("am", REPAIR_STREAM)
        repaired = repair(instance.day, solution.buses, np.array(solution.kinds), rng)
        if may_search and repaired.price > solution.price and not progress.should_stop():
            searched = run_fleet_search(
                instance,
                repaired,
                search,
                seed,
                progress.quiet(),
                lambda *_: None,
                enough_buses=len(solution.buses),
                share=SEARCH_SHARE,
            )
            repaired = best_of(repaired, searched)
        if extra_buses_needed_by(repaired) > extra_buses_needed_by(solution):
            repaired = fit_to_fleet_and_same_bus(instance, repaired, search, progress)
        solution = repaired
    return make_plan(instance, solution)


def margin_raises(error: NotOnTimeError) -> dict[tuple[Period, int], float]:
    """Return the seconds of margin to add, by period and by the school's place."""
    return {school: short + LEAST_RAISE_SECONDS for school, short in error.seconds_short.items()}
