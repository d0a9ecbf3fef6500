"""Find the trips of one school that would improve the linear program, given its duals.

A trip's *gain* is minus its reduced cost, so a trip with a positive gain is worth adding.
"""

from typing import NamedTuple

import numpy as np

from solver.bound.labeling import Prices, Scratch, label_trips
from solver.bound.relaxed_school import RelaxedSchool
from solver.bound.slots import Slots
from solver.model.arrays import Array

FIRST_REMEMBERED = 4
"""How many of its nearest neighbors each stop remembers at first."""
MAX_REMEMBERED = 24
TRIPS_AT_ONCE = 10
"""The most trips that one pricing of a school returns."""
HEURISTIC_GRAIN_SECONDS = 300.0
MAX_COMPARISONS = 500_000_000
"""The limit for one labeling, which is about a second of work."""
MIN_GAIN = 1e-6


class Column(NamedTuple):
    """A trip as a column of the linear program."""

    school: int
    visits: tuple[int, ...]
    arrival: float
    """When its bus reaches the school."""
    next_school: int
    """The school that its bus goes on to, or -1."""

    @classmethod
    def on_new_bus(cls, school: int, visits: tuple[int, ...]) -> "Column":
        """Make a candidate trip for the bound's linear program, on a bus that drives no other trip.

        `school` is the school's number, and `visits` numbers the trip's calls at stops, in order.
        """
        return cls(school, visits, -np.inf, -1)


class Duals(NamedTuple):
    """The linear program's duals that concern one school. All are measured in buses."""

    cover: Array
    """The dual of each row that makes the trips serve the school's stops."""
    trip_worth: float
    """The dual of the school's minimum number of trips, which every trip of it earns."""
    slot_worths: Array
    """What a bus is worth in each slot of every school. It never rises within a school."""


