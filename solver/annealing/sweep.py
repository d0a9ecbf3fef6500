"""One pass over every stop: step 3.2 of the paper's Algorithm 2."""

import math

import numpy as np

from solver.annealing.state import State
from solver.annealing.surrogate import insertion_change, move, removal_change
from solver.model.arrays import Array
from solver.problem.arithmetic import students_of, trip_seconds
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel, kernel_entry
from solver.runtime.random import uniform

MAX_EXPONENT = 700.0


@kernel_entry
def fill_removal_costs(problem: Problem, state: State, costs: Array) -> None:
    """CR = βS·(stops on its trip) + βT·(its trip's time) + ε, for each stop (Equation 9)."""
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
    """List the closest stops on the school's other trips (Equation 10), and return how many."""
    weights, school = state.weights, problem.schools[problem.stops[stop].school]
    room, found, farthest = len(state.neighbors), 0, np.inf
    row, own = problem.stops[stop].row, state.links[stop].trip
    for other in range(school.first, school.end):
        trip = state.links[other].trip
        if trip < 0:
            continue
        drive = np.float64(state.inbound[row + other])
        closeness = state.trips[trip].remoteness + weights.beta_distance * drive
        if closeness >= farthest or trip == own:
            continue
        found = min(found + 1, room)
        at = found - 1
        while at > 0 and state.closeness[at - 1] > closeness:
            state.closeness[at], state.neighbors[at] = (
                state.closeness[at - 1],
                state.neighbors[at - 1],
            )
            at -= 1
        state.closeness[at], state.neighbors[at] = closeness, other
        if found == room:
            farthest = state.closeness[room - 1]
    return found


@kernel
def set_remoteness(problem: Problem, state: State, number: int) -> None:
    """βQ·(its students) + βT·(its time), for one trip."""
    trip, weights = state.trips[number], state.weights
    seconds = trip_seconds(problem, trip.path, trip.load)
    trip.remoteness = weights.beta_students * students_of(trip.load) + weights.beta_time * seconds


@kernel
def is_tabu(state: State, anchor: int, stop: int) -> bool:
    """Whether `anchor` was lately moved behind `stop`, which this move would reverse."""
    hits = 0
    for recent in state.tabu[anchor]:
        hits += recent == stop
    return hits > 0


@kernel
def is_accepted(state: State, change: float, temperature: float) -> bool:
    """Accept a move that improves, and any other with the chance of Equation 12."""
    exponent = change / temperature
    return change < 0 or (
        exponent < MAX_EXPONENT and uniform(state.random) < 1 / (1 + math.exp(exponent))
    )


@kernel_entry
def sweep(problem: Problem, state: State, order: Array, temperature: float, number: int) -> int:
    """Give each stop its first acceptable move, and return how many moved."""
    moves, tenure = 0, state.tabu.shape[1]
    for trip in range(len(state.trips)):
        set_remoteness(problem, state, trip)
    for stop in order:
        moved_behind, source = -1, state.links[stop].trip
        removal = removal_change(problem, state, stop)
        for rank in range(find_neighbors(problem, state, stop)):
            anchor = state.neighbors[rank]
            change = removal + insertion_change(problem, state, anchor, stop)
            if is_accepted(state, change, temperature) and not is_tabu(state, anchor, stop):
                move(problem, state, anchor, stop)
                set_remoteness(problem, state, source)
                set_remoteness(problem, state, state.links[stop].trip)
                moved_behind, moves = anchor, moves + 1
                break
        if tenure:
            state.tabu[stop, number % tenure] = moved_behind
    return moves
