"""The fleet search for a large district, whose threads divide a plan or race for the next one."""

import time
from collections.abc import Iterator
from itertools import cycle, islice

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import CITY_STOPS, Problem
from solver.problem.solution import Solution, solution_of
from solver.search.cutting import cut_into_parts
from solver.search.fleet import FleetSearch
from solver.search.params import COMPLETING, Params, for_a_city
from solver.search.partial_plan import EMPTY_BUS, PartialPlan, Worker, join_parts, with_bus_count
from solver.search.snapshot import packed_bus, unpacked_buses

LEAST_BUSES_PER_PART = 25
STEPS_PER_ROUND = 6000
STEPS_PER_EASY_ROUND = 2000
"""Rounds are this short while several buses are being taken away at once."""
MOST_TAKEN_SHARE = 0.05
"""The largest share of the fleet that is taken away at once."""
ROUNDS_PER_HALVING = 4
"""Half as many buses are taken away after each run of this many rounds without a gain."""
COMPLETING_STOPS_PER_BUS = 40
"""New buses are not tried for unserved stops if each would have to take more than this many."""


def search_class(problem: Problem, start: Solution) -> type[FleetSearch]:
    """Choose `CitySearch`, which splits a plan among threads, or the ordinary `FleetSearch`.

    The first is for a problem with many stops and many buses in its `start` solution. The buses
    must be all of one type, and students must not be kept on the same bus morning and afternoon.
    """
    has_many_stops = len(problem.primaries) >= CITY_STOPS
    has_many_buses = len(start.buses) >= 2 * LEAST_BUSES_PER_PART
    is_divisible = not (problem.is_mixed or problem.has_twins)
    return CitySearch if has_many_stops and has_many_buses and is_divisible else FleetSearch


