"""The side panel's lines for a vehicle's empty drives, and for its trips in the other period."""

from collections.abc import Iterator

from dashboard.figures.lines import Line, line
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.vehicle_day import Leg
from solver.model.district import PERIOD_NAMES, yard_title
from solver.model.period_names import DIRECTIONS
from solver.model.plan import Bus, Trip
from solver.model.wording import counted


def drive_to_trip_lines(shown: ShownPlan, leg: Leg) -> list[Line]:
    """Build the line for the empty drive to a trip's start, with any wait of a minute or more."""
    trip, drive = leg.trip, leg.drive
    if not trip.deadhead.seconds:
        return []
    text = f"{shown.preferences.time(drive.leaves)}: drives empty"
    if shown.is_whole_day and leg.previous is None:
        text += f" from {_yard_name(leg.bus)},"
    text += f" {trip.deadhead.seconds / 60:.0f} min"
    wait_minutes = (trip.start - drive.arrives) / 60
    if wait_minutes >= 1:
        text += f", waits {wait_minutes:.0f} min"
    return [line("deadhead", text)]


def drive_to_yard_lines(leg: Leg) -> list[Line]:
    """Build the line for the drive back to the yard after a trip, if the vehicle makes one."""
    if not (leg.to_yard and leg.to_yard.seconds):
        return []
    return [line("deadhead", f"To {_yard_name(leg.bus)}, {leg.to_yard.seconds / 60:.0f} min")]


def shift_heading(shown: ShownPlan, first: Leg, last: Leg) -> Line:
    """Build the heading for a stretch of work between two breaks, from its first and last trips."""
    time = shown.preferences.time
    end = last.trip.end + (last.to_yard.seconds if last.to_yard else 0)
    return line("period", f"{time(first.drive.leaves)} – {time(end)}")


def direction_title(shown: ShownPlan, bus: Bus, trip: Trip) -> str:
    """Name a trip by its school, with its direction where both are listed together."""
    title = trip.title(shown.district)
    if not shown.is_whole_day:
        return title
    return f"To {title}" if bus.period == "am" else f"From {title}"


def brief_trip_lines(shown: ShownPlan, bus: Bus, trip: Trip) -> list[Line]:
    """Sum up a trip of the period that is not on screen. Clicking it switches to that period."""
    stops = counted(len(trip.visit_groups()), "stop")
    return [
        line(
            "trip",
            direction_title(shown, bus, trip),
            f"Trip {trip.id}",
            color=shown.color(trip),
            go={"period": bus.period, "trip": trip.key},
        ),
        line("note", f"{shown.hours_text(trip)}, {stops}, {counted(trip.students, 'student')}"),
    ]


def other_period_lines(shown: ShownPlan, bus: Bus) -> Iterator[Line]:
    """Yield a heading and a summary of the same bus's trips in the period that is not on screen."""
    for other in shown.scenario.plan.buses:
        if other.id != bus.id or other is bus:
            continue
        if shown.week.uses_directions:
            yield line("period", DIRECTIONS[other.period].capitalize())
        else:
            yield line("period", f"In the {PERIOD_NAMES[other.period]}")
        for trip in other.trips:
            yield from brief_trip_lines(shown, other, trip)


def _yard_name(bus: Bus) -> str:
    return yard_title(bus.yard) if bus.yard else "the yard"
