"""Each function here calls a group of kernel entries once, which is what compiles them."""

import numpy as np

from solver.annealing.cooling import anneal
from solver.bound.calls import school_calls
from solver.bound.labeling import new_scratch
from solver.bound.pricing import Duals, Pricer
from solver.bound.slots import unreachable_slot
from solver.bound.workload import workload_of
from solver.matching.build import match_stops
from solver.model.district import District, School, Stop
from solver.model.rules import Rules
from solver.model.search import Search
from solver.problem.arrays import Problem
from solver.problem.to_problem import to_problem
from solver.problem.turns import time_turns
from solver.runtime.progress import Progress
from solver.scheduling import schedule
from solver.scheduling.bipartite import maximum_matching
from solver.search.loop import take_steps
from solver.search.neighbors import neighbors_of
from solver.search.operators.bell_shift import reset_shift
from solver.search.operators.fleet_change import change_fleet
from solver.search.operators.two_opt import two_opt
from solver.search.params import FEWER_BUSES
from solver.search.repair import repair
from solver.search.snapshot import load_buses, pack
from solver.search.state import State, new_state
from solver.travel import travel_for


def compile_matching(problem: Problem) -> None:
    trips = match_stops(problem, Search(), np.random.default_rng(0), Progress())
    schedule(problem, trips, 1, np.random.default_rng(0), Progress())
    maximum_matching(np.zeros((1, 1), np.uint64))


def compile_annealing(problem: Problem) -> None:
    anneal(problem, [(0,), (1,)], Search(), np.random.default_rng(0), Progress())


def compile_search_loop(problem: Problem) -> None:
    take_steps(problem, neighbors_of(problem), _empty_state(problem), FEWER_BUSES, 0, 0)


def compile_search_loading(problem: Problem) -> None:
    state = _empty_state(problem)
    load_buses(problem, state, FEWER_BUSES, [[(0, 1)]])
    pack(problem, state)
    two_opt(problem, state, FEWER_BUSES)
    time_turns(problem, (0, 1), 1)


def compile_repair(problem: Problem) -> None:
    repair(problem, [], np.zeros(0, np.int64), np.random.default_rng(0))
    change_fleet(problem, _empty_state(problem), FEWER_BUSES, np.zeros(1, np.int64))


def compile_bells(problem: Problem) -> None:
    reset_shift(problem, _empty_state(problem), FEWER_BUSES, 0)


def compile_bound(problem: Problem) -> None:
    [school] = school_calls(problem)
    workload_of(school, 1)
    pricer = Pricer(school, new_scratch(len(school.students), school.graph.seats))
    pricer.price(0, unreachable_slot(), Duals(pricer.needs * 1.0, 0, np.ones(1)), exact=True)


def _empty_state(problem: Problem) -> State:
    return new_state(problem, neighbors_of(problem), 1, np.random.default_rng(0))


def small_problem() -> Problem:
    stops = tuple(Stop(str(n), "", 100.0 * n, 100, "", 20) for n in range(2))
    district = District("", (School("", "", 0, 0, start_time=28800),), stops, geographic=False)
    return to_problem(district, Rules(), travel_for(district, Rules()), "am")
