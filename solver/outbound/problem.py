"""One period as arrays, and the arithmetic of a trip that every stage shares."""

from typing import NamedTuple

import numpy as np

from solver.kernel import Array, kernel

TOLERANCE = 1e-3
"""Seconds. It absorbs the single-precision tables, and is a tenth of what the check allows."""

STOP = np.dtype(
    [
        ("row", np.int64),  # between[row + b] is the drive from here to stop b
        ("school", np.int32),
        ("students", np.int32),
        ("service", np.float64),
        ("off_ride", np.float64),  # the part of `service` that is no ride, if this stop is last
        ("from_school", np.float64),
        ("to_yard", np.float64),
        ("place", np.int64),
    ],
    align=True,
)
SCHOOL = np.dtype(
    [
        ("first", np.int32),  # its stops are first, first + 1, ..., end - 1
        ("end", np.int32),
        ("opens", np.float64),
        ("closes", np.float64),
        ("max_ride", np.float64),
        ("from_yard", np.float64),
        ("place", np.int64),
    ],
    align=True,
)


class Problem(NamedTuple):
    """All times are seconds. A stop larger than a bus appears as several stops.

    A trip needs its *lead* at the school, *starts* inside the window, and ends a *span* later.
    The span is its loading plus its *path*: the drives to its stops and the time at them.
    The time at school is lead in a reversed morning, and loading in an afternoon.
    """

    stops: Array
    schools: Array
    bells: Array
    """Each school's early bell, in rising order: the start that the paper's costs assume."""
    between: Array
    to_school: Array
    """The deadhead from each stop to each school."""
    points: Array
    seats: int
    lead_fixed: float
    lead_per_student: float
    loading_fixed: float
    loading_per_student: float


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
    stop = problem.stops[last]
    return bool(path - stop.off_ride <= problem.schools[stop.school].max_ride + TOLERANCE)


@kernel
def trip_seconds(problem: Problem, path: float, load: int) -> float:
    """A trip's whole time, that at the school included (the paper's Equation 3)."""
    per_student = problem.lead_per_student + problem.loading_per_student
    return path + problem.lead_fixed + problem.loading_fixed + per_student * load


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
