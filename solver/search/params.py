"""The fleet search's parameters, which are the same for every district. Costs are in seconds."""

from typing import NamedTuple

from solver.problem.arrays import UNLIMITED


class Params(NamedTuple):
    """The settings of one phase of the search. A *string* is some consecutive stops of a trip."""

    temperature: float = 300.0
    """The average by which a step may raise the cost and still be kept."""
    deadhead_weight: float = 0.4
    """What a second of driving empty costs, where a second of a trip costs 1."""
    trip_cost: float = 150.0
    """What each trip costs, on top of its time."""
    first_penalty: float = 1500.0
    """What an unserved stop costs before it has waited at all."""
    penalty_growth: float = 50.0
    """What an unserved stop's penalty gains each step. It never falls, so hard stops win."""
    unserved_seed_chance: float = 0.4
    """How often a step removes the stops around an unserved stop, and not around a random one."""
    most_strings: int = 2
    """The most strings that are removed around that stop."""
    longest_string: int = 6
    string_share: float = 0.55
    """A string may also be as long as this share of its trip, if that is more."""
    takes_whole_trips: bool = True
    """Whether a string is sometimes its whole trip: one time in n, for a trip of n stops."""
    other_school_chance: float = 0.3
    """How often a step also removes strings around another trip of a bus that it has changed."""
    clearing_chance: float = 0.5
    """How often a step around an unserved stop makes time on some bus for a new trip to it."""
    clearing_buses: int = 24
    """How many buses are considered for that."""
    other_unserved: int = 3
    """How many unserved stops of other schools join the pool, on average."""
    blink_chance: float = 0.01
    """How often an insertion overlooks a position, so that steps do not repeat themselves."""
    gap_first_chance: float = 0.1
    """How often the pool's first stop prefers a new trip in an idle gap to an existing trip."""
    gap_buses: int = 4
    """How many buses, beyond those that a step has changed, are searched for an idle gap."""
    gap_searches: int = UNLIMITED
    """How many of a step's stops may search those further buses."""
    refocus_chance: float = 0.125
    """How often a step turns to another school."""
    recent_chance: float = 0.8
    """How often that is the school of a stop that was unserved lately."""
    local_buses: int = 60
    """The more the fleet exceeds this size, the more often buses are sought at nearby schools."""
    slack_chance: float = 0.7
    """How often a step begins by giving more time to a trip of an unserved stop's school."""
    slack_buses: int = 40
    """How many buses are searched for a tail swap that makes time for an unserved stop."""
    tail_swaps: int = 5
    """How many times, after each step, two buses try to exchange trips."""
    swap_heat: float = 5.0
    """The factor by which the temperature is higher for those exchanges."""
    twin_chance: float = 0.7
    """How often the stops that a step removes take their twins with them."""
    whole_place_chance: float = 0.9
    """How often a string takes along the stops of other schools at the places where it ends."""
    school_order_chance: float = 0.1
    """How often a step changes the order of a shared trip's schools."""
    overload_chance: float = 0.05
    """How often buses exchange trips that one of them has no room for, and shed the excess."""
    may_share: bool = True
    """Whether a trip may take on another school of its group."""
    may_leave_unserved: bool = True
    """Whether a step may leave stops unserved. Buses are taken away only if it may."""
    least_gain: float = 0.0
    """What a step must save in order to be kept, at a temperature of 0."""
    shift_chance: float = 0.0
    """How often a step moves a school's bells."""
    move_cost: float = 20.0
    """What each school costs whose bells have moved."""
    most_moved: int = 0
    """How many schools' bells may move."""


FEWER_BUSES = Params()
"""For taking buses away."""
SCHOOLS_APART = Params(may_share=False)
"""Groups of schools begin with this, since sharing hides plans with two short trips on a bus."""
APART_SHARE = 0.4
"""The largest share of the budget that is spent with the schools apart."""
APART_PATIENCE = 0.1
"""That phase also ends when it has spent this share of the budget without a gain."""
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
"""For cutting the driving, once the fleet is settled."""
PRIORITIES = LESS_DRIVING._replace(gap_first_chance=0.2)
"""For also weighing students' rides and changes from today's plan."""
BELL_SHIFTS = Params(shift_chance=0.3, tail_swaps=10, gap_buses=16)
"""For taking buses away while bells may move."""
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
"""For repairing a plan. It keeps only steps that serve a stop, and looks at every bus for room."""
COMPLETING = Params(penalty_growth=200.0, gap_buses=UNLIMITED)
"""For putting the few unserved stops of a city's partial plan on new buses."""
DRIVING_SHARE = 0.15
"""The share of the budget that is kept for cutting the driving."""
DRIVING_TEMPERATURES = 0.35, 0.012
"""The first and last temperatures of that phase, as shares of the plan's cost per stop."""


def for_a_city(params: Params, cost_per_stop: float) -> Params:
    """Return the search's tuning parameters, adjusted for a district with thousands of stops.

    Each stop there gets few search steps, so the penalty for leaving one off every trip grows more
    slowly, lest it break up good trips too soon. `cost_per_stop` is the best plan's mean cost per
    stop in seconds, and sets the annealing temperature.
    """
    return params._replace(
        temperature=0.5 * cost_per_stop,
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
