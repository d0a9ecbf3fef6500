"""The main loop of annealing (the paper's Algorithm 2): sweep the stops, cool, and repeat."""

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
    """Improve trips by simulated annealing, which moves stops between them. Return the new trips.

    Each sweep is a pass that offers every stop one move. Sweeps go on until the temperature is low,
    nothing moves any more, or the solve is stopped. They also end after `patience` sweeps in a row
    that eliminate no trip. If that happens before any trip was eliminated, the trips are returned
    unchanged.
    """
    start_temperature = search.start_temperature * len(trips)
    if start_temperature < search.end_temperature:
        return trips
    state = new_state(problem, trips, search, rng)
    count_feeders(problem, state)
    removal_costs = np.empty(len(problem.stops))
    stop_count = sum(map(len, trips))
    cooling_ratio = search.end_temperature / start_temperature
    sweep_count = 1 + math.floor(math.log(cooling_ratio, search.cooling))
    fewest_trips = len(trips)
    sweeps_since_move = sweeps_at_last_gain = 0
    for sweep_number in range(sweep_count):
        if sweeps_since_move > search.idle_sweeps or progress.should_stop():
            break
        if sweep_number - sweeps_at_last_gain >= patience:
            if not sweeps_at_last_gain:
                return trips
            break
        fill_removal_costs(problem, state, removal_costs)
        temperature = start_temperature * search.cooling**sweep_number
        stops_in_order = np.argsort(removal_costs, kind="stable")[:stop_count]
        move_count = sweep(problem, state, stops_in_order, temperature, sweep_number)
        sweeps_since_move = 1 if move_count else sweeps_since_move + 1
        trip_count = state.school_trips.sum()
        if trip_count < fewest_trips:
            fewest_trips, sweeps_at_last_gain = trip_count, sweep_number + 1
        progress.advance((sweep_number + 1) / sweep_count)
    return [with_best_approaches(problem, trip) for trip in stop_orders(state)]
