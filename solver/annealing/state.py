"""The trips being annealed, as linked lists of stops."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.search import Search
from solver.problem.arrays import Problem, inbound_table
from solver.problem.solution import StopOrder, tabulate
from solver.runtime.random import random_state

LINK = np.dtype([("trip", np.int64), ("before", np.int64), ("after", np.int64)], align=True)
TRIP = np.dtype(
    [
        ("size", np.int64),
        ("load", np.int64),
        ("last", np.int64),
        ("path", np.float64),
        ("remoteness", np.float64),  # its part of each of its stops' closeness
    ],
    align=True,
)


class Coefficients(NamedTuple):
    """The γ and β weights and the noise, in a form that kernels can read."""

    gamma_trips: float
    gamma_compatibility: float
    gamma_time: float
    beta_stops: float
    beta_students: float
    beta_distance: float
    beta_time: float
    noise: float


class State(NamedTuple):
    """The trips as they stand, with the counts that a move's cost needs."""

    weights: Coefficients
    inbound: Array
    links: Array
    trips: Array
    school_trips: Array
    """How many trips each school has."""
    feeders: Array
    """How many trips leave their bus in time for each school."""
    tabu: Array
    """For each stop and recent sweep, the stop that it was moved behind, or -1."""
    neighbors: Array
    closeness: Array
    random: Array


def new_state(
    problem: Problem, orders: list[StopOrder], search: Search, rng: np.random.Generator
) -> State:
    """Link these trips' stops. `count_feeders` must then fill in `feeders`."""
    table = tabulate(problem, orders)
    trips = np.zeros(len(orders), TRIP)
    trips["size"] = [len(order) for order in orders]
    trips["load"], trips["last"], trips["path"] = table.load, table.last, table.path
    links = np.zeros(len(problem.stops), LINK)
    links["trip"] = -1  # stays so for an approach that is not taken
    for trip, order in enumerate(orders):
        for before, stop, after in zip((-1, *order[:-1]), order, (*order[1:], -1), strict=True):
            links[stop] = trip, before, after
    betas = search.beta_stops, search.beta_students, search.beta_distance, search.beta_time
    return State(
        Coefficients(*map(float, (*search.gamma, *betas, search.noise))),
        inbound_table(problem),
        links,
        trips,
        np.bincount(table.school, minlength=len(problem.schools)).astype(np.int32),
        np.zeros(len(problem.schools), np.int32),
        np.full((len(problem.stops), search.tabu_tenure), -1, np.int32),
        np.zeros(search.neighbours, np.int64),
        np.zeros(search.neighbours),
        random_state(rng),
    )


def stop_orders(state: State) -> list[StopOrder]:
    """Each trip's stops, in order."""
    afters, orders = state.links["after"].tolist(), []
    for first in np.flatnonzero(state.links["before"] < 0).tolist():
        order = [first]
        while afters[order[-1]] >= 0:
            order.append(afters[order[-1]])
        orders.append(tuple(order))
    return orders
