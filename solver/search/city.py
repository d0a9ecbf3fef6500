"""The fleet search for a large district, whose threads share out a plan or race for the next."""

import time
from collections.abc import Iterator
from itertools import cycle, islice

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import CITY_STOPS, Problem
from solver.problem.solution import Solution, solution_of
from solver.search.cutting import cut
from solver.search.draft import EMPTY_BUS, Draft, Worker, joined, resized
from solver.search.fleet import OFFER_SECONDS_PER_STOP, FleetSearch
from solver.search.params import COMPLETING, Params, for_a_city
from solver.search.snapshot import packed_bus, unpacked_buses

LEAST_BUSES_A_PART = 25
STEPS_PER_ROUND, STEPS_PER_EASY_ROUND = 6000, 2000
MOST_TAKEN_SHARE = 0.05
"""Of the fleet, for the buses that are taken away at once."""
ROUNDS_PER_HALVING = 4
COMPLETING_STOPS_A_BUS = 40


def search_class(problem: Problem, start: Solution) -> type[FleetSearch]:
    """A city's, if it is large and its buses can be searched apart: alike, and with no twins."""
    is_large = len(problem.primaries) >= CITY_STOPS and len(start.buses) >= 2 * LEAST_BUSES_A_PART
    return CitySearch if is_large and not (problem.is_mixed or problem.has_twins) else FleetSearch


class CitySearch(FleetSearch):
    """Threads meet after each fixed number of steps, so timing never decides the plan."""

    def minimize_fleet(
        self, params: Params, share: float, enough_buses: int, patience: float = 1
    ) -> None:
        """Work on drafts that are some buses short of the best plan: many while that is easy.

        There is a better plan whenever fewer than that can serve the stops that a draft lacks.
        A draft has no more parts than it is buses short, so as gains slow, threads come to race.
        """
        params, best = for_a_city(params, self.cost_a_stop), self._best_draft()
        drafts, workers, short = [best], self._workers(best), len(best.buses)
        penalties, gained, spent = np.zeros(len(self.problem.stops)), self.steps, self.used()
        idle, offered = 0, 0.0
        while (
            len(best.buses) > enough_buses
            and self.steps - gained < self.budget.patience
            and self.goes_on(min(share, spent + patience))
        ):
            if idle == 0 and not len(drafts[0].unserved):
                short = min(2 * short, int(MOST_TAKEN_SHARE * len(best.buses)))
            elif idle % ROUNDS_PER_HALVING == ROUNDS_PER_HALVING - 1:
                short //= 2
            short = max(1, min(short, len(best.buses) - enough_buses))
            parts, count = min(short, self._parts(best)), len(best.buses) - short
            hardness = params.first_penalty + penalties
            rivals = islice(cycle(drafts), len(workers) // parts)
            drafts = [resized(self.problem, own, count, hardness) for own in rivals]
            steps = STEPS_PER_EASY_ROUND if short > 1 else STEPS_PER_ROUND
            drafts = self._run_drafts(workers, drafts, parts, penalties, params, steps)
            leader, idle = min(drafts, key=lambda own: len(own.unserved)), idle + 1
            if found := _completed(workers[0], leader, len(best.buses) - 1, params):
                best, drafts, gained, spent, idle = found, [leader], self.steps, self.used(), 0
            is_due = time.perf_counter() - offered > OFFER_SECONDS_PER_STOP * len(penalties)
            if is_due and len(best.buses) < len(self.best.buses):
                self._keep_draft(best)
                offered = time.perf_counter()
        self._keep_draft(best)

    def _cool(self, params: Params, temperatures: Iterator[float]) -> None:
        draft = self._best_draft()
        draft.buses.extend([EMPTY_BUS] * (self.free_buses - len(draft.buses)))
        parts = self._parts(draft)
        workers, penalties = self._workers(draft, parts), np.zeros(len(self.problem.stops))
        for rounds, temperature in enumerate(temperatures, start=1):
            own = params._replace(temperature=temperature)
            [draft] = self._run_drafts(workers, [draft], parts, penalties, own, STEPS_PER_ROUND)
            if (
                max(self.free_buses, len(draft.used_buses)) < len(self.best.buses)
                or not rounds % 20
            ):
                self._keep_draft(draft)
        self._keep_draft(draft)

    def _run_drafts(
        self,
        workers: list[Worker],
        drafts: list[Draft],
        parts: int,
        penalties: Array,
        params: Params,
        steps: int,
    ) -> list[Draft]:
        """Cut each draft, let every thread take the same number of steps, and join the parts.

        What the `penalties` gain in any draft counts for all.
        """
        steps, rng = self.steps_for_round(steps), self.rngs[0]
        cuts = [
            part for own in drafts for part in cut(self.problem, self.neighbors, own, parts, rng)
        ]
        turns = [
            self.pool.submit(worker.search, part, penalties, params, steps)
            for worker, part in zip(workers, cuts, strict=False)
        ]
        found, gains = zip(*(turn.result() for turn in turns), strict=True)
        penalties += sum(gains)
        self.count_steps(steps)
        return [joined(found[first : first + parts]) for first in range(0, len(found), parts)]

    def _parts(self, draft: Draft) -> int:
        return min(len(self.rngs), max(1, len(draft.buses) // LEAST_BUSES_A_PART))

    def _workers(self, draft: Draft, count: int | None = None) -> list[Worker]:
        buses = len(draft.buses)
        return [Worker(self.problem, self.neighbors, buses, rng) for rng in self.rngs[:count]]

    def _best_draft(self) -> Draft:
        return Draft([np.array(packed_bus(bus), np.int32) for bus in self.best.buses])

    def _keep_draft(self, draft: Draft) -> None:
        solution = solution_of(self.problem, unpacked_buses(np.concatenate(draft.used_buses)))
        if solution.is_as_good_as(self.best, self.free_price):
            self.best = solution
            self.on_better(solution)


def _completed(worker: Worker, draft: Draft, most_buses: int, params: Params) -> Draft | None:
    """The draft with new buses for its unserved stops, if that makes no more than `most_buses`."""
    buses = draft.used_buses
    if len(draft.unserved) > COMPLETING_STOPS_A_BUS * (spare := most_buses - len(buses)):
        return None
    params = COMPLETING._replace(may_share=params.may_share)
    rest = worker.buses_for(draft.unserved, spare, params) if len(draft.unserved) else []
    return None if rest is None else Draft(buses + rest)
