"""The arithmetic of a trip, as kernels that every stage shares."""

import numpy as np

from solver.model.arrays import Array
from solver.model.dwell import add_dwell
from solver.problem.arrays import TOLERANCE, Problem
from solver.runtime.kernel import kernel

_add_dwell = kernel(add_dwell)


@kernel
def leg(problem: Problem, origin: int, stop: int) -> float:
    """The drive to a stop from another stop of its school, or from the school if `origin` < 0."""
    if origin < 0:
        return np.float64(problem.stops[stop].from_school)
    return np.float64(problem.between[problem.stops[origin].row + stop])


@kernel
def detour(problem: Problem, before: int, stop: int, after: int) -> float:
    """What a stop adds to a path between two others; -1 is the school before, or nothing after."""
    added: float = leg(problem, before, stop) + problem.stops[stop].service
    if after >= 0:
        added += leg(problem, stop, after) - leg(problem, before, after)
    return added


@kernel
def ride_fits(problem: Problem, path: float, last: int) -> bool:
    """Whether a trip with this path and this last stop keeps to its ride limit."""
    stop = problem.stops[last]
    return bool(path - stop.off_ride <= problem.schools[stop.school].max_ride + TOLERANCE)


@kernel
def time_at_school(problem: Problem, load: int) -> float:
    """How long it takes to load or unload this many students."""
    return float(_add_dwell(0.0, problem.school_dwell, load))


@kernel
def trip_seconds(problem: Problem, path: float, load: int) -> float:
    """A trip's whole time, that at the school included (the paper's Equation 3)."""
    return float(_add_dwell(path + problem.spare, problem.school_dwell, load))


@kernel
def compatible_weight(problem: Problem, seconds: float, last: int, weights: Array) -> int:
    """Sum `weights` over the schools whose bell a trip leaves its bus in time for (Equation 4)."""
    bells = problem.bells
    end = bells[problem.stops[last].school] + seconds - TOLERANCE
    low, high = 0, len(bells)
    while low < high:
        middle = (low + high) // 2
        if bells[middle] < end:
            low = middle + 1
        else:
            high = middle
    deadheads, total = problem.to_school[last], 0
    # An unsigned index needs no test for wrapping, which lets this loop use vector instructions.
    for school in range(np.uint64(low), np.uint64(len(bells))):
        total += weights[school] * (end + deadheads[school] <= bells[school])
    return total
