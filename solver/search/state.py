"""One thread's plan, its undo log and its scratch space.

A bus is a linked list of trips. It hangs from a *head*: a trip with no stops that stands for the
yard, so that every idle gap is "after some trip". The trips of a school, or of a group of
schools, use the numbers of its stops, since they are never more; the heads come after those.

A trip holds the approach that it takes to each stop. The pool, the placements and the list of
unserved stops know a stop by its primary.
"""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.groups import MOST_SCHOOLS
from solver.problem.arrays import Problem
from solver.problem.turns import MEMBER
from solver.runtime.random import random_state
from solver.search.neighbors import Neighbors

NONE = -1
RECENT_STOPS = 256

TRIP = np.dtype(
    [
        ("size", np.int32),
        ("last", np.int32),
        ("school", np.int32),  # the first that it calls at
        ("origin", np.int16),  # the last, as `leg` takes it
        ("turns", np.uint16),  # as `turns.py` packs them, or 0 outside any group
        ("before", np.int32),
        ("after", np.int32),
        ("next_school", np.int32),
        ("bus", np.int32),
        ("too_long", np.bool_),  # whether any ride is over its limit, or its schools' bells clash
        ("load", np.int64),
        ("capacity", np.int64),  # that of its bus
        ("opens", np.float64),  # these five are as `AtSchools` has them
        ("closes", np.float64),
        ("lead", np.float64),
        ("loading", np.float64),
        ("driving", np.float64),
        ("path", np.float64),
        ("priority_cost", np.float64),  # of its rides, and of the links of today's that it breaks
        ("deadhead", np.float64),  # to the next trip's school, or to the yard
        ("ready", np.float64),  # the earliest that the bus can be at this trip's school
        ("end", np.float64),  # the earliest that this trip can end
        ("deadline", np.float64),  # the latest that the bus may reach the next trip's school
        ("logged", np.int64),  # the last step that logged it
    ],
    align=True,
)
CALL = np.dtype([("stop", np.int32), ("leg", np.float32)], align=True)
BUS = np.dtype(
    [
        ("cost", np.float64),
        ("logged", np.int64),
        ("students", np.int32),
        ("kind", np.int32),
        ("broken", np.bool_),
    ],
    align=True,
)
PLACEMENT = np.dtype(
    [
        ("penalty", np.float64),  # as it stood at step `since`
        ("since", np.int64),
        ("weight", np.float64),  # by which its penalty is multiplied
        ("pooled", np.int64),  # the last step that put it in the pool
        ("trip", np.int32),
        ("waiting_at", np.int32),  # its place in the list of unserved stops
    ],
    align=True,
)
COUNTERS = np.dtype(
    [
        (name, np.int64)
        for name in (
            "step",
            "buses",
            "unserved",
            "pooled",
            "logged_trips",
            "logged_buses",
            "best_buses",
            "focus",
            "recent",
            "part_size",
            "moved",
            "shifted",
            "old_shift",
            "gap_searches",
        )
    ]
    + [
        ("old_cost", np.float64),
        ("switched", np.float64),  # students who go home on another bus
        ("old_switched", np.float64),
        ("switch_limit", np.float64),  # the most that a stop may pay to leave its twins' bus
    ],
    align=True,
)


class State(NamedTuple):
    """The arrays that kernels change. The dtypes above describe their records."""

    trips: Array
    calls: Array
    """A row for each trip: its stops in order, each with the drive to it."""
    members: Array
    """If any schools share trips, a row for each trip: each school's part of it."""
    slots: Array
    """For each leader, the end of the trip numbers that its group has used."""
    buses: Array
    placements: Array
    unserved: Array
    counters: Array
    best: Array
    """The best whole plan, packed as `snapshot.py` describes."""
    schools: Array
    """This thread's own copy of the problem's, whose windows move with their bells."""
    best_shifts: Array
    part: Array
    """The stops that this thread works on: all, unless `cutting.py` has shared them out."""
    recent: Array
    """A sample of the stops that were unserved lately, which shows where buses are short."""
    # What follows is never copied between threads.
    random: Array
    pool: Array
    keys: Array
    came_from: Array
    """Room to choose a trip's approaches in."""
    trial_members: Array
    """Those of a trip with a stop that is being tried on it."""
    logged_numbers: Array
    logged_trips: Array
    logged_calls: Array
    logged_members: Array
    logged_buses: Array


def new_state(
    problem: Problem, neighbors: Neighbors, buses: int, rng: np.random.Generator
) -> State:
    """Room for a plan, with no stop on any trip."""
    stops = len(problem.stops)
    trips = np.zeros(stops + buses, TRIP)
    for field in "last", "school", "origin", "before", "after", "next_school":
        trips[field] = NONE
    trips["school"][:stops], trips["end"][stops:] = problem.stops["school"], -np.inf
    placements = np.zeros(stops, PLACEMENT)
    placements["trip"] = placements["waiting_at"] = NONE
    placements["weight"] = 1
    counters = np.zeros(1, COUNTERS)
    counters["buses"] = counters["best_buses"] = buses
    counters["part_size"] = stops
    once = problem.schools["twin"] < np.arange(len(problem.schools))
    counters["moved"] = np.count_nonzero(problem.schools["shift"][once])
    return State(
        trips=trips,
        calls=np.zeros((len(trips), neighbors.longest_trip), CALL),
        members=np.zeros((len(trips) * problem.has_groups, MOST_SCHOOLS), MEMBER),
        slots=problem.schools["group_first"].copy(),
        buses=np.zeros(buses, BUS),
        placements=placements,
        unserved=np.zeros(stops, np.int32),
        counters=counters,
        best=np.zeros(2 * stops + buses, np.int32),
        schools=problem.schools.copy(),
        best_shifts=problem.schools["shift"].copy(),
        part=problem.stops["primary"].copy(),
        recent=np.zeros(RECENT_STOPS, np.int32),
        random=random_state(rng),
        pool=np.zeros(stops, np.int32),
        keys=np.zeros(stops),
        came_from=np.zeros((neighbors.longest_trip, 2), np.int8),
        trial_members=np.zeros(MOST_SCHOOLS, MEMBER),
        logged_numbers=np.zeros(len(trips), np.int32),
        logged_trips=np.zeros(len(trips), TRIP),
        logged_calls=np.zeros((len(trips), neighbors.longest_trip), CALL),
        logged_members=np.zeros((len(trips) * problem.has_groups, MOST_SCHOOLS), MEMBER),
        logged_buses=np.zeros(buses, np.int32),
    )


def copy_plan(source: State, target: State) -> None:
    """Give one state another's plan, and leave it its own random numbers and scratch space."""
    shared = State._fields.index("random")
    for theirs, ours in zip(source[:shared], target[:shared], strict=True):
        np.copyto(ours.view(np.uint8), theirs.view(np.uint8))  # records would go field by field
