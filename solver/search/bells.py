"""Search for bells that need fewer buses, and then move back every bell that can go back."""

import numpy as np

from solver.model.arrays import Array
from solver.search.fleet import FleetSearch, fewest_buses, synchronise
from solver.search.operators.bell_shift import reset_shift
from solver.search.params import BELL_SHIFTS, Params

CHOOSING_SHARE = 0.7
TRIES_PER_STOP = 300


class BellSearch(FleetSearch):
    """Its problem's windows follow its best solution."""

    def choose(self, most_moved: int, enough_buses: int) -> None:
        """Leave the chosen bells in `problem`, and their solution in `best`."""
        params = BELL_SHIFTS._replace(most_moved=most_moved)
        problem, start = self.problem, self.best
        with self.pool:
            self.minimise_fleet(params, CHOOSING_SHARE, enough_buses)
            if len(self.best.buses) == len(start.buses):
                self.problem, self.best = problem, start
            self._move_bells_back(params)

    def _move_bells_back(self, params: Params) -> None:
        waiting = sorted(
            self._moved(), key=lambda school: abs(self.problem.schools["shift"][school])
        )
        for turn, school in enumerate(waiting):
            if self.progress.should_stop() or self.used() >= 1:
                break
            if self.problem.schools["shift"][school]:
                # Most that can go back do so at once, which leaves their time to the others.
                self._try_back(
                    school,
                    params,
                    self.used() + (1 - self.used()) * min(1, 1.5 / (len(waiting) - turn)),
                )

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
