"""The side panel's lines about stops that have no rider on the day on screen."""

from dashboard.figures.lines import Line, line
from dashboard.state.days import day_name, day_value
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.targets import Target
from solver.model.district import Stop
from solver.model.plan import Trip
from solver.model.wording import listed


def skipped_stop_lines(shown: ShownPlan, stop: Stop) -> list[Line]:
    """Say that a stop is skipped, if it is, with a link to each day on which it is served."""
    visits = shown.skipped_stops.get((stop.school, stop.id), [])
    links = [
        line("choice", f"Served on {day_name(day)}", go=Target(day=day_value(day), stop=stop.key))
        for day in dict.fromkeys(day for day, _ in visits)
    ]
    return [line("fact", "Skipped on this day, because nobody rides."), *links] if links else []


def skipped_on_trip_lines(shown: ShownPlan, trip: Trip) -> list[Line]:
    """Name the stops that a trip serves on other days, and skips on this one."""
    names = dict.fromkeys(
        shown.district.stop(*stop).name
        for stop, visits in shown.skipped_stops.items()
        if any(other.key == trip.key for _, other in visits)
    )
    return [line("note", f"Skipped on this day: {listed(list(names))}")] if names else []
