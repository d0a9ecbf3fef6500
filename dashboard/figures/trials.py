"""What a trial is like, and how it differs from the one before, in words."""

from typing import NamedTuple

from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.compatibility import Compatibility
from solver.evaluation.measures import measure
from solver.model.units import METERS
from solver.model.wording import counted, listed


class Effects(NamedTuple):
    """The figures that the weights steer, for all periods."""

    buses: int
    trips: int
    compatible_pairs: int
    distance: int
    """In the planner's unit."""
    seats_filled: float
    trip_minutes: float
    """Both are means over the trips."""


def effects_of(shown: ShownPlan) -> Effects:
    rules, plan = shown.scenario.rules, shown.scenario.plan
    own = measure(rules, plan)
    pairs = (
        Compatibility(shown.district, rules, shown.travel, plan, p).pairs for p in plan.periods
    )
    return Effects(
        own.buses,
        own.trips,
        sum(pairs),
        round(shown.preferences.distance(own.miles * METERS["miles"])),
        sum(trip.load(shown.district).seats for _, trip in plan.trips())
        / max(1, sum(bus.seats for bus, _ in plan.trips())),
        60 * (own.driving_hours - own.deadhead_hours) / own.trips,
    )


def described(effects: Effects) -> str:
    return (
        f"{effects.seats_filled:.0%} of seats filled · {effects.trip_minutes:.1f} min a trip · "
        f"{counted(effects.compatible_pairs, 'pair')} of trips could share a bus"
    )


def what_changed(before: Effects, after: Effects, distance_unit: str) -> str:
    """Such as "1 bus fewer, 2 fewer trips and 140 more compatible pairs"."""
    nouns = {
        "buses": ("bus", "buses"),
        "trips": ("trip", "trips"),
        "compatible_pairs": ("compatible pair", "compatible pairs"),
        "distance": (distance_unit.removesuffix("s"), distance_unit),
    }
    parts = []
    for name, (one, many) in nouns.items():
        if change := getattr(after, name) - getattr(before, name):
            word = "more" if change > 0 else "fewer"
            parts.append(counted(abs(change), f"{one} {word}", f"{word} {many}"))
    return listed(parts) or "no change"
