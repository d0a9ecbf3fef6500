"""The fleet search's parameters: one set for every district. Times and costs are seconds."""

from typing import NamedTuple

from solver.problem.arrays import UNLIMITED


class Params(NamedTuple):
    """The settings of one phase of the search."""

    temperature: float = 300.0
    deadhead_weight: float = 0.4
    trip_cost: float = 150.0
    first_penalty: float = 1500.0
    penalty_growth: float = 50.0
    """What an unserved stop's penalty gains each step. It never falls, so hard stops win."""
    unserved_seed_chance: float = 0.4
    most_strings: int = 2
    longest_string: int = 6
    string_share: float = 0.55
    """Of a trip's stops, for the longest string where that is more."""
    takes_whole_trips: bool = True
    """Whether a string is its whole trip, once in as many times as that has stops."""
    other_school_chance: float = 0.3
    clearing_chance: float = 0.5
    clearing_buses: int = 24
    other_unserved: int = 3
    """How many unserved stops of other schools join the pool."""
    blink_chance: float = 0.01
    gap_first_chance: float = 0.1
    gap_buses: int = 4
    """How many buses, beyond those that a step has changed, are searched for an idle gap."""
    gap_searches: int = UNLIMITED
    """For how many stops in a step."""
    refocus_chance: float = 0.125
    recent_chance: float = 0.8
    """How often the focus turns to the school of a stop that was unserved lately."""
    local_buses: int = 60
    """The larger the fleet is than this, the more often buses are sought at nearby schools."""
    slack_chance: float = 0.7
    """How often a step begins by giving more time to a trip of an unserved stop's school."""
    slack_buses: int = 40
    """How many buses are searched for a tail swap that makes time for an unserved stop."""
    tail_swaps: int = 5
    swap_heat: float = 5.0
    twin_chance: float = 0.7
    """How often the stops that a step removes take their twins with them."""
    whole_place_chance: float = 0.9
    """How often a string takes along the stops of other schools at the places where it ends."""
    turn_chance: float = 0.1
    """How often a step gives a school of a shared trip another turn."""
    overload_chance: float = 0.05
    """How often buses exchange trips that one of them has no room for, and shed the excess."""
    may_share: bool = True
    """Whether a trip may take on another school of its group."""
    may_leave_unserved: bool = True
    least_gain: float = 0.0
    shift_chance: float = 0.0
    move_cost: float = 20.0
    """For each school whose bells are not where they were."""
    most_moved: int = 0


FEWER_BUSES = Params()
SCHOOLS_APART = Params(may_share=False)
"""Where a bus could drive two short trips, sharing hides that. So groups begin with this."""
APART_SHARE, APART_PATIENCE = 0.4, 0.1
"""Of the budget: the most for that, and the most since its last gain."""
LESS_DRIVING = Params(
    deadhead_weight=0.95,  # a little under 1, so that of two equal drives the emptier wins
    trip_cost=0.0,
    swap_heat=2.0,
    most_strings=3,
    longest_string=10,
    takes_whole_trips=False,
    gap_buses=16,
    gap_first_chance=0.05,
    overload_chance=0.02,
    may_leave_unserved=False,
)
PRIORITIES = LESS_DRIVING._replace(gap_first_chance=0.2)
BELL_SHIFTS = Params(shift_chance=0.3, tail_swaps=10, gap_buses=16)
# Takes only the steps that serve a stop, and looks at every bus for room.
REPAIR = Params(
    temperature=0.0,
    least_gain=1400.0,
    unserved_seed_chance=1.0,
    takes_whole_trips=False,
    blink_chance=0.0,
    slack_buses=0,
    tail_swaps=0,
    gap_buses=UNLIMITED,
)
COMPLETING = Params(penalty_growth=200.0, gap_buses=UNLIMITED)
"""For putting the few stops that a city's draft lacks on new buses."""
DRIVING_SHARE = 0.15
DRIVING_TEMPERATURES = 0.35, 0.012
"""First and last, as shares of the plan's cost for each stop."""


def for_a_city(params: Params, cost_a_stop: float) -> Params:
    """Each stop of a large district gets few steps, so a penalty must not undo good trips soon."""
    return params._replace(
        temperature=0.5 * cost_a_stop,
        deadhead_weight=0.55,
        trip_cost=120.0,
        penalty_growth=15.0,
        unserved_seed_chance=0.5,
        longest_string=8,
        string_share=0.3,
        other_school_chance=0.15,
        clearing_chance=0.4,
        clearing_buses=32,
        blink_chance=0.005,
        gap_first_chance=0.05,
        gap_buses=12,
        gap_searches=1,
        refocus_chance=0.3,
        slack_chance=1.0,
        tail_swaps=4,
        swap_heat=1.5,
    )
