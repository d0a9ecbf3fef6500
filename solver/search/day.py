"""The fleet search for a whole day: the cheapest fleet, the same bus home, the least driving."""

from collections.abc import Callable

import numpy as np

from solver.model.district import Period
from solver.model.search import Search
from solver.problem.arrays import SWITCH_SECONDS, Problem
from solver.problem.instance import Instance
from solver.problem.runs import Seed
from solver.problem.solution import Solution, best_of, solution_of
from solver.problem.whole_day import by_period
from solver.runtime.progress import Progress
from solver.search.budget import Budget
from solver.search.fleet import FleetSearch
from solver.search.mix import minimize_price
from solver.search.params import (
    APART_PATIENCE,
    DRIVING_SHARE,
    FEWER_BUSES,
    LESS_DRIVING,
    SCHOOLS_APART,
)
from solver.search.periods import DAY_RUN, REPAIR_RUN, Offer, PeriodSearches
from solver.search.repair import repair
from solver.search.same_bus import seek_same_bus

LEAST_JOINT_SHARE = 0.2
"""Of the day's budget, for the same bus and the driving, whatever the fleet has taken."""
MIXED_FLEET_SHARE = 0.6
"""For a mixed fleet's price, where the same bus is yet to come."""


class DaySearch:
    """Its steps are taken in order. `best` is always valid; `left` is the budget's unspent part."""

    def __init__(
        self,
        instance: Instance,
        start: Solution,
        search: Search,
        seed: Seed,
        share: float,
        offer: Offer,
    ) -> None:
        self.instance, self.best, self.search, self.seed = instance, start, search, seed
        self.share, self.offer, self.left = share, offer, 1.0
        self.budget = day_budget(instance, search).times(share)
        self.rngs = seed.rng("am", DAY_RUN).spawn(search.thread_count)
        self.apart, self.busier = start, instance.periods[0]
        """The cheapest fleet that was found with no thought of the same bus."""

    @property
    def is_joint(self) -> bool:
        """Whether anything ties one period's buses to the other's."""
        return self.instance.day.is_mixed or self.instance.day.has_twins

    def cheapen(self, enough_buses: int, progress: Progress, *, then_driving: bool) -> None:
        """Find the cheapest fleet. Periods that nothing ties may cut their driving at once."""
        day = self.instance.day
        if day.is_mixed:
            search = self._search(day._replace(has_twins=False), self.best, 1, progress)
            until = MIXED_FLEET_SHARE if day.has_twins else 1 - DRIVING_SHARE
            with search.pool:
                if day.has_groups:
                    minimize_price(search, SCHOOLS_APART, APART_PATIENCE, self.search.buses)
                minimize_price(search, FEWER_BUSES, until, self.search.buses)
            self.apart, used = search.best, search.used()
            self.busier = busier_period(self.instance, self.apart)
        else:
            periods = PeriodSearches(self.instance, self.best, self.search, self.seed)
            driven = 1 if day.has_twins else 2 * then_driving
            joined = periods.run(enough_buses, self.share, driven, progress, self._offer_cheaper)
            self.apart = solution_of(day._replace(has_twins=False), joined.buses)
            self.busier, used = periods.order[0], periods.used
            self._keep(progress, self.apart)
        self.left = max(LEAST_JOINT_SHARE if day.has_twins else DRIVING_SHARE, 1 - used)

    def pair(self, progress: Progress) -> None:
        """Bring as many home on the same bus as that fleet allows; or all, on more if need be."""
        day = self.instance.day
        is_settled = self.best.price <= self.apart.price and not self.best.switch_seconds
        if not day.has_twins or is_settled:
            return
        share = self.left - min(self.left / 3, DRIVING_SHARE)
        soft = day._replace(switch_seconds=SWITCH_SECONDS)
        start = self.best if self.best.price <= self.apart.price else self.apart
        search = self._search(soft, start, share, progress)
        with search.pool:
            seek_same_bus(search, self.apart, self.busier, 0.5 if day.forbids_switches else 1)
            if day.forbids_switches and search.best.switch_seconds:
                near, rng = search.best, self.seed.rng("am", REPAIR_RUN)
                self._keep(progress, repair(day, near.buses, np.array(near.kinds), rng))
                search.problem, search.best = day, self.best
                if day.is_mixed:
                    minimize_price(search, FEWER_BUSES, 1, self.search.buses, self.apart.price)
                else:
                    enough_buses = max(len(self.apart.buses), self.search.buses or 0)
                    search.minimize_fleet(FEWER_BUSES, 1, enough_buses)
        self.left -= share * min(1, search.used())

    def shorten(self, progress: Progress) -> None:
        """Cut the driving, and mend any switch that can be mended on the way."""
        search = self._search(
            self.instance.day, self.best, min(self.left, 2 * DRIVING_SHARE), progress
        )
        with search.pool:
            search.minimize_cost(LESS_DRIVING)

    def _search(
        self, problem: Problem, start: Solution, share: float, progress: Progress
    ) -> FleetSearch:
        return FleetSearch(
            problem,
            solution_of(problem, start.buses),
            self.budget.times(share),
            self.rngs,
            progress,
            lambda found: self._keep(progress, found),
        )

    def _keep(self, progress: Progress, found: Solution) -> None:
        """Judge a solution by the day's own problem, whatever form of it was searched."""
        solution = solution_of(self.instance.day, found.buses)
        allowed = self.search.buses or len(self.best.buses)
        is_nearer = allowed < len(self.best.buses) > len(solution.buses) and solution.price < np.inf
        if solution.is_as_good_as(self.best) or is_nearer:
            self.best = solution
            record_buses(self.instance, solution, progress)
            self.offer(lambda: solution)

    def _offer_cheaper(self, make: Callable[[], Solution]) -> None:
        best = self.best
        self.offer(lambda: best_of(best, make()))


def day_budget(instance: Instance, search: Search) -> Budget:
    """That of all the periods together."""
    stops = max(len(own.primaries) for own in instance.problems.values())
    return Budget.of(search, stops).times(len(instance.periods))


def busier_period(instance: Instance, solution: Solution) -> Period:
    """The one that uses more buses, or of two that use as many the first."""
    parts = by_period(instance.problems, solution.buses)
    return max(parts, key=lambda period: sum(map(bool, parts[period])))


def record_buses(instance: Instance, solution: Solution, progress: Progress) -> None:
    for period, buses in by_period(instance.problems, solution.buses).items():
        progress.record_buses(period, sum(map(bool, buses)))
