"""The least time that each stop takes out of whichever trip serves it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.bound.arborescence import adjust_tolls, new_tree
from solver.bound.counting import SchoolCount, count_school, shortest_paths
from solver.bound.labeling import Graph
from solver.bound.relaxed_school import RelaxedSchool, relaxed_schools
from solver.model.arrays import Array
from solver.problem.arrays import Problem

MAX_ROUNDS = 1000
MAX_CELLS = 600_000_000
"""The most table cells that all rounds together pass over, which is about four seconds of work."""
FIRST_STEP_SHARE = 0.3
"""The size of the tolls' first subgradient step, as a share of the average stop's seconds."""

JOB = np.dtype(
    [
        ("students", np.int64),
        ("seconds", np.float64),  # its share of the school's driving and stopping
        ("max_trip_seconds", np.float64),  # the most such seconds that ride limits allow one trip
        ("overhead", np.float64),  # a trip's path and deadhead exceed its jobs' seconds by this
        ("shortest_span", np.float64),  # the shortest span of any trip that has this job
    ]
)
"""What one stop asks of a trip. A stop that is larger than a bus has a second job for its seats.

A trip's *span* runs from its start until its bus could be at any school again.
"""


class Workload(NamedTuple):
    """The seats and seconds that one school's stops need from its trips."""

    graph: Graph
    """The school's window and times, without the tables, which would not all fit in memory."""
    school_count: SchoolCount
    jobs: Array
    """The `JOB` records."""


def workloads_of(problem: Problem, checkpoint: Callable[[], object]) -> list[Workload]:
    """Work out the least seats and seconds that each school's stops need.

    These feed a lower bound on the buses. A larger district gets fewer rounds of improvement.
    `checkpoint` is called before each school, and may raise an exception to end the work.
    """
    rounds = min(MAX_ROUNDS, MAX_CELLS // len(problem.between))
    workloads = []
    for school in relaxed_schools(problem):
        checkpoint()
        workloads.append(workload_of(school, rounds))
    return workloads


def workload_of(school: RelaxedSchool, rounds: int) -> Workload:
    """Work out the least seats and seconds that each of a school's stops takes from its trip.

    Each stop gets a share of the driving, such that no trip takes less than its stops' shares added
    up. More `rounds` give larger shares, and so a stronger lower bound on the buses. Each round
    takes a few passes over the school's table of drives.
    """
    graph, visits = school.graph, school.graph.visits
    count = count_school(school)
    deadheads = school.to_school.min(axis=1)
    shares, tolls = _stop_shares_and_tolls(school, deadheads, count.trips, rounds)

    jobs = np.zeros(len(shares), JOB)
    jobs["students"] = school.students
    jobs["seconds"] = np.maximum(0, shares)
    jobs["max_trip_seconds"] = (visits["max_path"] - tolls).max()
    jobs["overhead"] = (deadheads + tolls).min()
    jobs["shortest_span"] = count.free_times - graph.opens

    # A stop larger than a bus keeps only its seconds, and a second job takes its students.
    is_large = jobs["students"] > graph.seats
    seat_jobs = jobs[is_large]
    seat_jobs["seconds"] = 0
    jobs["students"][is_large] = 0

    trips_for_driving = math.ceil(jobs["seconds"].sum() / jobs["max_trip_seconds"][0] - 1e-6)
    return Workload(
        graph=graph._replace(visits=visits[:0], step_seconds=np.zeros((0, 0))),
        school_count=count._replace(trips=max(count.trips, trips_for_driving)),
        jobs=np.append(jobs, seat_jobs),
    )


def _stop_shares_and_tolls(
    school: RelaxedSchool, deadheads: Array, min_trips: int, rounds: int
) -> tuple[Array, Array]:
    """Share out among a school's stops a lower bound on the seconds that its trips must take.

    The bound is the cheapest tree that links the school to its stops, tightened over `rounds` by
    tolls (Lagrange multipliers on the nodes). Return each stop's share and each node's toll.
    `deadheads` has the drive from each node to the nearest school, and the school needs at least
    `min_trips` trips.
    """
    graph, visits = school.graph, school.graph.visits
    tree = new_tree(graph.step_seconds, visits["direct_path"], visits["stop"])
    shares = tree.sets["share"][: len(school.students)]  # a view, which each call below updates
    longest_path = float(np.median(visits["max_path"]))
    min_tolls = -deadheads.astype(float)

    # The shares of the tree without tolls set the size of the steps.
    adjust_tolls(tree, min_tolls, min_trips, longest_path, 0, 0)
    first_step = FIRST_STEP_SHARE * float(shares.mean())
    adjust_tolls(tree, min_tolls, min_trips, longest_path, first_step, rounds)

    # The tolls are lowered until no step pays back more than it costs. Then no share is negative,
    # and a second visit to a stop gains nothing.
    relative_tolls = tree.tolls[:-1] - tree.tolls[-1]
    tolls = shortest_paths(np.minimum(relative_tolls, visits["direct_path"]), graph.step_seconds)
    tree.tolls[:] = np.append(tolls, 0)
    adjust_tolls(tree, tolls, 0, longest_path, 0, 0)
    return shares, tolls
