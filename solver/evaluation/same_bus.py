"""Work out which students go home on the same bus that they rode in the morning.

Two rides are compared only if they serve the same school or session. So a shuttle, or a half-day
class's trip home after it came in with everyone else, may go to whichever bus is free.
"""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

from solver.evaluation.changes import riders_by_bus
from solver.evaluation.weekdays import weekday_shares
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.scenario import Scenario


class Switch(NamedTuple):
    """How many of one stop's students go home on a different bus, and the buses involved."""

    school: str
    stop: str
    students: int
    morning_buses: tuple[str, ...]
    afternoon_buses: tuple[str, ...]


def switches(plan: Plan) -> list[Switch]:
    """List each morning stop that has students who go home on a different bus."""
    return [switch for _, switch in _round_trips(plan) if switch.students]


def switches_by_count(plan: Plan) -> list[Switch]:
    """List each stop where some student must go home on a different bus from their morning one.

    It compares only how many students each bus picks up and drops off there, and not who they are.
    """
    return [switch for _, switch in _round_trips_by_count(plan) if switch.students]


def same_bus_share(plan: Plan) -> float | None:
    """Return the share of students riding both ways who keep one bus, or None if there are none.

    Each weekday counts equally.
    """
    riders = changing = 0
    for day, _ in weekday_shares(plan):
        for both_ways, switch in _round_trips(day):
            riders += len(day.day.weekdays) * both_ways
            changing += len(day.day.weekdays) * switch.students
    return 1 - changing / riders if riders else None


def switching_students(plan: Plan) -> list[int]:
    """Count the students who go home on a different bus, for each stop that has any.

    It is faster than `switches`, since it does not list the buses.
    """
    afternoon_buses = _afternoon_bus_by_student(plan)
    if not afternoon_buses:
        return [switch.students for switch in switches_by_count(plan)]
    counts = Counter(
        trip.stop_of(visit)
        for bus, trip in plan.during("am").trips()
        for visit in trip.visits
        for key in visit.riders
        if afternoon_buses.get((key, visit.school or trip.school), bus.id) != bus.id
    )
    return list(counts.values())


def share_text(share: float) -> str:
    """Format a share as a percentage such as "97%", rounded down so that 100% means everyone."""
    return f"{math.floor(100 * share + 1e-9)}%"


def same_bus_sentence(plan: Plan) -> str:
    """Say what share of students go home on their morning bus, or "" if nobody rides both ways."""
    share = same_bus_share(plan)
    if share is None:
        return ""
    who = "Every student rides" if share == 1 else f"{share_text(share)} of students ride"
    return f"{who} the same bus to school and home."


def switch_rows(scenario: Scenario) -> list[tuple[str, str, str, int, str, str]]:
    """Build a table row for each stop that has students who go home on a different bus.

    A row holds the school id, stop id, stop name, students, morning buses and afternoon buses.
    """
    return [
        (
            switch.school,
            switch.stop,
            scenario.district.stop(switch.school, switch.stop).name,
            switch.students,
            ", ".join(switch.morning_buses),
            ", ".join(switch.afternoon_buses),
        )
        for switch in switches(scenario.plan)
    ]


def _afternoon_bus_by_student(plan: Plan) -> dict[tuple[Key, str], str]:
    """Map each student's key and school to their afternoon bus, if the plan lists its riders."""
    return {
        (key, visit.school or trip.school): bus.id
        for bus, trip in plan.during("pm").trips()
        for visit in trip.visits
        for key in visit.riders
    }


def _round_trips(plan: Plan) -> list[tuple[int, Switch]]:
    """List, for each morning stop, how many students ride both ways and how many change buses.

    It follows individual students if the plan lists its riders, and otherwise uses head counts.
    """
    afternoon_buses = _afternoon_bus_by_student(plan)
    if not afternoon_buses:
        return _round_trips_by_count(plan)
    bus_pairs_by_stop = defaultdict[tuple[str, str], list[tuple[str, str]]](list)
    for bus, trip in plan.during("am").trips():
        for visit in trip.visits:
            rides = ((key, visit.school or trip.school) for key in visit.riders)
            bus_pairs_by_stop[trip.stop_of(visit)] += [
                (bus.id, afternoon_buses[ride]) for ride in rides if ride in afternoon_buses
            ]
    stops = []
    for (school_id, stop_id), bus_pairs in bus_pairs_by_stop.items():
        changes = [(am_bus, pm_bus) for am_bus, pm_bus in bus_pairs if am_bus != pm_bus]
        am_buses = tuple(dict.fromkeys(am_bus for am_bus, _ in changes))
        pm_buses = tuple(dict.fromkeys(pm_bus for _, pm_bus in changes))
        stops.append((len(bus_pairs), Switch(school_id, stop_id, len(changes), am_buses, pm_buses)))
    return stops


def _round_trips_by_count(plan: Plan) -> list[tuple[int, Switch]]:
    """List, for each stop, how many ride both ways and how many must change buses, by head count.

    The number who ride both ways is taken to be the smaller of the stop's two counts.
    """
    if len(plan.periods) < 2:
        return []
    riders = riders_by_bus(plan)
    stops = []
    for (period, school_id, stop_id), am_riders in riders.items():
        if period == "am" and (pm_riders := riders.get(("pm", school_id, stop_id))):
            both_ways = min(am_riders.total(), pm_riders.total())
            same_bus = sum(min(students, pm_riders[bus]) for bus, students in am_riders.items())
            changing = both_ways - same_bus
            switch = Switch(school_id, stop_id, changing, tuple(am_riders), tuple(pm_riders))
            stops.append((both_ways, switch))
    return stops
