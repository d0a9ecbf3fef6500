"""Find the most profitable trips of one school, by labeling over load and time.

A *label* is the beginning of a trip. It is dropped only in favor of another at the same visit that
is no fuller, no later, no less profitable, and forbids no more stops.

A stop without profit is only ever tried as a trip by itself, which is safe after `take_shortcuts`.

A label forbids only the stops that it *remembers*, as in the ng-routes of Baldacci, Mingozzi and
Roberti. That admits every real trip, and a few false ones that return to a stop.
"""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.runtime.kernel import kernel, kernel_entry

MAX_LABELS = 400_000
MAX_FRONT_SIZE = 1500
OFFER_WORK = 10
"""The work of offering a label to a front, apart from its comparisons, counted in comparisons."""

VISIT = np.dtype(
    [
        ("stop", np.int32),
        ("students", np.int32),
        ("direct_path", np.float64),  # the seconds of a trip with this visit alone; always allowed
        ("max_path", np.float64),  # the longest path, to the end of this visit, that a ride allows
    ],
    align=True,
)
LABEL = np.dtype(
    [
        ("path", np.float64),  # the seconds from leaving the school to the end of its last visit
        ("profit", np.float64),
        ("memory", np.int64),  # bit b stands for the stop remembered[its last stop, b]
        ("visit", np.int32),  # its last visit; -1 in a front until it is stored in `labels`
        ("parent", np.int32),  # the label that it extends, or -1
    ],
    align=True,
)
BEST_TRIP = np.dtype(
    [
        ("gain", np.float64),
        ("label", np.int32),
        ("slot", np.int32),  # the slot that it leaves from, as an index into `Prices.arrivals`
        ("deadlines_met", np.int32),  # how many of its last visit's `Prices.deadlines` it meets
    ],
    align=True,
)


class Graph(NamedTuple):
    """One school's visits, drives and window, as the labeling reads them. Times are in seconds.

    A *visit* serves one stop for a certain number of students.
    """

    visits: Array
    """The `VISIT` records, ordered by stop."""
    step_seconds: Array
    """`step_seconds[b, a]` is the drive from visit a to visit b, plus the time at b."""
    remembered: Array
    """For each stop, the other stops that a label there can remember, padded with -1."""
    memory_bits: Array
    """`memory_bits[a, b]` is the position of stop b in `remembered[a]`, or -1."""
    seats: int
    opens: float
    """The earliest that a trip may start."""
    closes: float
    """The latest that a trip may start."""
    lead: float
    """How long before a trip starts its bus must be at the school, not counting its students."""
    lead_per_student: float
    loading: float
    """How long after a trip starts its bus leaves the school, not counting its students."""
    loading_per_student: float


class Prices(NamedTuple):
    """What decides a trip's *gain*, which is minus its reduced cost in the linear program.

    A trip gains its visits' profits and what its bus is worth afterward, less the cost of the slot
    that it leaves from.
    """

    profits: Array
    """The profit of each visit."""
    arrivals: Array
    """For each slot of this school that is worth trying, the earliest that a bus is there."""
    costs: Array
    """What a trip from each of those slots costs."""
    deadlines: Array
    """For each visit, latest first: when a trip must end there for its bus to make a later slot."""
    worths: Array
    """For each of those deadlines, the most that a bus which meets it is worth."""


class Scratch(NamedTuple):
    """The working arrays of a labeling, which one labeling after another uses again."""

    labels: Array
    """The labels that have been kept, in order of their load."""
    load_ends: Array
    """For each load, the index in `labels` at which the labels with that load end."""
    fronts: Array
    """For each visit, the labels that may still displace a later one, the most profitable first."""
    front_sizes: Array
    best_trips: Array
    """The result: for each visit, the best trip that ends there, if its gain is above 0."""


def new_scratch(visit_count: int, seats: int) -> Scratch:
    """Allocate reusable arrays for finding the trips that most improve the bound's linear program.

    A visit is one way to serve a stop. `visit_count` is the number of visits at the school that has
    the most, so that the arrays suit every school. `seats` is the capacity of a bus.
    """
    return Scratch(
        labels=np.empty(MAX_LABELS, LABEL),
        load_ends=np.zeros(seats + 1, np.int64),
        fronts=np.empty((visit_count, MAX_FRONT_SIZE), LABEL),
        front_sizes=np.zeros(visit_count, np.int64),
        best_trips=np.zeros(visit_count, BEST_TRIP),
    )


