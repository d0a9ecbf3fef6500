"""One period as the arrays that the stages work on."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.dwell import Dwell
from solver.model.groups import MOST_SCHOOLS
from solver.model.search import SHIFT_MINUTES

TOLERANCE = 1e-3
"""Seconds. It absorbs the single-precision tables, and is a tenth of what the check allows."""

UNREACHABLE = 1e9
UNLIMITED = 10**9
SWITCH_SECONDS, FORBIDDEN = 1e6, 1e13
"""What it costs that a student goes home on another bus: more than any driving, or too much."""
CITY_STOPS = 4000
"""From so many stops in a period, time is too short to treat a district as a small one is."""
SHIFT_SECONDS = 60.0 * SHIFT_MINUTES

STOP = np.dtype(
    [
        ("row", np.int64),  # between[row + b] is the drive from here to stop b
        ("load", np.int64),  # as `loads.py` packs it
        ("school", np.int32),
        ("students", np.int32),
        ("service", np.float64),
        ("deadline", np.float64),  # the longest path, to the end of this stop, that its ride allows
        ("from_school", np.float64),
        ("to_yard", np.float64),
        ("approach", np.int32),  # as `Travel` numbers it
        ("other", np.int32),  # the entry for the same stop facing the other way, or -1
        ("primary", np.int32),  # of the two, the one nearer the school, which stands for the stop
        ("lock", np.int32),  # which locked trip this stands for, or -1
        ("share", np.int32),  # which of its stop's busloads this is
        ("member", np.int32),  # its school's place in its group
    ],
    align=True,
)
SCHOOL = np.dtype(
    [
        ("first", np.int32),  # its stops are first, first + 1, ..., end - 1
        ("end", np.int32),
        ("group_first", np.int32),  # likewise those of its group, or its own if it is in none
        ("group_end", np.int32),
        ("leader", np.int32),  # the school whose number stands for the group
        ("is_grouped", np.bool_),
        ("opens", np.float64),
        ("closes", np.float64),
        ("max_ride", np.float64),
        ("from_yard", np.float64),
        ("morning", np.float64),  # 1 where time runs backwards, and otherwise 0
        ("place", np.int64),
        ("has_own_limits", np.bool_),  # if not, a trip fits its ride limit when its last stop does
        ("twin", np.int32),  # the same school in the other period of a joined day, or -1
        ("shift", np.int64),  # how many steps its bells have moved, in real time
        ("least_shift", np.int64),
        ("most_shift", np.int64),
        ("members", np.int32, (MOST_SCHOOLS,)),  # the schools of its group
        ("to_members", np.float64, (MOST_SCHOOLS,)),  # the drive to each
    ],
    align=True,
)
KIND = np.dtype([("capacity", np.int64), ("count", np.int64), ("price", np.float64)])
TWIN = np.dtype(
    [
        ("next", np.int32),  # the primary of the same students in the other period, or -1
        ("before", np.int32),  # the one whose `next` this is
        ("students", np.float64),  # how many count as switching if `next` is on another bus
    ]
)
TODAY = np.dtype(
    [
        ("before", np.int32),  # the primary of the stop before it, -1 for the school, or ANY
        ("bus", np.int32),  # or ANY
        ("trip_size", np.int32),
        ("follows", np.int32),  # 1 if its trip follows another on that bus
    ]
)
ANY = -2
"""For a stop that today's plan does not have."""


class Problem(NamedTuple):
    """All times are seconds. A stop larger than a bus appears as several stops.

    A stop with two approaches has two neighboring entries in `stops`. A solution holds one.

    A trip needs its *lead* at the school, *starts* inside the window, and ends a *span* later.
    The span is its loading plus its *path*: the drives to its stops and the time at them.
    The time at school is lead in a reversed morning, and loading in an afternoon.
    Spare time between trips is lead in both.

    A locked trip appears as one stop, whose service is its whole path and which is UNREACHABLE
    from the school's other stops. So every stage leaves it alone without knowing of locks. One that
    is shared has a school to itself, whose window is the one in which it can start.

    A group's stops have one table. In it, a drive to another school's stop at the same place takes
    less than no time, since the fixed part of its service is not spent again.
    """

    stops: Array
    schools: Array
    bells: Array
    """Each school's early bell, in rising order: the start that the paper's costs assume."""
    between: Array
    to_school: Array
    """The deadhead from each stop to each school."""
    points: Array
    kinds: Array
    """The types of bus, as `kinds.py` describes them."""
    seats: int
    """The most students that any bus can take."""
    stop_dwell: Dwell
    school_dwell: Dwell
    spare: float
    far_allowance: float
    ride_includes_boarding: bool
    has_choices: bool
    """Whether any stop has two approaches."""
    has_priorities: bool = False
    """Whether either of these weights is above 0. `priorities.py` sets them, and `todays`."""
    ride_weight: float = 0.0
    """What a second of one student's ride costs, in seconds of driving."""
    keep_weight: float = 0.0
    """What it costs to break one link of today's plan, in seconds of driving."""
    todays: Array = np.zeros(0, TODAY)
    """For each stop, if there is a keep weight."""
    from_members: Array = np.zeros((0, MOST_SCHOOLS), np.float32)
    """If any schools share trips, the drive to each stop from each school of its group."""
    shared_wait: float = 0.0
    """How long after its window closes a trip may start at a school that is not its first."""
    afternoon: int = 0
    """In a whole day, the number of the afternoon's first stop. `whole_day.py` sets the rest."""
    has_twins: bool = False
    twins: Array = np.zeros(0, TWIN)
    """For each primary, the ring of those that belong on its bus. Only a lock makes it over 2."""
    switch_seconds: float = SWITCH_SECONDS

    @property
    def is_mixed(self) -> bool:
        return len(self.kinds) > 1

    @property
    def has_groups(self) -> bool:
        return bool(len(self.from_members))

    @property
    def forbids_switches(self) -> bool:
        return self.has_twins and self.switch_seconds == FORBIDDEN

    @property
    def primaries(self) -> Array:
        """One entry of `stops` for each stop that needs a trip."""
        return np.flatnonzero(self.stops["primary"] == np.arange(len(self.stops)))


def with_shifts(problem: Problem, shifts: Array) -> Problem:
    """The problem with each school's window moved to this shift, counted in steps of its bells."""
    schools = problem.schools.copy()
    moved = SHIFT_SECONDS * (shifts - schools["shift"]) * (1 - 2 * schools["morning"])
    schools["opens"] += moved
    schools["closes"] += moved
    schools["shift"] = shifts
    return problem._replace(schools=schools)


def inbound_table(problem: Problem) -> Array:
    """`between` transposed, so that the drives into one stop lie together in memory."""
    inbound = np.empty_like(problem.between)
    for first, end in group_ranges(problem.schools):
        table_of(problem, inbound, first, end)[:] = table_of(problem, problem.between, first, end).T
    return problem.between if np.array_equal(inbound, problem.between) else inbound


def table_of(problem: Problem, cells: Array, first: int, end: int) -> Array:
    """One group's square of an array that is laid out as `between` is."""
    start, size = problem.stops["row"][first] + first, end - first
    return cells[start : start + size**2].reshape(size, size)


def group_ranges(schools: Array) -> list[tuple[int, int]]:
    """The first stop and the end of each group, or school in none: those that have one table."""
    return sorted(set(schools[["group_first", "group_end"]].tolist()))
