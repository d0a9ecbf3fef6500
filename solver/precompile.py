"""Compile the kernels once after installing."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from filelock import FileLock

from solver.annealing import anneal
from solver.bound.calls import school_calls
from solver.bound.labelling import new_scratch
from solver.bound.pricing import Duals, Pricer
from solver.bound.slots import unreachable_slot
from solver.matching import match_stops
from solver.model.district import District, School, Stop
from solver.model.rules import Rules
from solver.model.search import Search
from solver.problem.arrays import Problem
from solver.problem.to_problem import to_problem
from solver.runtime.kernel import cache_folder
from solver.runtime.progress import Pulse
from solver.scheduling import schedule
from solver.search import Budget, repair, search_fleet
from solver.search.neighbours import neighbours_of
from solver.search.operators.bell_shift import reset_shift
from solver.search.params import BELL_SHIFTS
from solver.search.state import new_state
from solver.travel import travel_for


def warm_kernels(announce: Callable[[], None] = lambda: None) -> None:
    """Return once the cache is filled, by this process or another. `announce` precedes any wait."""
    # Numba keeps a cache apart for each interpreter, and for each copy of the sources.
    sources = [
        (str(path), path.stat().st_mtime) for path in sorted(Path(__file__).parent.rglob("*.py"))
    ]
    done = cache_folder() / hashlib.sha256(repr((sys.version, sources)).encode()).hexdigest()[:16]
    if done.exists():
        return
    announce()
    with FileLock(done.with_suffix(".lock")):
        if not done.exists():
            _run_every_kernel()
            done.touch()


def _run_every_kernel() -> None:
    problem = _small_problem()
    search, rng, pulse = Search(), np.random.default_rng(0), Pulse()
    trips = anneal(problem, match_stops(problem, search, rng, pulse), search, rng, pulse)
    solution = schedule(problem, trips, 1, rng, pulse)
    search_fleet(
        problem, solution, Budget(np.inf, 10, 10), 1, rng, pulse, lambda _: None, lambda: 1
    )
    repair(problem, solution.buses, rng)
    state = new_state(problem, neighbours_of(problem), 1, rng)
    reset_shift(problem._replace(schools=state.schools), state, BELL_SHIFTS, 0)


def warm_labelling() -> None:
    """The lower bound's kernel is compiled apart, so that no plan waits for it."""
    [school] = school_calls(_small_problem(), Rules())
    pricer = Pricer(school, new_scratch(len(school.students), school.graph.seats))
    pricer.price(0, unreachable_slot(), Duals(pricer.needs * 1.0, 0, np.ones(1)), exact=True)


def _small_problem() -> Problem:
    stops = tuple(Stop(str(n), "", 100.0 * n, 100, "", 20) for n in range(5))
    district = District("", (School("", "", 0, 0, start_time=28800),), stops, geographic=False)
    return to_problem(district, Rules(), travel_for(district, Rules()), "am")


if __name__ == "__main__":
    warm_kernels()
