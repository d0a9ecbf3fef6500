"""Search for bell times that need fewer buses, letting more and more schools move."""

import math
from collections.abc import Callable

import numpy as np

from solver.model.scenario import BellPoint
from solver.problem.arrays import Problem
from solver.search.fleet import FleetSearch, best_bus_count, synchronize
from solver.search.operators.bell_shift import restore_bells
from solver.search.params import BELL_SHIFTS, Params
from solver.search.state import moved_schools

RUNGS = (0.1, 0.06), (0.2, 0.14), (1 / 3, 0.27), (0.6, 0.45), (1, 1)
"""The rungs by which the cap on moved schools rises.

Each has its share of the full cap, and the share of the budget at which it ends.
"""
CHOOSING_SHARE = 0.85
"""The share of each rung's time for saving buses. The rest is for moving bells back."""
MOVE_COSTS = 15_000.0, 20.0
"""What a moved school costs: when up to a third of the schools may move, and when all may."""
MOVING_BACK_STEPS_PER_STOP = 300
"""The longest search for a plan with one school's bells moved back."""


class BellSearch(FleetSearch):
    """A fleet search that may move bells. Its `problem` has the bells of its best solution."""

    def choose_bells(
        self, most_moved: int | None, enough_buses: int, count_moved: Callable[[Problem], int]
    ) -> tuple[BellPoint, ...]:
        """Change the bell times of up to `most_moved` schools, so that fewer buses are needed.

        The cap on moved schools rises in stages, and the search aims no lower than `enough_buses`.
        The chosen bells are left in `problem`, and their solution in `best`. Returns the number of
        schools moved and of buses, at the start and after each stage that saved a bus.
        """
        school_count = len(np.unique(self.problem.schools["place"]))
        full_cap = school_count if most_moved is None else min(school_count, most_moved)
        # Rungs whose caps round to the same number become one, which ends when the last would.
        ends_by_cap = {math.ceil(full_cap * cap_share): end for cap_share, end in RUNGS}
        points = [BellPoint(0, len(self.best.buses))]
        with self.threads:
            for cap, until_share in ends_by_cap.items():
                move_cost = _move_cost(cap / school_count)
                params = BELL_SHIFTS._replace(most_moved=cap, move_cost=move_cost)
                old_problem, old_best, spent_share = self.problem, self.best, self.spent_share()
                choosing_ends = spent_share + CHOOSING_SHARE * (until_share - spent_share)
                self.minimize_fleet(params, choosing_ends, enough_buses)
                if len(self.best.buses) == len(old_best.buses):
                    self.problem, self.best = old_problem, old_best
                    continue
                self._move_bells_back(params, until_share)
                points.append(BellPoint(count_moved(self.problem), len(self.best.buses)))
        return tuple(points)

    def _move_bells_back(self, params: Params, until_share: float) -> None:
        """Give each school its original bell times back, if that needs no more buses.

        Schools that moved least go first. It ends when `until_share` of the search's time is spent.
        """
        schools = sorted(
            moved_schools(self.problem),
            key=lambda school: abs(self.problem.schools["shift"][school]),
        )
        for index, school in enumerate(schools):
            if not self.should_go_on(until_share):
                break
            if self.problem.schools["shift"][school]:
                # Most that can go back do so at once, which leaves their time to the others.
                share_of_rest = min(1, 1.5 / (len(schools) - index))
                spent_share = self.spent_share()
                try_ends = spent_share + share_of_rest * (until_share - spent_share)
                self._try_moving_back(school, params, try_ends)

    def _try_moving_back(self, school: int, params: Params, until_share: float) -> None:
        """Try one school's original bell times, and keep them if no more buses are needed.

        Only the schools whose bells have already moved may move further to make room. It gives up
        once `until_share` of the search's time is spent, if not sooner.
        """
        states = self.states_at_best(params)
        bus_count = len(self.best.buses)
        last_step = self.steps + MOVING_BACK_STEPS_PER_STOP * len(self.problem.stops)
        leader = states[0]
        restore_bells(self.problem_of(leader), leader, params, school)
        for limit in "least_shift", "most_shift":
            leader.schools[limit][leader.schools["shift"] == 0] = 0
        leader.counters["best_bus_count"] = bus_count + 1  # It stays so unless a plan is found.
        synchronize(leader, states)
        while self.spent_share() < until_share and self.steps < last_step:
            self.run_round(states, params, bus_count)
            leader = min(states, key=best_bus_count)
            if best_bus_count(leader) <= bus_count:
                self.keep_best_of(leader, always=True)
                return


def _move_cost(movable_share: float) -> float:
    """Return the search's penalty, in seconds, for each school whose bell times it changes.

    `movable_share` is the share of all schools that may change. A lower share means a higher
    penalty.
    """
    return float(np.exp(np.interp(movable_share, (1 / 3, 1), np.log(MOVE_COSTS))))
