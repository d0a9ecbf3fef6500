"""A whole plan packed in one array: its stops in order, with a mark after each trip and bus.

A trip's mark is TRIP_ENDS less its turns.
"""

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import Problem
from solver.problem.solution import StopOrder, turns_in, with_turns
from solver.runtime.kernel import kernel, kernel_entry
from solver.search.changes import assign_stop, begin_step, open_trip
from solver.search.measuring import measure_trip
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import head_of, retime

BUS_ENDS, TRIP_ENDS = -1, -2


def load_buses(
    problem: Problem,
    state: State,
    params: Params,
    buses: list[list[StopOrder]],
    kinds: Array | int = 0,
) -> None:
    """Give a new state its plan, on buses of these kinds."""
    state.counters["buses"] = state.counters["best_buses"] = len(buses)
    state.buses["kind"][: len(buses)] = kinds
    packed = [mark for bus in buses for mark in packed_bus(bus)]
    state.best[: len(packed)] = packed
    unpack(problem, state, params)


def packed_bus(bus: list[StopOrder]) -> list[int]:
    return [*(mark for trip in bus for mark in (*trip, TRIP_ENDS - turns_in(trip))), BUS_ENDS]


def best_buses(state: State) -> list[list[StopOrder]]:
    """Unpack a state's best plan, as each bus's trips."""
    end = np.flatnonzero(state.best == BUS_ENDS)[state.counters["best_buses"][0] - 1]
    return unpacked_buses(state.best[: end + 1])


def unpacked_buses(marks: Array) -> list[list[StopOrder]]:
    """Each bus's trips, from packed buses that lie end to end."""
    buses: list[list[StopOrder]] = [[]]
    stops: list[int] = []
    for mark in marks[:-1].tolist():
        if mark == BUS_ENDS:
            buses.append([])
        elif mark <= TRIP_ENDS:
            buses[-1].append(with_turns(stops, TRIP_ENDS - mark))
            stops.clear()
        else:
            stops.append(mark)
    return buses


@kernel_entry
def unpack(problem: Problem, state: State, params: Params) -> None:
    """Build the state's buses and trips from the packed plan."""
    at = 0
    for bus in range(state.counters[0].buses):
        begin_step(state)
        trip = head_of(problem, bus)
        state.trips[trip].bus = bus
        while state.best[at] != BUS_ENDS:
            trip = open_trip(problem, state, problem.stops[state.best[at]].school, trip)
            while state.best[at] >= 0:
                assign_stop(problem, state, trip, state.trips[trip].size, state.best[at])
                at += 1
            state.trips[trip].turns, at = TRIP_ENDS - state.best[at], at + 1
            measure_trip(problem, state, trip)
        at += 1
        retime(problem, state, params, bus)


@kernel_entry
def pack(problem: Problem, state: State) -> None:
    """`keep_as_best`, for Python to call."""
    keep_as_best(problem, state)


@kernel
def keep_as_best(problem: Problem, state: State) -> None:
    """Pack the present plan, without its empty buses."""
    counters, at = state.counters[0], 0
    counters.best_buses = 0
    for school in range(len(problem.schools)):
        state.best_shifts[school] = problem.schools[school].shift
    for bus in range(counters.buses):
        trip = state.trips[head_of(problem, bus)].after
        if trip == NONE:
            continue
        while trip != NONE:
            for position in range(state.trips[trip].size):
                state.best[at] = state.calls[trip, position].stop
                at += 1
            state.best[at] = TRIP_ENDS - state.trips[trip].turns
            trip, at = state.trips[trip].after, at + 1
        state.best[at] = BUS_ENDS
        counters.best_buses, at = counters.best_buses + 1, at + 1
