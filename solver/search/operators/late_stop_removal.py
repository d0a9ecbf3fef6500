"""Take stops off a bus until it breaks no rule."""

from solver.problem.arithmetic import fits, wheelchairs_of
from solver.problem.arrays import TOLERANCE, Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below
from solver.search.changes import remove_string
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import head_of, retime


@kernel
def trip_to_shorten(problem: Problem, state: State, bus: int) -> int:
    """The first trip that is too long or too full; or the first late one, or the one before."""
    at = state.trips[head_of(problem, bus)].after
    while at != NONE:
        trip = state.trips[at]
        if trip.ready + trip.lead > trip.closes + TOLERANCE:
            return int(trip.before if below(state.random, 2) else at)
        if trip.too_long or not fits(trip.capacity, trip.load):
            break
        at = trip.after
    return int(at)


@kernel
def remove_late_stops(problem: Problem, state: State, params: Params, bus: int) -> None:
    """Pool the last stop of a trip that is late, too long or too full, until the bus is in order.

    Where a trip has too many wheelchairs, it is the last stop with one.
    """
    while True:
        retime(problem, state, params, bus)
        if not state.buses[bus].broken:
            return
        number = trip_to_shorten(problem, state, bus)
        trip, at = state.trips[number], state.trips[number].size - 1
        if wheelchairs_of(trip.load) > wheelchairs_of(trip.capacity):
            while not wheelchairs_of(problem.stops[state.calls[number, at].stop].load):
                at -= 1
        remove_string(problem, state, number, at, 1)
