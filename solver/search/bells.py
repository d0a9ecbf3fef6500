"""Search for bells that need fewer buses, letting more and more schools move."""

import math

import numpy as np

from solver.model.arrays import Array
from solver.model.scenario import BellPoint
from solver.search.fleet import FleetSearch, fewest_buses, synchronise
from solver.search.operators.bell_shift import reset_shift
from solver.search.params import BELL_SHIFTS, Params

RUNGS = (0.1, 0.06), (0.2, 0.14), (1 / 3, 0.27), (0.6, 0.45), (1, 1)
"""The share of the cap that may have moved, by each share of the budget."""
CHOOSING_SHARE = 0.85
"""Of each rung's time. The rest is for moving back every bell that can go back."""
MOVE_COSTS = 15_000.0, 20.0
"""Of a school that has moved: where up to a third of the schools may, and where all may."""
TRIES_PER_STOP = 300


class BellSearch(FleetSearch):
    """Its problem's windows follow its best solution."""

    def choose(self, most_moved: int | None, enough_buses: int) -> tuple[BellPoint, ...]:
        """Leave the chosen bells in `problem` and their solution in `best`, and say how it went."""
        schools = len(np.unique(self.problem.schools["place"]))
        cap = schools if most_moved is None else min(schools, most_moved)
        points = [BellPoint(0, len(self.best.buses))]
        with self.pool:
            for allowed, until in {math.ceil(cap * share): end for share, end in RUNGS}.items():
                cost = float(np.exp(np.interp(allowed / schools, (1 / 3, 1), np.log(MOVE_COSTS))))
                params = BELL_SHIFTS._replace(most_moved=allowed, move_cost=cost)
                problem, start, used = self.problem, self.best, self.used()
                self.minimize_fleet(params, used + CHOOSING_SHARE * (until - used), enough_buses)
                if len(self.best.buses) == len(start.buses):
                    self.problem, self.best = problem, start
                    continue
                self._move_bells_back(params, until)
                points.append(BellPoint(len(self._moved()), len(self.best.buses)))
        return tuple(points)

    def _move_bells_back(self, params: Params, until: float) -> None:
        waiting = sorted(
            self._moved(), key=lambda school: abs(self.problem.schools["shift"][school])
        )
        for turn, school in enumerate(waiting):
            if not self.goes_on(until):
                break
            if self.problem.schools["shift"][school]:
                # Most that can go back do so at once, which leaves their time to the others.
                share = min(1, 1.5 / (len(waiting) - turn))
                self._try_back(school, params, self.used() + share * (until - self.used()))

    def _moved(self) -> Array:
        schools = self.problem.schools
        return np.flatnonzero((schools["shift"] != 0) & (schools["twin"] < np.arange(len(schools))))

    def _try_back(self, school: int, params: Params, until: float) -> None:
        """Only the schools that have already moved may move further to make room."""
        states, fleet, first_step = self.states(params), len(self.best.buses), self.steps
        leader = states[0]
        reset_shift(self.problem_of(leader), leader, params, school)
        for limit in "least_shift", "most_shift":
            leader.schools[limit][leader.schools["shift"] == 0] = 0
        leader.counters["best_buses"] = fleet + 1
        synchronise(leader, states)
        while self.used() < until and self.steps - first_step < TRIES_PER_STOP * len(
            self.problem.stops
        ):
            self.run_round(states, params, fleet)
            leader = min(states, key=fewest_buses)
            if fewest_buses(leader) <= fleet:
                self.keep(leader, always=True)
                return
