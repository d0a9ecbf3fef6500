"""Take stops off a bus until it breaks no rule."""

from solver.fleet.editing import remove_string
from solver.fleet.state import NONE, State
from solver.fleet.timing import head_of, lead, retime
from solver.fleet.tuning import Tuning
from solver.kernel import below, kernel
from solver.outbound.problem import TOLERANCE, Problem, ride_fits


@kernel
def trip_to_shorten(problem: Problem, state: State, bus: int) -> int:
    """The first trip that rides too long; or the first that is late, or the one before it."""
    at = state.trips[head_of(problem, bus)].after
    while at != NONE:
        trip = state.trips[at]
        school = problem.schools[trip.school]
        if trip.ready + lead(problem, school, trip.load) > school.closes + TOLERANCE:
            return int(trip.before if below(state.random, 2) else at)
        if trip.size > 1 and not ride_fits(problem, trip.path, trip.last):
            break
        at = trip.after
    return int(at)


@kernel
def shed_stops(problem: Problem, state: State, tuning: Tuning, bus: int) -> None:
    while True:
        retime(problem, state, tuning, bus)
        if not state.buses[bus].broken:
            return
        trip = trip_to_shorten(problem, state, bus)
        remove_string(problem, state, trip, state.trips[trip].size - 1, 1)
