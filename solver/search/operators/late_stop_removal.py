"""Take stops off a bus until it breaks no rule."""

from solver.problem.arrays import TOLERANCE, Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below
from solver.search.changes import remove_string
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import head_of, lead, retime


@kernel
def trip_to_shorten(problem: Problem, state: State, bus: int) -> int:
    """The first trip that rides too long; or the first that is late, or the one before it."""
    at = state.trips[head_of(problem, bus)].after
    while at != NONE:
        trip = state.trips[at]
        school = problem.schools[trip.school]
        if trip.ready + lead(problem, school, trip.load) > school.closes + TOLERANCE:
            return int(trip.before if below(state.random, 2) else at)
        if trip.too_long:
            break
        at = trip.after
    return int(at)


@kernel
def remove_late_stops(problem: Problem, state: State, params: Params, bus: int) -> None:
    """Pool the last stop of a trip that is late or too long, until the bus is in order."""
    while True:
        retime(problem, state, params, bus)
        if not state.buses[bus].broken:
            return
        trip = trip_to_shorten(problem, state, bus)
        remove_string(problem, state, trip, state.trips[trip].size - 1, 1)
