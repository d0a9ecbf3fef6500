"""*Tiers* of schools that have the same window, with their trips in classes by span and by load.

A trip's *span* runs from its start until its bus could be at any school again. A class holds its
bus for as long as its shortest and emptiest trip would, and has the room of its longest and
fullest. Time is counted in *ticks*, which all have the same number of seconds.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product

import numpy as np

from solver.bound.labeling import Graph
from solver.bound.relaxed_school import SLACK_SECONDS
from solver.bound.workload import Workload
from solver.model.arrays import Array

SPAN_GROWTH_SECONDS = 750
"""Once spans are longer than this, their classes widen in proportion."""
MAX_LOAD_CLASSES = 6


class Tier:
    """The stops of some schools with the same window, and the classes of trip that may serve them.

    `window_ticks` has the first and the last tick at which a trip may start.
    """

    def __init__(
        self, workloads: Sequence[Workload], window_ticks: tuple[int, int], tick_seconds: float
    ) -> None:
        graph = workloads[0].graph
        self.workloads = workloads
        self.jobs = np.concatenate([workload.jobs for workload in workloads])
        self._bus_seats = graph.seats

        span_classes = _span_classes(self.jobs, graph, tick_seconds)
        load_classes = _load_classes(graph, tick_seconds)
        classes = [(*spans, *loads) for spans, loads in product(span_classes, load_classes)]
        # These arrays, and the attributes made from them, have an entry or a row for each class.
        min_span_ticks, max_span_ticks, min_loads, max_loads = np.array(classes).T
        self._max_loads = max_loads
        self._max_span_seconds = max_span_ticks * tick_seconds + SLACK_SECONDS
        self._loading_seconds = graph.loading + graph.loading_per_student * min_loads

        lead_ticks = (graph.lead + graph.lead_per_student * min_loads) // tick_seconds
        first_start, last_start = window_ticks
        starts = np.arange(first_start, last_start + 1)
        self.begin_ticks = starts - lead_ticks.astype(int)[:, None]
        """For each class and each start in the window, the tick from which a trip holds its bus."""
        self.end_ticks = starts + min_span_ticks.astype(int)[:, None]
        """For each class and each start in the window, the tick at which the bus is free again."""

    def usage(self, jobs: Array) -> tuple[Array, Array]:
        """Return the share of a trip's seats, and the share of its time, that each stop takes.

        `jobs` has the seats and seconds that each stop needs. Both results have a row for each of
        those, and a column for each class of trip (by length and riders). The time is infinite
        where no trip of the class could take the stop.
        """
        job = jobs[:, None]
        span_room = self._max_span_seconds - self._loading_seconds - job["overhead"]
        room_seconds = np.minimum(job["max_trip_seconds"], span_room)
        fits = job["shortest_span"] <= self._max_span_seconds
        fits &= job["seconds"] <= np.maximum(0, room_seconds)
        # A stop that is larger than a bus may be shared among trips of any load.
        fits &= (job["students"] <= self._max_loads) | (job["students"] > self._bus_seats)
        time_use = np.where(fits, job["seconds"] / np.maximum(room_seconds, SLACK_SECONDS), np.inf)
        return job["students"] / self._max_loads, time_use

    def min_trips_by_span(self) -> tuple[Array, Array]:
        """Return how many long trips these schools must have, for several thresholds of length.

        Trips are sorted into classes by length and riders. The first result has a boolean row for
        each threshold, marking the classes at least that long. The second has the trips needed for
        the stops that are too far for any shorter class.
        """
        spans = np.unique(self._max_span_seconds)
        next_shorter_spans = np.append(-np.inf, spans[:-1])
        trips = np.zeros(len(spans), int)
        for graph, count, _ in self.workloads:
            too_far_counts = np.searchsorted(graph.opens - count.held_until, -next_shorter_spans)
            trips += count.min_trips_for_latest_stops(too_far_counts)
        # A set adds nothing if the next smaller set needs just as many trips.
        is_useful = np.diff(trips, append=0) < 0
        return self._max_span_seconds >= spans[is_useful, None], trips[is_useful]


def group_into_tiers(workloads: Sequence[Workload], tick_seconds: float) -> list[Tier]:
    """Group the schools whose trips must start in the same time window, to treat them together.

    `workloads` has what each school's stops need. Windows are first widened to whole multiples of
    `tick_seconds`.
    """
    workloads_by_window = defaultdict(list)
    for workload in workloads:
        first_tick = math.floor(workload.graph.opens / tick_seconds)
        last_tick = math.ceil((workload.graph.closes - 1.01 * SLACK_SECONDS) / tick_seconds)
        workloads_by_window[first_tick, last_tick].append(workload)
    return [Tier(members, window, tick_seconds) for window, members in workloads_by_window.items()]


def _span_classes(jobs: Array, graph: Graph, tick_seconds: float) -> list[tuple[int, float]]:
    """Divide the possible trip durations into ranges, as (shortest, longest). The last has no end.

    They are counted in steps of `tick_seconds`. `jobs` has the time that each stop needs, and
    `graph` a school's seats and loading times.
    """
    full_loading = graph.loading + graph.loading_per_student * graph.seats
    typical_limit = np.median(jobs["max_trip_seconds"] + jobs["overhead"]) + full_loading
    longest_seconds = max(jobs["shortest_span"].max(), typical_limit)
    edges = [max(0, math.floor((jobs["shortest_span"].min() - SLACK_SECONDS) / tick_seconds))]
    while edges[-1] * tick_seconds < longest_seconds:
        width = max(1, round(edges[-1] * tick_seconds / SPAN_GROWTH_SECONDS))
        edges.append(edges[-1] + width)
    return list(zip(edges, [*edges[1:], math.inf], strict=True))


def _load_classes(graph: Graph, tick_seconds: float) -> list[tuple[int, int]]:
    """Divide the possible numbers of students on a trip into ranges, as (fewest, most).

    The lower bound on buses treats the trips in one range alike. More students take longer to load,
    and a new range begins only where the time at the school, in whole steps of `tick_seconds`, goes
    up. `graph` has a school's bus capacity and loading times.
    """
    loads = np.arange(1, graph.seats + 1)
    seconds_per_student = graph.lead_per_student + graph.loading_per_student
    ticks_at_school = (graph.lead + graph.loading + seconds_per_student * loads) // tick_seconds
    candidates = loads[np.unique(ticks_at_school, return_index=True)[1]]
    min_loads = candidates[:: math.ceil(len(candidates) / MAX_LOAD_CLASSES)].tolist()
    max_loads = [*(load - 1 for load in min_loads[1:]), graph.seats]
    return list(zip(min_loads, max_loads, strict=True))
