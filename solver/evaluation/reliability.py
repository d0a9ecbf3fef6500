"""List how often each trip is on time, and find those that an edit takes below the target."""

from collections.abc import Iterable
from typing import NamedTuple

from solver.evaluation.delays import trip_lateness
from solver.evaluation.fault_changes import ROUNDING
from solver.evaluation.on_time_check import ON_TIME
from solver.evaluation.trip_check import LATE
from solver.model.district import District, Period
from solver.model.findings import Finding
from solver.model.plan import Bus
from solver.model.rules import Rules


class Reliability(NamedTuple):
    """How often one trip is on time. The bus and the trip are given by id."""

    period: Period
    bus: str
    trip: str
    share: float
    """The share of days on which it is on time, from 0 to 1."""
    seconds_short: float
    """How much sooner it would have to run to meet the target. It is 0 if there is no target."""


def trip_reliabilities(district: District, rules: Rules, buses: Iterable[Bus]) -> list[Reliability]:
    """List how often each trip of these timed buses is on time. Give both of a vehicle's."""
    return [
        Reliability(
            bus.period,
            bus.id,
            trip.id,
            1 - lateness.share,
            lateness.seconds_short if rules.on_time_percent else 0.0,
        )
        for bus, trip, lateness, _ in trip_lateness(district, rules, list(buses))
    ]


def added_shortfalls(
    before: Iterable[Reliability], after: Iterable[Reliability]
) -> dict[Reliability, float]:
    """Find the trips that fall further short of the target than before, and by how many seconds."""
    old_seconds = {trip.trip: trip.seconds_short for trip in before}
    added = {trip: trip.seconds_short - old_seconds.get(trip.trip, 0.0) for trip in after}
    return {trip: seconds for trip, seconds in added.items() if seconds > ROUNDING}


def excused_misses(missing: Iterable[Reliability], faults: Iterable[Finding]) -> list[Reliability]:
    """Pick, from trips that miss the target, those whose lateness is none of these `faults`."""
    reported = {fault.subject.trip for fault in faults if fault.kind in (ON_TIME, LATE)}
    return [trip for trip in missing if trip.trip not in reported]
