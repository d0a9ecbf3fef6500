"""A plan that may leave stops unserved, held outside any thread so that threads can divide it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import UNLIMITED, Problem
from solver.search.loop import take_steps
from solver.search.neighbors import Neighbors
from solver.search.params import Params
from solver.search.snapshot import BUS_ENDS, save_as_best, unpack_best_plan
from solver.search.state import NONE, RECENT_STOPS, State, new_state
from solver.search.unserved import penalty_weights

EMPTY_BUS = np.array([BUS_ENDS], np.int32)
NO_STOPS = np.zeros(0, np.int32)
COMPLETING_STEPS, COMPLETING_STEPS_PER_BUS = 60, 20
"""The length of the search that puts unserved stops on new buses: a base, and more for each bus."""


class PartialPlan(NamedTuple):
    """Some or all of a plan's buses, and the stops that they have yet to serve."""

    buses: list[Array]
    """Each is packed as `snapshot.py` describes."""
    unserved: Array = NO_STOPS
    recent_stops: Array = NO_STOPS
    """Stops that were unserved lately. They need not belong to this partial plan."""

    @property
    def used_buses(self) -> list[Array]:
        """The buses that have at least one trip."""
        return [bus for bus in self.buses if len(bus) > 1]


def stops_on(problem: Problem, buses: list[Array]) -> tuple[Array, Array]:
    """Return every stop that these buses serve, and the index of each one's bus.

    Each bus is an array of stop numbers, with negative marks after its trips. A stop that has a
    number for each direction of travel is returned under its main one.
    """
    packed_plan = np.concatenate(buses)
    is_stop = packed_plan >= 0
    bus_indexes = np.cumsum(packed_plan == BUS_ENDS)
    return problem.stops["primary"][packed_plan[is_stop]], bus_indexes[is_stop]


def join_parts(parts: Sequence[PartialPlan]) -> PartialPlan:
    """Rejoin the parts of a plan that was divided among threads, with all their buses and stops."""
    return PartialPlan(
        buses=[bus for part in parts for bus in part.buses],
        unserved=np.concatenate([part.unserved for part in parts]),
        recent_stops=np.concatenate([part.recent_stops for part in parts]),
    )


def with_bus_count(
    problem: Problem, plan: PartialPlan, bus_count: int, hardness: Array
) -> PartialPlan:
    """Return the plan with exactly this many buses, by adding empty ones or dropping some.

    `hardness` says how hard each stop is to fit on a trip. The buses whose stops add up to the
    least of it are dropped, and their stops are listed as unserved.
    """
    if bus_count >= len(plan.buses):
        return plan._replace(buses=plan.buses + [EMPTY_BUS] * (bus_count - len(plan.buses)))
    stops, stop_buses = stops_on(problem, plan.buses)
    bus_hardness = np.bincount(stop_buses, hardness[stops], len(plan.buses))
    kept_buses = np.sort(np.argsort(bus_hardness, kind="stable")[-bus_count:])
    unserved = np.append(plan.unserved, stops[~np.isin(stop_buses, kept_buses)])
    return PartialPlan([plan.buses[bus] for bus in kept_buses], unserved, plan.recent_stops)


