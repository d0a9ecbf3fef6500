"""An order of schools for a trip whose stops are settled, outside any kernel."""

from itertools import permutations

import numpy as np

from solver.problem.arrays import Problem
from solver.problem.solution import StopOrder, with_turns
from solver.problem.turns import members_of, time_turns, turns_of


def with_best_turns(problem: Problem, order: StopOrder, known: int = 0) -> StopOrder:
    """The `known` turns, if they are those of its schools and are in time.

    Otherwise it takes those that leave its rides the most in hand.
    """
    stops = problem.stops[list(order)]
    members = set(stops["member"].tolist())
    if len(members) < 2:
        return tuple(order)
    kept = [own for own in members_of(known) if own in members]
    if len(kept) == len(members) and time_turns(problem, order, turns_of(kept))[0].is_in_time:
        return with_turns(order, turns_of(kept))
    legs = np.append(0, problem.between[stops["row"][:-1] + order[1:]])
    slack = stops["deadline"] - np.cumsum(legs + stops["service"])

    def merit(turns: int) -> tuple[bool, float]:
        times, head_starts = time_turns(problem, order, turns)
        first_leg = problem.from_members[order[0], -2 - times.origin]
        return times.is_in_time, float(min(slack - head_starts) - first_leg)

    return with_turns(order, max(map(turns_of, permutations(sorted(members))), key=merit))
