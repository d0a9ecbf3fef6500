"""Describe a trial of the weights in words, and say how it differs from the one before."""

from typing import NamedTuple

from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.compatibility import Compatibility
from solver.evaluation.measures import measure
from solver.model.units import METERS
from solver.model.wording import choice_label, counted, listed


class TrialFigures(NamedTuple):
    """The figures of a plan that the α and γ weights steer, for the whole day."""

    buses: int
    trips: int
    compatible_pairs: int
    """How many pairs of trips one bus could drive one after the other."""
    distance: int
    """The distance driven, in the planner's unit."""
    seats_filled: float
    """The share of seats that are taken, over all trips."""
    trip_minutes: float
    """The mean driving time of a trip, without deadheads."""


def measure_trial(shown: ShownPlan) -> TrialFigures:
    """Measure what the solver's weights affect in the plan on screen, whichever day is chosen.

    That is its buses, trips, distance, seats filled, mean trip time, and pairs of trips that one
    bus could drive in turn.
    """
    rules = shown.scenario.rules
    measures = measure(rules, shown.week.scenario.plan)
    day = next(scenario for scenario in shown.week.by_day.values() if scenario.plan.buses)
    district, plan = day.district, day.plan
    compatible_pairs = sum(
        Compatibility(district, rules, shown.travel, plan, period).pairs for period in plan.periods
    )
    seats_taken = sum(trip.load(district).seats for _, trip in plan.trips())
    seats_offered = sum(bus.seats for bus, _ in plan.trips())
    return TrialFigures(
        buses=measures.buses,
        trips=measures.trips,
        compatible_pairs=compatible_pairs,
        distance=round(shown.preferences.distance(measures.miles * METERS["miles"])),
        seats_filled=seats_taken / max(1, seats_offered),
        trip_minutes=60 * (measures.driving_hours - measures.deadhead_hours) / measures.trips,
    )


def trial_summary(effects: TrialFigures) -> str:
    """Summarize the figures of a quick plan that tries the solver's weights, in one line of text.

    It gives the share of seats filled, the minutes per trip, and the number of pairs of trips that
    one bus could drive in turn.
    """
    return (
        f"{effects.seats_filled:.0%} of seats filled · {effects.trip_minutes:.1f} min per trip · "
        f"{counted(effects.compatible_pairs, 'compatible pair')} (trips that fit back to back)"
    )


def trial_difference_text(before: TrialFigures, after: TrialFigures, distance_unit: str) -> str:
    """Say how two plans differ, like "1 fewer bus, 2 fewer trips and 140 more compatible pairs"."""
    unit_name = choice_label(distance_unit).lower()
    changes = [
        (after.buses - before.buses, "bus", "buses"),
        (after.trips - before.trips, "trip", "trips"),
        (after.compatible_pairs - before.compatible_pairs, "compatible pair", "compatible pairs"),
        (after.distance - before.distance, unit_name.removesuffix("s"), unit_name),
    ]
    phrases = []
    for change, singular, plural in changes:
        if change:
            direction = "more" if change > 0 else "fewer"
            phrases.append(counted(abs(change), f"{direction} {singular}", f"{direction} {plural}"))
    return listed(phrases) or "no change"
