"""The loop of the paper's Algorithm 2."""

import math

import numpy as np

from solver.annealing.state import new_state, stop_orders
from solver.annealing.surrogate import count_feeders
from solver.annealing.sweep import fill_removal_costs, sweep
from solver.model.search import Search
from solver.problem.approaches import with_best_approaches
from solver.problem.arrays import Problem
from solver.problem.solution import StopOrder
from solver.runtime.progress import Progress


def anneal(
    problem: Problem,
    trips: list[StopOrder],
    search: Search,
    rng: np.random.Generator,
    progress: Progress,
    patience: float = math.inf,
) -> list[StopOrder]:
    """Sweep until the temperature is low, nothing moves or the solve is stopped.

    It also ends after `patience` sweeps that empty no trip. If none ever did, it changes nothing.
    """
    start = search.start_temperature * len(trips)
    if start < search.end_temperature:
        return trips
    state = new_state(problem, trips, search, rng)
    count_feeders(problem, state)
    costs, stops = np.empty(len(problem.stops)), sum(map(len, trips))
    sweeps = 1 + math.floor(math.log(search.end_temperature / start, search.cooling))
    idle, count, gained = 0, len(trips), 0
    for number in range(sweeps):
        if idle > search.idle_sweeps or progress.should_stop():
            break
        if number - gained >= patience:
            if not gained:
                return trips
            break
        fill_removal_costs(problem, state, costs)
        temperature = start * search.cooling**number
        order = np.argsort(costs, kind="stable")[:stops]
        moves = sweep(problem, state, order, temperature, number)
        idle = 1 if moves else idle + 1
        if state.school_trips.sum() < count:
            count, gained = state.school_trips.sum(), number + 1
        progress.advance((number + 1) / sweeps)
    return [with_best_approaches(problem, trip) for trip in stop_orders(state)]
