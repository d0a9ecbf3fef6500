"""The part of the check that tests the on-time target, and the trips that are excused from it.

A trip with a stop that misses the target even on a direct trip may run as late as that direct trip.
A shuttle, a locked trip, or one whose morning window is very narrow may run as late as it would on
a bus of its own.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from solver.evaluation.clock_order import Duty
from solver.evaluation.delays import share_text, trip_lateness
from solver.evaluation.fleet_check import trip_fault
from solver.evaluation.random_days import (
    NARROWEST_WINDOW_SECONDS,
    TripSteps,
    drive_on_random_days,
    step,
)
from solver.evaluation.timetable import Timetable
from solver.model.district import District
from solver.model.dwell import dwell_seconds
from solver.model.findings import Finding
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.rules import Rules
from solver.model.wording import counted, listed
from solver.travel import Travel

ON_TIME = "on time"
"""The kind of fault for a trip that misses the target. Its amount is the seconds that it lacks."""
MOST_TRIPS_LISTED = 20
EXCUSE_LEEWAY_SECONDS = 60
"""How much later than its excuse allows a trip may run, so that its bus can do other work too."""

Excuse = Literal["far stop", "narrow window", "locked", "shuttle"]
REMEDIES: dict[Excuse, str] = {
    "far stop": "Even a direct ride from the farthest stop would miss it. To fix this, let buses "
    "arrive earlier before the bell.",
    "narrow window": "A bus cannot be sure of an arrival window of under 5 minutes. To fix this, "
    "let buses arrive earlier before the bell.",
    "locked": "Unlock a trip to let a solve shorten it.",
    "shuttle": "The shuttle's times leave too little room for delays. To fix this, let its "
    "students out sooner, or make them due later.",
}


def on_time_faults(
    district: District, rules: Rules, travel: Travel, shift: list[tuple[Duty, TripSteps]]
) -> Iterator[Finding]:
    """Yield a fault for each trip that misses the target, of a shift's trips with their steps."""
    results = drive_on_random_days([steps for _, steps in shift], rules.on_time_percent)
    for ((bus, trip), _), lateness in zip(shift, results, strict=True):
        if not lateness.seconds_short:
            continue
        excess = lateness.seconds_short - _excused_seconds(district, rules, travel, bus, trip)
        if excess > 0:
            is_shuttle = bool(district.school(trip.school).shuttle_to)
            school = "both of the shuttle's schools" if is_shuttle else trip.title(district)
            text = (
                f"it would reach {school} on time on only "
                f"{share_text(1 - lateness.share)} of days, but the target is "
                f"{rules.on_time_percent:g}%."
            )
            yield replace(trip_fault(bus, trip, ON_TIME, text), amount=excess)


def excused_trip_warnings(
    district: District, rules: Rules, travel: Travel, plan: Plan
) -> Iterator[Finding]:
    """Name the trips of a timed plan that miss the target and are excused, the worst first."""
    if not rules.on_time_percent:
        return
    excused = [
        (lateness.share, bus, trip)
        for bus, trip, lateness, _ in trip_lateness(district, rules, plan.buses)
        if lateness.seconds_short
        and lateness.seconds_short <= _excused_seconds(district, rules, travel, bus, trip)
    ]
    excused.sort(key=lambda entry: -entry[0])
    for excuse, remedy in REMEDIES.items():
        names = [
            f"trip {trip.id} on bus {bus.id} ({trip.title(district)}, on time on "
            f"{share_text(1 - late_share)} of days)"
            for late_share, bus, trip in excused
            if possible_excuse(district, rules, bus, trip) == excuse
        ]
        if not names:
            continue
        noun = "locked trip" if excuse == "locked" else "trip"
        trips = counted(len(names), f"{noun} misses", f"{noun}s miss")
        text = (
            f"{trips} the on-time target of {rules.on_time_percent:g}%: "
            f"{listed(names, MOST_TRIPS_LISTED)}. {remedy}"
        )
        yield Finding("cannot be on time", text, audience=("planner", "board"))


def possible_excuse(district: District, rules: Rules, bus: Bus, trip: Trip) -> Excuse:
    """Return the reason for which this trip could be excused from the target, if it is at all."""
    if district.school(trip.school).shuttle_to:
        return "shuttle"
    windows = [rules.window(district.school(school_id), bus.period) for school_id in trip.schools]
    is_narrow = any(closes - opens < NARROWEST_WINDOW_SECONDS for opens, closes in windows)
    if bus.period == "am" and is_narrow:
        return "narrow window"
    return "locked" if trip.locked else "far stop"


def _excused_seconds(
    district: District, rules: Rules, travel: Travel, bus: Bus, trip: Trip
) -> float:
    """Return by how many seconds a trip may fall short of the target. It is 0 for most trips."""
    unavoidable = 0.0
    if possible_excuse(district, rules, bus, trip) != "far stop":
        alone = Timetable(district, rules, travel).bus(replace(bus, trips=(trip,)))
        unavoidable = trip_lateness(district, rules, [alone])[0].lateness.seconds_short
    elif bus.period == "am":
        unavoidable = max(
            _direct_seconds_short(district, rules, travel, trip, visit) for visit in trip.visits
        )
    return unavoidable + EXCUSE_LEEWAY_SECONDS if unavoidable else 0.0


def _direct_seconds_short(
    district: District, rules: Rules, travel: Travel, trip: Trip, visit: Visit
) -> float:
    """Return by how much a direct trip for a morning visit's students would miss the target."""
    school_id, _ = trip.stop_of(visit)
    approaches = np.array(travel.approaches(district.stop_places[trip.stop_of(visit)]))
    drive = float(
        travel.seconds(approaches, np.array(district.school_places[school_id]), "am").min()
    )
    dwell = dwell_seconds(rules.stop_dwell, visit.students, visit.wheelchairs)
    opens, closes = rules.window(district.school(school_id), "am")
    direct = step(0, opens - drive - dwell, dwell), step(drive, opens, 0, closes)
    return drive_on_random_days([direct], rules.on_time_percent)[0].seconds_short
