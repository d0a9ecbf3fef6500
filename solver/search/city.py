"""The fleet search for a large district, in which each thread works on a part of one plan."""

import time
from collections.abc import Iterator

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import CITY_STOPS, Problem
from solver.problem.solution import Solution, solution_of
from solver.search.cutting import cut
from solver.search.draft import EMPTY_BUS, Draft, Worker, joined, resized
from solver.search.fleet import OFFER_SECONDS_PER_STOP, FleetSearch
from solver.search.params import Params, for_a_city
from solver.search.snapshot import packed_bus, unpacked_buses

LEAST_BUSES_A_PART = 25
STEPS_PER_CUT, STEPS_PER_EASY_CUT = 9000, 2500
MOST_TAKEN_SHARE = 0.03
"""Of the fleet, for the buses that are taken away at once."""
CUTS_PER_HALVING = 4
FULL_GROWTH_UNSERVED = 6
"""With more unserved stops than this each is tried less often, so its penalty grows more slowly."""
COMPLETING_STEPS, COMPLETING_STOPS_A_BUS = 60, 40


def search_class(problem: Problem, start: Solution) -> type[FleetSearch]:
    """A city's, if it is large and its buses can be searched apart: alike, and with no twins."""
    is_large = len(problem.primaries) >= CITY_STOPS and len(start.buses) >= 2 * LEAST_BUSES_A_PART
    return CitySearch if is_large and not (problem.is_mixed or problem.has_twins) else FleetSearch


class CitySearch(FleetSearch):
    """The plan is cut afresh after each fixed number of steps, so timing never decides it."""

    def minimise_fleet(
        self, params: Params, share: float, enough_buses: int, patience: float = 1
    ) -> None:
        """Work on a draft that is some buses short of the best plan: one for each part, or more.

        There is a better plan whenever fewer than that can serve the stops that the draft lacks.
        """
        params, best = for_a_city(params, self.cost_a_stop), self._best_draft()
        draft, workers, short = best, self._workers(best), len(best.buses)
        penalties, gained, spent = np.zeros(len(self.problem.stops)), self.steps, self.used()
        idle, offered = 0, 0.0
        while (
            len(best.buses) > enough_buses
            and self.steps - gained < self.budget.patience
            and self.goes_on(min(share, spent + patience))
        ):
            if idle == 0 and not len(draft.unserved):
                short = min(2 * short, int(MOST_TAKEN_SHARE * len(best.buses)))
            elif idle % CUTS_PER_HALVING == CUTS_PER_HALVING - 1:
                short //= 2
            short = max(short, self._parts(best))
            count = max(enough_buses, len(best.buses) - short)
            draft = resized(self.problem, draft, count, params.first_penalty + penalties)
            pace = min(1, FULL_GROWTH_UNSERVED * self._parts(best) / max(1, len(draft.unserved)))
            own = params._replace(penalty_growth=pace * params.penalty_growth)
            steps = STEPS_PER_EASY_CUT if short > self._parts(best) else STEPS_PER_CUT
            draft, idle = self._run_cut(workers, draft, penalties, own, steps), idle + 1
            if found := _completed(workers[0], draft, len(best.buses) - 1, penalties, params):
                best, gained, spent, idle = found, self.steps, self.used(), 0
            is_due = time.perf_counter() - offered > OFFER_SECONDS_PER_STOP * len(penalties)
            if is_due and len(best.buses) < len(self.best.buses):
                self._keep_draft(best)
                offered = time.perf_counter()
        self._keep_draft(best)

    def _cool(self, params: Params, temperatures: Iterator[float]) -> None:
        draft = self._best_draft()
        draft.buses.extend([EMPTY_BUS] * (self.free_buses - len(draft.buses)))
        workers, penalties = self._workers(draft), np.zeros(len(self.problem.stops))
        for rounds, temperature in enumerate(temperatures, start=1):
            own = params._replace(temperature=temperature)
            draft = self._run_cut(workers, draft, penalties, own, STEPS_PER_CUT)
            if (
                max(self.free_buses, len(draft.used_buses)) < len(self.best.buses)
                or not rounds % 20
            ):
                self._keep_draft(draft)
        self._keep_draft(draft)

    def _run_cut(
        self, workers: list[Worker], draft: Draft, penalties: Array, params: Params, steps: int
    ) -> Draft:
        """Cut the draft, let every thread take the same number of steps, and join the parts."""
        steps = self.steps_for_round(steps)
        parts = cut(self.problem, self.neighbours, draft, self._parts(draft), self.rngs[0])
        turns = [
            self.pool.submit(worker.search, part, penalties, params, steps)
            for worker, part in zip(workers, parts, strict=False)
        ]
        draft = joined([turn.result() for turn in turns])
        self.count_steps(steps)
        return draft

    def _parts(self, draft: Draft) -> int:
        return min(len(self.rngs), max(1, len(draft.buses) // LEAST_BUSES_A_PART))

    def _workers(self, draft: Draft) -> list[Worker]:
        buses, rngs = len(draft.buses), self.rngs[: self._parts(draft)]
        return [Worker(self.problem, self.neighbours, buses, rng) for rng in rngs]

    def _best_draft(self) -> Draft:
        return Draft([np.array(packed_bus(bus), np.int32) for bus in self.best.buses])

    def _keep_draft(self, draft: Draft) -> None:
        solution = solution_of(self.problem, unpacked_buses(np.concatenate(draft.used_buses)))
        if solution.is_as_good_as(self.best, self.free_price):
            self.best = solution
            self.on_better(solution)


def _completed(
    worker: Worker, draft: Draft, most_buses: int, penalties: Array, params: Params
) -> Draft | None:
    """The draft with new buses for its unserved stops, if that makes no more than `most_buses`."""
    buses = draft.used_buses
    if len(draft.unserved) > COMPLETING_STOPS_A_BUS * (spare := most_buses - len(buses)):
        return None
    if not len(draft.unserved):
        return Draft(buses)
    rest = Draft([EMPTY_BUS] * spare, draft.unserved)
    rest = worker.search(rest, penalties.copy(), params, COMPLETING_STEPS)
    return None if len(rest.unserved) else Draft(buses + rest.used_buses)
