"""List the stops and the students whose ride differs between two plans, for the planner only."""

from collections import Counter
from typing import NamedTuple

from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.evaluation.display import Display
from solver.evaluation.rider_effects import student_change
from solver.evaluation.rider_pairs import RidePair, rider_pairs
from solver.model.days import EVERY_WEEKDAY, Day
from solver.model.district import District
from solver.model.period_names import period_titles, uses_directions
from solver.model.scenario import Scenario
from solver.scenarios.saving_basis import like_for_like
from solver.students.changes import changed_journeys, changes_between


class Listing(NamedTuple):
    """A table, for the screen and for a CSV file."""

    headings: tuple[str, ...]
    rows: list[tuple[str | int | float | None, ...]]


STOP_HEADINGS = "Stop", "School", "AM or PM", "Students", "Bus", "Time", "Minutes added to ride"
STUDENT_HEADINGS = "Student", "ID", "School", "Change", "Minutes added to ride"


def changed_rides(old: Scenario, new: Scenario) -> Counter[RidePair]:
    """Count the students on each ride whose stop, bus, time or length has changed."""
    return Counter(
        ride
        for rider in rider_pairs(new, old)
        for ride in rider.rides
        if ride.is_changed or abs(ride.extra_seconds) > SAME_TIME_SECONDS
    )


def stop_listing(rides: Counter[RidePair], district: District, display: Display) -> Listing:
    """List each changed ride by its stop, with the largest change of time first."""
    titles = period_titles(district) if uses_directions(district) else {"am": "AM", "pm": "PM"}
    headings: tuple[str, ...] = STOP_HEADINGS
    if district.has_week or uses_directions(district):
        headings = tuple("When" if heading == "AM or PM" else heading for heading in headings)
    listing = Listing(headings, [])
    for ride in sorted(rides, key=lambda ride: -abs(ride.later_seconds)):
        before, after = ride.before, ride.after
        listing.rows.append(
            (
                after.stop.name if ride.is_same_stop else f"{before.stop.name} → {after.stop.name}",
                district.school(after.stop.school).name,
                _ride_title(titles[ride.period], ride.weekdays),
                rides[ride],
                _bus_text(ride),
                " → ".join(dict.fromkeys(map(display.time, (before.stop_time, after.stop_time)))),
                round(ride.extra_seconds / 60, 1),
            )
        )
    return listing


def _ride_title(period_title: str, weekdays: str) -> str:
    """Name a ride's period, with its days unless it is the same all week."""
    if weekdays == EVERY_WEEKDAY:
        return period_title
    return f"{period_title} ({Day(weekdays).short_title})"


def _bus_text(ride: RidePair) -> str:
    """Give the bus's number, after the old one's if it is really another bus."""
    if ride.is_same_bus:
        return ride.after.bus
    if ride.before.bus == ride.after.bus:
        return f"{ride.after.bus} (new route)"
    return f"{ride.before.bus} → {ride.after.bus}"


def student_listing(old: Scenario, new: Scenario) -> tuple[Listing, int]:
    """List the students whose ride or details differ. It is empty without two rosters.

    The second result counts the others whose bus only has a new number.
    """
    listing = Listing(STUDENT_HEADINGS, [])
    if not (old.district.roster and new.district.roster):
        return listing, 0
    kinds = changed_journeys(new, old)
    renumbered = 0
    # Rides are measured as in the table of gains and losses, but notices follow printed times.
    extra_minutes = {
        (rider.student.label, rider.student.name): student_change(rider).longer_ride
        for rider in rider_pairs(new, like_for_like(old, new))
        if rider.student
    }
    for rider in rider_pairs(new, old):
        if not (rider.student and rider.rides):
            continue
        key = rider.student.key
        is_same_day = not (rider.loses_ride or rider.gains_ride)
        is_same_bus = is_same_day and all(ride.is_same_bus for ride in rider.rides)
        if kinds.get(key) == "new bus" and is_same_bus:
            if any(ride.is_changed for ride in rider.rides):
                kinds[key] = "new time"
            else:
                del kinds[key]
                renumbered += 1
    schools = {school.id: school.name for school in (*old.district.schools, *new.district.schools)}
    for change in changes_between(new.district.roster, old.district.roster, kinds):
        minutes = round(extra_minutes.get((change.student, change.name), 0), 1) or None
        kind = change.kind.capitalize()
        listing.rows.append((change.name, change.student, schools[change.school], kind, minutes))
    return listing, renumbered
