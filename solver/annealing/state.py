"""The trips that are being annealed, each held as a linked list of stops."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.search import Search
from solver.problem.arrays import Problem, inbound_table
from solver.problem.solution import StopOrder, tabulate_trips
from solver.runtime.random import random_state

LINK = np.dtype([("trip", np.int64), ("before", np.int64), ("after", np.int64)], align=True)
"""A stop's trip, and the stops before and after it there. At an end of the trip, that is -1."""
TRIP = np.dtype(
    [
        ("size", np.int64),  # how many stops it has
        ("load", np.int64),
        ("last", np.int64),  # its last stop
        ("path", np.float64),  # the seconds of driving to its stops, and of standing at them
        ("remoteness", np.float64),  # what it adds to the closeness score of each of its stops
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
    """The trips as they stand, with the counts that are needed to price a move."""

    weights: Coefficients
    inbound: Array
    """`Problem.between` transposed, so that the drives into one stop lie together."""
    links: Array
    """A `LINK` for each stop."""
    trips: Array
    school_trips: Array
    """How many trips each school has."""
    feeders: Array
    """For each school, how many trips leave their bus in time for its bell."""
    tabu: Array
    """For each stop and each recent sweep, the stop that it was moved behind, or -1."""
    neighbors: Array
    """The stops that the stop being moved may be put behind, closest first."""
    closeness: Array
    """The score of each of `neighbors`. A lower score is closer."""
    random: Array


def new_state(
    problem: Problem, orders: list[StopOrder], search: Search, rng: np.random.Generator
) -> State:
    """Build the working arrays for simulated annealing, from each trip's list of stops in `orders`.

    Call `count_feeders` next, to fill in how many trips end in time for each school's bell.
    """
    table = tabulate_trips(problem, orders)
    trips = np.zeros(len(orders), TRIP)
    trips["size"] = [len(order) for order in orders]
    trips["load"], trips["last"], trips["path"] = table.load, table.last, table.path
    links = np.zeros(len(problem.stops), LINK)
    links["trip"] = -1  # An approach that no trip takes keeps this.
    for trip, order in enumerate(orders):
        for before, stop, after in zip((-1, *order[:-1]), order, (*order[1:], -1), strict=True):
            links[stop] = trip, before, after
    return State(
        weights=_coefficients(search),
        inbound=inbound_table(problem),
        links=links,
        trips=trips,
        school_trips=np.bincount(table.school, minlength=len(problem.schools)).astype(np.int32),
        feeders=np.zeros(len(problem.schools), np.int32),
        tabu=np.full((len(problem.stops), search.tabu_tenure), -1, np.int32),
        neighbors=np.zeros(search.neighbours, np.int64),
        closeness=np.zeros(search.neighbours),
        random=random_state(rng),
    )


def _coefficients(search: Search) -> Coefficients:
    """Copy the annealing cost's weights from the user's settings.

    All become floats, so that Numba compiles the functions that use them only once.
    """
    gamma_trips, gamma_compatibility, gamma_time = search.gamma
    return Coefficients(
        gamma_trips=float(gamma_trips),
        gamma_compatibility=float(gamma_compatibility),
        gamma_time=float(gamma_time),
        beta_stops=float(search.beta_stops),
        beta_students=float(search.beta_students),
        beta_distance=float(search.beta_distance),
        beta_time=float(search.beta_time),
        noise=float(search.noise),
    )


def stop_orders(state: State) -> list[StopOrder]:
    """Return each trip's stops, in order."""
    next_stops = state.links["after"].tolist()
    orders = []
    for first_stop in np.flatnonzero(state.links["before"] < 0).tolist():
        order = [first_stop]
        while next_stops[order[-1]] >= 0:
            order.append(next_stops[order[-1]])
        orders.append(tuple(order))
    return orders
