"""One period as arrays, and the arithmetic of a trip that every stage shares."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.search import SHIFT_MINUTES
from solver.runtime.kernel import kernel

TOLERANCE = 1e-3
"""Seconds. It absorbs the single-precision tables, and is a tenth of what the check allows."""

UNREACHABLE = 1e9
SHIFT_SECONDS = 60.0 * SHIFT_MINUTES

STOP = np.dtype(
    [
        ("row", np.int64),  # between[row + b] is the drive from here to stop b
        ("school", np.int32),
        ("students", np.int32),
        ("service", np.float64),
        ("off_ride", np.float64),  # the part of `service` that is no ride, if this stop is last
        ("from_school", np.float64),
        ("to_yard", np.float64),
        ("place", np.int32),
        ("lock", np.int32),  # which locked trip this stands for, or -1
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
        ("morning", np.float64),  # 1 where time runs backwards, and otherwise 0
        ("place", np.int64),
        ("twin", np.int32),  # the same school in the other period of a joined day, or -1
        ("shift", np.int64),  # how many steps its bells have moved, in real time
        ("least_shift", np.int64),
        ("most_shift", np.int64),
    ],
    align=True,
)


class Problem(NamedTuple):
    """All times are seconds. A stop larger than a bus appears as several stops.

    A trip needs its *lead* at the school, *starts* inside the window, and ends a *span* later.
    The span is its loading plus its *path*: the drives to its stops and the time at them.
    The time at school is lead in a reversed morning, and loading in an afternoon.
    Spare time between trips is lead in both.

    A locked trip appears as one stop, whose service is its whole path and which is UNREACHABLE
    from the school's other stops. So every stage leaves it alone without knowing of locks.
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
    school_fixed: float
    school_per_student: float
    spare: float


def with_shifts(problem: Problem, shifts: Array) -> Problem:
    schools = problem.schools.copy()
    moved = SHIFT_SECONDS * (shifts - schools["shift"]) * (1 - 2 * schools["morning"])
    schools["opens"] += moved
    schools["closes"] += moved
    schools["shift"] = shifts
    return problem._replace(schools=schools)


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
    return path + problem.spare + problem.school_fixed + problem.school_per_student * load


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
