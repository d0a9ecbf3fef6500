"""Time an edit's changed buses, with their trips in the other direction where the two meet."""

from collections.abc import Sequence

from solver.evaluation.check import faults_of_buses
from solver.evaluation.timetable import Timetable
from solver.evaluation.trip_check import LATE
from solver.model.plan import Bus, Plan

APART_SECONDS = 3600
"""A vehicle that is back at its yard this long between its two directions drives each by itself."""


def retimed(timetable: Timetable, plan: Plan, changed: Sequence[Bus]) -> list[Bus]:
    """Time these changed buses of a plan, and return them in order. An empty one stays as it is.

    After them comes each vehicle's unchanged bus in the other direction, if its times are tied to
    the changed one's.
    """
    buses = {(bus.period, bus.id): timetable.bus(bus) if bus.trips else bus for bus in changed}
    numbers = dict.fromkeys(bus.id for bus in changed)
    old_buses = {(bus.period, bus.id): bus for bus in plan.buses if bus.id in numbers}
    for number in numbers:
        keys = [key for key in old_buses | buses if key[1] == number]
        day = [bus for key in keys if (bus := buses.get(key) or old_buses[key]).trips]
        if _may_meet(day) or _may_meet([old_buses[key] for key in keys if key in old_buses]):
            for bus in timetable.vehicle(day):
                old_bus = old_buses.get((bus.period, number))
                is_kept = old_bus == bus and (bus.period, number) not in buses
                buses[bus.period, number] = old_bus if old_bus and is_kept else bus
    return list(buses.values())


def _may_meet(day: Sequence[Bus]) -> bool:
    """Tell whether a vehicle's timed trips in one direction may hold up those in the other."""
    if len(day) < 2:
        return False
    am, pm = sorted(day, key=lambda bus: bus.period)
    return pm.start - am.end < APART_SECONDS or any(
        trip.midday or trip.lead_in for bus in day for trip in bus.trips
    )


def double_booked_seconds(timetable: Timetable, day: Sequence[Bus]) -> float:
    """Return how late a timed vehicle runs only because it has trips in both directions."""
    day = [bus for bus in day if bus.trips]
    if not _may_meet(day):
        return 0.0

    def late_seconds(buses: list[Bus]) -> float:
        faults = faults_of_buses(timetable.district, timetable.rules, timetable.travel, buses)
        return sum(fault.amount for fault in faults if fault.kind == LATE)

    together = late_seconds(day)
    return together and max(0, together - sum(late_seconds([timetable.bus(bus)]) for bus in day))
