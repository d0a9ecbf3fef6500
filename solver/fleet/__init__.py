"""Stage 3: search trips and buses together, for the fewest buses and then the least driving."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.fleet.bells import BellSearch
from solver.fleet.budget import Budget
from solver.fleet.mending import mend
from solver.fleet.search import FleetSearch
from solver.fleet.tuning import POLISH_SHARE, SHRINKING
from solver.monitor import Pulse
from solver.outbound.draft import Draft
from solver.outbound.problem import Problem

__all__ = ["Budget", "mend", "search_bells", "search_fleet"]


def search_fleet(
    problem: Problem,
    start: Draft,
    budget: Budget,
    threads: int,
    rng: np.random.Generator,
    pulse: Pulse,
    offer: Callable[[Draft], None],
    enough_buses: Callable[[], int],
) -> int:
    """Pass ever better drafts to `offer`, and return how many steps each thread took.

    It stops trying for fewer buses at `enough_buses`, which may rise as it goes.
    """
    with ThreadPoolExecutor(threads) as pool:
        search = FleetSearch(problem, start, budget, rng.spawn(threads), pool, pulse, offer)
        search.shrink(SHRINKING, 1 - POLISH_SHARE, enough_buses)
        search.polish()
    return search.steps


def search_bells(
    problem: Problem,
    start: Draft,
    budget: Budget,
    threads: int,
    rng: np.random.Generator,
    pulse: Pulse,
    offer: Callable[[Draft], None],
    most_moved: int,
) -> tuple[Problem, Draft]:
    """The problem with its schools' shifts chosen, and a draft for it."""
    with ThreadPoolExecutor(threads) as pool:
        search = BellSearch(problem, start, budget, rng.spawn(threads), pool, pulse, offer)
        search.choose(most_moved)
    return search.problem, search.best
