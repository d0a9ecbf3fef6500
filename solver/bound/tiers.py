"""Schools with one window, and their trips in classes by span and by load.

A class takes its bus for as long as its shortest and emptiest trip would, and has the room of its
longest and fullest. Times are counted in ticks.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product

import numpy as np

from solver.bound.calls import SLACK
from solver.bound.workload import Workload
from solver.model.arrays import Array

SPAN_GROWTH_SECONDS = 750
"""Once spans are longer than this, their classes widen in proportion."""
MOST_LOAD_CLASSES = 6


class Tier:
    """`seats` has an entry for each class, and `begins` and `ends` have a row."""

    def __init__(self, workloads: Sequence[Workload], window: tuple[int, int], tick: float) -> None:
        graph, self.workloads = workloads[0].graph, workloads
        self.jobs = np.concatenate([own.jobs for own in workloads])
        self._seats = graph.seats
        edges = _span_edges(
            self.jobs, graph.loading + graph.loading_per_student * graph.seats, tick
        )
        spans = list(zip(edges, [*edges[1:], math.inf], strict=True))
        least = _least_loads(workloads[0], tick)
        loads = zip(least, [*(own - 1 for own in least[1:]), graph.seats], strict=True)
        shortest, longest, fewest, self.seats = np.array(
            [(*span, *load) for span, load in product(spans, loads)]
        ).T
        self._longest = longest * tick + SLACK
        self._loading = graph.loading + graph.loading_per_student * fewest
        leads = (graph.lead + graph.lead_per_student * fewest) // tick
        starts = np.arange(window[0], window[1] + 1)
        self.begins = starts - leads.astype(int)[:, None]
        """The tick from which a trip holds its bus, for each start in the window."""
        self.ends = starts + shortest.astype(int)[:, None]

    def uses(self, jobs: Array) -> tuple[Array, Array]:
        """The share of a trip's seats and of its time that each job takes, in each class.

        The time is infinite where no trip of the class could have the job.
        """
        own = jobs[:, None]
        room = np.minimum(own["room"], self._longest - self._loading - own["overhead"])
        fits = (own["soonest"] <= self._longest) & (own["seconds"] <= np.maximum(0, room))
        fits &= (own["students"] <= self.seats) | (own["students"] > self._seats)
        time = np.where(fits, own["seconds"] / np.maximum(room, SLACK), np.inf)
        return own["students"] / self.seats, time

    def least_trips(self) -> tuple[Array, Array]:
        """Sets of classes, each from some span upwards, and how many trips each set must have."""
        spans, trips = np.unique(self._longest), 0
        for graph, count, _ in self.workloads:
            held = np.append(count.trips_held[:-1], count.trips)
            shorter = np.append(-np.inf, spans[:-1])
            trips = trips + held[np.searchsorted(graph.opens - count.held_until, -shorter)]
        is_step = np.diff(trips, append=0) < 0
        return self._longest >= spans[is_step, None], np.asarray(trips)[is_step]


def tiers_of(workloads: Sequence[Workload], tick: float) -> list[Tier]:
    """Each window is widened to whole ticks."""
    windows = defaultdict(list)
    for own in workloads:
        last = math.ceil((own.graph.closes - 1.01 * SLACK) / tick)
        windows[math.floor(own.graph.opens / tick), last].append(own)
    return [Tier(own, window, tick) for window, own in windows.items()]


def _span_edges(jobs: Array, loading: float, tick: float) -> list[int]:
    longest = max(jobs["soonest"].max(), np.median(jobs["room"] + jobs["overhead"]) + loading)
    edges = [max(0, math.floor((jobs["soonest"].min() - SLACK) / tick))]
    while edges[-1] * tick < longest:
        edges.append(edges[-1] + max(1, round(edges[-1] * tick / SPAN_GROWTH_SECONDS)))
    return edges


def _least_loads(workload: Workload, tick: float) -> list[int]:
    """A class begins at each load that keeps a bus at the school for another tick."""
    graph = workload.graph
    loads = np.arange(1, graph.seats + 1)
    each = graph.lead_per_student + graph.loading_per_student
    ticks = (graph.lead + graph.loading + each * loads) // tick
    firsts = loads[np.unique(ticks, return_index=True)[1]]
    return list(firsts[:: math.ceil(len(firsts) / MOST_LOAD_CLASSES)].tolist())
