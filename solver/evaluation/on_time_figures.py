"""Say how often a plan and its trips are on time, in the same words on every screen and paper."""

from typing import NamedTuple

from solver.evaluation.delays import OnTime, lateness_in, on_time, share_text
from solver.model.plan import Bus, Plan, Trip
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.wording import counted


class TripShare(NamedTuple):
    """One trip, and the share of days on which it is on time, from 0 to 1."""

    bus: Bus
    trip: Trip
    share: float


def plan_on_time(scenario: Scenario, part: Plan | None = None) -> OnTime:
    """Return how often a scenario's plan, or else this `part` of one day, is on time."""
    if part is scenario.plan:
        part = None
    return on_time(scenario.district, scenario.rules, scenario.plan, part)


def trip_shares(scenario: Scenario, *buses: Bus) -> list[TripShare]:
    """List how often each trip of these buses, from a scenario's plan, is on time."""
    entries = lateness_in(scenario.district, scenario.rules, scenario.plan, buses)
    return [TripShare(bus, trip, 1 - lateness.share) for bus, trip, lateness, _ in entries]


def is_below_target(rules: Rules, share: float) -> bool:
    """Tell whether a trip that is on time on this share of days misses the on-time target."""
    return 100 * share < rules.on_time_percent - 1e-6


def share_percent(share: float) -> float:
    """Return an on-time share as the percentage that `share_text` writes."""
    return float(share_text(share).removesuffix("%"))


def weakest_trips_note(rules: Rules, figures: OnTime) -> str:
    """Write the few words that go beside a plan's share, so that the average hides no late trip."""
    if figures.trips_below_target:
        return f"{counted(figures.trips_below_target, 'trip')} below {rules.on_time_percent:g}%"
    return f"worst trip {share_text(figures.worst_share)}"


def on_time_sentences(rules: Rules, figures: OnTime) -> str:
    """Give a plan's on-time share and its least reliable trip's, and compare with the target."""
    return (
        f"In simulated traffic, {share_text(figures.share)} of trips are on time. The least "
        f"reliable trip is on time on {share_text(figures.worst_share)} of days. "
        f"{target_sentence(rules, figures.trips_below_target)}"
    )


def target_sentence(rules: Rules, trips_below_target: int) -> str:
    """Say how many trips miss the on-time target, or that there is no target."""
    if not rules.on_time_percent:
        return "This plan has no on-time target."
    trips = counted(trips_below_target, "trip misses", "trips miss")
    subject = trips if trips_below_target else "Every trip meets"
    return f"{subject} the target of {rules.on_time_percent:g}%."
