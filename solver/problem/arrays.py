"""`Problem`, which holds one period or a whole day as the arrays that the stages work on."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.dwell import Dwell
from solver.model.groups import MOST_SCHOOLS
from solver.model.search import SHIFT_MINUTES

TOLERANCE = 1e-3
"""The seconds by which a time may pass its limit.

It absorbs the rounding of the single-precision tables, and is a tenth of what the check allows.
"""
UNREACHABLE = 1e9
"""The seconds of a drive that no trip may make."""
UNLIMITED = 10**9
"""The count of a kind of bus of which the district can have as many as it needs."""
SWITCH_SECONDS = 1e6
"""The cost of one student going home on a different bus. It outweighs any driving."""
FORBIDDEN_SWITCH_SECONDS = 1e13
"""The cost of that switch when the rules require the same bus both ways."""
CITY_STOPS = 4000
"""With this many stops in a period, there is no time to treat a district like a small one."""
SHIFT_SECONDS = 60.0 * SHIFT_MINUTES
"""The length of one step by which a school's bells may move."""

STOP = np.dtype(
    [
        ("row", np.int64),  # between[row + b] is the drive from here to stop b
        ("load", np.int64),  # its students, packed as `loads.py` describes
        ("school", np.int32),
        ("students", np.int32),
        ("service", np.float64),  # the time that the bus stands here
        ("deadline", np.float64),  # the longest path, to the end of this stop, that its ride allows
        ("margin", np.float64),  # the margin for the time that the bus stands here
        ("margin_allowance", np.float64),  # how late even a direct trip is, on a slow day
        ("from_school", np.float64),  # the drive here from its school
        ("to_yard", np.float64),  # the drive from here to the nearest yard
        ("approach", np.int32),  # its place and the way that the bus faces, as `Travel` numbers it
        ("other", np.int32),  # the entry for the same stop facing the other way, or -1
        ("primary", np.int32),  # of those two, the one nearer the school, which stands for both
        ("lock", np.int32),  # the number of the locked trip that this stands for, or -1
        ("share", np.int32),  # which busload this is, of those that its stop is divided into
        ("member", np.int32),  # its school's index in that school's group
    ],
    align=True,
)
"""An entry of `Problem.stops`."""

SCHOOL = np.dtype(
    [
        ("first", np.int32),  # its stops are first, first + 1, ..., end - 1
        ("end", np.int32),
        ("group_first", np.int32),  # the same range for its group, or its own if it is in none
        ("group_end", np.int32),
        ("leader", np.int32),  # the school whose number stands for the group
        ("is_grouped", np.bool_),
        ("opens", np.float64),  # the earliest that a trip may start here
        ("closes", np.float64),  # the latest that a trip may start here
        ("least_loading", np.float64),  # how long after it opens a bus may first leave
        ("margin_rate", np.float64),  # a short drive's margin, as a share of its time
        ("margin_growth", np.float64),  # what that share gains for each second of the drive
        ("most_margin_rate", np.float64),
        ("dwell_margin", np.float64),  # the margin for the time that a bus stands here
        ("extra_margin", np.float64),  # more margin, before each trip, if a simulation asked for it
        ("max_ride", np.float64),
        ("from_yard", np.float64),  # the drive here from the nearest yard
        ("morning", np.float64),  # 1 in a morning, where time runs backward, and otherwise 0
        ("place", np.int64),  # its number among the district's places
        ("has_own_limits", np.bool_),  # if not, a trip fits its ride limit when its last stop does
        ("twin", np.int32),  # the next in the ring of entries whose bells move together, or -1
        ("shift", np.int64),  # how many steps its bells have moved; positive is later on the clock
        ("least_shift", np.int64),
        ("most_shift", np.int64),
        ("members", np.int32, (MOST_SCHOOLS,)),  # the schools of its group, padded with itself
        ("to_members", np.float64, (MOST_SCHOOLS,)),  # the drive to each of them
    ],
    align=True,
)
"""An entry of `Problem.schools`."""

KIND = np.dtype(
    [
        ("capacity", np.int64),  # packed as `loads.py` describes
        ("count", np.int64),  # how many such vehicles there are, with an aide or without
        ("price", np.float64),
        ("most_aides", np.int64),  # the fleet's limit on aides, which is the same in every entry
    ]
)
"""An entry of `Problem.kinds`."""

TWIN = np.dtype(
    [
        ("next", np.int32),  # the primary entry of the same students in the other period, or -1
        ("before", np.int32),  # the stop whose `next` this is
        ("students", np.float64),  # how many count as switching if `next` is on another bus
    ]
)
"""An entry of `Problem.twins`."""

TODAY = np.dtype(
    [
        ("before", np.int32),  # the primary entry of the stop before it, -1 for the school, or ANY
        ("bus", np.int32),  # the bus that serves it, or ANY
        ("trip_size", np.int32),  # the number of stops on its trip
        ("follows", np.int32),  # 1 if its trip follows another on that bus
    ]
)
"""An entry of `Problem.todays`: where a stop is in today's plan."""

NOT_IN_TODAYS_PLAN = -2
"""The value of every `TODAY` field for a stop that today's plan does not have."""


