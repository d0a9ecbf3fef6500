"""One period's proof: rounds of column generation, each on a tighter relaxation than the last."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from solver.bound.counting import SchoolCount, counted_buses, rounded_up
from solver.bound.labeling import new_scratch
from solver.bound.linear_program import LinearProgram
from solver.bound.pricing import Column, Pricer
from solver.bound.relaxed_school import RelaxedSchool
from solver.bound.slots import unreachable_slot, widest_window_seconds, window_slots
from solver.model.errors import StoppedError
from solver.problem.arrays import Problem
from solver.problem.solution import StopOrder

FIRST_SLOT_SECONDS = 512.0
LAST_SLOT_SECONDS = 4.0
MIN_SCHOOL_SECONDS = 0.25
"""The least time that one school gets, in each round, for proving its minimum trips."""


class Proof:
    """Proves lower bounds on one period's buses, by column generation.

    `seconds_left` is called often, and ends the work by raising `StoppedError`. Every bound that
    was yielded before then still holds.
    """

    def __init__(
        self,
        schools: list[RelaxedSchool],
        counts: list[SchoolCount],
        seconds_left: Callable[[], float],
    ) -> None:
        self._schools = schools
        self._counts = list(counts)
        self._seconds_left = seconds_left
        self._plan_columns: list[Column] = []
        self._promising_trips: list[list[tuple[int, ...]]] = [[] for _ in schools]
        """For each school, the trips that the program for its minimum trips begins with."""

    def start_from_plan(self, problem: Problem, buses: list[list[StopOrder]]) -> None:
        """Seed the proof of a lower bound on buses with a plan's trips, which only speed it up."""
        for bus in buses:
            arrival = -np.inf
            school_numbers = [int(problem.stops["school"][trip[0]]) for trip in bus]
            next_schools = [*school_numbers[1:], -1]
            for trip, number, next_school in zip(bus, school_numbers, next_schools, strict=True):
                school = self._schools[number]
                visits = tuple(school.visit_for(stop) for stop in trip)
                self._plan_columns.append(Column(number, visits, arrival, next_school))
                self._promising_trips[number].append(visits)
                deadhead = float(problem.to_school[trip[-1], next_school])
                arrival = school.trip_end(visits, arrival) + deadhead

    def bounds(self, best_known: Callable[[], int]) -> Iterator[int]:
        """Yield proven lower bounds on the buses, until there is nothing left to tighten.

        They need not rise. `best_known` gives the highest bound so far, and work that cannot beat
        it is skipped.
        """
        pricers = self._make_pricers()
        slot_seconds = FIRST_SLOT_SECONDS
        carried_over: list[Column] = []
        unsettled_schools = list(range(len(pricers)))
        while True:
            school_seconds = max(MIN_SCHOOL_SECONDS, self._seconds_left() / 2 / len(pricers))
            unsettled_schools = [
                number
                for number in unsettled_schools
                if self._raise_min_trips(number, pricers[number], school_seconds)
            ]
            yield counted_buses(self._counts)

            program = self._build_program(pricers, slot_seconds, carried_over)
            too_hard_before = _count_too_hard(program)
            yield from self._generate_columns(program, best_known)

            widest_slot = min(slot_seconds, widest_window_seconds(self._schools))
            can_halve_slots = widest_slot > LAST_SLOT_SECONDS
            forbade_loops = _forbid_used_loops(program)
            gave_up_school = _count_too_hard(program) > too_hard_before
            if not (forbade_loops or can_halve_slots or unsettled_schools or gave_up_school):
                return

            carried_over = _without_loops(program, program.promising)
            if can_halve_slots:
                slot_seconds /= 2
                # Each used trip is also offered from the later half of its old slot.
                carried_over += [
                    column._replace(arrival=column.arrival + 1.5 * slot_seconds)
                    for column in _without_loops(program, program.used)
                ]

    def _make_pricers(self) -> list[Pricer]:
        """Make each school's `Pricer`, which finds trips that would improve the linear program.

        They all share one set of working arrays.
        """
        most_visits = max(len(school.graph.visits) for school in self._schools)
        scratch = new_scratch(most_visits, self._schools[0].graph.seats)
        pricers = []
        for school in self._schools:
            self._stop_if_out_of_time()
            pricers.append(Pricer(school, scratch))
        return pricers

    def _build_program(
        self, pricers: list[Pricer], slot_seconds: float, carried_over: list[Column]
    ) -> LinearProgram:
        """Build the linear program for one round of proving a lower bound on the buses.

        `pricers` has each school's finder of new trips, and time is cut into slots of
        `slot_seconds`. The program starts with a known plan's trips and those `carried_over` from
        the last round. If there are none of the latter, it takes the best trips found for each
        school alone.
        """
        slots = window_slots(self._schools, slot_seconds)
        program = LinearProgram(pricers, [count.trips for count in self._counts], slots)
        program.add_trips(self._plan_columns)
        if carried_over:
            program.add_trips(carried_over)
        else:
            for number, trips in enumerate(self._promising_trips):
                program.add_trips(Column.on_new_bus(number, visits) for visits in trips)
        return program

    def _raise_min_trips(self, school_number: int, pricer: Pricer, limit_seconds: float) -> bool:
        """Try to prove that one school needs more trips, by column generation on it alone.

        `pricer` finds the school's candidate trips. Return whether another round might prove more.
        A school that takes longer than `limit_seconds` is marked as too hard, since it would hold
        up the whole district.
        """

        def min_trips() -> int:
            """Return the number of trips that this school is so far proven to need."""
            return self._counts[school_number].trips

        program = LinearProgram([pricer], [min_trips()], unreachable_slot())
        program.add_trips(
            Column.on_new_bus(0, visits) for visits in self._promising_trips[school_number]
        )
        seconds_left_at_limit = self._seconds_left() - limit_seconds
        for trips in self._generate_columns(program, min_trips):
            if trips > min_trips():
                self._counts[school_number] = self._counts[school_number]._replace(trips=trips)
            if self._seconds_left() < seconds_left_at_limit:
                pricer.is_too_hard = True
        promising = _without_loops(program, program.promising)
        self._promising_trips[school_number] = [column.visits for column in promising]
        return not pricer.is_too_hard and _forbid_used_loops(program)

    def _generate_columns(
        self, program: LinearProgram, best_known: Callable[[], int]
    ) -> Iterator[int]:
        """Solve the linear program and add better trips, repeatedly, to prove a bound on buses.

        Each pass yields a proven lower bound, or 0. It ends when the program can no longer beat the
        bound from `best_known`, when no trip is added, or when the search for another school's
        trips turns out to be too much work.
        """
        too_hard_before = _count_too_hard(program)
        while True:
            buses = program.solve(self._seconds_left())
            if buses is None:
                raise StoppedError
            if rounded_up(buses) <= best_known():
                return
            proven_bound = 0.0
            hoped_bound, trips_added = self._price_all_schools(program, exact=False)
            # Exact labeling is slow, so it waits until it may halve what is left to prove.
            may_improve = rounded_up(hoped_bound) > best_known()
            may_halve_gap = may_improve and 2 * hoped_bound > best_known() + buses
            if not trips_added or may_halve_gap:
                proven_bound, more_trips = self._price_all_schools(program, exact=True)
                trips_added += more_trips
            yield rounded_up(proven_bound)
            if not trips_added or _count_too_hard(program) != too_hard_before:
                return

    def _price_all_schools(self, program: LinearProgram, *, exact: bool) -> tuple[float, int]:
        """Find each school's trips that would most improve the linear program, and add them.

        Return the Lagrangian bound on the buses, which is proven only if `exact`, and the number of
        trips added.
        """
        school_duals, bound = program.duals()
        new_columns = []
        for number, (pricer, duals) in enumerate(zip(program.pricers, school_duals, strict=True)):
            self._stop_if_out_of_time()
            columns, gains = pricer.find_best_trips(number, program.slots, duals, exact=exact)
            bound -= pricer.max_total_gain(gains, duals.trip_worth, program.min_trips[number])
            new_columns += columns
        return bound, program.add_trips(new_columns)

    def _stop_if_out_of_time(self) -> None:
        """Raise `StoppedError` if the time limit has passed or the user has asked to stop."""
        self._seconds_left()


def _count_too_hard(program: LinearProgram) -> int:
    """Count the linear program's schools whose search for better trips was too much work."""
    return sum(pricer.is_too_hard for pricer in program.pricers)


def _without_loops(program: LinearProgram, columns: Iterable[Column]) -> list[Column]:
    """Return those of the trips that visit no stop twice."""
    return [
        column for column in columns if not program.pricers[column.school].has_loop(column.visits)
    ]


def _forbid_used_loops(program: LinearProgram) -> bool:
    """Keep later searches from repeating the loops in the linear program's last solution.

    A loop is a trip's return to a stop that it has visited. Return whether anything changed.
    """
    changed = False
    for column in program.used:
        changed |= program.pricers[column.school].forbid_loops(column.visits)
    return changed
