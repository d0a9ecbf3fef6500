"""The trip, stop or student that a page has selected."""

from typing import NamedTuple, TypedDict

from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.assignments import journeys
from solver.model.district import District, Stop
from solver.model.keys import Key
from solver.model.plan import Trip
from solver.model.student import Student


class Selection(TypedDict, total=False):
    """A selection as the browser holds it, by key."""

    trip: Key
    stop: Key
    student: Key
    item: Key
    """An item of the safety review."""
    adding: bool
    """Whether the form for a new stop or student is open."""


class Selected(NamedTuple):
    """The objects that a selection names in the version on screen. Any that is gone is None."""

    trip: Trip | None
    stop: Stop | None
    student: Student | None


def resolve_selection(
    district: District, shown: ShownPlan | None, selection: Selection
) -> Selected:
    """Look up the trip, stop and student whose ids the browser sent as its `selection`.

    `shown` is the plan on screen, if any. A selected student decides the stop and the trip, and a
    selected stop decides the trip. So the selection follows a student or stop that is moved.
    """
    if "student" in selection:
        return _select_student(district, shown, selection)
    stop = district.stops_by_key.get(selection.get("stop", ""))
    trips = [trip for _, trip in shown.trips.values()] if shown else []
    if stop:
        trips = [trip for trip in trips if visits_stop(trip, stop)]
    for trip in trips:
        if trip.key == selection.get("trip"):
            return Selected(trip, stop, None)
    return Selected(trips[0] if stop and trips else None, stop, None)


def visits_stop(trip: Trip, stop: Stop) -> bool:
    """Return whether a trip picks up or drops off at this stop."""
    return (stop.school, stop.id) in map(trip.stop_of, trip.visits)


def _select_student(district: District, shown: ShownPlan | None, selection: Selection) -> Selected:
    """Look up a student, with their stop and trip in the day and period on screen.

    A student with a shuttle can have two trips in a period, and the selection may name one.
    """
    student = district.students_by_key.get(selection["student"])
    if not (shown and student):
        return Selected(None, None, student)
    choices = []
    for journey in journeys(shown.scenario, {student.key}):
        if shown.period in journey.periods:
            ride = journey.rides.get(shown.period)
            choices.append(Selected(ride.trip if ride else None, journey.stop, student))
    named = [
        choice for choice in choices if choice.trip and choice.trip.key == selection.get("trip")
    ]
    return next(iter(named or choices), Selected(None, None, student))
