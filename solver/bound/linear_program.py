"""The linear program over the trips found so far.

Its rows say that each school's stops are served, that each school has its minimum number of trips,
and that no more buses leave a slot than have come to it. Its columns are a new bus at each school,
which costs 1, a bus that waits for the next slot, and the trips.
"""

from collections.abc import Iterable, Sequence

import highspy
import numpy as np

from solver.bound.pricing import Column, Duals, Pricer
from solver.bound.slots import Slots
from solver.model.arrays import Array

PRIMAL_SIMPLEX = 4
"""The value of HiGHS's `simplex_strategy` option that chooses it."""
TINY = 1e-6

SparseColumn = tuple[list[int], list[float]]
"""The rows in which a column has a coefficient, and those coefficients."""


class LinearProgram:
    """The master problem of the column generation, held in HiGHS.

    It begins with a trip for each single visit. `pricers` and `min_trips` have an entry for each
    school.
    """

    def __init__(self, pricers: Sequence[Pricer], min_trips: Sequence[int], slots: Slots) -> None:
        self.pricers = pricers
        self.min_trips = min_trips
        self.slots = slots
        self.used: list[Column] = []
        """The trips that the last solution uses."""
        self.promising: list[Column] = []
        """The trips nearest to being used in the last solution, as many as there are rows."""
        self._trip_columns: dict[Column, None] = {}
        """The trips that HiGHS holds, in its order."""

        cover_minimums = [
            np.zeros_like(pricer.row_minimums) if pricer.is_too_hard else pricer.row_minimums
            for pricer in pricers
        ]
        self._first_cover_rows = np.cumsum([0, *map(len, cover_minimums)])
        self._first_min_trips_row = int(self._first_cover_rows[-1])
        self._first_slot_row = self._first_min_trips_row + len(pricers)
        slot_minimums = np.zeros(len(slots.school))
        self._row_minimums = np.concatenate([*cover_minimums, min_trips, slot_minimums])

        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
        row_count = len(self._row_minimums)
        no_maximums = np.full(row_count, np.inf)
        self._highs.addRows(row_count, self._row_minimums, no_maximums, 0, [], [], [])
        self._add_bus_columns()
        self.add_trips(
            Column.on_new_bus(school, (visit,))
            for school, pricer in enumerate(pricers)
            for visit in range(len(pricer.stop_of_visit))
        )

    def add_trips(self, columns: Iterable[Column]) -> int:
        """Add candidate trips as columns of the linear program, and return how many were added.

        Each bus's arrival at the school is rounded down to the start of a time slot. A trip is
        skipped if the program has it already, or if its bus is too late for it.
        """
        sparse_columns = []
        for column in columns:
            slot = self.slots.containing(column.school, column.arrival)
            column = column._replace(arrival=float(self.slots.arrivals[slot]))
            trip_end = self.pricers[column.school].school.trip_end(column.visits, column.arrival)
            if column not in self._trip_columns and trip_end != np.inf:
                self._trip_columns[column] = None
                sparse_columns.append(self._coefficients(column, slot, trip_end))
        self._add_columns(sparse_columns, cost=0)
        return len(sparse_columns)

    def solve(self, limit_seconds: float) -> float | None:
        """Solve for the fewest buses with the trips added so far, or return None if time runs out.

        The number returned may be fractional. This sets `used` to the trips in the solution, and
        `promising` to those plus the trips with the lowest reduced costs. Other trips may be
        dropped, to keep later solves quick.
        """
        # HiGHS counts its limit over all runs together.
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + limit_seconds)
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._highs.getSolution()
        buses = float(self._highs.getObjectiveValue())
        self._row_duals = np.array(solution.row_dual)

        trips = list(self._trip_columns)
        first_trip_column = len(self.slots.school)  # each slot has one bus column
        reduced_costs = np.array(solution.col_dual[first_trip_column:])
        is_used = np.array(solution.col_value[first_trip_column:]) > TINY
        best_first = np.lexsort([reduced_costs, ~is_used])
        promising, others = np.split(best_first, [len(self._row_minimums)])
        self.used = [trips[number] for number in np.flatnonzero(is_used)]
        self.promising = [trips[number] for number in promising]
        if len(others) > len(promising):  # the simplex method slows with every column
            dropped = np.sort(others[reduced_costs[others] > TINY])
            self._highs.deleteCols(len(dropped), (first_trip_column + dropped).astype(np.int32))
            for number in dropped:
                del self._trip_columns[trips[number]]
        return buses

    def duals(self) -> tuple[list[Duals], float]:
        """Return each school's duals from the last solve, and the bound on buses that they give.

        That bound holds if no trip has a negative reduced cost. The duals are first forced into
        their valid ranges, so that the proof does not rest on HiGHS's tolerances.
        """
        duals = np.maximum(0, self._row_duals).round(9)
        cover_rows = slice(self._first_min_trips_row)
        duals[cover_rows] *= self._row_minimums[cover_rows] > 0
        slot_worths = np.minimum(1, duals[self._first_slot_row :])
        for school in range(len(self.pricers)):
            school_slots = self.slots.of(school)
            slot_worths[school_slots] = np.minimum.accumulate(slot_worths[school_slots])

        cover_duals = np.split(duals[cover_rows], self._first_cover_rows[1:-1])
        trip_worths = duals[self._first_min_trips_row : self._first_slot_row].tolist()
        school_duals = [
            Duals(cover, trip_worth, slot_worths)
            for cover, trip_worth in zip(cover_duals, trip_worths, strict=True)
        ]
        return school_duals, float(duals @ self._row_minimums)

    def _add_bus_columns(self) -> None:
        """Add the variables for buses that enter service at a school, and for those that wait.

        A new bus costs 1 and enters at the school's first time slot. Waiting from one slot to the
        next is free.
        """
        slot_rows = self._first_slot_row + np.arange(len(self.slots.school))
        first_slots = self.slots.firsts[:-1]
        self._add_columns([([row], [1]) for row in slot_rows[first_slots]], cost=1)
        later_rows = np.delete(slot_rows, first_slots).tolist()
        self._add_columns([([row - 1, row], [-1, 1]) for row in later_rows], cost=0)

    def _coefficients(self, column: Column, slot: int, trip_end: float) -> SparseColumn:
        """Return the row numbers and values of one trip's column in the linear program.

        The trip serves its stops, takes a bus from its school in the time slot `slot`, and frees
        that bus at the time `trip_end`.
        """
        pricer = self.pricers[column.school]
        cover = pricer.cover_matrix[:, column.visits].sum(axis=1)
        [covered_rows] = cover.nonzero()
        rows = (self._first_cover_rows[column.school] + covered_rows).tolist()
        values = cover[covered_rows].tolist()
        rows.append(self._first_min_trips_row + column.school)
        values.append(1)

        next_slot = -1
        if column.next_school >= 0:
            deadhead = pricer.school.to_school[column.visits[-1], column.next_school]
            next_slot = self.slots.first_in_time(column.next_school, trip_end + float(deadhead))
        # The trip takes a bus from one slot, and may hand it to another.
        for flow_slot, flow in (slot, -1), (next_slot, 1):
            if flow_slot >= 0 and slot != next_slot:
                rows.append(self._first_slot_row + flow_slot)
                values.append(flow)
        return rows, values

    def _add_columns(self, columns: Sequence[SparseColumn], cost: float) -> None:
        """Add variables to HiGHS, the linear solver, each with this cost and a minimum of 0."""
        if not columns:
            return
        count = len(columns)
        all_rows: Array = np.array([row for rows, _ in columns for row in rows], np.int32)
        all_values = np.array([value for _, values in columns for value in values], float)
        starts = np.cumsum([0, *(len(rows) for rows, _ in columns[:-1])], dtype=np.int32)
        costs = np.full(count, float(cost))
        lower, upper = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, costs, lower, upper, len(all_rows), starts, all_rows, all_values)
