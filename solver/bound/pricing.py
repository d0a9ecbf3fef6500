"""Finding the trips of one school that would gain at the program's prices."""

from typing import NamedTuple

import numpy as np

from solver.bound.calls import SchoolCalls
from solver.bound.labeling import Prices, Scratch, label_trips
from solver.bound.slots import Slots
from solver.model.arrays import Array

FIRST_REMEMBERED, MOST_REMEMBERED = 4, 24
TRIPS_AT_ONCE = 10
HEURISTIC_GRAIN = 300.0
MOST_WORK = 500_000_000
"""Comparisons in one labeling: about a second."""
LEAST_GAIN = 1e-6


class Column(NamedTuple):
    """A trip, when its bus comes, and the school that the bus goes on to, or -1."""

    school: int
    calls: tuple[int, ...]
    arrival: float
    onward: int


class Duals(NamedTuple):
    """The program's prices, as one school sees them."""

    rows: Array
    """What each of the school's needs is worth."""
    trip: float
    slots: Array
    """What a bus is worth in each slot of every school. It never rises within a school."""


class Pricer:
    """One school's needs, and what its trips must remember so as not to come back to a stop."""

    def __init__(self, school: SchoolCalls, scratch: Scratch) -> None:
        self.school, self._scratch = school, scratch
        school.take_short_cuts()
        self.counts, self.needs = school.needs()
        self.too_dense = False
        """Its labeling is too much work, so only its number of trips is counted on."""
        calls = school.graph.calls
        self.stop_of: list[int] = calls["stop"].tolist()
        self._most_trips = school.students[calls["stop"]] // calls["students"]
        firsts = school.first_calls
        steps = school.graph.steps[np.ix_(firsts, firsts)]
        nearest = np.argsort(steps + steps.T, axis=1, kind="stable")[:, : FIRST_REMEMBERED + 1]
        self._graph = school.graph._replace(
            remembered=np.full((len(firsts), MOST_REMEMBERED), -1, np.int32),
            bits=np.full(steps.shape, -1, np.int8),
        )
        for stop, others in enumerate(nearest.tolist()):
            for other in others:
                self._remember(stop, other)

    def price(
        self, number: int, slots: Slots, duals: Duals, *, exact: bool
    ) -> tuple[list[Column], Array]:
        """The best trips, and for each call the most that a trip which ends there gains.

        The gains are proven if `exact`, and are infinite if that could not be finished.
        """
        own, worth = slots.of(number), duals.slots
        # Of the slots with one worth, only the first is worth leaving from, and the last making.
        cheaper = own.start + np.flatnonzero(np.diff(worth[own], prepend=np.inf) < 0)
        later = np.append(worth[1:], 0)
        later[slots.firsts[1:] - 1] = 0
        targets = np.flatnonzero((worth > later) & (slots.deadlines >= self._graph.opens))
        deadlines = slots.deadlines[targets] - self.school.to_school[:, slots.school[targets]]
        order = np.argsort(-deadlines, axis=1, kind="stable")
        worths = worth[targets][order]
        prices = Prices(
            duals.rows @ self.counts,
            slots.arrivals[cheaper],
            worth[cheaper] - duals.trip,
            np.ascontiguousarray(np.take_along_axis(deadlines, order, 1)),
            np.ascontiguousarray(np.maximum.accumulate(worths, axis=1)),
        )
        grain = 0.0 if exact else HEURISTIC_GRAIN
        finished = label_trips(self._graph, prices, self._scratch, grain, MOST_WORK)
        endings = self._scratch.endings[: len(self.stop_of)]
        columns = []
        for call in np.argsort(-endings["gain"], kind="stable")[:TRIPS_AT_ONCE].tolist():
            gain, label, slot, made = endings[call].tolist()
            if gain > LEAST_GAIN:
                onward = -1
                if made:
                    onward = int(slots.school[targets[order[call, worths[call, :made].argmax()]]])
                columns.append(Column(number, self._calls_of(label), prices.arrivals[slot], onward))
        self.too_dense |= not finished
        return columns, endings["gain"] + (0 if finished else np.inf)

    def most_gained(self, gains: Array, trip_worth: float, least_trips: int) -> float:
        """The most that the trips of any plan gain together, as each ends at a call of its own.

        It may be cheaper to lower the worth of every trip, which costs `least_trips` times that.
        """
        cuts = np.minimum(trip_worth, np.append(np.sort(gains)[::-1][:least_trips][-1], 0))
        return float(
            min(cut * least_trips + np.maximum(0, gains - cut) @ self._most_trips for cut in cuts)
        )

    def is_true(self, calls: tuple[int, ...]) -> bool:
        return len({self.stop_of[call] for call in calls}) == len(calls)

    def forbid_loops(self, calls: tuple[int, ...]) -> bool:
        """Make the stops in each loop of a trip remember its beginning. False if none could."""
        stops, learnt = [self.stop_of[call] for call in calls], False
        for first, stop in enumerate(stops):
            if stop in stops[first + 1 :]:
                for between in stops[first + 1 : stops.index(stop, first + 1)]:
                    learnt |= self._remember(between, stop)
        return learnt

    def _remember(self, stop: int, other: int) -> bool:
        remembered, bits = self._graph.remembered[stop], self._graph.bits[stop]
        if stop == other or bits[other] >= 0 or remembered[-1] >= 0:
            return False
        bits[other] = np.argmax(remembered < 0)
        remembered[bits[other]] = other
        return True

    def _calls_of(self, label: int) -> tuple[int, ...]:
        labels, calls = self._scratch.labels, []
        while label >= 0:
            *_, call, label = labels[label].item()
            calls.append(call)
        return tuple(calls[::-1])
