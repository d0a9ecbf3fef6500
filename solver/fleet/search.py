"""The two phases of the fleet search, on every thread.

Threads take the same number of steps between meetings, so timing never decides a plan.
"""

import time
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from solver.fleet.budget import Budget
from solver.fleet.layout import layout_of
from solver.fleet.snapshot import best_buses, load_buses
from solver.fleet.state import State, copy_plan, new_state
from solver.fleet.steps import take_steps
from solver.fleet.tuning import POLISH_SHARE, POLISH_TEMPERATURES, POLISHING, Tuning
from solver.fleet.untangle import untangle
from solver.monitor import Pulse
from solver.outbound.draft import Draft, draft_of
from solver.outbound.problem import Problem, with_shifts

STEPS_A_MEETING = 3000
OFFER_SECONDS_A_STOP = 5e-5
"""Unpacking a plan takes time, so a larger one is offered less often."""


class FleetSearch:
    def __init__(
        self,
        problem: Problem,
        start: Draft,
        budget: Budget,
        rngs: list[np.random.Generator],
        pool: Executor,
        pulse: Pulse,
        offer: Callable[[Draft], None],
    ) -> None:
        self.problem, self.best, self.budget, self.rngs = problem, start, budget, rngs
        self.pool, self.pulse, self.offer = pool, pulse, offer
        self.began, self.steps = time.perf_counter(), 0
        self.layout = layout_of(problem)

    def shrink(self, tuning: Tuning, share: float, enough_buses: Callable[[], int]) -> None:
        """Take away bus after bus. Whenever one thread gets ahead, the others join it."""
        states, gained, offered = self.states(tuning), 0, 0.0
        interval = OFFER_SECONDS_A_STOP * len(self.problem.stops)
        leader, fewest = states[0], len(self.best.buses)
        while (
            fewest > enough_buses()
            and self.used() < share
            and self.steps - gained < self.budget.patience
            and not self.pulse.stopped()
        ):
            self.meet(states, tuning, enough_buses())
            leader = min(states, key=fewest_buses)
            if fewest_buses(leader) < fewest:
                fewest, gained = fewest_buses(leader), self.steps
                follow(leader, states)
            if fewest < len(self.best.buses) and time.perf_counter() - offered > interval:
                self.keep(leader)
                offered = time.perf_counter()
        self.keep(leader)

    def polish(self) -> None:
        """Cut the driving at that fleet, cooling from hot to cold."""
        states, first_step, used = self.states(POLISHING), self.steps, self.used()
        share = min(1 - used, 2 * POLISH_SHARE) if self.steps else 1 - used
        a_stop = max(1, self.best.driving_seconds / len(self.problem.stops))
        hot, cold = (factor * a_stop for factor in POLISH_TEMPERATURES)
        leader, done, meetings = states[0], 0.0 if share > 0 else 1.0, 0
        while done < 1 and not self.pulse.stopped():
            self.meet(states, POLISHING._replace(temperature=hot * (cold / hot) ** done), 0)
            done = max(
                (self.used() - used) / share, 2 * (self.steps - first_step) / self.budget.patience
            )
            leader, meetings = min(states, key=_cost), meetings + 1
            if fewest_buses(leader) < len(self.best.buses) or meetings % 20 == 0:
                self.keep(leader)
            if meetings % 4 == 0:
                follow(leader, states)
        self.keep(leader)
        [final] = self.states(POLISHING, 1)
        untangle(self.problem, final, POLISHING)
        take_steps(self.problem, self.layout, final, POLISHING, 0, 0)  # packs it
        self.keep(final)

    def states(self, tuning: Tuning, count: int | None = None) -> list[State]:
        buses = self.best.buses
        states = [
            new_state(self.problem, self.layout, len(buses), rng) for rng in self.rngs[:count]
        ]
        load_buses(self.problem, states[0], tuning, buses)
        follow(states[0], states)
        return states

    def meet(self, states: list[State], tuning: Tuning, enough_buses: int) -> None:
        steps = int(
            min(STEPS_A_MEETING, 1 + self.budget.steps // 100, self.budget.steps - self.steps)
        )
        turns = [
            self.pool.submit(
                take_steps, self.problem_of(state), self.layout, state, tuning, steps, enough_buses
            )
            for state in states
        ]
        for turn in turns:
            turn.result()
        self.steps += steps
        self.pulse.advance(min(1, self.used()))

    def problem_of(self, state: State) -> Problem:
        return self.problem._replace(schools=state.schools)

    def used(self) -> float:
        return self.budget.used(time.perf_counter() - self.began, self.steps)

    def keep(self, state: State, *, always: bool = False) -> None:
        draft = draft_of(self.problem, best_buses(state))
        if always or draft.is_as_good_as(self.best):
            self.best, self.problem = draft, with_shifts(self.problem, state.best_shifts)
            self.offer(draft)


def fewest_buses(state: State) -> int:
    return int(state.tally["best_buses"][0])


def _cost(state: State) -> tuple[int, float]:
    return fewest_buses(state), float(state.buses["cost"].sum())


def follow(leader: State, states: list[State]) -> None:
    for state in states:
        if state is not leader:
            copy_plan(leader, state)