class Problem(NamedTuple):
    """The stops, schools, drive times and buses of one period or a whole day, as arrays.

    All times are in seconds. A stop with more students than a bus holds appears as several stops.
    A stop where a bus may face either way has two neighboring entries in `stops`, and a solution
    holds one of them.

    A trip's bus must be at the school for its *lead*. The trip then *starts* inside the school's
    window, and ends a *span* later. The span is its loading plus its *path*, which is the drives
    to its stops and the time at them. The time at the school counts as lead in a reversed morning,
    and as loading in an afternoon. The layover between trips counts as lead in both.

    Those times are *guarded*: each drive and stop also has a *margin*, as `margins.py` describes.
    Rides and costs use the expected times, without margins. A morning bus cannot leave a stop
    before its printed time, so the margin of a morning trip's path must fit inside its school's
    window. A stop has an allowance for more if its direct trip would be late, or if the window is
    too narrow to aim for.

    A locked trip appears as one stop, whose service time is the trip's whole path and which is
    UNREACHABLE from the school's other stops. So every stage leaves it alone without knowing about
    locks. A locked trip that serves several schools gets an entry of its own in `schools`, whose
    window is the one in which that trip can start.

    All the stops of a group of schools have one table of drives. In it, the drive to another
    school's stop at the same place is negative, since the bus does not spend the fixed part of the
    service time again.
    """

    stops: Array
    """The `STOP` records, ordered by group and then by school."""
    schools: Array
    """The `SCHOOL` records, ordered by their early bell."""
    bells: Array
    """Each school's early bell, in rising order. The paper's costs assume that trips start then."""
    between: Array
    """The drives between stops: a square table for each group, flattened and laid end to end."""
    to_school: Array
    """The deadhead from each stop (the row) to each school (the column)."""
    points: Array
    """Each stop's position on a flat plane."""
    kinds: Array
    """The `KIND` records: the types of bus, as `kinds.py` describes them."""
    seats: int
    """The most students that any bus can take."""
    stop_dwell: Dwell
    school_dwell: Dwell
    layover_seconds: float
    """The layover: the time that a bus must have in hand between trips."""
    far_allowance: float
    """For a stop too far away to meet its ride limit, the time allowed beyond its direct ride."""
    ride_includes_boarding: bool
    """Whether the time at a student's own stop counts toward that student's ride."""
    has_two_approaches: bool
    """Whether any stop has two approaches."""
    has_margins: bool = False
    """Whether there is an on-time target. If not, every margin is 0."""
    has_priorities: bool = False
    """Whether either weight below is above 0. `priorities.py` sets this, them and `todays`."""
    ride_weight: float = 0.0
    """What a second of one student's ride costs, in seconds of driving."""
    keep_weight: float = 0.0
    """What it costs to break one stop-to-stop link of today's plan, in seconds of driving."""
    todays: Array = np.zeros(0, TODAY)
    """Each stop's place in today's plan, if there is a keep weight."""
    from_members: Array = np.zeros((0, MOST_SCHOOLS), np.float32)
    """The drive to each stop from each school of its group. It is empty if none share trips."""
    shared_wait: float = 0.0
    """How long after its window closes a trip may start at a school that is not its first."""
    first_afternoon_stop: int = 0
    """In a whole day, the number of the afternoon's first stop. It is 0 for a single period."""
    has_twins: bool = False
    """Whether any students ride in both periods, and so should have the same bus in both."""
    twins: Array = np.zeros(0, TWIN)
    """For each primary entry, its links in the ring of stops that belong on the same bus.

    A ring has two stops, one in each period, unless a locked trip joins more.
    """
    switch_seconds: float = SWITCH_SECONDS
    """What each student who goes home on a different bus costs."""

    @property
    def is_mixed(self) -> bool:
        """Return whether the fleet has more than one kind of bus."""
        return len(self.kinds) > 1

    @property
    def has_groups(self) -> bool:
        """Return whether any schools may share trips, with their students on one bus together."""
        return bool(len(self.from_members))

    @property
    def forbids_switches(self) -> bool:
        """Return whether students must go home on the bus that brought them."""
        return self.has_twins and self.switch_seconds == FORBIDDEN_SWITCH_SECONDS

    @property
    def primaries(self) -> Array:
        """Return one index into `stops` for each stop, however many ways a bus may face there."""
        return np.flatnonzero(self.stops["primary"] == np.arange(len(self.stops)))


def with_shifts(problem: Problem, shifts: Array) -> Problem:
    """Return the problem with the times allowed for each school's trips moved to a new bell time.

    `shifts` says how far each school's bell is from its original time, in steps of `SHIFT_SECONDS`.
    """
    schools = problem.schools.copy()
    direction = 1 - 2 * schools["morning"]  # -1 in a morning, where time runs backward
    moved_seconds = SHIFT_SECONDS * (shifts - schools["shift"]) * direction
    schools["opens"] += moved_seconds
    schools["closes"] += moved_seconds
    schools["shift"] = shifts
    return problem._replace(schools=schools)


def inbound_table(problem: Problem) -> Array:
    """Return the stop-to-stop drive times transposed, for quick reading of the drives into a stop.

    If every drive takes as long both ways, the result is `problem.between` itself, not a copy.
    """
    inbound = np.empty_like(problem.between)
    for first, end in group_ranges(problem.schools):
        outbound = table_of(problem, problem.between, first, end)
        table_of(problem, inbound, first, end)[:] = outbound.T
    return problem.between if np.array_equal(inbound, problem.between) else inbound


def table_of(problem: Problem, cells: Array, first: int, end: int) -> Array:
    """Return the square table of drive times among stops `first` up to `end`, without copying it.

    Those must be all the stops of one school, or of schools that may share trips. `cells` is a flat
    array of such tables laid end to end, like `problem.between`.
    """
    start = problem.stops["row"][first] + first
    size = end - first
    return cells[start : start + size**2].reshape(size, size)


def group_ranges(schools: Array) -> list[tuple[int, int]]:
    """Return the stop numbers, as (first, end), of each group of schools that may share trips.

    A school that shares with none counts as a group. Each range has its own table of drive times.
    """
    return sorted(set(schools[["group_first", "group_end"]].tolist()))
