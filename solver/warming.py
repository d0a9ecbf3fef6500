"""Compile the kernels once after installing. `python -m solver.warming` does it ahead of time."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from filelock import FileLock

from solver.analysis.bound.calls import school_calls
from solver.analysis.bound.labelling import new_scratch
from solver.analysis.bound.pricing import Duals, Pricer
from solver.analysis.bound.slots import unreachable_slot
from solver.annealing import anneal
from solver.fleet import Budget, mend, search_fleet
from solver.fleet.layout import layout_of
from solver.fleet.shifting import put_bells_back
from solver.fleet.state import new_state
from solver.fleet.tuning import SHIFTING
from solver.kernel import cache_folder
from solver.matching import match_stops
from solver.model.district import District, School, Stop
from solver.model.rules import Rules
from solver.model.search import Search
from solver.monitor import Pulse
from solver.outbound.inward import outbound_problem
from solver.outbound.problem import Problem
from solver.scheduling import schedule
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
    draft = schedule(problem, trips, 1, rng, pulse)
    search_fleet(problem, draft, Budget(np.inf, 10, 10), 1, rng, pulse, lambda _: None, lambda: 1)
    mend(problem, draft.buses, rng)
    state = new_state(problem, layout_of(problem), 1, rng)
    put_bells_back(problem._replace(schools=state.schools), state, SHIFTING, 0)


def warm_labelling() -> None:
    """The lower bound's kernel is compiled apart, so that no plan waits for it."""
    [school] = school_calls(_small_problem(), Rules())
    pricer = Pricer(school, new_scratch(len(school.students), school.graph.seats))
    pricer.price(0, unreachable_slot(), Duals(pricer.needs * 1.0, 0, np.ones(1)), exact=True)


def _small_problem() -> Problem:
    stops = tuple(Stop(str(n), "", 100.0 * n, 100, "", 20) for n in range(5))
    district = District("", (School("", "", 0, 0, start_time=28800),), stops, geographic=False)
    return outbound_problem(district, Rules(), travel_for(district, Rules()), "am")


if __name__ == "__main__":
    warm_kernels()