class Worker:
    """One thread's search state, which is reused for any partial plan of the same problem."""

    def __init__(
        self, problem: Problem, neighbors: Neighbors, bus_count: int, rng: np.random.Generator
    ) -> None:
        self.problem, self.neighbors = problem, neighbors
        self.state = state = new_state(problem, neighbors, bus_count, rng)
        state.placements["weight"] = penalty_weights(problem)
        self._blank_bytes = [
            (array.view(np.uint8), array.view(np.uint8).copy())
            for array in (state.trips, state.placements, state.trip_number_ends, state.counters)
        ]
        """Each array that must be reset between plans, with a copy of it as it is when empty."""

    def search(
        self, plan: PartialPlan, penalties: Array, params: Params, steps: int
    ) -> tuple[PartialPlan, Array]:
        """Improve one part of a plan for this many search steps, using only its buses and stops.

        It first tries to fit the stops that are on no trip, and spends any remaining steps on less
        driving. `penalties` has each stop's cost for being left off every trip, which grows while
        it is left off. Returns the improved part, and how much each stop's penalty has grown.
        """
        problem, state, counters = self.problem, self.state, self.state.counters
        stops = self._load(plan, penalties, params)
        last_step = counters["step"][0] + steps
        if len(plan.unserved):
            take_steps(problem, self.neighbors, state, params, steps, UNLIMITED)
        steps_left = int(last_step - counters["step"][0])
        if len(stops) and steps_left > 0:
            serving_all = params._replace(may_leave_unserved=False)
            take_steps(problem, self.neighbors, state, serving_all, steps_left, 0)

        unserved = state.unserved[: counters["unserved_count"][0]].copy()
        steps_waited = counters["step"][0] - state.placements["waiting_since"][unserved]
        penalty_gains = np.zeros(len(penalties))
        penalty_gains[stops] = state.placements["penalty"][stops] - penalties[stops]
        penalty_gains[unserved] += params.penalty_growth * steps_waited

        save_as_best(problem, state)
        buses = _best_packed_buses(state)
        buses += [EMPTY_BUS] * (len(plan.buses) - len(buses))
        recent_stops = state.recent_stops[: counters["recent_count"][0]].copy()
        return PartialPlan(buses, unserved, recent_stops), penalty_gains

    def buses_for(self, stops: Array, most_buses: int, params: Params) -> list[Array] | None:
        """Serve these stops alone with as few buses as a short search can find.

        Returns each bus's trips, packed in one array of stop numbers, or None if it needs more than
        `most_buses`.
        """
        state = self.state
        no_penalties = np.zeros(len(state.placements))
        self._load(PartialPlan([EMPTY_BUS] * most_buses, stops), no_penalties, params)
        state.counters["best_bus_count"] = most_buses + 1  # It stays so unless a plan is found.
        steps = COMPLETING_STEPS + COMPLETING_STEPS_PER_BUS * most_buses
        take_steps(self.problem, self.neighbors, state, params, steps, 1)
        if state.counters["best_bus_count"][0] > most_buses:
            return None
        return _best_packed_buses(state)

    def _load(self, plan: PartialPlan, penalties: Array, params: Params) -> Array:
        """Make this the thread's working plan, and return all of its stops, on a trip or not.

        `penalties` has the cost that each stop has built up by being left off every trip.
        """
        state, counters, unserved = self.state, self.state.counters, plan.unserved
        for array, blank in self._blank_bytes:
            np.copyto(array, blank)
        state.buses["logged_step"] = 0

        packed_plan = np.concatenate(plan.buses)
        state.best_plan[: len(packed_plan)] = packed_plan
        counters["bus_count"] = len(plan.buses)
        unpack_best_plan(self.problem, state, params)

        stops = np.append(self.problem.stops["primary"][packed_plan[packed_plan >= 0]], unserved)
        state.working_stops[: len(stops)] = stops
        counters["working_stop_count"] = len(stops)
        state.placements["penalty"][stops] = penalties[stops]

        state.unserved[: len(unserved)] = unserved
        counters["unserved_count"] = len(unserved)
        state.placements["unserved_index"][unserved] = np.arange(len(unserved))
        state.placements["waiting_since"][unserved] = counters["step"][0]
        self._load_recent_stops(plan.recent_stops)
        return stops

    def _load_recent_stops(self, recent_stops: Array) -> None:
        """Tell this thread which of its stops lately fit on no trip, so it works near them.

        It keeps an evenly spaced sample of those `recent_stops` that are in its plan.
        """
        placements = self.state.placements[recent_stops]
        is_in_plan = (placements["trip"] != NONE) | (placements["unserved_index"] != NONE)
        stops = recent_stops[is_in_plan]
        sample = stops[np.linspace(0, len(stops) - 1, min(len(stops), RECENT_STOPS), dtype=int)]
        self.state.recent_stops[: len(sample)] = sample
        self.state.counters["recent_count"] = len(sample)


def _best_packed_buses(state: State) -> list[Array]:
    """Return a copy of a thread's best plan, as one array for each bus.

    Each has the bus's stop numbers in order, with a negative mark after each trip and at the end.
    """
    bus_count = state.counters["best_bus_count"][0]
    bus_ends = (1 + np.flatnonzero(state.best_plan == BUS_ENDS)[:bus_count]).tolist()
    packed_plan = state.best_plan[: max(bus_ends, default=0)].copy()
    return [packed_plan[first:end] for first, end in pairwise([0, *bus_ends])]
