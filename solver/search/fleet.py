"""The two phases of the fleet search, on every thread.

Threads take the same number of steps in each round, so timing never decides a plan.
"""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import Problem, with_shifts
from solver.problem.kinds import counts_of, price_of, with_more_buses
from solver.problem.solution import Solution, solution_of
from solver.runtime.progress import Progress
from solver.search.budget import Budget
from solver.search.loop import take_steps
from solver.search.neighbors import neighbors_of
from solver.search.operators.two_opt import two_opt
from solver.search.params import (
    APART_PATIENCE,
    APART_SHARE,
    DRIVING_SHARE,
    DRIVING_TEMPERATURES,
    FEWER_BUSES,
    LESS_DRIVING,
    PRIORITIES,
    SCHOOLS_APART,
    Params,
)
from solver.search.snapshot import best_buses, load_buses, pack
from solver.search.state import State, copy_plan, new_state

STEPS_PER_ROUND = 3000
OFFER_SECONDS_PER_STOP = 5e-5
"""Unpacking a plan takes time, so a larger one is offered less often."""


class FleetSearch:
    """One problem's search, with a thread for each of `rngs`. `best` is its best solution yet."""

    def __init__(
        self,
        problem: Problem,
        start: Solution,
        budget: Budget,
        rngs: list[np.random.Generator],
        progress: Progress,
        on_better: Callable[[Solution], None] = lambda _: None,
    ) -> None:
        self.problem, self.best, self.budget, self.rngs = problem, start, budget, rngs
        self.progress, self.on_better = progress, on_better
        self.pool = ThreadPoolExecutor(len(rngs))
        self.began, self.steps = time.perf_counter(), 0
        self.neighbors = neighbors_of(problem)
        self.free_buses, self.free_price = 0, 0.0
        """So many may be used, at up to this price, and to use less is no gain."""

    def run(self, enough_buses: int, *, then_driving: bool = True) -> Solution:
        """Find the fewest buses, but no fewer than `enough_buses`, and then the least driving."""
        with self.pool:
            if self.problem.has_groups:
                self.minimize_fleet(SCHOOLS_APART, APART_SHARE, enough_buses, APART_PATIENCE)
            self.minimize_fleet(FEWER_BUSES, 1 - DRIVING_SHARE, enough_buses)
            if then_driving:
                self.minimize_cost(LESS_DRIVING)
        return self.best

    def run_priorities(self, free_kinds: Array) -> Solution:
        """Find the least cost of driving and priorities, with as many buses and at their price."""
        kinds = self.problem.kinds
        self.free_buses = len(free_kinds)
        self.free_price = float(price_of(kinds, counts_of(kinds, free_kinds)))
        with self.pool:
            self.minimize_cost(PRIORITIES)
        return self.best

    def minimize_fleet(
        self, params: Params, share: float, enough_buses: int, patience: float = 1
    ) -> None:
        """Take away bus after bus. Whenever one thread gets ahead, the others join it.

        It ends with `share` of the budget spent, or after `patience` of it without a gain.
        """
        states, gained, offered = self.states(params), self.steps, 0.0
        interval = OFFER_SECONDS_PER_STOP * len(self.problem.stops)
        leader, fewest, spent = states[0], len(self.best.buses), self.used()
        while (
            fewest > enough_buses
            and self.steps - gained < self.budget.patience
            and self.goes_on(min(share, spent + patience))
        ):
            before = leader.placements["penalty"].copy()
            self.run_round(states, params, enough_buses)
            share_penalties(states, before)
            leader = min(states, key=fewest_buses)
            if fewest_buses(leader) < fewest:
                fewest, gained, spent = fewest_buses(leader), self.steps, self.used()
                synchronise(leader, states)
            if fewest < len(self.best.buses) and time.perf_counter() - offered > interval:
                self.keep(leader)
                offered = time.perf_counter()
        self.keep(leader)

    def minimize_cost(self, params: Params) -> None:
        """Cut the driving and any priorities' cost at that fleet, cooling from hot to cold."""
        self._cool(params, self._temperatures())
        [final] = self.states(params, 1)
        two_opt(self.problem, final, params)
        pack(self.problem, final)
        self.keep(final)

    def _temperatures(self) -> Iterator[float]:
        """One for each round, falling as the budget or the patience is spent."""
        first_step, used = self.steps, self.used()
        share = min(1 - used, 2 * DRIVING_SHARE) if self.steps else 1 - used
        hot, cold = (factor * self.cost_a_stop for factor in DRIVING_TEMPERATURES)
        done = 0.0 if share > 0 else 1.0
        while done < 1 and not self.progress.should_stop():
            yield hot * (cold / hot) ** done
            done = max(
                (self.used() - used) / share, 2 * (self.steps - first_step) / self.budget.patience
            )

    def _cool(self, params: Params, temperatures: Iterator[float]) -> None:
        states = self.states(params)
        leader = states[0]
        for rounds, temperature in enumerate(temperatures, start=1):
            self.run_round(states, params._replace(temperature=temperature), 0)
            leader = min(states, key=self._cost)
            if fewest_buses(leader) < len(self.best.buses) or rounds % 20 == 0:
                self.keep(leader)
            if rounds % 4 == 0:
                synchronise(leader, states)
        self.keep(leader)

    @property
    def cost_a_stop(self) -> float:
        """The best solution's, which sets the scale of the search's temperatures."""
        return max(1, (self.best.cost - self.best.switch_seconds) / len(self.problem.primaries))

    def states(self, params: Params, count: int | None = None) -> list[State]:
        """A state for each thread, or for the first `count`, each holding the best solution."""
        kinds = np.array(self.best.kinds)
        kinds = with_more_buses(self.problem.kinds, kinds, self.free_buses, self.free_price)
        buses = self.best.buses + [[] for _ in kinds[len(self.best.buses) :]]
        states = self.empty_states(len(buses), count)
        load_buses(self.problem, states[0], params, buses, kinds)
        synchronise(states[0], states)
        return states

    def empty_states(self, buses: int, count: int | None = None) -> list[State]:
        """Likewise, with no plan and with room for this many buses."""
        return [new_state(self.problem, self.neighbors, buses, rng) for rng in self.rngs[:count]]

    def goes_on(self, until: float) -> bool:
        """Whether less than this share of the budget is spent, and nobody has said stop."""
        return self.used() < until and not self.progress.should_stop()

    def run_round(
        self,
        states: list[State],
        params: Params,
        enough_buses: int,
        steps: int = STEPS_PER_ROUND,
        problem: Problem | None = None,
    ) -> None:
        """Let every thread take the same number of steps on its own state."""
        steps = self.steps_for_round(steps)
        turns = [
            self.pool.submit(
                take_steps,
                self.problem_of(state, problem),
                self.neighbors,
                state,
                params,
                steps,
                enough_buses,
            )
            for state in states
        ]
        for turn in turns:
            turn.result()
        self.count_steps(steps)

    def steps_for_round(self, most: int) -> int:
        return int(min(most, 1 + self.budget.steps // 100, self.budget.steps - self.steps))

    def count_steps(self, steps: int) -> None:
        self.steps += steps
        self.progress.advance(min(1, self.used()))

    def problem_of(self, state: State, problem: Problem | None = None) -> Problem:
        """The search's problem, or another form of it, with the bells as this state has them."""
        return (problem or self.problem)._replace(schools=state.schools)

    def used(self) -> float:
        """The share of the budget that is spent."""
        return self.budget.used(time.perf_counter() - self.began, self.steps)

    def keep(self, state: State, *, always: bool = False) -> None:
        """Make a state's best solution the search's, if it is as good or `always`."""
        solution = solution_of(self.problem, [bus for bus in best_buses(state) if bus])
        if always or solution.is_as_good_as(self.best, self.free_price):
            self.best, self.problem = solution, with_shifts(self.problem, state.best_shifts)
            self.on_better(solution)

    def _cost(self, state: State) -> tuple[float, float]:
        used = state.buses["kind"][state.buses["students"] > 0]
        price = float(price_of(self.problem.kinds, counts_of(self.problem.kinds, used)))
        switches = self.problem.switch_seconds * state.counters["switched"][0]
        return max(price, self.free_price), float(state.buses["cost"].sum() + switches)


def fewest_buses(state: State) -> int:
    """The buses of the best complete plan that a thread has found."""
    return int(state.counters["best_buses"][0])


def unserved(state: State) -> int:
    """How many stops a thread has yet to find room for."""
    return int(state.counters["unserved"][0])


def share_penalties(states: list[State], before: Array) -> None:
    """Give every thread what the penalties have gained on any, since they all stood at `before`."""
    shared = before + sum(own.placements["penalty"] - before for own in states)
    for own in states:
        own.placements["penalty"] = shared


def synchronise(leader: State, states: list[State]) -> None:
    """Give every thread the leader's plan."""
    for state in states:
        if state is not leader:
            copy_plan(leader, state)
