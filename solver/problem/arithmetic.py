"""The arithmetic of a trip, as kernels that every stage shares."""

from typing import Any

import numpy as np

from solver.model.arrays import Array
from solver.model.dwell import add_dwell
from solver.problem.arrays import TOLERANCE, Problem
from solver.problem.loads import has_room, students_in, wheelchairs_in
from solver.runtime.kernel import kernel

_add_dwell = kernel(add_dwell)
fits, students_of, wheelchairs_of = kernel(has_room), kernel(students_in), kernel(wheelchairs_in)


@kernel
def fits_some_bus(problem: Problem, load: int) -> bool:
    """Whether any kind of bus has room for this load."""
    found = False
    for kind in problem.kinds:
        found |= fits(kind.capacity, load)
    return found


@kernel
def primary_of(problem: Problem, stop: int) -> int:
    """The entry that stands for a stop, whichever of its approaches this is."""
    return int(problem.stops[stop].primary) if problem.has_choices else stop


@kernel
def leg(problem: Problem, origin: int, stop: int) -> float:
    """The drive to a stop from another of its group. -1 is its school, and -2 - m its member m."""
    if origin == -1:
        return np.float64(problem.stops[stop].from_school)
    if origin < 0:
        return np.float64(problem.from_members[stop, -2 - origin])
    return np.float64(problem.between[problem.stops[origin].row + stop])


@kernel
def detour(problem: Problem, before: int, stop: int, after: int) -> float:
    """What a stop adds to a path between two others; -1 is the school before, or nothing after."""
    added: float = leg(problem, before, stop) + problem.stops[stop].service
    if after >= 0:
        added += leg(problem, stop, after) - leg(problem, before, after)
    return added


@kernel
def ride_fits(problem: Problem, path: float, stop: int) -> bool:
    """Whether a stop keeps to its ride limit, after this path from the school to its end."""
    return bool(path <= problem.stops[stop].deadline + TOLERANCE)


@kernel
def time_at_school(problem: Problem, load: int) -> float:
    """How long it takes to take this load aboard, or to set it down."""
    return float(_add_dwell(0.0, problem.school_dwell, students_of(load), wheelchairs_of(load)))


@kernel
def trip_seconds(problem: Problem, path: float, load: int) -> float:
    """A trip's whole time, that at the school included (the paper's Equation 3)."""
    students, wheelchairs = students_of(load), wheelchairs_of(load)
    return float(_add_dwell(path + problem.spare, problem.school_dwell, students, wheelchairs))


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


@kernel
def every_ride_fits(problem: Problem, order: Any, size: int, position: int, added: int) -> bool:
    """Whether every stop keeps to its own limit, once one is added among the first `size` of these.

    Where no stop has a limit of its own, `ride_fits` for the last says the same, and sooner.
    """
    path, before = 0.0, -1
    for at in range(size + 1):
        stop = added if at == position else order[at - (at > position)]
        path, before = path + leg(problem, before, stop) + problem.stops[stop].service, stop
        if not ride_fits(problem, path + TOLERANCE / 2, stop):
            return False
    return True
