"""The most profitable trips of one school, by labeling over load and time.

A label is the beginning of a trip. One is dropped only for another at the same call that is no
fuller, no later, no less profitable and forbids no more.
A stop without profit is only ever a trip by itself, which is safe after `take_short_cuts`.
A label forbids only the stops that it remembers, as in the ng-routes of Baldacci, Mingozzi and
Roberti. That admits every true trip, and a few false ones.
"""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.runtime.kernel import kernel, kernel_entry

MOST_LABELS, MOST_IN_FRONT = 400_000, 1500

CALL = np.dtype(
    [
        ("stop", np.int32),
        ("students", np.int32),
        ("direct", np.float64),  # the path of a trip with this call alone, which is always allowed
        ("latest", np.float64),  # the longest path that the ride limit allows up to here
    ],
    align=True,
)
LABEL = np.dtype(
    [
        ("path", np.float64),
        ("profit", np.float64),
        ("memory", np.int64),  # bit b stands for the stop remembered[its own stop, b]
        ("call", np.int32),
        ("parent", np.int32),
    ],
    align=True,
)
ENDING = np.dtype(
    [("gain", np.float64), ("label", np.int32), ("slot", np.int32), ("onward", np.int32)],
    align=True,
)


class Graph(NamedTuple):
    """One school. A *call* is a visit to a stop for a certain number of students."""

    calls: Array
    steps: Array
    """`steps[b, a]` is the drive from call a to call b, and the time at b."""
    remembered: Array
    bits: Array
    """`bits[a, b]` is where stop b stands in `remembered[a]`, or -1."""
    seats: int
    opens: float
    closes: float
    lead: float
    lead_per_student: float
    loading: float
    loading_per_student: float


class Prices(NamedTuple):
    """A trip gains its calls' profits and the worth of its bus after it, less the worth before."""

    profits: Array
    arrivals: Array
    """For each slot of this school that is worth trying, the earliest that a bus is there."""
    costs: Array
    """What a trip from that slot costs."""
    deadlines: Array
    """For each call, latest first: when a trip must end there for its bus to make a slot."""
    worths: Array
    """The worth of the best of those slots so far."""


class Scratch(NamedTuple):
    """Room for the labels, which one labeling after another uses again."""

    labels: Array
    level_ends: Array
    fronts: Array
    """For each call, the labels that may still displace a later one, the most profitable first."""
    front_sizes: Array
    endings: Array
    """The result: for each call, the best trip that ends there, if it gains."""


def new_scratch(calls: int, seats: int) -> Scratch:
    return Scratch(
        np.empty(MOST_LABELS, LABEL),
        np.zeros(seats + 1, np.int64),
        np.empty((calls, MOST_IN_FRONT), LABEL),
        np.zeros(calls, np.int64),
        np.zeros(calls, ENDING),
    )


@kernel_entry
def label_trips(graph: Graph, prices: Prices, scratch: Scratch, grain: float, work: int) -> bool:
    """Fill `scratch.endings`. False if that takes more comparisons than `work`, or more room.

    With a `grain` of seconds it is a heuristic, in which a label that is up to that much later,
    or forbids more, also displaces another.
    """
    labels, count = scratch.labels, 0
    for call in range(len(graph.calls)):
        scratch.front_sizes[call], scratch.endings[call].gain = 0, 0
    for load in range(1, graph.seats + 1):
        for call in range(len(graph.calls)):
            here, front = graph.calls[call], scratch.fronts[call]
            before, added = load - here.students, prices.profits[call]
            if before < 0:
                continue
            if before == 0:
                _enter(scratch, call, here.direct, added, 0, -1, grain)
            elif added > 0:
                for parent in range(scratch.level_ends[before - 1], scratch.level_ends[before]):
                    label = labels[parent]
                    path = label.path + graph.steps[call, label.call]
                    if path > here.latest or label.profit == 0:
                        continue
                    memory = _memory(graph, graph.calls[label.call].stop, label.memory, here.stop)
                    if memory >= 0:
                        work -= _enter(
                            scratch, call, path, label.profit + added, memory, parent, grain
                        )
                        if work < 0 or scratch.front_sizes[call] == len(front):
                            return False
            for place in range(scratch.front_sizes[call]):
                if front[place].call < 0:
                    if count == len(labels):
                        return False
                    front[place].call = call
                    labels[count] = front[place]
                    _end_trip(graph, prices, scratch, count, load)
                    count += 1
        scratch.level_ends[load] = count
    return True


@kernel
def _memory(graph: Graph, origin: int, memory: int, stop: int) -> int:
    """What a label remembers once it has gone on to a stop, or -1 if it may not."""
    if origin == stop:
        return -1
    bits, kept, bit = graph.bits[stop], 0, 0
    if bits[origin] >= 0:
        kept = 1 << bits[origin]
    while memory:
        if memory & 1:
            other = graph.remembered[origin, bit]
            if other == stop:
                return -1
            if bits[other] >= 0:
                kept |= 1 << bits[other]
        memory >>= 1
        bit += 1
    return kept


@kernel
def _enter(
    scratch: Scratch, call: int, path: float, profit: float, memory: int, parent: int, grain: float
) -> int:
    """Put a new label in its call's front, unless one there is as good. Returns the work done."""
    front, size, heeded = scratch.fronts[call], scratch.front_sizes[call], 0 if grain else -1
    place = 0
    while place < size and front[place].profit >= profit:
        if front[place].path <= path + grain and not front[place].memory & ~memory & heeded:
            return 10 + place
        place += 1
    while place and front[place - 1].profit == profit:
        place -= 1
    kept = place
    for other in range(place, size):
        if front[other].path < path or memory & ~front[other].memory & heeded:
            front[kept] = front[other]
            kept += 1
    for other in range(kept, place, -1):
        front[other] = front[other - 1]
    new = front[place]
    new.path, new.profit, new.memory, new.parent, new.call = path, profit, memory, parent, -1
    scratch.front_sizes[call] = kept + 1
    return int(10 + 2 * size)


@kernel
def _end_trip(graph: Graph, prices: Prices, scratch: Scratch, number: int, load: int) -> None:
    label = scratch.labels[number]
    ending, deadlines = scratch.endings[label.call], prices.deadlines[label.call]
    for slot in range(len(prices.arrivals)):
        start = max(graph.opens, prices.arrivals[slot] + graph.lead + graph.lead_per_student * load)
        if start > graph.closes:
            break
        end = start + graph.loading + graph.loading_per_student * load + label.path
        low, high = 0, len(deadlines)
        while low < high:
            middle = (low + high) // 2
            if deadlines[middle] >= end:
                low = middle + 1
            else:
                high = middle
        gain = (
            label.profit - prices.costs[slot] + (prices.worths[label.call, low - 1] if low else 0.0)
        )
        if gain > ending.gain:
            ending.gain, ending.label, ending.slot, ending.onward = gain, number, slot, low
