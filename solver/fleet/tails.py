"""Cut two buses, and exchange what follows the cuts."""

import math

from solver.fleet.layout import Layout
from solver.fleet.nearby import nearby_trip, stop_in_focus
from solver.fleet.state import NONE, State
from solver.fleet.timing import deadhead, head_of, link, retime
from solver.fleet.tuning import Tuning
from solver.kernel import below, kernel, uniform
from solver.outbound.problem import Problem


@kernel
def swap_tails(problem: Problem, layout: Layout, state: State, tuning: Tuning) -> None:
    """Try to send a bus of the school in focus on to a likely trip of another bus."""
    trips, random = state.trips, state.random
    first = state.placements[stop_in_focus(problem, state)].trip
    if first == NONE:
        return
    way = below(random, 4)
    if way == 0 and uniform(random) * state.tally[0].buses < tuning.local_buses:
        second = state.placements[below(random, len(problem.stops))].trip
    elif way == 1:  # the other way round, so that a bus's first trip can change hands too
        second = nearby_trip(problem, state, layout.earlier_schools, trips[first].school)
        second = (
            second if trips[second].size else head_of(problem, below(random, state.tally[0].buses))
        )
        first = trips[first].before
    else:
        follower = nearby_trip(problem, state, layout.next_schools, trips[first].school)
        second = trips[follower].before if trips[follower].size else NONE
    if second == NONE:
        return
    one, two = trips[first], trips[second]
    if one.bus == two.bus or one.end > two.deadline or two.end > one.deadline:
        return
    across = deadhead(problem, one.last, two.next_school)
    if one.end + across > two.deadline:
        return
    back = deadhead(problem, two.last, one.next_school)
    if two.end + back > one.deadline:
        return
    change = tuning.deadhead_weight * (across + back - one.deadhead - two.deadhead)
    if change < -tuning.swap_heat * tuning.temperature * math.log(1 - uniform(random)):
        tail = one.after
        link(problem, state, first, two.after)
        link(problem, state, second, tail)
        for bus in one.bus, two.bus:
            retime(problem, state, tuning, bus)
