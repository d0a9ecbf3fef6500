"""Pack a whole plan into one array of integers, and unpack it again.

The array has each bus's stops in order, with a negative mark after each trip and each bus. A bus's
mark is BUS_ENDS. A trip's mark is TRIP_ENDS minus its packed school order.
"""

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import Problem
from solver.problem.solution import StopOrder, school_order_of, with_school_order
from solver.runtime.kernel import kernel, kernel_entry
from solver.search.changes import assign_stop, begin_step, open_trip
from solver.search.measuring import measure_trip
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import head_of, retime_bus

BUS_ENDS, TRIP_ENDS = -1, -2


def load_buses(
    problem: Problem,
    state: State,
    params: Params,
    buses: list[list[StopOrder]],
    kinds: Array | int = 0,
) -> None:
    """Load a plan, given as each bus's trips, into an empty search state.

    `kinds` has each bus's type, or one type for all.
    """
    state.counters["bus_count"] = state.counters["best_bus_count"] = len(buses)
    state.buses["kind"][: len(buses)] = kinds
    packed_plan = [value for bus in buses for value in packed_bus(bus)]
    state.best_plan[: len(packed_plan)] = packed_plan
    unpack_best_plan(problem, state, params)


def packed_bus(bus: list[StopOrder]) -> list[int]:
    """Return a bus's stops as one list, with a negative mark after each trip and at the end."""
    values: list[int] = []
    for trip in bus:
        values += trip
        values.append(TRIP_ENDS - school_order_of(trip))
    values.append(BUS_ENDS)
    return values


def best_buses(state: State) -> list[list[StopOrder]]:
    """Return each bus's trips in the best plan that a search state has saved."""
    bus_ends = np.flatnonzero(state.best_plan == BUS_ENDS)
    plan_end = bus_ends[state.counters["best_bus_count"][0] - 1]
    return unpacked_buses(state.best_plan[: plan_end + 1])


def unpacked_buses(packed_plan: Array) -> list[list[StopOrder]]:
    """Decode a plan from one flat array of integers into each bus's list of trips.

    The array has stop numbers in order, with a negative mark after each trip and each bus.
    """
    buses: list[list[StopOrder]] = [[]]
    stops: list[int] = []
    for value in packed_plan[:-1].tolist():
        if value == BUS_ENDS:
            buses.append([])
        elif value <= TRIP_ENDS:
            buses[-1].append(with_school_order(stops, TRIP_ENDS - value))
            stops.clear()
        else:
            stops.append(value)
    return buses


@kernel_entry
def unpack_best_plan(problem: Problem, state: State, params: Params) -> None:
    """Build an empty state's buses and trips from the packed plan in `state.best_plan`.

    That is a flat array of stop numbers, with a negative mark after each trip and each bus.
    """
    index = 0
    for bus in range(state.counters[0].bus_count):
        begin_step(state)
        trip = head_of(problem, bus)
        state.trips[trip].bus = bus
        while state.best_plan[index] != BUS_ENDS:
            trip = open_trip(problem, state, problem.stops[state.best_plan[index]].school, trip)
            while state.best_plan[index] >= 0:
                assign_stop(problem, state, trip, state.trips[trip].size, state.best_plan[index])
                index += 1
            state.trips[trip].school_order = TRIP_ENDS - state.best_plan[index]
            index += 1
            measure_trip(problem, state, trip)
        index += 1
        retime_bus(problem, state, params, bus)


@kernel_entry
def save_as_best(problem: Problem, state: State) -> None:
    """Save a thread's current plan as its best so far.

    It only wraps the compiled `keep_as_best`, which Python cannot call directly.
    """
    keep_as_best(problem, state)


@kernel
def keep_as_best(problem: Problem, state: State) -> None:
    """Save the state's current plan and bell times as its best, leaving out any empty buses."""
    counters, index = state.counters[0], 0
    counters.best_bus_count = 0
    for school in range(len(problem.schools)):
        state.best_shifts[school] = problem.schools[school].shift
    for bus in range(counters.bus_count):
        trip = state.trips[head_of(problem, bus)].after
        if trip == NONE:
            continue
        while trip != NONE:
            for position in range(state.trips[trip].size):
                state.best_plan[index] = state.visits[trip, position].stop
                index += 1
            state.best_plan[index] = TRIP_ENDS - state.trips[trip].school_order
            index += 1
            trip = state.trips[trip].after
        state.best_plan[index] = BUS_ENDS
        index += 1
        counters.best_bus_count += 1
