"""The linear program over the trips found so far.

Rows: each school's needs; its least number of trips; and for each slot, that no more buses leave
than have come. Columns: a new bus, which costs 1; a bus that waits for the next slot; and trips.
"""

from collections.abc import Iterable, Sequence

import highspy
import numpy as np

from solver.bound.pricing import Column, Duals, Pricer
from solver.bound.slots import Slots
from solver.model.arrays import Array

PRIMAL_SIMPLEX = 4
TINY = 1e-6

Entries = tuple[list[int], list[float]]


class LinearProgram:
    """The master problem of the column generation, held in HiGHS."""

    def __init__(self, pricers: Sequence[Pricer], least_trips: Sequence[int], slots: Slots) -> None:
        self.pricers, self.least_trips, self.slots = pricers, least_trips, slots
        self._first_needs = np.cumsum([0, *(len(pricer.needs) for pricer in pricers)])
        self._first_cut = int(self._first_needs[-1])
        self._first_slot = self._first_cut + len(pricers)
        self._floors = np.concatenate(
            [
                *(p.needs * (not p.too_dense) for p in pricers),
                least_trips,
                np.zeros(len(slots.school)),
            ]
        )
        self._highs = highspy.Highs()
        for option, value in (
            ("output_flag", False),
            ("presolve", "off"),
            ("simplex_strategy", PRIMAL_SIMPLEX),
        ):
            self._highs.setOptionValue(option, value)
        rows = len(self._floors)
        self._highs.addRows(rows, self._floors, np.full(rows, np.inf), 0, [], [], [])
        slot_rows = self._first_slot + np.arange(len(slots.school))
        self._add([([row], [1]) for row in slot_rows[slots.firsts[:-1]]], 1)
        later_rows = np.delete(slot_rows, slots.firsts[:-1]).tolist()
        self._add([([row - 1, row], [-1, 1]) for row in later_rows], 0)
        self._columns: dict[Column, None] = {}
        self.used: list[Column] = []
        self.promising: list[Column] = []
        self.add(
            Column(number, (call,), -np.inf, -1)
            for number, pricer in enumerate(pricers)
            for call in range(len(pricer.stop_of))
        )

    def add(self, columns: Iterable[Column]) -> int:
        """Returns how many were new. Each leaves from the slot that its bus comes in."""
        entries = []
        for column in columns:
            pricer, school = self.pricers[column.school], column.school
            own = self.slots.of(school)
            slot = own.start - 1 + self.slots.arrivals[own].searchsorted(column.arrival, "right")
            column = column._replace(arrival=float(self.slots.arrivals[slot]))
            end = pricer.school.end(column.calls, column.arrival)
            if column in self._columns or end == np.inf:
                continue
            self._columns[column] = None
            counts = pricer.counts[:, column.calls].sum(axis=1)
            [needs] = counts.nonzero()
            rows = [*(self._first_needs[school] + needs).tolist(), self._first_cut + school]
            values = [*counts[needs].tolist(), 1]
            onward = -1
            if column.onward >= 0:
                deadhead = pricer.school.to_school[column.calls[-1], column.onward]
                onward = self.slots.made(column.onward, end + float(deadhead))
            for end_slot, value in (slot, -1), (onward, 1):
                if end_slot >= 0 and slot != onward:
                    rows.append(self._first_slot + end_slot)
                    values.append(value)
            entries.append((rows, values))
        self._add(entries, 0)
        return len(entries)

    def solve(self, seconds: float) -> float | None:
        """The fewest buses with these trips, unless the time runs out.

        It sets `used`, and `promising`: a trip a row, of those that are nearest to being used.
        """
        # HiGHS counts its limit over all runs together.
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + seconds)
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution, columns = self._highs.getSolution(), list(self._columns)
        buses, first_trip = float(self._highs.getObjectiveValue()), len(self.slots.school)
        self._duals = np.array(solution.row_dual)
        reduced = np.array(solution.col_dual[first_trip:])
        used = np.array(solution.col_value[first_trip:]) > TINY
        kept, others = np.split(np.lexsort([reduced, ~used]), [len(self._floors)])
        self.used = [columns[number] for number in np.flatnonzero(used)]
        self.promising = [columns[number] for number in kept]
        if len(others) > len(kept):  # the simplex method slows with every column
            dropped = np.sort(others[reduced[others] > TINY])
            self._highs.deleteCols(len(dropped), (first_trip + dropped).astype(np.int32))
            for number in dropped:
                del self._columns[columns[number]]
        return buses

    def duals(self) -> tuple[list[Duals], float]:
        """Each school's prices, and the buses that they prove if no trip gains.

        They are first forced into their ranges, so the proof does not rest on HiGHS's tolerances.
        """
        duals = np.maximum(0, self._duals).round(9)
        duals[: self._first_cut] *= self._floors[: self._first_cut] > 0
        worths = np.minimum(1, duals[self._first_slot :])
        for number in range(len(self.pricers)):
            own = self.slots.of(number)
            worths[own] = np.minimum.accumulate(worths[own])
        needs = np.split(duals[: self._first_cut], self._first_needs[1:-1])
        trips = duals[self._first_cut : self._first_slot].tolist()
        prices = [Duals(*own, worths) for own in zip(needs, trips, strict=True)]
        return prices, float(duals @ self._floors)

    def _add(self, entries: Sequence[Entries], cost: float) -> None:
        if count := len(entries):
            rows: Array = np.array([row for own, _ in entries for row in own], np.int32)
            self._highs.addCols(
                count,
                np.full(count, float(cost)),
                np.zeros(count),
                np.full(count, np.inf),
                len(rows),
                np.cumsum([0, *(len(own) for own, _ in entries[:-1])], dtype=np.int32),
                rows,
                np.array([value for _, own in entries for value in own], float),
            )
