"""The least time that each stop takes out of whichever trip serves it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.bound.arborescence import adjust_tolls, new_tree
from solver.bound.calls import SchoolCalls, school_calls
from solver.bound.counting import Count, count_school, shortest
from solver.bound.labeling import Graph
from solver.model.arrays import Array
from solver.problem.arrays import Problem

MOST_ROUNDS, MOST_CELLS = 1000, 600_000_000
"""The cells of the tables that all rounds pass over together: about four seconds."""
FIRST_STEP = 0.3
"""For the tolls, as a share of the average stop's seconds."""

JOB = np.dtype(
    [
        ("students", np.int64),
        ("seconds", np.float64),  # its share of the school's driving and stopping
        ("room", np.float64),  # the most of those that the ride limits allow one trip
        ("overhead", np.float64),  # a trip's path and deadhead take this much more than its jobs
        ("soonest", np.float64),  # the least span of any trip that has it
    ]
)
"""What one stop asks of a trip. One that is larger than a bus has a second job for its seats."""


class Workload(NamedTuple):
    """A trip's *span* runs from its start until its bus could be at any school again."""

    graph: Graph
    """Without its tables, which would not fit in memory together."""
    counted: Count
    jobs: Array


def workloads_of(problem: Problem, checkpoint: Callable[[], object]) -> list[Workload]:
    """Those of every school. A larger district gets fewer rounds, and `checkpoint` may end it."""
    rounds, workloads = min(MOST_ROUNDS, MOST_CELLS // len(problem.between)), []
    for school in school_calls(problem):
        checkpoint()
        workloads.append(workload_of(school, rounds))
    return workloads


def workload_of(school: SchoolCalls, rounds: int) -> Workload:
    """More `rounds` give larger shares, and each takes a few passes over the school's table."""
    graph, calls, count = school.graph, school.graph.calls, count_school(school)
    back, tree = school.to_school.min(axis=1), new_tree(graph.steps, calls["direct"], calls["stop"])
    longest = float(np.median(calls["latest"]))
    least, shares = -back.astype(float), tree.sets["share"][: len(school.students)]
    adjust_tolls(tree, least, count.trips, longest, 0, 0)
    step = FIRST_STEP * float(shares.mean())
    adjust_tolls(tree, least, count.trips, longest, step, rounds)
    # With no step paying back more than it costs, no share is negative and no second visit gains.
    tolls = shortest(np.minimum(tree.tolls[:-1] - tree.tolls[-1], calls["direct"]), graph.steps)
    tree.tolls[:] = np.append(tolls, 0)
    adjust_tolls(tree, tolls, 0, longest, 0, 0)

    jobs = np.zeros(len(shares), JOB)
    jobs["students"], jobs["seconds"] = school.students, np.maximum(0, shares)
    jobs["room"], jobs["overhead"] = (calls["latest"] - tolls).max(), (back + tolls).min()
    jobs["soonest"] = count.free - graph.opens
    is_large = jobs["students"] > graph.seats
    seats = jobs[is_large]
    seats["seconds"] = jobs["students"][is_large] = 0
    driven = math.ceil(jobs["seconds"].sum() / jobs["room"][0] - 1e-6)
    return Workload(
        graph._replace(calls=calls[:0], steps=np.zeros((0, 0))),
        count._replace(trips=max(count.trips, driven)),
        np.append(jobs, seats),
    )
