"""Stage 3: search trips and buses together, for the fewest buses and then the least driving."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.problem.arrays import Problem
from solver.problem.solution import Solution
from solver.runtime.progress import Pulse
from solver.search.bells import BellSearch
from solver.search.budget import Budget
from solver.search.fleet import FleetSearch
from solver.search.params import DRIVING_SHARE, FEWER_BUSES
from solver.search.repair import repair

__all__ = ["Budget", "repair", "search_bells", "search_fleet"]


def search_fleet(
    problem: Problem,
    start: Solution,
    budget: Budget,
    threads: int,
    rng: np.random.Generator,
    pulse: Pulse,
    offer: Callable[[Solution], None],
    enough_buses: Callable[[], int],
) -> int:
    """Pass ever better solutions to `offer`, and return how many steps each thread took.

    It stops trying for fewer buses at `enough_buses`, which may rise as it goes.
    """
    with ThreadPoolExecutor(threads) as pool:
        search = FleetSearch(problem, start, budget, rng.spawn(threads), pool, pulse, offer)
        search.minimise_fleet(FEWER_BUSES, 1 - DRIVING_SHARE, enough_buses)
        search.minimise_driving()
    return search.steps


def search_bells(
    problem: Problem,
    start: Solution,
    budget: Budget,
    threads: int,
    rng: np.random.Generator,
    pulse: Pulse,
    offer: Callable[[Solution], None],
    most_moved: int,
) -> tuple[Problem, Solution]:
    """The problem with its schools' shifts chosen, and a solution for it."""
    with ThreadPoolExecutor(threads) as pool:
        search = BellSearch(problem, start, budget, rng.spawn(threads), pool, pulse, offer)
        search.choose(most_moved)
    return search.problem, search.best
