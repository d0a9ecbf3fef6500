"""A plan that may leave stops unserved, held outside any thread so that it can be shared out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import UNLIMITED, Problem
from solver.search.loop import take_steps
from solver.search.neighbors import Neighbors
from solver.search.params import Params
from solver.search.snapshot import BUS_ENDS, pack, unpack
from solver.search.state import NONE, RECENT_STOPS, State, new_state
from solver.search.unserved import penalty_weights

EMPTY_BUS = np.array([BUS_ENDS], np.int32)
NO_STOPS = np.zeros(0, np.int32)
COMPLETING_STEPS, COMPLETING_STEPS_A_BUS = 60, 20


class Draft(NamedTuple):
    """Some buses or all, each packed as `snapshot.py` describes, and stops that they lack."""

    buses: list[Array]
    unserved: Array = NO_STOPS
    recent: Array = NO_STOPS
    """Stops that were unserved lately. They need not be this draft's own."""

    @property
    def used_buses(self) -> list[Array]:
        return [bus for bus in self.buses if len(bus) > 1]


def stops_on(problem: Problem, buses: list[Array]) -> tuple[Array, Array]:
    """The primary of every stop on these buses, and which of them has it."""
    marks = np.concatenate(buses)
    return problem.stops["primary"][marks[marks >= 0]], np.cumsum(marks == BUS_ENDS)[marks >= 0]


def joined(drafts: Sequence[Draft]) -> Draft:
    buses = [bus for own in drafts for bus in own.buses]
    unserved = np.concatenate([own.unserved for own in drafts])
    return Draft(buses, unserved, np.concatenate([own.recent for own in drafts]))


def resized(problem: Problem, draft: Draft, count: int, hardness: Array) -> Draft:
    """With empty buses added, or without those whose stops add up to the least `hardness`."""
    if count >= len(draft.buses):
        return draft._replace(buses=draft.buses + [EMPTY_BUS] * (count - len(draft.buses)))
    stops, numbers = stops_on(problem, draft.buses)
    order = np.argsort(np.bincount(numbers, hardness[stops], len(draft.buses)), kind="stable")
    kept = np.sort(order[-count:])
    unserved = np.append(draft.unserved, stops[~np.isin(numbers, kept)])
    return Draft([draft.buses[bus] for bus in kept], unserved, draft.recent)


class Worker:
    """One thread's room to search any draft of a problem in."""

    def __init__(
        self, problem: Problem, neighbors: Neighbors, buses: int, rng: np.random.Generator
    ) -> None:
        self.problem, self.neighbors = problem, neighbors
        self.state = new_state(problem, neighbors, buses, rng)
        self.state.placements["weight"] = penalty_weights(problem)
        changing = self.state.trips, self.state.placements, self.state.slots, self.state.counters
        self._blank = [(own.view(np.uint8), own.view(np.uint8).copy()) for own in changing]

    def search(
        self, draft: Draft, penalties: Array, params: Params, steps: int
    ) -> tuple[Draft, Array]:
        """Take steps on these buses and stops alone. Also returns what each penalty has gained.

        Once it has served every stop, it keeps them served and cuts the driving.
        """
        problem, state, counters = self.problem, self.state, self.state.counters
        stops = self._load(draft, penalties, params)
        last = counters["step"][0] + steps
        if len(draft.unserved):
            take_steps(problem, self.neighbors, state, params, steps, UNLIMITED)
        if len(stops) and (left := int(last - counters["step"][0])) > 0:
            serving = params._replace(may_leave_unserved=False)
            take_steps(problem, self.neighbors, state, serving, left, 0)
        unserved = state.unserved[: counters["unserved"][0]].copy()
        waited = counters["step"][0] - state.placements["since"][unserved]
        gains = np.zeros(len(penalties))
        gains[stops] = state.placements["penalty"][stops] - penalties[stops]
        gains[unserved] += params.penalty_growth * waited
        pack(problem, state)
        buses, recent = _best_buses(state), state.recent[: counters["recent"][0]].copy()
        buses += [EMPTY_BUS] * (len(draft.buses) - len(buses))
        return Draft(buses, unserved, recent), gains

    def buses_for(self, stops: Array, most: int, params: Params) -> list[Array] | None:
        """As few buses as a short search finds for these stops alone, or None if over `most`."""
        state, steps = self.state, COMPLETING_STEPS + COMPLETING_STEPS_A_BUS * most
        self._load(Draft([EMPTY_BUS] * most, stops), np.zeros(len(state.placements)), params)
        state.counters["best_buses"] = most + 1
        take_steps(self.problem, self.neighbors, state, params, steps, 1)
        return _best_buses(state) if state.counters["best_buses"][0] <= most else None

    def _load(self, draft: Draft, penalties: Array, params: Params) -> Array:
        """Give the state this draft in place of its last, and return the draft's stops."""
        state, counters, unserved = self.state, self.state.counters, draft.unserved
        for own, blank in self._blank:
            np.copyto(own, blank)
        state.buses["logged"] = 0
        marks = np.concatenate(draft.buses)
        state.best[: len(marks)], counters["buses"] = marks, len(draft.buses)
        unpack(self.problem, state, params)
        stops = np.append(self.problem.stops["primary"][marks[marks >= 0]], unserved)
        state.part[: len(stops)], counters["part_size"] = stops, len(stops)
        state.unserved[: len(unserved)], counters["unserved"] = unserved, len(unserved)
        state.placements["penalty"][stops] = penalties[stops]
        state.placements["waiting_at"][unserved] = np.arange(len(unserved))
        state.placements["since"][unserved] = counters["step"][0]
        placed = state.placements[draft.recent]
        recent = draft.recent[(placed["trip"] != NONE) | (placed["waiting_at"] != NONE)]
        recent = recent[np.linspace(0, len(recent) - 1, min(len(recent), RECENT_STOPS), dtype=int)]
        state.recent[: len(recent)], counters["recent"] = recent, len(recent)
        return stops


def _best_buses(state: State) -> list[Array]:
    ends = (1 + np.flatnonzero(state.best == BUS_ENDS)[: state.counters["best_buses"][0]]).tolist()
    marks = state.best[: max(ends, default=0)].copy()
    return [marks[first:end] for first, end in zip([0, *ends], ends, strict=False)]
