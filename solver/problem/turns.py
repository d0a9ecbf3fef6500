"""The order in which a shared trip calls at its schools, and the times that follow from it.

Its *turns* are one integer. From the lowest bits up, each four hold a school's place in its group,
plus one. As everywhere in a problem, the schools come before the stops.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.groups import MOST_SCHOOLS
from solver.problem.arithmetic import time_at_school
from solver.problem.arrays import TOLERANCE, Problem
from solver.runtime.kernel import kernel, kernel_entry, kernel_inline

BITS = 4
ONE = (1 << BITS) - 1
"""The mask of one turn. Turns that are larger have several schools."""

MEMBER = np.dtype(
    [
        ("load", np.int64),
        ("head_start", np.float64),  # how long its students ride before the last school is left
        ("latest", np.float64),  # the latest start of a trip that never waits and is in time there
        ("slack", np.float64),  # what its rides have in hand, before their head start
    ]
)
"""One school's part of a trip."""


class AtSchools(NamedTuple):
    """A trip's calls at its schools, as if they were a call at one."""

    first: int
    origin: int
    """The last of them, as `leg` takes it."""
    opens: float
    closes: float
    lead: float
    loading: float
    """From its start at the first until it leaves the last, with any wait for a bell."""
    driving: float
    is_in_time: bool


def turns_of(members: Iterable[int]) -> int:
    return sum(member + 1 << BITS * turn for turn, member in enumerate(members))


def members_of(turns: int) -> list[int]:
    return [own - 1 for turn in range(MOST_SCHOOLS) if (own := turns >> BITS * turn & ONE)]


@kernel
def member_at(turns: int, turn: int) -> int:
    """The member that has this turn, or -1 past the last."""
    return (turns >> BITS * turn & ONE) - 1


@kernel
def turn_count(turns: int) -> int:
    count = 0
    while turns >> BITS * count:
        count += 1
    return count


@kernel
def with_turn(turns: int, turn: int, member: int) -> int:
    """With a member put in at this turn."""
    earlier = turns & (1 << BITS * turn) - 1
    return earlier | member + 1 << BITS * turn | (turns - earlier) << BITS


@kernel
def without_turn(turns: int, turn: int) -> int:
    return turns & (1 << BITS * turn) - 1 | turns >> BITS * (turn + 1) << BITS * turn


@kernel_inline
def at_schools(problem: Problem, school: int, turns: int, members: Array) -> AtSchools:
    """Time these turns in this school's group, and set the members' head starts from their loads.

    The window is that of the starts at which the bus waits least: Vidal and others' concatenation.
    """
    group, count = problem.schools[school].members, turn_count(turns)
    first = before = group[member_at(turns, 0)]
    opens, closes, lead, offset, driving, is_in_time = -np.inf, np.inf, 0.0, 0.0, 0.0, True
    for turn in range(count):
        member = member_at(turns, turn)
        own, part = problem.schools[group[member]], members[member]
        stay = time_at_school(problem, part.load)
        if turn:
            driving += problem.schools[before].to_members[member]
            offset += problem.schools[before].to_members[member] + own.morning * stay
        else:
            lead = problem.spare + own.morning * stay
        part.latest = own.closes + (problem.shared_wait if turn else 0.0) - offset
        opens, closes = max(opens, own.opens - offset), min(closes, part.latest)
        is_in_time &= opens <= part.latest + TOLERANCE / 2
        offset += (1 - own.morning) * stay
        part.head_start, before = -offset, group[member]
    wait = 0.0
    for turn in range(count - 1, -1, -1):  # each school is called at as late as the others allow
        part = members[member_at(turns, turn)]
        wait = max(wait, opens - part.latest)
        part.head_start += offset + wait
    origin = -2 - member_at(turns, count - 1)
    start = min(opens, closes)
    return AtSchools(int(first), origin, start, closes, lead, offset + wait, driving, is_in_time)


@kernel_entry
def _at_schools(problem: Problem, school: int, turns: int, members: Array) -> AtSchools:
    return at_schools(problem, school, turns, members)


def time_turns(problem: Problem, order: tuple[int, ...], turns: int) -> tuple[AtSchools, Array]:
    """`at_schools` for a trip with these stops, outside any kernel; and each stop's head start."""
    stops, members = problem.stops[list(order)], np.zeros(MOST_SCHOOLS, MEMBER)
    np.add.at(members["load"], stops["member"], stops["load"])
    times = _at_schools(problem, int(stops["school"][0]), turns, members)
    return times, members["head_start"][stops["member"]]
