"""What the fleet search weighs besides driving, once it has the fewest buses."""

from itertools import pairwise

import numpy as np

from solver.model.search import Search
from solver.problem.arrays import ANY, TODAY, Problem
from solver.problem.solution import StopOrder, bus_numbers
from solver.runtime.kernel import kernel


def with_priorities(problem: Problem, search: Search, todays: list[list[StopOrder]]) -> Problem:
    """The problem with the search's weights. `todays` has the buses of the plan to keep to."""
    links, primary = np.full(len(problem.stops), ANY, TODAY), problem.stops["primary"].tolist()
    for number, bus in enumerate(todays):
        for turn, trip in enumerate(bus):
            for before, stop in pairwise([-1, *(primary[own] for own in trip)]):
                links[stop] = before, number, len(trip), turn > 0
    keep_weight = 60.0 * search.keep_minutes if todays else 0.0
    twins = problem.twins
    if keep_weight and problem.has_twins and not problem.forbids_switches:
        # Those who switch buses today may go on so, rather than lose a link that is to be kept.
        numbers, twins = bus_numbers(problem, todays), twins.copy()
        theirs = numbers[twins["next"]]
        worth = keep_weight / (4 * twins["students"].max() * problem.switch_seconds)
        twins["students"][(numbers != theirs) & (np.minimum(numbers, theirs) >= 0)] *= worth
    return problem._replace(
        twins=twins,
        has_priorities=bool(search.ride_weight or keep_weight),
        ride_weight=float(search.ride_weight),
        keep_weight=keep_weight,
        todays=links[primary],
    )


@kernel
def link_cost(problem: Problem, before: int, stop: int) -> float:
    """What it costs that a stop follows this one, or if it is below 0 a school, unlike today."""
    todays = problem.todays[stop].before
    now = -1 if before < 0 else problem.stops[before].primary
    return float(problem.keep_weight * (todays != ANY and todays != now))


@kernel
def change_of_bus_cost(problem: Problem, earlier: int, later: int) -> float:
    """What it costs that the trip which ends at `later` has left the bus that it is on today.

    It now follows the trip that ends at `earlier`. At either end, -1 is no trip.
    """
    if later < 0 or problem.todays[later].bus == ANY:
        return 0.0
    todays = problem.todays[later]
    has_left = todays.follows == 1
    if earlier >= 0:
        has_left = problem.todays[earlier].bus not in (todays.bus, np.int32(ANY))
    return float(problem.keep_weight * todays.trip_size * has_left)
