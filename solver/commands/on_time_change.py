"""Find how an edit changes how often a plan's trips are on time."""

from statistics import fmean
from typing import NamedTuple

from solver.commands.compared_days import ComparedDay
from solver.evaluation.clock_order import by_vehicle
from solver.evaluation.reliability import (
    Reliability,
    added_shortfalls,
    excused_misses,
    trip_reliabilities,
)
from solver.model.days import Day
from solver.model.plan import Bus
from solver.model.scenario import Scenario

Vehicles = dict[str, tuple[list[Bus], list[Reliability]]]
"""Each vehicle's buses on one day and its trips' reliability, by its number."""


class OnTimeChange(NamedTuple):
    """How often a plan is on time before and after an edit. Shares run from 0 to 1."""

    share_before: float | None
    """The share of all trips that are on time. It is None if there was no plan."""
    share_after: float
    worst_before: Reliability | None
    worst_after: Reliability | None
    """The least reliable trip on the buses that changed, which the plan's average would hide."""
    target_percent: float
    excused_misses: tuple[Reliability, ...]
    """The trips that fall further below the target, but break no rule since they are excused."""
    trips_below_target: frozenset[str]
    """The id of every trip that is below the target afterward."""

    @property
    def changes_buses(self) -> bool:
        """Tell whether any bus has other trips or times, or another chance of being on time."""
        return bool(self.worst_before or self.worst_after)


def on_time_change(days: list[ComparedDay]) -> OnTimeChange | None:
    """Compare how often two versions' plans are on time. Return None if the new has no plan."""
    if not days[0].after.has_plan:
        return None
    old_week: dict[Day, list[Reliability]] = {}
    new_week: dict[Day, list[Reliability]] = {}
    old_changed, new_changed, misses = [], [], []
    for day, before, after, _ in days:
        old = _reliability_by_vehicle(before, {}) if before.has_plan else {}
        has_same_windows = (before.rules, before.district.schools) == (
            after.rules,
            after.district.schools,
        )
        new = _reliability_by_vehicle(after, old if has_same_windows else {})
        old_week[day] = [trip for _, trips in old.values() for trip in trips]
        new_week[day] = [trip for _, trips in new.values() for trip in trips]
        old_trips, new_trips = _trips_that_differ(old, new), _trips_that_differ(new, old)
        misses += excused_misses(added_shortfalls(old_trips, new_trips), after.broken_rules)
        old_changed += old_trips
        new_changed += new_trips
    worst_misses = {trip.trip: trip for trip in sorted(misses, key=lambda trip: -trip.share)}
    return OnTimeChange(
        share_before=_weekly_share(old_week),
        share_after=_weekly_share(new_week) or 0.0,
        worst_before=min(old_changed, key=lambda trip: trip.share, default=None),
        worst_after=min(new_changed, key=lambda trip: trip.share, default=None),
        target_percent=days[0].after.rules.on_time_percent,
        excused_misses=tuple(worst_misses.values()),
        trips_below_target=frozenset(
            trip.trip for trips in new_week.values() for trip in trips if trip.seconds_short
        ),
    )


def _weekly_share(week: dict[Day, list[Reliability]]) -> float | None:
    """Return the share of an ordinary week's trips that are on time, or None if it has none."""
    shares = [trip.share for day, trips in week.items() for trip in trips * day.weight]
    return fmean(shares) if shares else None


def _reliability_by_vehicle(scenario: Scenario, known: Vehicles) -> Vehicles:
    """Work out the reliability of each vehicle's trips on one day. Reuse what is `known`."""
    vehicles: Vehicles = {}
    for buses in by_vehicle(scenario.plan.buses):
        number = buses[0].id
        if number in known and list(map(id, known[number][0])) == list(map(id, buses)):
            vehicles[number] = known[number]
        else:
            vehicles[number] = buses, trip_reliabilities(scenario.district, scenario.rules, buses)
    return vehicles


def _trips_that_differ(vehicles: Vehicles, others: Vehicles) -> list[Reliability]:
    """List the trips of each of these vehicles' buses that is not just the same in `others`."""
    differing = []
    for number, (buses, trips) in vehicles.items():
        other_buses, other_trips = others.get(number, ([], []))
        for bus in buses:
            of_bus = [trip for trip in trips if trip.period == bus.period]
            if bus not in other_buses or any(trip not in other_trips for trip in of_bus):
                differing += of_bus
    return differing
