"""List one vehicle's timed trips in clock order, with the empty drives between them."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from solver.evaluation.clock_order import Duty, in_order_of_times
from solver.evaluation.empty_drives import EmptyDrive, empty_drives
from solver.model.days import EVERY_DAY
from solver.model.plan import Bus, Drive, Plan, Trip
from solver.model.rules import Rules
from solver.model.scenario import Scenario


class Leg(NamedTuple):
    """One trip of a vehicle's day, with how the vehicle gets there and where it goes next."""

    bus: Bus
    trip: Trip
    previous: Duty | None
    """The trip that it comes straight from, in either direction. None means from the yard."""
    drive: EmptyDrive
    """The times of the drive from there. `trip.deadhead` has its length."""
    to_yard: Drive | None
    """The drive to the yard after this trip. None means straight on to the next trip."""


def vehicle_day(rules: Rules, buses: Sequence[Bus]) -> list[Leg]:
    """List the day of the vehicle that has these timed buses, as in `plan.vehicles()[number]`."""
    drives = {bus.period: iter(empty_drives(rules, bus)) for bus in buses}
    legs = []
    for shift in shifts(buses):
        for previous, duty in zip([None, *shift], shift, strict=False):
            bus, trip = duty
            to_yard = (trip.to_yard or bus.to_yard) if duty is shift[-1] else None
            legs.append(Leg(bus, trip, previous, next(drives[bus.period]), to_yard))
    return sorted(legs, key=lambda leg: leg.trip.start)


def shifts(buses: Sequence[Bus]) -> list[list[Duty]]:
    """Divide a vehicle's timed trips into shifts, each of which runs from its yard and back."""
    all_shifts: list[list[Duty]] = []
    latest: dict[str, list[Duty]] = {}  # The shift of the last trip so far in each direction.
    for duty in in_order_of_times(buses):
        period, lead_in = duty.bus.period, duty.trip.lead_in
        if lead_in is None:
            shift = latest.get(period)
        else:
            shift = None if lead_in.from_yard else latest.get("pm" if period == "am" else "am")
        if shift is None:
            all_shifts.append(shift := [])
        shift.append(duty)
        latest[period] = shift
    return all_shifts


def has_midday_trips(plan: Plan) -> bool:
    """Tell whether a day's trips to school and from it are more than a morning and an afternoon."""
    return any(trip.midday or trip.lead_in for _, trip in plan.trips())


def has_whole_day_sheets(week: Scenario) -> bool:
    """Tell whether a driver's sheet covers a whole day, and not one morning or afternoon."""
    return week.district.days != (EVERY_DAY,) or has_midday_trips(week.plan)


def first_stop_number(buses: Sequence[Bus], trip: Trip) -> int:
    """Return the number of a trip's first stop, on a sheet that covers these buses of a vehicle.

    Stops are numbered from 1 in clock order, and a shared stop counts once.
    """
    earlier = takewhile(lambda duty: duty.trip is not trip, in_order_of_times(buses))
    return 1 + sum(len(duty.trip.visit_groups()) for duty in earlier)