class CitySearch(FleetSearch):
    """A fleet search that cuts a large plan into parts, and gives each part a thread.

    Threads meet after each fixed number of steps, so timing never decides the plan.
    """

    def minimize_fleet(
        self, params: Params, until_share: float, enough_buses: int, patience_share: float = 1
    ) -> None:
        """Reduce a large plan's buses toward `enough_buses`, many at a time while that is easy.

        It drops some buses from the best plan, and tries to fit their stops on the rest. That
        succeeds if the stops left over need fewer new buses than were dropped. Threads search
        separate parts of the plan, at most one part per dropped bus, and spare threads search other
        copies of it. It ends when `until_share` of the search's time is spent, or after
        `patience_share` of it without saving a bus.
        """
        params = for_a_city(params, self.cost_per_stop)
        best = self._best_as_partial_plan()
        plans, workers = [best], self._new_workers(best)
        buses_short = len(best.buses)
        penalties = np.zeros(len(self.problem.stops))
        step_at_gain, share_at_gain = self.steps, self.spent_share()
        idle_rounds, offered_at = 0, 0.0
        while (
            len(best.buses) > enough_buses
            and self.steps - step_at_gain < self.budget.patience
            and self.should_go_on(min(until_share, share_at_gain + patience_share))
        ):
            if idle_rounds == 0 and not len(plans[0].unserved):
                buses_short = min(2 * buses_short, int(MOST_TAKEN_SHARE * len(best.buses)))
            elif idle_rounds % ROUNDS_PER_HALVING == ROUNDS_PER_HALVING - 1:
                buses_short //= 2
            buses_short = max(1, min(buses_short, len(best.buses) - enough_buses))

            part_count = min(buses_short, self._most_parts(best))
            bus_count = len(best.buses) - buses_short
            hardness = params.first_penalty + penalties
            rivals = islice(cycle(plans), len(workers) // part_count)
            plans = [with_bus_count(self.problem, plan, bus_count, hardness) for plan in rivals]
            steps = STEPS_PER_EASY_ROUND if buses_short > 1 else STEPS_PER_ROUND
            plans = self._search_in_parts(workers, plans, part_count, penalties, params, steps)
            idle_rounds += 1

            leader = min(plans, key=lambda plan: len(plan.unserved))
            if completed := _complete_plan(workers[0], leader, len(best.buses) - 1, params):
                best, plans, idle_rounds = completed, [leader], 0
                step_at_gain, share_at_gain = self.steps, self.spent_share()
            if self.is_offer_due(offered_at) and len(best.buses) < len(self.best.buses):
                self._keep_if_as_good(best)
                offered_at = time.perf_counter()
        self._keep_if_as_good(best)

    def _cool(self, params: Params, temperatures: Iterator[float]) -> None:
        """Lower the best plan's cost by simulated annealing, with a round at each temperature.

        For each round, the plan's buses are divided anew among the threads.
        """
        plan = self._best_as_partial_plan()
        plan.buses.extend([EMPTY_BUS] * (self.free_buses - len(plan.buses)))
        part_count = self._most_parts(plan)
        workers = self._new_workers(plan, part_count)
        penalties = np.zeros(len(self.problem.stops))
        for round_number, temperature in enumerate(temperatures, start=1):
            round_params = params._replace(temperature=temperature)
            [plan] = self._search_in_parts(
                workers, [plan], part_count, penalties, round_params, STEPS_PER_ROUND
            )
            has_saved_bus = max(self.free_buses, len(plan.used_buses)) < len(self.best.buses)
            if has_saved_bus or round_number % 20 == 0:
                self._keep_if_as_good(plan)
        self._keep_if_as_good(plan)

    def _search_in_parts(
        self,
        workers: list[Worker],
        plans: list[PartialPlan],
        part_count: int,
        penalties: Array,
        params: Params,
        steps: int,
    ) -> list[PartialPlan]:
        """Split each plan's buses into parts, improve each on a thread, and rejoin the plans.

        Every thread takes the same number of search steps. `penalties` has each stop's cost for
        being left off every trip, which grows while it is left off. Its growth in any of the plans
        is added in place.
        """
        steps = self.steps_for_round(steps)
        parts = []
        for plan in plans:
            parts += cut_into_parts(self.problem, self.neighbors, plan, part_count, self.rngs[0])
        futures = [
            self.threads.submit(worker.search, part, penalties, params, steps)
            for worker, part in zip(workers, parts, strict=False)
        ]
        new_parts, penalty_gains = zip(*(future.result() for future in futures), strict=True)
        penalties += sum(penalty_gains)
        self.count_steps(steps)
        return [
            join_parts(new_parts[first : first + part_count])
            for first in range(0, len(new_parts), part_count)
        ]

    def _most_parts(self, plan: PartialPlan) -> int:
        """Return how many parts a plan can be cut into, so each has a thread and enough buses."""
        return min(len(self.rngs), max(1, len(plan.buses) // LEAST_BUSES_PER_PART))

    def _new_workers(self, plan: PartialPlan, thread_count: int | None = None) -> list[Worker]:
        """Build a `Worker` (one thread's reusable search state) for each thread.

        Each has room for this plan's buses. With `thread_count`, only that many are built.
        """
        rngs = self.rngs[:thread_count]
        return [Worker(self.problem, self.neighbors, len(plan.buses), rng) for rng in rngs]

    def _best_as_partial_plan(self) -> PartialPlan:
        """Return the best solution in the form that threads can divide: an array for each bus."""
        return PartialPlan([np.array(packed_bus(bus), np.int32) for bus in self.best.buses])

    def _keep_if_as_good(self, plan: PartialPlan) -> None:
        """Make a plan that serves every stop the search's best solution, unless it is worse."""
        solution = solution_of(self.problem, unpacked_buses(np.concatenate(plan.used_buses)))
        if solution.is_as_good_as(self.best, self.free_price):
            self.best = solution
            self.on_better(solution)


def _complete_plan(
    worker: Worker, plan: PartialPlan, most_buses: int, params: Params
) -> PartialPlan | None:
    """Finish a plan by adding buses for the stops that are on no trip, and return it.

    Returns None if a short search finds no way to do so with `most_buses` buses in all.
    """
    buses = plan.used_buses
    most_new_buses = most_buses - len(buses)
    if len(plan.unserved) > COMPLETING_STOPS_PER_BUS * most_new_buses:
        return None
    if not len(plan.unserved):
        return PartialPlan(buses)
    completing = COMPLETING._replace(may_share=params.may_share)
    new_buses = worker.buses_for(plan.unserved, most_new_buses, completing)
    return None if new_buses is None else PartialPlan(buses + new_buses)