@kernel_entry
def label_trips(
    graph: Graph, prices: Prices, scratch: Scratch, grain_seconds: float, work_left: int
) -> bool:
    """Find a school's most profitable trips at a linear program's `prices`, for column generation.

    It extends partial trips stop by stop, dropping those that another beats. For each node of
    `graph` (a way to serve a stop), the best trip that ends there goes in `scratch.best_trips`.
    Return False if it could not finish within `work_left` comparisons, or within the room in
    `scratch`. If `grain_seconds` is above 0 it is a heuristic, in which a partial trip also beats
    another when it is up to that much later, or is barred from more stops.
    """
    labels = scratch.labels
    label_count = 0
    for visit in range(len(graph.visits)):
        scratch.front_sizes[visit] = 0
        scratch.best_trips[visit].gain = 0
    for load in range(1, graph.seats + 1):
        for visit in range(len(graph.visits)):
            here, front = graph.visits[visit], scratch.fronts[visit]
            load_before = load - here.students
            visit_profit = prices.profits[visit]
            if load_before < 0:
                continue
            if load_before == 0:
                _offer_label(scratch, visit, here.direct_path, visit_profit, 0, -1, grain_seconds)
            elif visit_profit > 0:
                first_parent = scratch.load_ends[load_before - 1]
                for parent in range(first_parent, scratch.load_ends[load_before]):
                    label = labels[parent]
                    path = label.path + graph.step_seconds[visit, label.visit]
                    if path > here.max_path or label.profit == 0:
                        continue
                    last_stop = graph.visits[label.visit].stop
                    memory = _memory_after(graph, last_stop, label.memory, here.stop)
                    if memory >= 0:
                        profit = label.profit + visit_profit
                        work_left -= _offer_label(
                            scratch, visit, path, profit, memory, parent, grain_seconds
                        )
                        if work_left < 0 or scratch.front_sizes[visit] == len(front):
                            return False

            # The new labels that are still in the front are kept, and each is tried as a trip.
            for position in range(scratch.front_sizes[visit]):
                if front[position].visit < 0:
                    if label_count == len(labels):
                        return False
                    front[position].visit = visit
                    labels[label_count] = front[position]
                    _try_as_whole_trip(graph, prices, scratch, label_count, load)
                    label_count += 1
        scratch.load_ends[load] = label_count
    return True


@kernel
def _memory_after(graph: Graph, last_stop: int, memory: int, next_stop: int) -> int:
    """Return a bitmask of the stops that a partial trip may not revisit once it is at `next_stop`.

    `memory` is that mask at `last_stop`, where it is now. Each stop tracks only a few others, so
    the rest are forgotten. Return -1 if the trip may not go to `next_stop`, having been there
    already.
    """
    if last_stop == next_stop:
        return -1
    next_bits = graph.memory_bits[next_stop]
    next_memory = 0
    if next_bits[last_stop] >= 0:
        next_memory = 1 << next_bits[last_stop]
    bit = 0
    while memory:
        if memory & 1:
            earlier_stop = graph.remembered[last_stop, bit]
            if earlier_stop == next_stop:
                return -1
            if next_bits[earlier_stop] >= 0:
                next_memory |= 1 << next_bits[earlier_stop]
        memory >>= 1
        bit += 1
    return next_memory


@kernel
def _offer_label(
    scratch: Scratch,
    visit: int,
    path: float,
    profit: float,
    memory: int,
    parent: int,
    grain_seconds: float,
) -> int:
    """Add a partial trip to the best ones that end at the node `visit`, unless one is as good.

    Those that it beats are dropped. It takes `path` seconds, earns `profit`, may not revisit the
    stops in the bitmask `memory`, and extends the partial trip numbered `parent`. If
    `grain_seconds` is above 0, a rival may be that much slower and still count as good, and masks
    are ignored. Return the work done, in comparisons.
    """
    front, size = scratch.fronts[visit], scratch.front_sizes[visit]
    memory_mask = 0 if grain_seconds else -1  # the heuristic ignores what labels forbid
    position = 0
    while position < size and front[position].profit >= profit:
        rival = front[position]
        if rival.path <= path + grain_seconds and not rival.memory & ~memory & memory_mask:
            return OFFER_WORK + position
        position += 1
    while position and front[position - 1].profit == profit:
        position -= 1

    # A label with no more profit stays only if it is earlier, or allows a stop that this forbids.
    kept_count = position
    for index in range(position, size):
        if front[index].path < path or memory & ~front[index].memory & memory_mask:
            front[kept_count] = front[index]
            kept_count += 1
    for index in range(kept_count, position, -1):
        front[index] = front[index - 1]
    label = front[position]
    label.path = path
    label.profit = profit
    label.memory = memory
    label.parent = parent
    label.visit = -1
    scratch.front_sizes[visit] = kept_count + 1
    return int(OFFER_WORK + 2 * size)


@kernel
def _try_as_whole_trip(
    graph: Graph, prices: Prices, scratch: Scratch, label_number: int, load: int
) -> None:
    """Score a partial trip as if it ended here, and record it if it is the best to end this way.

    It is number `label_number` in `scratch`, and carries `load` students. Each possible start time
    is tried. The score is how much the trip would improve the linear program that gave the
    `prices`.
    """
    label = scratch.labels[label_number]
    best, deadlines = scratch.best_trips[label.visit], prices.deadlines[label.visit]
    for slot in range(len(prices.arrivals)):
        start = max(graph.opens, prices.arrivals[slot] + graph.lead + graph.lead_per_student * load)
        if start > graph.closes:
            break
        end = start + graph.loading + graph.loading_per_student * load + label.path
        # A binary search counts the deadlines that the trip meets.
        low, high = 0, len(deadlines)
        while low < high:
            middle = (low + high) // 2
            if deadlines[middle] >= end:
                low = middle + 1
            else:
                high = middle
        worth_afterward = prices.worths[label.visit, low - 1] if low else 0.0
        gain = label.profit - prices.costs[slot] + worth_afterward
        if gain > best.gain:
            best.gain = gain
            best.label = label_number
            best.slot = slot
            best.deadlines_met = low