class Pricer:
    """Finds one school's best trips, and learns which stops they must remember to avoid loops.

    Making one shortens the drives of `school`, with `take_shortcuts`.
    """

    def __init__(self, school: RelaxedSchool, scratch: Scratch) -> None:
        school.take_shortcuts()
        self.school = school
        self._scratch = scratch
        self.cover_matrix, self.row_minimums = school.cover_rows()
        self.is_too_hard = False
        """Whether its labeling is too much work, so that the bound uses only its trip count."""
        visits = school.graph.visits
        self.stop_of_visit: list[int] = visits["stop"].tolist()
        self._max_uses = school.students[visits["stop"]] // visits["students"]
        """For each visit, the most trips of one plan that can make it."""

        first_visits = school.first_visits
        steps = school.graph.step_seconds[np.ix_(first_visits, first_visits)]
        self._graph = school.graph._replace(
            remembered=np.full((len(first_visits), MAX_REMEMBERED), -1, np.int32),
            memory_bits=np.full(steps.shape, -1, np.int8),
        )
        nearest = np.argsort(steps + steps.T, axis=1, kind="stable")[:, : FIRST_REMEMBERED + 1]
        for stop, neighbors in enumerate(nearest.tolist()):
            for neighbor in neighbors:
                self._remember(stop, neighbor)

    def find_best_trips(
        self, school_number: int, slots: Slots, duals: Duals, *, exact: bool
    ) -> tuple[list[Column], Array]:
        """Find this school's trips that would most improve the linear program, given its `duals`.

        Also return the best gain (minus the reduced cost) of a trip ending at each way to serve a
        stop. `school_number` is this school's number in `slots`, the time slots in which buses
        arrive. The gains are proven maximums only if `exact`. If the search cannot finish, they are
        infinite and `is_too_hard` is set.
        """
        prices, next_slots = self._labeling_prices(school_number, slots, duals)
        grain_seconds = 0.0 if exact else HEURISTIC_GRAIN_SECONDS
        finished = label_trips(self._graph, prices, self._scratch, grain_seconds, MAX_COMPARISONS)
        best_trips = self._scratch.best_trips[: len(self.stop_of_visit)]
        columns = []
        for visit in np.argsort(-best_trips["gain"], kind="stable")[:TRIPS_AT_ONCE].tolist():
            gain, label, slot, deadlines_met = best_trips[visit].tolist()
            if gain > MIN_GAIN:
                next_school = -1
                if deadlines_met:
                    reachable = next_slots[visit, :deadlines_met]
                    best_slot = reachable[duals.slot_worths[reachable].argmax()]
                    next_school = int(slots.school[best_slot])
                visits = self._visits_of(label)
                columns.append(Column(school_number, visits, prices.arrivals[slot], next_school))
        if not finished:
            self.is_too_hard = True
        return columns, best_trips["gain"] + (0 if finished else np.inf)

    def max_total_gain(self, gains: Array, trip_worth: float, min_trips: int) -> float:
        """Return the most by which this school's trips could lower the linear program's bus count.

        Subtracting this makes the count a proven bound. `gains` has the best gain (minus the
        reduced cost) of a trip ending at each way to serve a stop, and only so many trips can end
        there as the stop has students for. `trip_worth` is the dual of the rule that the school has
        `min_trips` trips. It is lowered if that gives a smaller total.
        """
        marginal_gain = np.sort(gains)[::-1][:min_trips][-1]
        reductions = np.minimum(trip_worth, [marginal_gain, 0.0])
        totals = (
            reduction * min_trips + np.maximum(0, gains - reduction) @ self._max_uses
            for reduction in reductions
        )
        return float(min(totals))

    def has_loop(self, visits: tuple[int, ...]) -> bool:
        """Return whether a trip visits any stop more than once."""
        return len({self.stop_of_visit[visit] for visit in visits}) < len(visits)

    def forbid_loops(self, visits: tuple[int, ...]) -> bool:
        """Keep later searches for trips from returning to a stop in the way that this trip does.

        Each stop inside such a loop is made to bar a return to the stop at which the loop begins.
        Return whether anything changed.
        """
        stops = [self.stop_of_visit[visit] for visit in visits]
        learned = False
        for position, stop in enumerate(stops):
            later_stops = stops[position + 1 :]
            if stop in later_stops:
                for inside_loop in later_stops[: later_stops.index(stop)]:
                    learned |= self._remember(inside_loop, stop)
        return learned

    def _labeling_prices(
        self, school_number: int, slots: Slots, duals: Duals
    ) -> tuple[Prices, Array]:
        """Turn the linear program's duals into profits and costs that guide the search for trips.

        The result includes deadlines by which a trip must end for its bus to reach a school in one
        of the later time `slots`. Also return the slot that each deadline is for.
        """
        worths = duals.slot_worths
        # Of consecutive slots with the same worth, a bus need only leave from the first...
        school_slots = slots.of(school_number)
        is_cheaper = np.diff(worths[school_slots], prepend=np.inf) < 0
        start_slots = school_slots.start + np.flatnonzero(is_cheaper)
        # ...and need only be in time for the last.
        next_worths = np.append(worths[1:], 0)
        next_worths[slots.firsts[1:] - 1] = 0
        targets = np.flatnonzero((worths > next_worths) & (slots.deadlines >= self._graph.opens))

        deadlines = slots.deadlines[targets] - self.school.to_school[:, slots.school[targets]]
        latest_first = np.argsort(-deadlines, axis=1, kind="stable")
        next_slots = targets[latest_first]
        prices = Prices(
            profits=duals.cover @ self.cover_matrix,
            arrivals=slots.arrivals[start_slots],
            costs=worths[start_slots] - duals.trip_worth,
            deadlines=np.ascontiguousarray(np.take_along_axis(deadlines, latest_first, 1)),
            worths=np.ascontiguousarray(np.maximum.accumulate(worths[next_slots], axis=1)),
        )
        return prices, next_slots

    def _remember(self, stop: int, earlier_stop: int) -> bool:
        """Make a trip at `stop` remember having been at `earlier_stop`, so that it cannot return.

        This keeps loops out of the search for trips. Return False if it does so already, if they
        are the same stop, or if its memory is full.
        """
        remembered, bits = self._graph.remembered[stop], self._graph.memory_bits[stop]
        if stop == earlier_stop or bits[earlier_stop] >= 0 or remembered[-1] >= 0:
            return False
        free_bit = np.argmax(remembered < 0)
        bits[earlier_stop] = free_bit
        remembered[free_bit] = earlier_stop
        return True

    def _visits_of(self, label: int) -> tuple[int, ...]:
        """Return the stop visits of a trip that the search found, in order.

        `label` numbers the search's record of the trip's last step. Each record points to the one
        before.
        """
        visits = []
        while label >= 0:
            *_, visit, parent = self._scratch.labels[label].item()
            visits.append(visit)
            label = parent
        return tuple(reversed(visits))
