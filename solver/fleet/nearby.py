"""Random choices that stay in one part of the district, and so in the processor's cache."""

from solver.fleet.layout import Layout
from solver.fleet.state import State
from solver.fleet.tuning import Tuning
from solver.fleet.unserved import any_unserved
from solver.kernel import Array, below, kernel, uniform
from solver.outbound.problem import Problem


@kernel
def partner(state: State, partners: Array, school: int) -> int:
    """One of a school's likeliest partners, the likelier the more often."""
    return int(partners[school, int(uniform(state.random) ** 2 * partners.shape[1])])


@kernel
def nearby_trip(problem: Problem, state: State, partners: Array, school: int) -> int:
    """A random trip number of one of a school's likeliest partners. That trip may be empty."""
    other = partner(state, partners, school)
    first = problem.schools[other].first
    return int(first + below(state.random, state.slots[other] - first))


@kernel
def move_focus(problem: Problem, layout: Layout, state: State, tuning: Tuning) -> None:
    """Now and then turn to another school: one near an unserved stop, or any."""
    tally, random = state.tally[0], state.random
    if uniform(random) >= tuning.refocus_chance:
        return
    tally.focus = problem.stops[below(random, len(problem.stops))].school
    if tally.unserved and uniform(random) * tally.buses > tuning.local_buses:
        partners = layout.earlier_schools if below(random, 2) else layout.next_schools
        tally.focus = partner(state, partners, problem.stops[any_unserved(state)].school)


@kernel
def stop_in_focus(problem: Problem, state: State) -> int:
    school = problem.schools[state.tally[0].focus]
    return int(school.first + below(state.random, school.end - school.first))
