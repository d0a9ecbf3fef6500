"""One period's proof: rounds of column generation, each on a tighter relaxation than the last."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from solver.bound.calls import SchoolCalls
from solver.bound.counting import Count, counted_buses, rounded_up
from solver.bound.labeling import new_scratch
from solver.bound.linear_program import LinearProgram
from solver.bound.pricing import Column, Pricer
from solver.bound.slots import unreachable_slot, widest_window, window_slots
from solver.model.errors import StoppedError
from solver.problem.arrays import Problem
from solver.problem.solution import StopOrder

FIRST_SLOT_SECONDS, LAST_SLOT_SECONDS = 512.0, 4.0
LEAST_SCHOOL_SECONDS = 0.25


class Proof:
    """`seconds_left` raises `StoppedError` to end the work. What has been yielded stands."""

    def __init__(
        self, schools: list[SchoolCalls], counts: list[Count], seconds_left: Callable[[], float]
    ) -> None:
        self._schools, self._counts, self._seconds_left = schools, list(counts), seconds_left
        self._seeds: list[Column] = []
        self._trips: list[list[tuple[int, ...]]] = [[] for _ in schools]
        """Each school's promising trips, from the program that counts them."""

    def seed(self, problem: Problem, buses: list[list[StopOrder]]) -> None:
        """Start from a plan's trips. They speed the proof up, and nothing rests on them."""
        for bus in buses:
            arrival = -np.inf
            numbers = [int(problem.stops["school"][trip[0]]) for trip in bus]
            for trip, number, onward in zip(bus, numbers, [*numbers[1:], -1], strict=True):
                school = self._schools[number]
                calls = tuple(map(school.call_for, trip))
                self._seeds.append(Column(number, calls, arrival, onward))
                self._trips[number].append(calls)
                arrival = school.end(calls, arrival) + float(problem.to_school[trip[-1], onward])

    def bounds(self, known: Callable[[], int]) -> Iterator[int]:
        """Proven bounds, until nothing is left to tighten. It tries only to pass `known`."""
        pricers, width, carried = self._pricers(), FIRST_SLOT_SECONDS, list[Column]()
        unsettled = list(range(len(pricers)))
        while True:
            share = max(LEAST_SCHOOL_SECONDS, self._seconds_left() / 2 / len(pricers))
            unsettled = [n for n in unsettled if self._count_trips(n, pricers[n], share)]
            yield counted_buses(self._counts)

            slots = window_slots(self._schools, width)
            program = LinearProgram(pricers, [count.trips for count in self._counts], slots)
            program.add(self._seeds)
            for number, trips in enumerate([] if carried else self._trips):
                program.add(Column(number, calls, -np.inf, -1) for calls in trips)
            program.add(carried)
            dense = _dense(program)
            yield from self._generate(program, known)

            finer = min(width, widest_window(self._schools)) > LAST_SLOT_SECONDS
            if not (_forbid_loops(program) or finer or unsettled or dense < _dense(program)):
                return
            carried = _true(program, program.promising)
            if finer:
                width /= 2
                later = _true(program, program.used)
                carried += [own._replace(arrival=own.arrival + 1.5 * width) for own in later]

    def _pricers(self) -> list[Pricer]:
        most_calls = max(len(school.graph.calls) for school in self._schools)
        scratch, pricers = new_scratch(most_calls, self._schools[0].graph.seats), []
        for school in self._schools:
            self._seconds_left()
            pricers.append(Pricer(school, scratch))
        return pricers

    def _count_trips(self, number: int, pricer: Pricer, seconds: float) -> bool:
        """Raise a school's least number of trips. True if another round might raise it more.

        A school that takes longer than `seconds` here would hold the whole district up.
        """
        program = LinearProgram([pricer], [self._counts[number].trips], unreachable_slot())
        program.add(Column(0, calls, -np.inf, -1) for calls in self._trips[number])
        too_late = self._seconds_left() - seconds
        for trips in self._generate(program, lambda: self._counts[number].trips):
            if trips > self._counts[number].trips:
                self._counts[number] = self._counts[number]._replace(trips=trips)
            pricer.too_dense |= self._seconds_left() < too_late
        self._trips[number] = [column.calls for column in _true(program, program.promising)]
        return not pricer.too_dense and _forbid_loops(program)

    def _generate(self, program: LinearProgram, known: Callable[[], int]) -> Iterator[int]:
        """Add trips until the program cannot pass `known`. Yields a bound, or 0, at each step."""
        dense, added = _dense(program), 1
        while added and dense == _dense(program):
            buses = program.solve(self._seconds_left())
            if buses is None:
                raise StoppedError
            if rounded_up(buses) <= known():
                return
            bound = 0.0
            hoped, added = self._price(program, exact=False)
            # Exact labeling is dear, so it waits until it may halve what is left to prove.
            if not added or (rounded_up(hoped) > known() and 2 * hoped > known() + buses):
                bound, more = self._price(program, exact=True)
                added += more
            yield rounded_up(bound)

    def _price(self, program: LinearProgram, *, exact: bool) -> tuple[float, int]:
        """The Lagrangian bound, which is proven only if `exact`, and how many trips were added."""
        prices, bound = program.duals()
        columns = []
        for number, (pricer, duals) in enumerate(zip(program.pricers, prices, strict=True)):
            self._seconds_left()
            found, gains = pricer.price(number, program.slots, duals, exact=exact)
            bound -= pricer.most_gained(gains, duals.trip, program.least_trips[number])
            columns += found
        return bound, program.add(columns)


def _dense(program: LinearProgram) -> int:
    return sum(pricer.too_dense for pricer in program.pricers)


def _true(program: LinearProgram, columns: Iterable[Column]) -> list[Column]:
    return [own for own in columns if program.pricers[own.school].is_true(own.calls)]


def _forbid_loops(program: LinearProgram) -> bool:
    learnt = [program.pricers[own.school].forbid_loops(own.calls) for own in program.used]
    return any(learnt)
