"""One pass over every stop: step 3.2 of the paper's Algorithm 2."""

import math

import numpy as np

from solver.annealing.state import State
from solver.annealing.surrogate import insertion_change, move_stop, removal_change
from solver.model.arrays import Array
from solver.problem.arithmetic import students_of, trip_seconds
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel, kernel_entry
from solver.runtime.random import uniform

MAX_EXPONENT = 700.0
"""A little above this, `math.exp` overflows."""


@kernel_entry
def fill_removal_costs(problem: Problem, state: State, costs: Array) -> None:
    """Fill `costs` with a score for each stop, by which annealing orders its tries at moving them.

    Stops on small, short trips score lowest and go first. The score is βS·(stops on its trip) +
    βT·(its trip's time) + noise, where each β is a weight (the paper's CR, Equation 9). It is
    infinite for an entry of `problem.stops` that is on no trip.
    """
    weights = state.weights
    for stop in range(len(costs)):
        if state.links[stop].trip < 0:
            costs[stop] = np.inf
            continue
        trip = state.trips[state.links[stop].trip]
        costs[stop] = (
            weights.beta_stops * trip.size
            + weights.beta_time * trip_seconds(problem, trip.path, trip.load)
            + weights.noise * uniform(state.random)
        )


@kernel
def find_neighbors(problem: Problem, state: State, stop: int) -> int:
    """Find where a stop might move to: the closest stops on its school's other trips.

    They are listed in `state.neighbors`, closest first, and their number is returned. Closeness is
    the driving time, plus a penalty for a full or long trip (the paper's Equation 10).
    """
    weights, school = state.weights, problem.schools[problem.stops[stop].school]
    list_size, found_count, farthest = len(state.neighbors), 0, np.inf
    row, stop_trip = problem.stops[stop].row, state.links[stop].trip
    for candidate in range(school.first, school.end):
        candidate_trip = state.links[candidate].trip
        if candidate_trip < 0:
            continue
        drive = np.float64(state.inbound[row + candidate])
        closeness = state.trips[candidate_trip].remoteness + weights.beta_distance * drive
        if closeness >= farthest or candidate_trip == stop_trip:
            continue
        found_count = min(found_count + 1, list_size)
        rank = found_count - 1
        while rank > 0 and state.closeness[rank - 1] > closeness:
            state.closeness[rank], state.neighbors[rank] = (
                state.closeness[rank - 1],
                state.neighbors[rank - 1],
            )
            rank -= 1
        state.closeness[rank], state.neighbors[rank] = closeness, candidate
        if found_count == list_size:
            farthest = state.closeness[list_size - 1]
    return found_count


@kernel
def set_remoteness(problem: Problem, state: State, trip_number: int) -> None:
    """Update the score that makes a full or long trip less likely to be offered another stop.

    It is a weighted sum of the trip's students and its time: βQ·students + βT·time.
    """
    trip, weights = state.trips[trip_number], state.weights
    seconds = trip_seconds(problem, trip.path, trip.load)
    trip.remoteness = weights.beta_students * students_of(trip.load) + weights.beta_time * seconds


@kernel
def is_tabu(state: State, anchor: int, stop: int) -> bool:
    """Return whether moving `stop` right behind the stop `anchor` is forbidden for now.

    It is if `anchor` was recently moved behind `stop`. This keeps annealing from going in circles.
    """
    hits = 0
    for recent_anchor in state.tabu[anchor]:
        hits += recent_anchor == stop
    return hits > 0


@kernel
def is_accepted(state: State, cost_change: float, temperature: float) -> bool:
    """Decide whether annealing makes a move: always if it lowers the cost, and else by chance.

    The chance falls as `cost_change` rises, and as the temperature falls (the paper's Equation 12).
    """
    exponent = cost_change / temperature
    return cost_change < 0 or (
        exponent < MAX_EXPONENT and uniform(state.random) < 1 / (1 + math.exp(exponent))
    )


@kernel_entry
def sweep(
    problem: Problem, state: State, stops: Array, temperature: float, sweep_number: int
) -> int:
    """Make one pass of simulated annealing, trying to move each of `stops` to another trip.

    Each stop takes the first move that is accepted at this temperature. Returns how many moved.
    """
    move_count, tenure = 0, state.tabu.shape[1]
    for trip_number in range(len(state.trips)):
        set_remoteness(problem, state, trip_number)
    for stop in stops:
        moved_behind, source_trip = -1, state.links[stop].trip
        removal = removal_change(problem, state, stop)
        for rank in range(find_neighbors(problem, state, stop)):
            anchor = state.neighbors[rank]
            change = removal + insertion_change(problem, state, anchor, stop)
            if is_accepted(state, change, temperature) and not is_tabu(state, anchor, stop):
                move_stop(problem, state, anchor, stop)
                set_remoteness(problem, state, source_trip)
                set_remoteness(problem, state, state.links[stop].trip)
                moved_behind = anchor
                move_count += 1
                break
        if tenure:
            state.tabu[stop, sweep_number % tenure] = moved_behind
    return move_count
