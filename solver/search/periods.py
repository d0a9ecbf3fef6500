"""The fleet search for a day's periods one at a time, which is quickest where buses are alike."""

from collections.abc import Callable
from functools import partial

from solver.model.district import Period
from solver.model.search import Search
from solver.problem.instance import Instance
from solver.problem.runs import Seed
from solver.problem.solution import Solution
from solver.problem.whole_day import join, split
from solver.runtime.progress import Progress
from solver.search.budget import Budget
from solver.search.city import search_class

FLEET_RUN, BELLS_RUN, REPAIR_RUN, PRIORITIES_RUN, DAY_RUN = range(5)
"""Each use of random numbers within a stage has a run's number of its own."""

Offer = Callable[[Callable[[], Solution]], None]
"""Hears of a better solution for the whole day, by a function that puts it together."""


class PeriodSearches:
    """The busier period goes first, since the other gains nothing from fewer buses than that."""

    def __init__(self, instance: Instance, start: Solution, search: Search, seed: Seed) -> None:
        self.instance, self.search, self.seed = instance, search, seed
        self.best = split(instance.problems, start)
        self.order = sorted(instance.periods, key=lambda period: -len(self.best[period].buses))
        self.used = 0.0
        """The share of the whole day's budget that is spent."""

    def run(
        self, enough_buses: int, share: float, driven: int, progress: Progress, offer: Offer
    ) -> Solution:
        """Find the fewest buses, and for the first `driven` periods then the least driving."""
        for turn, period in enumerate(self.order):
            problem = self.instance.problems[period]
            fleet = search_class(problem, self.best[period])(
                problem,
                self.best[period],
                Budget.of(self.search, len(problem.primaries)).times(share),
                self.seed.rng(period, FLEET_RUN).spawn(self.search.thread_count),
                progress.part(turn / len(self.order), (turn + 1) / len(self.order)),
                partial(self._keep, period, progress, offer),
            )
            self.best[period] = fleet.run(enough_buses, then_driving=turn < driven)
            self.used += min(1, fleet.used()) / len(self.order)
            enough_buses = max(enough_buses, len(self.best[period].buses))
        self.order.sort(key=lambda period: -len(self.best[period].buses))
        return join(self.instance.day, self.best)

    def _keep(self, period: Period, progress: Progress, offer: Offer, solution: Solution) -> None:
        self.best[period] = solution
        progress.record_buses(period, len(solution.buses))
        if not self.instance.day.forbids_switches:
            offer(partial(join, self.instance.day, dict(self.best)))
